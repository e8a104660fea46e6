//! Writes a script as Verilog-2001, which is SystemVerilog too. Only `$fatal` is newer.

use super::language::{Block, Language};
use super::script::{
    Bits, Condition, Placed, Script, Statement, Task, Value, Variable, digits, printable,
};
use crate::check::sources::is_identifier;

/// A wider literal is written in hexadecimal.
const MOST_BINARY_DIGITS: usize = 16;

struct Verilog;

/// With `has_inouts`, each input is driven through a wire, as an `inout` needs.
pub fn write(script: &Script, name: &str, has_inouts: bool) -> String {
    let mut text: String = script.heading.iter().map(|line| Verilog.comment(line) + "\n").collect();
    text += &format!("`timescale 1ns / 1ps\n\nmodule {};\n", escaped(name));
    for instance in &script.instances {
        text += &(placed(instance, has_inouts) + "\n");
    }
    for variable in &script.variables {
        text += &match variable {
            Variable::Vector(bits) => format!("  reg {};\n", declared(bits)),
            Variable::Counter(name) => format!("  integer {name};\n"),
            Variable::Queue(bits, depth) => {
                format!("  reg {} [0:{}];\n", declared(bits), depth - 1)
            }
        };
    }
    for Task { name, comment, parameters, body } in &script.tasks {
        let parameters =
            Vec::from_iter(parameters.iter().map(|bits| format!("input {}", declared(bits))));
        let list = if parameters.is_empty() {
            String::new()
        } else {
            format!("({})", parameters.join(", "))
        };
        let (comment, body) = (Verilog.comment(comment), Verilog.lines(body, 2));
        text += &format!("\n  {comment}\n  task {name}{list}; begin\n{body}  end endtask\n");
    }
    // An `always` block of the core may not be waiting yet at time zero.
    let main = Verilog.lines(&[&[Statement::Wait(1)], &script.main[..]].concat(), 2);
    let success = printable(&script.success);
    text + &format!(
        "\n  initial begin\n{main}    $display(\"{success}\");\n    $finish;\n  end\nendmodule\n"
    )
}

fn placed(
    Placed { name: module, label, parameters, ports, .. }: &Placed,
    has_inouts: bool,
) -> String {
    let (mut text, mut connections) = (String::new(), Vec::new());
    for port in ports {
        let mut signal = port.signal.clone();
        text +=
            &format!("  {} {};\n", if port.is_input { "reg " } else { "wire" }, declared(&signal));
        if port.is_input && has_inouts {
            signal.name += "$wire";
            text += &format!("  wire {} = {};\n", declared(&signal), port.signal.name);
        }
        connections.push(format!(".{}({})", escaped(&port.port), signal.name));
    }
    let values =
        Vec::from_iter(parameters.iter().map(|given| format!(".{}({})", given.name, given.value)));
    let values =
        if values.is_empty() { String::new() } else { format!(" #({})", values.join(", ")) };
    text + &format!(
        "  {}{values} {label} (\n    {});\n",
        escaped(module),
        connections.join(",\n    ")
    )
}

fn escaped(name: &str) -> String {
    if is_identifier(name) { name.into() } else { format!("\\{name} ") }
}

fn declared(Bits { name, width, .. }: &Bits) -> String {
    if *width == 1 { name.clone() } else { format!("[{}:0] {name}", width - 1) }
}

fn expression(value: &Value) -> String {
    match value {
        Value::Literal(bits) if bits.len() > MOST_BINARY_DIGITS => {
            let digit =
                |nibble: &[bool]| nibble.iter().rev().fold(0, |sum, &bit| sum * 2 + u8::from(bit));
            let hex: String =
                bits.chunks(4).rev().map(|nibble| format!("{:x}", digit(nibble))).collect();
            format!("{}'h{hex}", bits.len())
        }
        Value::Literal(bits) => format!("{}'b{}", bits.len(), digits(bits)),
        Value::Bits(Bits { name, is_whole: true, .. }) => name.clone(),
        Value::Bits(Bits { name, offset, width: 1, .. }) => format!("{name}[{offset}]"),
        Value::Bits(Bits { name, offset, width, .. }) => {
            format!("{name}[{}:{offset}]", offset + width - 1)
        }
        Value::Entry { queue, index } => format!("{queue}[{index}]"),
        Value::Not(inner) => format!("~{}", expression(inner)),
        Value::And(left, right) => format!("({} & {})", expression(left), expression(right)),
        Value::Joined(parts) => format!("{{{}}}", list(parts)),
    }
}

fn list(values: &[Value]) -> String {
    Vec::from_iter(values.iter().map(expression)).join(", ")
}

fn test(condition: &Condition) -> String {
    let operand = |part: &Condition| match part {
        Condition::All(_) | Condition::Any(_) => format!("({})", test(part)),
        _ => test(part),
    };
    match condition {
        Condition::Constant(value) => format!("1'b{}", u8::from(*value)),
        // An `x` counts as low, so that a wait for it ends in a failure.
        Condition::Level(bit, true) => expression(&bit.value()),
        Condition::Level(bit, false) => format!("{} !== 1'b1", expression(&bit.value())),
        Condition::Differs(left, right) => {
            format!("{} !== {}", expression(left), expression(right))
        }
        Condition::Less(left, right) => format!("{left} < {right}"),
        Condition::Not(inner) => format!("!({})", test(inner)),
        Condition::All(parts) => Vec::from_iter(parts.iter().map(operand)).join(" && "),
        Condition::Any(parts) => Vec::from_iter(parts.iter().map(operand)).join(" || "),
    }
}

impl Language for Verilog {
    const COMMENT: &'static str = "//";

    fn value(&self, value: &Value) -> String {
        expression(value)
    }

    fn set(&self, target: &Value, value: &Value) -> String {
        format!("{} = {};", expression(target), expression(value))
    }

    fn count(&self, counter: &str, sum: &str) -> String {
        format!("{counter} = {sum};")
    }

    fn wait(&self, nanoseconds: u32) -> String {
        format!("#{nanoseconds};")
    }

    fn call(&self, task: &str, arguments: &[Value]) -> String {
        if arguments.is_empty() {
            format!("{task};")
        } else {
            format!("{task}({});", list(arguments))
        }
    }

    fn fail(&self, text: &str, values: &[Value]) -> String {
        let values: String =
            values.iter().map(|value| format!(", {}", expression(value))).collect();
        format!("$fatal(1, \"{}\"{values});", text.replace("{}", "%b"))
    }

    fn conditional(&self, condition: &Condition) -> Block {
        Block { open: format!("if ({}) begin", test(condition)), close: "end" }
    }

    fn while_loop(&self, condition: &Condition) -> Block {
        Block { open: format!("while ({}) begin", test(condition)), close: "end" }
    }

    fn repeat(&self, times: usize) -> Block {
        Block { open: format!("repeat ({times}) begin"), close: "end" }
    }
}

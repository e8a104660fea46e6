//! Writes a script as VHDL-93, which is VHDL-2008 too.

use std::collections::BTreeSet;

use super::language::{Block, Language};
use super::script::{
    Bits, Condition, Connection, Placed, Script, Task, Value, Variable, digits, printable,
};
use crate::check::sources::{Encoding, Header, Leaf, Sources};

const IMAGE: &str = "
    function image(bits : std_logic_vector) return string is
      constant rising : std_logic_vector(1 to bits'length) := bits;
      variable text : string(rising'range);
    begin
      for i in text'range loop text(i) := std_logic'image(rising(i))(2); end loop;
      return text;
    end;
";

struct Vhdl<'a> {
    /// The names that are signals. All others are variables.
    signals: BTreeSet<&'a str>,
}

/// The error says which port has a type that cannot be driven.
pub fn write(script: &Script, name: &str, sources: &Sources) -> Result<String, String> {
    let vhdl =
        Vhdl { signals: script.connections().map(|port| port.signal.name.as_str()).collect() };
    let (mut libraries, mut instances) = (BTreeSet::new(), String::new());
    for instance in &script.instances {
        let header = sources.vhdl_header(&instance.module).unwrap_or_default();
        instances += &placed(instance, &header, &mut libraries)?;
    }

    let mut text: String = script.heading.iter().map(|line| vhdl.comment(line) + "\n").collect();
    text += "library ieee;\nuse ieee.std_logic_1164.all;\n";
    text.extend(libraries.iter().map(|library| format!("library {library};\n")));
    text += &format!("\nentity {name} is\nend entity;\n\narchitecture test of {name} is\n");
    for Connection { signal, is_input, .. } in script.connections() {
        let start = if *is_input { " := (others => '0')" } else { "" };
        text += &format!("  signal {}{start};\n", declared(signal));
    }
    text += &format!("begin\n{instances}  process\n");
    for variable in &script.variables {
        text += &match variable {
            Variable::Vector(bits) => format!("    variable {};\n", declared(bits)),
            Variable::Counter(name) => format!("    variable {name} : natural;\n"),
            Variable::Queue(Bits { name, width, .. }, depth) => format!(
                "    type {name}_type is array (0 to {}) of {};\n    variable {name} : {name}_type;\n",
                depth - 1,
                vector(*width)
            ),
        };
    }
    text += IMAGE;
    for Task { name, comment, parameters, body } in &script.tasks {
        let parameters = Vec::from_iter(parameters.iter().map(declared));
        let list = if parameters.is_empty() {
            String::new()
        } else {
            format!("({})", parameters.join("; "))
        };
        let (comment, body) = (vhdl.comment(comment), vhdl.lines(body, 3));
        text += &format!("\n    {comment}\n    procedure {name}{list} is begin\n{body}    end;\n");
    }
    let (main, success) = (vhdl.lines(&script.main, 2), printable(&script.success));
    Ok(text
        + &format!(
            "  begin\n{main}    report \"{success}\";\n    wait;\n  end process;\nend architecture;\n"
        ))
}

/// A port of any type but `std_logic` or its vector gets a signal of its own type. Those stand in a
/// block, with the entity's own packages and generics.
fn placed(
    instance: &Placed,
    header: &Header,
    libraries: &mut BTreeSet<String>,
) -> Result<String, String> {
    let Placed { name: module, label, parameters, ports, .. } = instance;
    let (mut signals, mut conversions, mut actuals) = (String::new(), String::new(), Vec::new());
    let mut unplaced = Vec::from_iter(ports);
    for port in &header.ports {
        let own = format!("{}_port", port.name);
        let leaves = port
            .leaves
            .as_ref()
            .ok_or(format!("`{}` has the type `{}`", port.name, port.subtype))?;
        let mut actual = None;
        for leaf in leaves {
            let flat = format!("{}{}", port.name, leaf.path.replace('.', "_"));
            // A vector of no bits has no connection.
            let Some(at) = unplaced.iter().position(|other| other.port.eq_ignore_ascii_case(&flat))
            else {
                continue;
            };
            let connection = unplaced.remove(at);
            actual = direct(leaf, &connection.signal).filter(|_| leaf.path.is_empty());
            if actual.is_none() {
                conversions += &format!(
                    "    {}\n",
                    conversion(&format!("{own}{}", leaf.path), leaf, connection)
                );
            }
        }
        if actual.is_none() {
            signals += &format!("    signal {own} : {};\n", port.subtype);
        }
        actuals.push(format!("{} => {}", port.name, actual.unwrap_or(own)));
    }
    // A Verilog module has no header, for a simulator that takes both languages.
    for Connection { port, signal, .. } in unplaced {
        actuals.push(format!(
            "{port} => {}{}",
            signal.name,
            if signal.width == 1 { "(0)" } else { "" }
        ));
    }

    let values =
        parameters.iter().map(|given| format!("{} => {}", given.name, header.literal(given)));
    let values = Vec::from_iter(values).join(", ");
    let values = if values.is_empty() { values } else { format!(" generic map ({values})") };
    let statement = |indent: &str| {
        let actuals = actuals.join(&format!(",\n{indent}  "));
        format!(
            "{indent}{label} : entity work.{module}{values} port map (\n{indent}  {actuals});\n"
        )
    };
    let needs_packages = parameters.iter().any(|given| given.value.parse::<i64>().is_err());
    if signals.is_empty() && !needs_packages {
        return Ok(statement("  ") + "\n");
    }
    libraries.extend(header.libraries.iter().cloned());
    let mut declarations: String =
        header.uses.iter().map(|clause| format!("    {clause}\n")).collect();
    for generic in &header.generics {
        let given = parameters.iter().find(|given| given.name.eq_ignore_ascii_case(&generic.name));
        let value = given.map_or(generic.default.clone(), |given| header.literal(given));
        declarations +=
            &format!("    constant {} : {} := {value};\n", generic.name, generic.subtype);
    }
    let body = conversions + &statement("    ");
    Ok(format!("  {label}_block : block\n{declarations}{signals}  begin\n{body}  end block;\n\n"))
}

fn direct(leaf: &Leaf, signal: &Bits) -> Option<String> {
    match leaf.encoding {
        Encoding::Logic => Some(format!("{}(0)", signal.name)),
        _ => leaf.mark.eq_ignore_ascii_case("std_logic_vector").then(|| signal.name.clone()),
    }
}

/// The assignment between `own`, which has the user's type, and the testbench's vector.
fn conversion(own: &str, Leaf { mark, encoding, .. }: &Leaf, connection: &Connection) -> String {
    let Bits { name, width, .. } = &connection.signal;
    let numeric = "ieee.numeric_std";
    let number = |sign| format!("{numeric}.to_integer({numeric}.{sign}({name}))");
    let bits =
        |sign, number: &str| format!("std_logic_vector({numeric}.to_{sign}({number}, {width}))");
    let (inward, outward) = match *encoding {
        Encoding::Logic => (format!("{name}(0)"), format!("(0 => {own})")),
        Encoding::LogicVector => (format!("{mark}({name})"), format!("std_logic_vector({own})")),
        Encoding::Bit => (format!("to_bit({name}(0))"), format!("(0 => to_stdulogic({own}))")),
        Encoding::BitVector => (
            format!("{mark}(to_bitvector({name}))"),
            format!("to_stdlogicvector(bit_vector({own}))"),
        ),
        Encoding::Integer { is_signed } => {
            let sign = if is_signed { "signed" } else { "unsigned" };
            (format!("{mark}({})", number(sign)), bits(sign, &format!("integer({own})")))
        }
        Encoding::Enumeration => (
            format!("{mark}'val({})", number("unsigned")),
            bits("unsigned", &format!("{mark}'pos({own})")),
        ),
    };
    if connection.is_input {
        format!("{own} <= {inward};")
    } else {
        format!("{name} <= {outward};")
    }
}

fn vector(width: u32) -> String {
    format!("std_logic_vector({} downto 0)", width - 1)
}

fn declared(bits: &Bits) -> String {
    format!("{} : {}", bits.name, vector(bits.width))
}

fn expression(value: &Value) -> String {
    match value {
        Value::Literal(bits) => format!("\"{}\"", digits(bits)),
        Value::Bits(Bits { name, is_whole: true, .. }) => name.clone(),
        Value::Bits(Bits { name, offset, width, .. }) => {
            format!("{name}({} downto {offset})", offset + width - 1)
        }
        Value::Entry { queue, index } => format!("{queue}({index})"),
        Value::Not(inner) => format!("(not {})", expression(inner)),
        Value::And(left, right) => format!("({} and {})", expression(left), expression(right)),
        Value::Joined(parts) => {
            format!(
                "std_logic_vector'({})",
                Vec::from_iter(parts.iter().map(expression)).join(" & ")
            )
        }
    }
}

fn test(condition: &Condition) -> String {
    let operand = |part: &Condition| match part {
        Condition::All(_) | Condition::Any(_) => format!("({})", test(part)),
        _ => test(part),
    };
    match condition {
        Condition::Constant(value) => value.to_string(),
        Condition::Level(Bits { name, offset, .. }, true) => format!("{name}({offset}) = '1'"),
        Condition::Level(Bits { name, offset, .. }, false) => format!("{name}({offset}) /= '1'"),
        Condition::Differs(left, right) => format!("{} /= {}", expression(left), expression(right)),
        Condition::Less(left, right) => format!("{left} < {right}"),
        Condition::Not(inner) => format!("not ({})", test(inner)),
        Condition::All(parts) => Vec::from_iter(parts.iter().map(operand)).join(" and "),
        Condition::Any(parts) => Vec::from_iter(parts.iter().map(operand)).join(" or "),
    }
}

impl Language for Vhdl<'_> {
    const COMMENT: &'static str = "--";

    fn value(&self, value: &Value) -> String {
        expression(value)
    }

    fn set(&self, target: &Value, value: &Value) -> String {
        let is_signal = matches!(target, Value::Bits(bits) if self.signals.contains(&*bits.name));
        format!(
            "{} {} {};",
            expression(target),
            if is_signal { "<=" } else { ":=" },
            expression(value)
        )
    }

    fn count(&self, counter: &str, sum: &str) -> String {
        format!("{counter} := {sum};")
    }

    fn wait(&self, nanoseconds: u32) -> String {
        format!("wait for {nanoseconds} ns;")
    }

    fn call(&self, task: &str, arguments: &[Value]) -> String {
        let list = Vec::from_iter(arguments.iter().map(expression)).join(", ");
        if arguments.is_empty() { format!("{task};") } else { format!("{task}({list});") }
    }

    fn fail(&self, text: &str, values: &[Value]) -> String {
        let mut message = format!("\"{text}\"");
        for value in values {
            message = message.replacen("{}", &format!("\" & image({}) & \"", expression(value)), 1);
        }
        format!("report {} severity failure;", message.trim_end_matches(" & \"\""))
    }

    fn conditional(&self, condition: &Condition) -> Block {
        Block { open: format!("if {} then", test(condition)), close: "end if;" }
    }

    fn while_loop(&self, condition: &Condition) -> Block {
        Block { open: format!("while {} loop", test(condition)), close: "end loop;" }
    }

    fn repeat(&self, times: usize) -> Block {
        Block { open: format!("for i in 1 to {times} loop"), close: "end loop;" }
    }
}

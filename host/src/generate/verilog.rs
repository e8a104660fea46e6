//! SystemVerilog and Verilog-2005, which differ here only in their keywords.

use super::logic;
use super::plan::Plan;
use super::syntax::{Syntax, declaration};
use crate::Word;

const ENCODER: &str = include_str!("templates/encoder.v.in");
const DECODER: &str = include_str!("templates/decoder.v.in");
const STAGES: &str = include_str!("templates/stages.v.in");
const TESTBENCH: &str = include_str!("templates/testbench.v.in");

const SYNTAX: Syntax = Syntax {
    assignment: |target, value| format!("assign {target} = {value};"),
    bit: |vector, index| format!("{vector}[{index}]"),
    syndrome_is: |field, value| {
        let value = hex(field.end - field.start, value);
        format!("(syndrome[{}:{}] == {value})", field.end - 1, field.start)
    },
    zero: "1'b0",
    not: "~",
    xor: "^",
    and: "&",
    or: "|",
};

pub fn files(plan: &Plan, is_system_verilog: bool) -> Vec<(String, String)> {
    let [wire, reg, always, extension] = match is_system_verilog {
        true => ["logic", "logic", "always_ff", "sv"],
        false => ["wire", "reg", "always", "v"],
    };
    let flags = plan.flag_names();
    let each_flag =
        |text: &dyn Fn(&str) -> String| flags.iter().map(|it| text(it)).collect::<String>();
    let if_corrected = |text: &str| if plan.gives_corrected { text.into() } else { String::new() };
    let vector = |(index, &(data, code)): (usize, _)| {
        format!(
            "    words[{index}] = {}; codewords[{index}] = {};\n",
            hex(plan.k, data),
            hex(plan.n, code)
        )
    };
    let words = plan.test_words();
    let (encoder, checks) = (logic::encoder(plan), logic::checks(plan));
    let values = [
        ("encoder_wires", declaration("$wire", &encoder.wires, ";")),
        ("equations", SYNTAX.assignments(&encoder.assignments)),
        ("check_wires", declaration("$wire", &checks.wires, ";")),
        ("checks", SYNTAX.assignments(&checks.assignments)),
        ("corrections", SYNTAX.assignments(&logic::corrections(plan))),
        ("flag_logic", SYNTAX.assignments(&logic::flags(plan))),
        ("flag_ports", each_flag(&|it| format!("    output $wire {it}_o,\n"))),
        ("flag_wires", each_flag(&|it| format!("  $wire {it};\n"))),
        ("flag_outputs", if_corrected("corrected_o, ") + &each_flag(&|it| format!("{it}_o, "))),
        ("flag_values", if_corrected("corrected$offset, ") + &each_flag(&|it| format!("{it}, "))),
        ("flag_connections", each_flag(&|it| format!(".{it}_o({it}), "))),
        (
            "flags_wrong",
            if flags.len() == 1 {
                "error !== (flips != 0)"
            } else {
                "single_error !== (flips == 1) || double_error !== (flips == 2)"
            }
            .into(),
        ),
        ("most_flips", flags.len().to_string()),
        ("result_bits", plan.result_bits().to_string()),
        ("vectors", words.iter().enumerate().map(vector).collect()),
        ("count", words.len().to_string()),
        (
            "offset",
            if plan.code.offset() == 0 {
                String::new()
            } else {
                format!(" ^ {}", hex(plan.n, plan.code.offset()))
            },
        ),
        ("early", u32::from(plan.stages > 1).to_string()),
        ("late", (plan.stages - u32::from(plan.stages > 1)).to_string()),
        ("stages", plan.stages.to_string()),
        ("prefix", plan.prefix.clone()),
        ("wire", wire.into()),
        ("reg", reg.into()),
        ("always", always.into()),
        ("K-1", (plan.k - 1).to_string()),
        ("N-1", (plan.n - 1).to_string()),
        ("R-1", (plan.r - 1).to_string()),
        ("N+R", (plan.n + plan.r).to_string()),
        ("N", plan.n.to_string()),
    ];
    let parts = [
        ("encoder", "An encoder", ENCODER),
        ("decoder", "A decoder", DECODER),
        ("stages", "Register stages", STAGES),
        ("tb", "A testbench", TESTBENCH),
    ];
    let file = |(part, what, template)| {
        let text = plan.heading("//", what) + &plan.fill(template, &values);
        (format!("{}_{part}.{extension}", plan.prefix), text)
    };
    parts.into_iter().filter(|it| it.0 != "stages" || plan.stages > 0).map(file).collect()
}

fn hex(bits: u32, value: Word) -> String {
    format!("{bits}'h{value:0digits$x}", digits = bits.div_ceil(4) as usize)
}

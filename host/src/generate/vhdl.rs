//! VHDL-93, which is also VHDL-2008.

use super::logic;
use super::plan::Plan;
use super::syntax::{Syntax, declaration};
use crate::Word;

const ENCODER: &str = include_str!("templates/encoder.vhd.in");
const DECODER: &str = include_str!("templates/decoder.vhd.in");
const STAGES: &str = include_str!("templates/stages.vhd.in");
const TESTBENCH: &str = include_str!("templates/testbench.vhd.in");

const SYNTAX: Syntax = Syntax {
    assignment: |target, value| format!("{target} <= {value};"),
    bit: |vector, index| format!("{vector}({index})"),
    syndrome_is: |field, value| {
        let value = literal(field.end - field.start, value);
        format!("high(syndrome({} downto {}) = {value})", field.end - 1, field.start)
    },
    zero: "'0'",
    not: "not ",
    xor: "xor",
    and: "and",
    or: "or",
};

pub fn files(plan: &Plan) -> Vec<(String, String)> {
    let flags = plan.flag_names();
    let each_flag = |text: &dyn Fn(u32, &str) -> String| {
        (0..).zip(flags).map(|(index, it)| text(index, it)).collect::<String>()
    };
    let words = plan.test_words();
    let list = |bits, part: fn(&(Word, Word)) -> Word| {
        words
            .iter()
            .map(|it| format!("    {}", literal(bits, part(it))))
            .collect::<Vec<_>>()
            .join(",\n")
    };
    let corrected = plan.gives_corrected.then_some("(corrected$offset)");
    let results: Vec<_> = corrected
        .into_iter()
        .chain(flags.iter().rev().copied())
        .chain(["syndrome", "data"])
        .collect();
    let (encoder, checks) = (logic::encoder(plan), logic::checks(plan));
    let values = [
        ("encoder_wires", declaration("signal", &encoder.wires, " : std_logic;")),
        ("equations", SYNTAX.assignments(&encoder.assignments)),
        ("check_wires", declaration("signal", &checks.wires, " : std_logic;")),
        ("checks", SYNTAX.assignments(&checks.assignments)),
        ("corrections", SYNTAX.assignments(&logic::corrections(plan))),
        ("flag_logic", SYNTAX.assignments(&logic::flags(plan))),
        ("flag_ports", each_flag(&|_, it| format!("    {it}_o : out std_logic;\n"))),
        (
            "flag_outputs",
            each_flag(&|index, it| format!("  {it}_o <= result({});\n", plan.n + index)),
        ),
        ("flag_connections", each_flag(&|index, it| format!("{it}_o => flags({index}), "))),
        (
            "flags_right",
            if flags.len() == 1 {
                "(flags(0) = '1') = (flips /= 0)"
            } else {
                "(flags(0) = '1') = (flips = 1) and (flags(1) = '1') = (flips = 2)"
            }
            .into(),
        ),
        ("most_flips", flags.len().to_string()),
        ("result_bits", plan.result_bits().to_string()),
        ("flag_names", flags.join(", ")),
        ("results", results.join(" & ")),
        ("words", list(plan.k, |it| it.0)),
        ("codewords", list(plan.n, |it| it.1)),
        (
            "offset",
            if plan.code.offset() == 0 {
                String::new()
            } else {
                format!(" xor {}", literal(plan.n, plan.code.offset()))
            },
        ),
        ("early", u32::from(plan.stages > 1).to_string()),
        ("late", (plan.stages - u32::from(plan.stages > 1)).to_string()),
        ("stages", plan.stages.to_string()),
        ("prefix", plan.prefix.clone()),
        ("F-1", (flags.len() - 1).to_string()),
        ("K-1", (plan.k - 1).to_string()),
        ("N-1", (plan.n - 1).to_string()),
        ("R-1", (plan.r - 1).to_string()),
        ("N+R", (plan.n + plan.r).to_string()),
        ("N", plan.n.to_string()),
        ("K", plan.k.to_string()),
    ];
    // In the order in which they have to be compiled.
    let parts = [
        ("stages", "Register stages", STAGES),
        ("encoder", "An encoder", ENCODER),
        ("decoder", "A decoder", DECODER),
        ("tb", "A testbench", TESTBENCH),
    ];
    let file = |(part, what, template)| {
        let library = "library ieee;\nuse ieee.std_logic_1164.all;\n\n";
        let text = plan.heading("--", what) + library + &plan.fill(template, &values);
        (format!("{}_{part}.vhd", plan.prefix), text)
    };
    parts.into_iter().filter(|it| it.0 != "stages" || plan.stages > 0).map(file).collect()
}

fn literal(bits: u32, value: Word) -> String {
    format!("\"{value:0width$b}\"", width = bits as usize)
}

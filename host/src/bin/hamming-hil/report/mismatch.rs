//! One failure, with its bits lined up.

use console::style;
use hamming_hil::Word;
use hamming_hil::sweep::Failure;
use hamming_hil::unit::Field;
use hamming_hil::word::{self, binary};

use crate::terminal::table;

pub fn mismatch(failure: &Failure, repeat: &str) -> String {
    let row = |first: &str, name: &str, field: &Field, value: Word| {
        let meaning = field.label(value).map_or_else(|| word::hex(value), String::from);
        vec![format!("  {first}"), name.into(), binary(value, field.bits), meaning]
    };
    let mut rows = Vec::new();
    for (field, value) in &failure.sent.0 {
        rows.push(row("sent", field.name, field, *value));
    }
    for (field, expected) in &failure.expected.0 {
        let got = failure.got.get(field.name).unwrap_or_default();
        if got == *expected {
            rows.push(row("right", field.name, field, got));
            continue;
        }
        let marks = binary(got ^ *expected, field.bits).replace('0', " ").replace('1', "^");
        rows.push(row("expected", field.name, field, *expected));
        rows.push(row("received", field.name, field, got));
        rows.push(vec![String::new(), String::new(), style(marks).red().bold().to_string()]);
    }
    format!("{}\n{}  repeat: {repeat}\n", style(heading(failure)).bold(), table(&rows, &[2]))
}

pub fn heading(failure: &Failure) -> String {
    let bits: Vec<_> = word::set_bits(failure.error).map(|bit| bit.to_string()).collect();
    let damage = match &bits[..] {
        [] => "no error".into(),
        [bit] => format!("bit {bit} flipped"),
        bits => format!("bits {} flipped", bits.join(", ")),
    };
    let case = format!("data {:#x}, {damage}", failure.data);
    match (failure.line, failure.clock) {
        (Some(line), _) => format!("line {line}: {}", failure.unit),
        (_, Some(clock)) => format!("{}: clock {clock}, {case}", failure.unit),
        _ => format!("{}: {case}", failure.unit),
    }
}

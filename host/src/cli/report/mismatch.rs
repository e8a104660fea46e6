//! One failure, with its bits lined up.

use crate::Word;
use crate::board::unit::Field;
use crate::code::word::{self, binary};
use crate::sweep::Failure;
use console::style;

use crate::cli::ui::terminal::table;

pub fn mismatch(failure: &Failure, repeat: &str) -> String {
    format!("{}\n{}  repeat: {repeat}\n", style(heading(failure)).bold(), bits(failure))
}

/// What went in, what was expected and what came out.
pub fn bits(failure: &Failure) -> String {
    let row = |first: &str, name: &str, field: &Field, value: Word| {
        let meaning = field.label(value).map_or_else(|| word::hex(value), String::from);
        vec![format!("  {first}"), name.into(), binary(value, field.bits), meaning]
    };
    let mut rows = Vec::new();
    for (field, value) in &failure.sent.0 {
        rows.push(row("input", field.name, field, *value));
    }
    for (field, expected) in &failure.expected.0 {
        let got = failure.got.get(field.name).unwrap_or_default();
        if got == *expected {
            rows.push(row("right", field.name, field, got));
            continue;
        }
        let marks = binary(got ^ *expected, field.bits).replace('0', " ").replace('1', "^");
        rows.push(row("expected", field.name, field, *expected));
        rows.push(row("got", field.name, field, got));
        rows.push(vec![String::new(), String::new(), style(marks).red().bold().to_string()]);
    }
    table(&rows, &[2])
}

pub fn heading(failure: &Failure) -> String {
    let case = format!("data {:#x}, {}", failure.data, failure.damage);
    let place = failure.place.clone().or(failure.line.map(|line| format!("line {line}")));
    match (place, failure.clock) {
        (Some(place), _) => format!("{place}: {}", failure.unit),
        (_, Some(clock)) => format!("{}: clock {clock}, {case}", failure.unit),
        _ => format!("{}: {case}", failure.unit),
    }
}

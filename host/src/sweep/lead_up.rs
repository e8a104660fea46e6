//! The vectors that lead up to a failure, as a timing table.

use super::Case;
use crate::Word;
use crate::board::unit::{Field, Unit};

const SHOWN_STEPS: usize = 8;

/// A row for each field, with its name first. The last of `cases` failed, and `reply` answers all.
pub fn table(unit: &Unit, cases: &[Case], reply: &[u8]) -> Vec<Vec<String>> {
    let slots = reply.chunks(unit.access().slot.into());
    let steps = cases.iter().zip(slots).skip(cases.len().saturating_sub(SHOWN_STEPS));
    let steps: Vec<_> = steps.map(|(case, slot)| (case, unit.unpack(slot))).collect();
    let row = |name: String, cell: &dyn Fn(&Case, &[Word]) -> Option<String>| {
        let cells = steps.iter().map(|(case, got)| cell(case, got).unwrap_or_default());
        [name].into_iter().chain(cells).collect()
    };
    let heading = match cases.last() {
        Some(Case { clock: Some(_), .. }) => "clock",
        Some(Case { line: Some(_), .. }) => "line",
        _ => "data word",
    };
    let step = |case: &Case, _: &[Word]| {
        Some(case.clock.or(case.line).map_or(format!("{:x}", case.data), |it| it.to_string()))
    };

    let mut rows = vec![row(heading.into(), &step)];
    for (at, field) in unit.inputs.iter().enumerate() {
        rows.push(row(name(field), &|case, _| Some(value(field, case.inputs[at]))));
    }
    for (at, field) in unit.outputs.iter().enumerate() {
        rows.push(row(name(field), &|_, got| Some(value(field, got[at]))));
        if steps.iter().any(|(case, got)| case.expected[at].is_some_and(|it| it != got[at])) {
            let expected = |case: &Case, _: &[Word]| Some(value(field, case.expected[at]?));
            rows.push(row(format!("expected {}", name(field)), &expected));
        }
    }
    rows
}

fn name(field: &Field) -> String {
    match field.bits {
        1 => field.name.into(),
        bits => format!("{}[{}:0]", field.name, bits - 1),
    }
}

fn value(field: &Field, word: Word) -> String {
    field.label(word).map_or_else(|| format!("{word:x}"), String::from)
}

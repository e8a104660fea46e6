//! What `check` adds to a sweep's report.

use std::ops::Range;

use crate::check::{CheckDetails, ModuleRoles, Score, Scores, Tally};
use console::style;

use super::profile;
use crate::cli::ui::terminal::{counted, table};

/// Leaves room for the names on a line of 100 columns.
const MAP_BITS: usize = 72;

/// Each half, after its title.
pub fn halves(details: &CheckDetails) -> Vec<(&'static str, &ModuleRoles)> {
    let titles = [("Encoder", "encoder"), ("Decoder", "decoder")];
    let each = details
        .cores
        .iter()
        .flat_map(|core| titles.map(|(title, key)| Some((title, core.binding.get(key)?))));
    each.flatten().collect()
}

/// As in `2 clocks; valid and ready`.
pub fn timing(half: &ModuleRoles) -> String {
    let latency = match half.latency {
        Some(0) => "combinational".into(),
        Some(clocks) => counted(clocks.into(), "clock"),
        None => "with feedback".into(),
    };
    [latency].into_iter().chain(half.interface.clone()).collect::<Vec<_>>().join("; ")
}

pub fn binding(details: &CheckDetails) -> String {
    let describe = |(title, half): (&str, &ModuleRoles)| {
        let rows: Vec<_> =
            half.ports.iter().map(|it| vec![format!("  {}", it.role), it.port.clone()]).collect();
        format!("{title}: {}, {}\n{}", style(&half.module).bold(), timing(half), table(&rows, &[]))
    };
    halves(details).into_iter().map(describe).collect()
}

pub fn explanation(details: &CheckDetails) -> String {
    let code = details.cores.iter().filter_map(|core| {
        let name =
            if details.cores.len() > 1 { format!(" of {}", core.name) } else { String::new() };
        let promise =
            core.binding.get("decoder").map(|_| format!("Promise{name}: {}\n", core.promise));
        Some(format!("Code{name}: {}\n{}", core.code.as_ref()?, promise.unwrap_or_default()))
    });
    let remarks = details.remarks.iter().map(|remark| format!("Remark: {remark}\n"));
    let facts: String = code.chain(remarks).collect();
    let map = details.tally.as_ref().and_then(map);
    let profiles = details.cores.iter().filter_map(|core| {
        let (counts, stuck) =
            (profile::table(core.profile.as_ref()?), profile::stuck_words(core.stuck_words?));
        Some(format!("Error profile of {}:\n{counts}{stuck}", core.name))
    });
    let size = details.size.as_ref().map(super::size::text);
    map.into_iter().chain([facts]).chain(size).chain(profiles).collect::<Vec<_>>().join("\n")
}

/// One row for each failing output and one column for each flipped bit, the highest first.
fn map(tally: &Tally) -> Option<String> {
    let outputs: Vec<_> = tally.failing_outputs().collect();
    let bits = outputs.first()?.singles.len();
    let mut text = String::from("Failures by flipped bit (X always, x sometimes, . never):\n");
    for low in (0..bits).step_by(MAP_BITS).rev() {
        text += &table(&map_rows(&outputs, low..bits.min(low + MAP_BITS)), &[]);
    }
    Some(text)
}

fn map_rows(outputs: &[&Scores], bits: Range<usize>) -> Vec<Vec<String>> {
    let (is_last, has_pairs) = (bits.start == 0, outputs.iter().any(|o| o.doubles.cases > 0));
    let row = |name: &str, cell: &dyn Fn(usize) -> char, none: String, two: String| {
        let mut row = vec![format!("  {name}"), bits.clone().rev().map(cell).collect()];
        row.extend(
            [none, two].into_iter().take(usize::from(is_last) * (1 + usize::from(has_pairs))),
        );
        row
    };
    let mut rows = Vec::new();
    for place in [100, 10].into_iter().filter(|&place| place < bits.end) {
        let digit = |bit: usize| if bit < place { ' ' } else { decimal(bit / place) };
        rows.push(row("", &digit, String::new(), String::new()));
    }
    rows.push(row("bit", &decimal, "none".into(), "two".into()));
    rows.extend(outputs.iter().map(|output| {
        let (none, two) = (mark(&output.clean).into(), mark(&output.doubles).into());
        row(output.name, &|bit| mark(&output.singles[bit]), none, two)
    }));
    rows
}

fn decimal(number: usize) -> char {
    char::from(b'0' + (number % 10) as u8)
}

fn mark(score: &Score) -> char {
    match (score.wrong, score.cases) {
        (_, 0) => ' ',
        (0, _) => '.',
        (wrong, cases) if wrong == cases => 'X',
        _ => 'x',
    }
}

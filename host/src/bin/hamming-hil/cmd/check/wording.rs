//! What `check` adds to a sweep's report.

use std::ops::Range;
use std::time::Duration;

use console::style;
use hamming_hil::check::{Findings, Learnt, ModuleRoles, Proof, Score, Scores, Subject, Tally};
use hamming_hil::sweep::Outcome;
use serde_json::json;

use crate::session::Extras;
use crate::terminal::table;

/// Leaves room for the names on a line of 100 columns.
const MAP_BITS: usize = 72;

pub fn binding(subject: &Subject) -> String {
    let describe = |(title, roles): (&str, ModuleRoles)| {
        let latency = match roles.latency {
            Some(0) => "combinational".into(),
            Some(1) => "1 clock".into(),
            Some(clocks) => format!("{clocks} clocks"),
            None => "with feedback".into(),
        };
        let rows: Vec<_> =
            roles.ports.into_iter().map(|p| vec![format!("  {}", p.role), p.port]).collect();
        format!("{title}: {}, {latency}\n{}", style(roles.module).bold(), table(&rows, &[]))
    };
    ["Encoder", "Decoder"].into_iter().zip(subject.roles()).map(describe).collect::<String>() + "\n"
}

pub fn extras(subject: &Subject, swept: Option<(&Learnt, &Tally)>, findings: &Findings) -> Extras {
    let mut sections = Vec::new();
    if let Some((learnt, tally)) = swept {
        sections.extend(map(tally));
        sections.push(format!("Code: {}\n", learnt.code()));
    }
    let lines = |label: String, sentences: &[String]| {
        sentences.iter().map(|sentence| format!("{label} {sentence}\n")).collect::<String>()
    };
    sections.push(lines(style("fault:").red().bold().to_string(), &findings.faults));
    sections.push(lines(style("note:").cyan().bold().to_string(), &findings.notes));
    sections.retain(|section| !section.is_empty());

    let [encoder, decoder] = subject.roles();
    let json = json!({
        "binding": {"encoder": encoder, "decoder": decoder},
        "code": swept.map(|(learnt, _)| learnt.code()),
        "diagnosis": findings.faults,
        "notes": findings.notes,
    });
    Extras { text: sections.join("\n"), json }
}

pub fn proof(proof: Proof, learnt: &Learnt, outcome: &Outcome, limit: Duration) -> String {
    let errors = if learnt.judges_doubles() { "single and double error" } else { "single error" };
    match proof {
        Proof::Holds => {
            format!("a SAT solver proved the source right for every data word with every {errors}")
        }
        Proof::Counterexample { .. } if outcome.mismatches > 0 => {
            "the sample passed; a SAT solver found the failing case, and the replay confirmed it"
                .into()
        }
        Proof::Counterexample { data, error } => format!(
            "only sampled: the solver expects data {data:#x} with error {error:#x} to fail, but \
             its replay passed; the result may depend on state that the reset does not clear"
        ),
        _ => format!(
            "only sampled: the proof was stopped after {} s; --proof-timeout allows more",
            limit.as_secs_f64()
        ),
    }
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

//! The clocks of a run that matter, with a row for each port. Idle stretches are left out.

use crate::check::protocol::memory::{BoundMemory, Driver};
use crate::check::verify::bench::Violation;
use crate::gates::Value;

const SHOWN_CLOCKS: usize = 12;

pub fn of(memory: &BoundMemory, driver: &Driver<'_>) -> Vec<Vec<String>> {
    let failure = driver.bench.failure();
    let last = failure.map_or(driver.cycles.len().saturating_sub(1), |failure| failure.clock);
    let shown = shown_clocks(driver, last);
    let mut rows = Vec::new();
    let mut row = |name: String, cell: &dyn Fn(usize) -> String| {
        let cells: Vec<_> = shown.iter().map(|&clock| cell(clock)).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push([vec![name], cells].concat());
        }
    };
    let (clocks, circuit) = (driver.clocks(), &memory.circuit);
    row("clock".into(), &|clock| clock.to_string());
    for (input, port) in
        circuit.inputs.iter().enumerate().filter(|(input, _)| memory.pins.drives(*input))
    {
        row(port.to_string(), &|clock| format!("{:x}", clocks[clock].inputs[input]));
    }
    row("flipped bits".into(), &|clock| {
        let flip = driver.flips.iter().rfind(|(own, _)| *own == clock);
        flip.map(|(_, flip)| format!("{:x}", flip.bits)).unwrap_or_default()
    });
    row("row written".into(), &|clock| {
        let store = driver.cycles[clock].stores.last();
        store.map(|store| format!("{:x}", store.row.index)).unwrap_or_default()
    });
    for (output, port) in
        circuit.outputs.iter().enumerate().filter(|(_, port)| !port.name.starts_with('$'))
    {
        row(port.to_string(), &|clock| match clocks[clock].outputs[output] {
            Value { bits, unknown } if unknown == 0 => format!("{bits:x}"),
            _ => "x".into(),
        });
    }
    if let Some(Violation::Wrong { output, expected, .. }) =
        failure.map(|failure| failure.violation)
    {
        let name = format!("expected {}", memory.machine.outputs[output].name);
        row(name, &|clock| if clock == last { format!("{expected:x}") } else { String::new() });
    }
    rows
}

/// Those with a request, an upset or a change to an array, and then the last.
fn shown_clocks(driver: &Driver<'_>, last: usize) -> Vec<usize> {
    let is_shown = |&clock: &usize| {
        let cycle = &driver.cycles[clock];
        last < SHOWN_CLOCKS
            || clock == last
            || cycle.drive != cycle.drive.resting()
            || cycle.stores.iter().any(|store| store.old != store.new)
            || driver.flips.iter().any(|(own, _)| *own == clock)
    };
    let mut shown: Vec<_> = (0..driver.cycles.len().min(last + 1)).filter(is_shown).collect();
    // The first events are often the cause, and the last the symptom.
    let spare = shown.len().saturating_sub(SHOWN_CLOCKS);
    shown.drain((SHOWN_CLOCKS / 3).min(shown.len())..(SHOWN_CLOCKS / 3 + spare).min(shown.len()));
    shown
}

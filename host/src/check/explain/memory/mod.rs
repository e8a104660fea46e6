//! From a failing run of a RAM or a FIFO to its cause. The run has been cut down, so each request
//! in it matters.

mod fifo;
mod ram;
mod table;

pub use fifo::fifo;
pub use ram::{homeless, ram, unscrubbed, while_scrubbing};

use crate::Word;
use crate::check::binding::Meaning;
use crate::check::circuit::Port;
use crate::check::contract::memory::Shows;
use crate::check::findings::Id;
use crate::check::protocol::memory::{BoundMemory, Driver, Marker, Monitor, Oracle, View};
use crate::check::verify::bench::{Failure, Recording, Violation};
use crate::check::verify::memory::{Failing, recording};
use crate::code::word;
use crate::phrase::{count, list, quoted};
use crate::sweep::{Finding, Reference};

/// A longer run is not told in words.
const MOST_EVENTS: usize = 5;

pub struct Fault {
    pub id: Id,
    pub finding: Finding,
    /// The output that is wrong, if it is one.
    pub output: Option<usize>,
    pub recording: Option<Recording>,
}

/// A finding's ID, and its sentence.
type Cause = (Id, String);

/// A run that ended in a violation.
struct Scene<'a> {
    memory: &'a BoundMemory,
    driver: &'a Driver<'a>,
    failure: Failure,
}

/// A fault that shows in the clocks of `driver`.
fn fault(memory: &BoundMemory, driver: &Driver<'_>, (id, sentence): Cause) -> Box<Fault> {
    let output = driver.bench.failure().and_then(|failure| failure.violation.output());
    let is_beside_data = output.is_some_and(|output| output != memory.field(0));
    let place =
        output.filter(|_| is_beside_data).and_then(|output| port(memory, output).place.as_ref());
    let finding = id.finding(
        place.or(memory.circuit.place.as_ref()),
        format!("in `{}`, {sentence}", memory.circuit.name),
    );
    let leaves_data_right = is_beside_data && id != Id::UnknownValue;
    let finding = Finding { timing: table::of(memory, driver), leaves_data_right, ..finding };
    Box::new(Fault { id, finding, output, recording: None })
}

fn fault_of<'a, M: Monitor<'a>>(
    memory: &BoundMemory,
    failing: &Failing<M>,
    cause: Cause,
) -> Box<Fault> {
    let (start, end) = (failing.start.driver(), failing.end.driver());
    Box::new(Fault { recording: Some(recording(memory, start, end)), ..*fault(memory, end, cause) })
}

pub fn never_ready(memory: &BoundMemory, driver: &Driver<'_>) -> Box<Fault> {
    fault(memory, driver, not_taken(memory, &memory.pins.write.ready, "write"))
}

fn not_taken(memory: &BoundMemory, ready: &[Marker], request: &str) -> Cause {
    (Id::ReadyNever, format!("{} never lets a {request} in", markers(memory, ready)))
}

fn markers(memory: &BoundMemory, markers: &[Marker]) -> String {
    quoted(markers.iter().map(|marker| port(memory, marker.output)))
}

/// The user's port behind one of the machine's outputs.
fn port(memory: &BoundMemory, output: usize) -> &Port {
    let own = &memory.circuit.outputs;
    own.get(output).unwrap_or_else(|| &memory.outputs[output - own.len()].bus.0[0])
}

impl Scene<'_> {
    /// The causes that need no knowledge of what the memory holds. `taken` is the clock of the
    /// read that was judged last, and `view` the word that it had to give.
    fn plain_cause(&self, oracle: &Oracle<'_>, taken: Option<usize>, view: View) -> Option<Cause> {
        let (memory, pins) = (self.memory, &self.memory.pins);
        let (latency, story) = (pins.contract.read.latency as usize, self.story());
        let output = self.failure.violation.output()?;
        let name = port(memory, output);
        if let Some(index) = pins.status.iter().position(|&own| own == output) {
            let what = match pins.contract.status[index].shows {
                Shows::Count => "counts the errors wrongly",
                Shows::Level => "is not the number of words inside",
                _ => "is not the address of the error",
            };
            return Some((Id::WrongStatus, format!("`{name}` {what}: {story}{}", self.symptom())));
        }
        let Some(field) = output.checked_sub(memory.field(0)) else {
            return Some((Id::UnknownValue, format!("{story}`{name}` is x or z")));
        };
        if let Some(own) =
            pins.contract.read.out_of_step.get(&memory.outputs[field].bus.to_string())
        {
            let text = format!(
                "`{name}` comes {} after a read, and the data after {latency}, so a word gets the flags of another",
                count(*own, "clock")
            );
            return Some((Id::OutOfStep, format!("{text}: {story}{}", self.symptom())));
        }
        if is_wrong_alone(oracle, view) {
            let (data, error) = (view.data?, view.error);
            return Some((
                Id::RareWord,
                format!(
                    "the data {data:#x} with the error {error:#x} is decoded wrongly: {}",
                    self.symptom()
                ),
            ));
        }
        let (valid, marked) = (pins.valid?, self.failure.clock - taken?);
        let is_alone = self.driver.cycles.iter().filter(|cycle| cycle.read).count() == 1;
        let id = if marked < latency { Id::ValidEarly } else { Id::ValidLate };
        let text = format!(
            "{} rises {} after a read, and the data comes after {latency}",
            markers(memory, &[valid]),
            count(marked, "clock")
        );
        (marked != latency && is_alone && view.error == 0).then_some((id, text))
    }

    /// A wrong output beside right data has an ID of its own, which can be allowed.
    fn id_for_output(&self, of_data: Id) -> Id {
        let field = self
            .failure
            .violation
            .output()
            .and_then(|output| output.checked_sub(self.memory.field(0)));
        match field.map(|field| self.memory.outputs[field].meaning) {
            Some(Meaning::Flag { .. }) => Id::WrongFlag,
            Some(Meaning::Syndrome) => Id::WrongSyndrome,
            _ => of_data,
        }
    }

    fn has_reset(&self) -> bool {
        self.driver.cycles.iter().any(|cycle| cycle.drive.reset)
    }

    /// As in "`rdata` is 0x3, not 0x7".
    fn symptom(&self) -> String {
        let Some(output) = self.failure.violation.output() else { return "no result comes".into() };
        let (name, got) = (&self.memory.machine.outputs[output].name, self.got(output));
        match self.failure.violation {
            Violation::Wrong { expected, .. } => format!("`{name}` is {got:#x}, not {expected:#x}"),
            _ => format!("`{name}` is x or z"),
        }
    }

    fn got(&self, output: usize) -> Word {
        self.driver.clocks()[self.failure.clock].outputs[output].bits
    }

    /// What led up to the failure, as the start of a sentence. It is empty if there was much.
    fn story(&self) -> String {
        let (contract, mut events, mut last) = (&self.memory.pins.contract, Vec::new(), None);
        let at = |index: u64| match contract.is_fifo() {
            true => String::new(),
            false => format!(" at {:#x}", contract.address(index)),
        };
        for (clock, cycle) in self.driver.cycles.iter().enumerate().take(self.failure.clock + 1) {
            let flips = self.driver.flips.iter().filter(|(own, _)| *own == clock);
            events.extend(flips.map(|(_, flip)| {
                format!(
                    "a flip of stored {}{}",
                    list("bit", word::set_bits(flip.bits)),
                    at(flip.address)
                )
            }));
            let drive = cycle.drive;
            let requests = [
                (drive.reset, "a reset".into()),
                (
                    drive.write && (cycle.wrote || self.driver.is_rude),
                    format!("a write{}", at(drive.write_address)),
                ),
                (
                    drive.read && (cycle.read || self.driver.is_rude),
                    format!("a read{}", at(drive.read_address)),
                ),
            ];
            for (_, request) in requests.into_iter().filter(|(happens, _)| *happens) {
                events.push(match last.replace(clock).map(|last| clock - last) {
                    Some(0) => format!("{request} in the same clock"),
                    Some(gap @ 1..=4) => format!("{request} {} later", count(gap, "clock")),
                    _ => request,
                });
            }
        }
        match events.len() {
            1..=MOST_EVENTS => format!("after {}, ", crate::phrase::joined(events)),
            _ => String::new(),
        }
    }
}

/// Whether the decoder by itself is wrong for this word.
fn is_wrong_alone(oracle: &Oracle<'_>, view: View) -> bool {
    let (Some(decoder), Some(data)) = (&oracle.core.decoder, view.data) else { return false };
    let got = decoder.harness.run(&[oracle.core.codeword(data) ^ view.error]);
    oracle.core.decoded(data, view.error)[0].is_some_and(|expected| expected != got[0][0])
}

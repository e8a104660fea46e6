//! Tests a RAM or a FIFO as a whole, at its true depth.
//!
//! Directed walks come first, and then seeded random traffic with upsets. All of it is played in
//! [episodes](Episode), and the first that fails is cut down and explained.

mod addresses;
mod episode;
mod fifo;
mod power_up;
mod scrubber;
mod traffic;

use std::sync::Arc;

use episode::Episode;
pub use episode::Failing;

use super::bench::{Evidence, Recording};
use super::harness::random_words;
use crate::Word;
use crate::check::explain::memory::Fault;
use crate::check::findings::{Findings, Id};
use crate::check::plan::{self, Property, Scope};
use crate::check::protocol::memory::{BoundMemory, Driver, Oracle, SETTLING_CLOCKS};
use crate::check::verify::BoundCore;
use crate::gates::Machine;
use crate::phrase::joined;

/// Gates times clocks of random traffic: under a second.
const WORK: usize = 24_000_000;
const LEAST_CLOCKS: usize = 6_000;
const MOST_CLOCKS: usize = 24_000;
/// A longer run is not repeated on a board.
const MOST_RECORDED_CLOCKS: usize = 300;

/// One attempt at all the tests.
struct Campaign<'a> {
    oracle: &'a Oracle<'a>,
    /// The kinds of fault that have been reported, so that what shows them is left out.
    reported: &'a [Id],
    random: fastrand::Rng,
    /// The clocks of random traffic to give.
    budget: usize,
    /// What was covered, each as in "all 16 addresses".
    covered: Vec<String>,
    findings: Findings,
    recording: Option<Recording>,
}

/// `core` is what the memory's encoder and decoder were found to be.
pub fn verify(memory: &BoundMemory, core: &BoundCore, seed: u64) -> Evidence {
    let (mut evidence, name) = (Evidence::default(), &memory.circuit.name);
    let untried = format!("`{name}` as a whole");
    let excused = wrong_alone(memory, core);
    if excused.contains(&memory.field(0)) {
        let why = format!("not tried, since single words fail: {untried}");
        evidence.findings.leave_out(Id::TimingUntried, [untried], why);
        return evidence;
    }
    let (mut oracle, mut reported) =
        (Oracle { memory, core, excused, stale_clocks: 0 }, Vec::new());
    loop {
        let mut campaign = Campaign::new(&oracle, &reported, seed);
        let Err(fault) = campaign.run() else {
            campaign.conclude(&mut evidence);
            evidence.findings.append(power_up::missing_resets(memory));
            return evidence;
        };
        let Fault { id, finding, output, recording } = *fault;
        // The same kind of fault on another output is worth telling. A longer stale read is not.
        if id != Id::StaleRead || !reported.contains(&id) {
            evidence.findings.push(finding);
            evidence.recordings.extend(recording.filter(|_| reported.is_empty()));
        }
        let is_new = !reported.contains(&id);
        match (id, output) {
            (Id::SurvivesReset | Id::Unguarded | Id::NotScrubbed, _) if is_new => {}
            (Id::StaleRead, _) if oracle.stale_clocks < SETTLING_CLOCKS as u64 => {
                oracle.stale_clocks += 1
            }
            (Id::OutOfStep | Id::WrongFlag | Id::WrongSyndrome | Id::WrongStatus, Some(output))
                if !oracle.excused.contains(&output) =>
            {
                oracle.excused.push(output)
            }
            _ => {
                // What was not reached may hide wrong data, so nothing found so far can be allowed.
                evidence
                    .findings
                    .list
                    .iter_mut()
                    .for_each(|finding| finding.leaves_data_right = false);
                evidence
                    .findings
                    .unchecked
                    .push(format!("{untried}, beyond the fault that was found"));
                return evidence;
            }
        }
        reported.push(id);
    }
}

/// The outputs that are wrong for some word by itself. That is no fault in time, and the sweep
/// names it. A wrong encoder counts as wrong data.
fn wrong_alone(memory: &BoundMemory, core: &BoundCore) -> Vec<usize> {
    let (Some(encoder), Some(decoder)) = (&core.encoder, &core.decoder) else { return Vec::new() };
    let words = random_words(core.code.data_bits(), 16, 0);
    let mut stored = words.iter().zip(encoder.harness.run(&words));
    let mut wrong =
        Vec::from_iter(stored.any(|(&data, got)| got[0] != core.code.encode(data)).then_some(0));
    let cases = core.decoder_cases(&words);
    let received: Vec<_> = cases.iter().map(|case| case.inputs[0]).collect();
    for (case, got) in cases.iter().zip(decoder.harness.run(&received)) {
        for ((output, expected), got) in core.outputs().iter().zip(&case.expected).zip(got) {
            let field = memory.outputs.iter().position(|own| own.bus == output.bus);
            wrong.extend(
                field.filter(|field| {
                    expected.is_some_and(|own| own != got) && !wrong.contains(field)
                }),
            );
        }
    }
    wrong.into_iter().map(|field| memory.field(field)).collect()
}

impl<'a> Campaign<'a> {
    fn new(oracle: &'a Oracle<'a>, reported: &'a [Id], seed: u64) -> Self {
        Self {
            oracle,
            reported,
            random: fastrand::Rng::with_seed(seed),
            budget: (WORK / oracle.memory.machine.size()).clamp(LEAST_CLOCKS, MOST_CLOCKS),
            covered: Vec::new(),
            findings: Findings::default(),
            recording: None,
        }
    }

    fn run(&mut self) -> Result<(), Box<Fault>> {
        if self.oracle.memory.pins.contract.is_fifo() {
            return self.fifo();
        }
        let ram = self.addresses()?;
        self.scrubber(&ram)?;
        self.traffic(ram)
    }

    fn conclude(self, evidence: &mut Evidence) {
        let memory = self.oracle.memory;
        let (noun, bound) = (memory.pins.contract.noun(), joined(&self.covered));
        evidence.findings.append(self.findings);
        evidence.findings.remark(format!("the {noun} was simulated at its true depth: {bound}"));
        evidence.findings.remark(format!(
            "the netlist and the bitstream hold the logic around the {noun}'s array, and none of its words"
        ));
        let scope = Scope::module(&memory.circuit.name);
        evidence.findings.show(Property::Sequences, scope, plan::Evidence::Bounded(bound));
        evidence.recordings.extend(self.recording);
    }

    fn random_word(&mut self) -> Word {
        Word::from_words(self.random.u128(..), self.random.u128(..))
    }

    /// A single error, or at times a double one if the core promises anything for those.
    fn random_error(&mut self) -> Word {
        let core = self.oracle.core;
        let n = core.code.code_bits();
        let first = self.random.u32(..n);
        let second = match core.judges_doubles() && self.random.u8(..4) == 0 {
            true => (first + self.random.u32(1..n)) % n,
            false => first,
        };
        Word::ONE << first | Word::ONE << second
    }

    /// A single error that no core may pass over.
    fn plain_error(&mut self) -> Word {
        let positions = self.oracle.core.code.data_positions();
        Word::ONE << positions[self.random.usize(..positions.len())].unwrap_or(0)
    }

    /// Keeps the longest run that a board can repeat.
    fn record(&mut self, start: &Driver<'_>, end: &Driver<'_>) {
        let longest = self.recording.as_ref().map_or(0, |recording| recording.clocks.len());
        if (longest + 1..=MOST_RECORDED_CLOCKS).contains(&end.clocks().len()) {
            self.recording = Some(recording(self.oracle.memory, start, end));
        }
    }
}

/// The clocks from `start` to `end`. Their inputs have what the arrays gave, so they need none.
pub fn recording(memory: &BoundMemory, start: &Driver<'_>, end: &Driver<'_>) -> Recording {
    let state = start.bench.recorder.simulator.state();
    Recording {
        name: memory.circuit.name.clone(),
        machine: Arc::new(Machine::clone(&memory.machine).starting_in(&state)),
        clocks: end.clocks().into(),
        fails: end.bench.failure().is_some(),
    }
}

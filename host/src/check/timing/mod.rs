//! Drives a clocked half clock by clock, and names what goes wrong in time.
//!
//! A driver has to react to `ready`, so it runs against the gates here. What it did is recorded,
//! and is then replayed on the netlist or on a board.

mod bench;
mod cause;
mod command;
mod held;
mod interface;
mod pipeline;
mod readings;
mod recording;
mod scenario;
mod scoreboard;
mod stream;

use std::collections::BTreeSet;

use bench::{Bench, Run};
use cause::Failure;
use interface::Reading;
pub use recording::{Clock, Recorder, Recording};
use scenario::{Item, Plan, Scenario, Span};
use scoreboard::Violation;

use super::binding::pin;
use super::findings::{Findings, Id};
use super::gates::{Origin, Register};
use super::inference::{BoundCore, Harnessed};
use super::sources::Sources;
use crate::Word;
use crate::code::word;
use crate::sweep::{Case, Finding, Words};

/// Gates times clocks, for the long scenarios together: a fraction of a second.
const WORK: usize = 20_000_000;
const SAMPLE_WORDS: u64 = 32;
/// The deepest buffer that a stall fills.
const MOST_CAPACITY: u32 = 280;

/// What a test in time found, and what it did.
#[derive(Default)]
pub struct Evidence {
    pub findings: Findings,
    pub recordings: Vec<Recording>,
    /// The interface that the half keeps to.
    pub interface: Option<String>,
}

impl Evidence {
    pub fn append(&mut self, other: Self) {
        self.findings.append(other.findings);
        self.recordings.extend(other.recordings);
    }
}

/// Where a test in time finds its places and its random numbers.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub sources: &'a Sources,
    pub seed: u64,
}

struct Judge<'a> {
    bench: Bench<'a>,
    readings: Vec<Reading>,
    scenarios: Vec<Scenario>,
    evidence: Evidence,
}

/// Tests each half that has a clock. There is one result for each half.
pub fn judge_halves(inferred: &BoundCore, context: Context<'_>) -> Vec<Evidence> {
    let words = inferred.sample(Words::Count(SAMPLE_WORDS));
    let cases = [inferred.encoder_cases(&words), inferred.decoder_cases(&words)];
    let halves = [&inferred.encoder, &inferred.decoder].into_iter().zip(cases);
    let judged = |(half, cases): (&Option<Harnessed>, Vec<Case>)| match half.as_ref()? {
        it if it.half.machine.registers.is_empty() => Some(Evidence::default()),
        it => Some(judge(it, &cases, context)),
    };
    halves.filter_map(judged).collect()
}

/// Tests `tested` with `cases`, of which the first is clean.
pub fn judge(tested: &Harnessed, cases: &[Case], context: Context<'_>) -> Evidence {
    let (half, mut evidence) = (&tested.half, Evidence::default());
    let own_bits = |(field, output): (usize, &super::binding::Output)| match output.is_sticky {
        true => Word::ZERO,
        false => word::ones(half.machine.outputs[pin::FIELDS + field].width()),
    };
    let mut masks: Vec<_> = half.outputs.iter().enumerate().map(own_bits).collect();
    masks[0] &= !half.bypassed;
    for output in half.outputs.iter().filter(|it| it.is_sticky) {
        evidence.findings.remark(format!("`{}` is taken to stay raised by design", output.bus));
    }
    let usable = usable(tested, cases);
    if usable.len() * 2 < cases.len() || usable[0].error != 0 {
        let item = format!("`{}` clock by clock", half.name);
        evidence.findings.leave_out(
            Id::TimingUntried,
            [item.clone()],
            format!("not tried, since most single words fail: {item}"),
        );
        return evidence;
    }
    let bench = Bench {
        half,
        cases: &usable,
        masks,
        latency: tested.harness.duration,
        power_up: half.power_up(),
        reset_lag: half.reset_lag(),
        has_junk: true,
        goes_on: false,
        is_unknown: &|_| false,
    };
    let readings = readings::all(tested, &bench);
    let scenarios = plan(&bench, &readings[0], context.seed).scenarios();
    let mut judge = Judge { bench, readings, scenarios, evidence };
    judge.run(context.sources);
    judge.evidence
}

/// The cases that the half gets right one at a time. The others are no fault of timing.
fn usable(tested: &Harnessed, cases: &[Case]) -> Vec<Case> {
    let values = tested.harness.values(&cases.iter().map(|it| it.inputs[0]).collect::<Vec<_>>());
    let is_right = |(case, values): &(&Case, Vec<super::gates::Value>)| {
        let mut pairs = case.expected.iter().zip(values);
        pairs.all(|(expected, got)| expected.is_none_or(|it| it == got.bits && got.unknown == 0))
    };
    let mut usable: Vec<_> =
        cases.iter().zip(values).filter(is_right).map(|it| it.0.clone()).collect();
    if drops_doubles(tested, &usable) {
        usable.retain(|case| case.error.count_ones() < 2);
    }
    usable
}

/// Whether `valid` stays low for a word that cannot be corrected, as some cores intend.
fn drops_doubles(Harnessed { half, harness }: &Harnessed, cases: &[Case]) -> bool {
    let mut doubles = cases.iter().filter(|case| case.error.count_ones() == 2);
    doubles.next().is_some_and(|case| {
        let (mut recorder, (reset, clocks)) = (Recorder::new(&half.machine), half.power_up());
        (0..clocks).for_each(|_| drop(recorder.tick(reset.into())));
        let pins = half.working().map(|it| it.unwrap_or(case.inputs[0]));
        !(0..harness.duration * 2 + 8).any(|_| recorder.tick(pins.into())[pin::VALID].is_high())
    })
}

fn plan<'a>(bench: &Bench<'a>, reading: &Reading, seed: u64) -> Plan<'a> {
    let (half, pins) = (bench.half, &bench.half.handshake);
    let mut flood = vec![Item::default(); MOST_CAPACITY as usize];
    flood[0].stall = Span { after: 0, clocks: MOST_CAPACITY };
    let has_buffer = pins.take.is_some() && pins.ready.is_some();
    let capacity = if has_buffer { bench.run(reading, &flood).most_pending as u32 } else { 1 };
    let is_slow =
        pins.offer.as_ref().is_some_and(|it| it.says().is_start()) || half.framing.is_some();
    let clocks_per_word = if is_slow || bench.latency > 8 { bench.latency as usize + 3 } else { 1 };
    Plan {
        cases: bench.cases,
        latency: bench.latency,
        capacity: capacity.min(MOST_CAPACITY / 4),
        can_stall: pins.take.is_some() || is_slow && half.framing.is_none(),
        can_pause: pins.enable.is_some(),
        can_reset: pins.reset.is_some(),
        budget: (WORK / half.machine.size() / clocks_per_word).clamp(48, 1200),
        seed,
    }
}

impl Judge<'_> {
    fn run(&mut self, sources: &Sources) {
        loop {
            let mut furthest: Option<(usize, usize)> = None;
            for index in 0..self.readings.len() {
                let mut runs = Vec::new();
                for scenario in &self.scenarios {
                    let run = self.bench.run(&self.readings[index], scenario);
                    if run.violation.is_some() {
                        break;
                    }
                    runs.push(run);
                }
                if runs.len() == self.scenarios.len() {
                    return self.accept(index, runs, sources);
                }
                furthest = furthest.filter(|it| it.1 >= runs.len()).or(Some((index, runs.len())));
            }
            let Some((reading, scenario)) = furthest else { return };
            if !self.explain(reading, scenario, sources) {
                let rest = format!(
                    "`{}` clock by clock, beyond the fault that was found",
                    self.bench.half.name
                );
                return self.evidence.findings.unchecked.push(rest);
            }
        }
    }

    fn accept(&mut self, reading: usize, runs: Vec<Run>, sources: &Sources) {
        self.note_missing_resets(reading, sources);
        let (half, reading) = (self.bench.half, &self.readings[reading]);
        let (name, findings) = (&half.name, &mut self.evidence.findings);
        if let Some(untried) = reading.untried {
            let item = format!("`{name}` {untried}");
            findings.leave_out(Id::TimingUntried, [item.clone()], format!("not tried: {item}"));
        }
        if reading.is_lenient {
            let text = format!(
                "`{name}` loses a word that comes before the last is through, and no output says when it is ready"
            );
            findings.report(Id::NoBackToBack, half.place.as_ref(), text);
        }
        self.evidence.interface = Some(reading.name.clone());
        let recordings = runs.into_iter().map(|run| self.recording(run, false)).collect::<Vec<_>>();
        self.evidence.recordings.extend(recordings);
    }

    fn recording(&self, run: Run, fails: bool) -> Recording {
        let half = self.bench.half;
        Recording {
            name: half.name.clone(),
            machine: half.machine.clone(),
            clocks: run.clocks,
            fails,
        }
    }

    /// Reports the failure of one scenario. It returns whether the rest can still be tested.
    fn explain(&mut self, reading: usize, scenario: usize, sources: &Sources) -> bool {
        let fails = |it: &Scenario| self.bench.run(&self.readings[reading], it).violation.is_some();
        let scenario = scenario::shrink(self.scenarios[scenario].clone(), fails);
        let mut run = self.bench.run(&self.readings[reading], &scenario);
        let Some((violation, _)) = run.violation else { return false };
        let failure = Failure {
            bench: &self.bench,
            reading: &self.readings[reading],
            scenario: &scenario,
            run: &run,
            violation,
        };
        let (id, sentence) = failure.cause();
        let (half, start) = (self.bench.half, self.bench.power_up.1 as usize);
        let (place, expected) = match violation {
            Violation::Wrong { output, expected, .. } => {
                let bus = failure.bus(output);
                (
                    bus.place().cloned(),
                    Some((bus.to_string(), expected)).filter(|_| half.framing.is_none()),
                )
            }
            _ => (half.handshake.valid.as_ref().and_then(|it| it.place.clone()), None),
        };
        if matches!(violation, Violation::Lost | Violation::NeverReady) {
            let last_offer = run
                .clocks
                .windows(2)
                .rposition(|it| it[0].inputs[pin::OFFER] != it[1].inputs[pin::OFFER]);
            run.clocks.truncate(last_offer.unwrap_or(start) + self.bench.latency as usize + 4);
        }
        // A register with no value at power-up is a note, whichever way it shows.
        if !(id == Id::SurvivesReset && self.note_missing_resets(reading, sources)) {
            let recording = self.recording(run, true);
            let timing = recording.table(start, expected);
            let place = place.as_ref().or(half.place.as_ref());
            let finding = id.finding(place, format!("in `{}`, {sentence}", half.name));
            let leaves_data_right = matches!(violation, Violation::Wrong { output: 0 | 2.., .. });
            self.evidence.findings.push(Finding { timing, leaves_data_right, ..finding });
            self.evidence.recordings.insert(0, recording);
        }
        match (id, violation) {
            (Id::SurvivesReset, _) => {
                self.scenarios.retain(|it| it.iter().all(|item| item.reset.is_none()))
            }
            (Id::StickyFlag | Id::OutOfStep, Violation::Wrong { output: output @ 2.., .. }) => {
                self.bench.masks[output - 1] = Word::ZERO;
            }
            _ => return false,
        }
        true
    }

    /// Notes each register that spoils a result by being `x` at power-up, and returns whether any does.
    fn note_missing_resets(&mut self, reading: usize, sources: &Sources) -> bool {
        let fails_with = |is_chosen: &dyn Fn(&Origin) -> bool| {
            let is_unknown =
                |it: &Register| it.initial.is_none() && it.origin.as_deref().is_some_and(is_chosen);
            let bench = Bench { is_unknown: &is_unknown, ..self.bench.clone() };
            let mut runs =
                self.scenarios.iter().take(3).map(|it| bench.run(&self.readings[reading], it));
            runs.any(|run| run.violation.is_some())
        };
        if !fails_with(&|_| true) {
            return false;
        }
        let origins: BTreeSet<_> = self
            .bench
            .half
            .machine
            .registers
            .iter()
            .filter_map(|it| it.origin.as_deref())
            .collect();
        let guilty: Vec<_> =
            origins.into_iter().take(64).filter(|own| fails_with(&|it| it == *own)).collect();
        for Origin { name, src } in &guilty {
            let place = sources.locate(src).map(|it| it.0).or(self.bench.half.place.clone());
            let text = format!(
                "`{name}` needs a reset and has none: it powers up low on the chip, but as x in a simulator, where it spoils the first word"
            );
            self.evidence.findings.report(Id::MissingReset, place.as_ref(), text);
        }
        !guilty.is_empty()
    }
}

//! Holds an encoder or a decoder to its protocol, clock by clock.

use std::collections::BTreeSet;

use super::scenario::{self, Generator, Item, Limits, Scenario};
use super::traffic::{Cue, Traffic};
use super::{Failure, Recording, Run, Violation};
use crate::Word;
use crate::check::binding::{Half, Meaning, pin};
use crate::check::explain::sequence::Incident;
use crate::check::findings::{Findings, Id};
use crate::check::gates::{Origin, Value};
use crate::check::plan::{self, Property, Scope};
use crate::check::sources::Sources;
use crate::check::verify::{BoundCore, Harnessed};
use crate::phrase::count;
use crate::sweep::{Case, Finding, Words};

const SAMPLE_WORDS: u64 = 32;
/// The variables that are tried one by one for a missing reset.
const MOST_VARIABLES: usize = 64;

/// What a bench found, and what it did.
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

/// Where a bench finds its places and its random numbers.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub sources: &'a Sources,
    pub seed: u64,
}

/// Tests each half. There is one result for each.
pub fn judge_halves(core: &BoundCore, context: Context<'_>) -> Vec<Evidence> {
    let words = core.sample(Words::Count(SAMPLE_WORDS));
    let encoder =
        core.encoder.iter().map(|half| verify(half, &core.encoder_cases(&words), context));
    let decoder =
        core.decoder.iter().map(|half| verify(half, &core.decoder_cases(&words), context));
    encoder.chain(decoder).collect()
}

/// Tests `tested` with `cases`, of which the first is clean.
pub fn verify(tested: &Harnessed, cases: &[Case], context: Context<'_>) -> Evidence {
    let (half, mut evidence) = (&tested.half, Evidence::default());
    if is_timeless(half) {
        let scope = Scope::module(&half.name);
        evidence.findings.show(Property::Sequences, scope, plan::Evidence::Proved);
        return evidence;
    }
    let usable = right_alone(tested, cases);
    if usable.len() * 2 < cases.len() || usable.first().is_none_or(|case| case.error != 0) {
        return handshake_only(tested, cases, context);
    }
    for output in &tested.protocol.sticky {
        evidence.findings.remark(format!("`{output}` is taken to stay raised by design"));
    }
    let traffic = Traffic::new(half, &tested.protocol, &usable);
    let scenarios = Generator::new(&usable, traffic.limits(), context.seed).all();
    Test { traffic, scenarios, sources: Some(context.sources), evidence }.run()
}

/// With no state and no handshake, one word cannot disturb another.
pub fn is_timeless(half: &Half) -> bool {
    half.machine.registers.is_empty() && half.handshake.valid.is_none()
}

/// Judges and explains `cues`: the pins at each clock after the reset at power-up, as a solver
/// chose them. Only words among `cases` are compared, and the first case is clean.
///
/// `None` if the half does nothing wrong.
pub fn verify_inputs(tested: &Harnessed, cases: &[Case], cues: &[Cue]) -> Option<Evidence> {
    let traffic = Traffic::new(&tested.half, &tested.protocol, cases);
    let (run, scenario) = traffic.follow(cues);
    run.failure?;
    let mut test =
        Test { traffic, scenarios: Vec::new(), sources: None, evidence: Evidence::default() };
    let (scenario, run) = match test.traffic.run(&scenario).passed() {
        true => (scenario, run),
        false => test.shrunk(scenario),
    };
    let fault = test.explain(&scenario, run)?;
    test.report(fault);
    Some(test.evidence)
}

/// For a half that gets most words wrong. The reason may be that no word gets in, or out.
fn handshake_only(tested: &Harnessed, cases: &[Case], context: Context<'_>) -> Evidence {
    let mut traffic = Traffic::new(&tested.half, &tested.protocol, cases);
    traffic.masks.fill(Word::ZERO);
    let (scenario, sources) = ([Item::default()], Some(context.sources));
    let run = traffic.run(&scenario);
    let mut test = Test { traffic, scenarios: Vec::new(), sources, evidence: Evidence::default() };
    let is_silent = |fault: &Fault| [Id::ValidNever, Id::ReadyNever].contains(&fault.id);
    if let Some(fault) = test.explain(&scenario, run).filter(is_silent) {
        test.report(fault);
    }
    let item = format!("`{}` clock by clock", tested.half.name);
    let why = format!("not tried, since most single words fail: {item}");
    test.evidence.findings.leave_out(Id::TimingUntried, [item], why);
    test.evidence
}

/// The cases that the half gets right one at a time. The sweep reports the others.
fn right_alone(tested: &Harnessed, cases: &[Case]) -> Vec<Case> {
    let words: Vec<_> = cases.iter().map(|case| case.inputs[0]).collect();
    let is_right = |(case, values): &(&Case, Vec<Value>)| {
        let mut pairs = case.expected.iter().zip(values);
        pairs
            .all(|(expected, got)| expected.is_none_or(|bits| bits == got.bits && got.unknown == 0))
    };
    let results = cases.iter().zip(tested.harness.values(&words));
    let is_dropped =
        |case: &Case| tested.protocol.drops_uncorrectable && case.error.count_ones() > 1;
    results
        .filter(|result| is_dropped(result.0) || is_right(result))
        .map(|(case, _)| case.clone())
        .collect()
}

struct Test<'a> {
    traffic: Traffic<'a>,
    scenarios: Vec<Scenario>,
    sources: Option<&'a Sources>,
    evidence: Evidence,
}

struct Fault {
    id: Id,
    violation: Violation,
    finding: Finding,
    recording: Recording,
}

impl Test<'_> {
    /// After a fault that need not touch the data, it goes on without that output.
    fn run(mut self) -> Evidence {
        loop {
            let failed = match self.run_all() {
                Ok(runs) => return self.accept(runs),
                Err(scenario) => scenario,
            };
            let (scenario, run) = self.shrunk(failed);
            let Some(fault) = self.explain(&scenario, run) else { break };
            let flag = fault.violation.output().filter(|&output| self.is_beside_data(output));
            if fault.id == Id::SurvivesReset {
                // A register with no value at power-up is a note, whichever way it shows.
                if !self.note_missing_resets() {
                    self.report(fault);
                }
                self.scenarios.retain(|items| items.iter().all(|item| item.reset.is_none()));
                continue;
            }
            self.report(fault);
            let Some(flag) = flag else { break };
            self.traffic.masks[flag] = Word::ZERO;
        }
        let name = &self.traffic.half.name;
        let rest = format!("`{name}` clock by clock, beyond the fault that was found");
        self.evidence.findings.unchecked.push(rest);
        self.evidence
    }

    /// Every run, or else the first scenario that fails.
    fn run_all(&self) -> Result<Vec<Run>, Scenario> {
        let passing = |scenario: &Scenario| {
            Some(self.traffic.run(scenario)).filter(Run::passed).ok_or_else(|| scenario.clone())
        };
        self.scenarios.iter().map(passing).collect()
    }

    fn shrunk(&self, scenario: Scenario) -> (Scenario, Run) {
        let scenario = scenario::shrink(scenario, |simpler| !self.traffic.run(simpler).passed());
        let run = self.traffic.run(&scenario);
        (scenario, run)
    }

    /// Whether the output pin is a flag, a syndrome or the side signals.
    fn is_beside_data(&self, output: usize) -> bool {
        let is_word = |field: usize| {
            let meaning = self.traffic.half.outputs[field].meaning;
            matches!(meaning, Meaning::Data | Meaning::Corrected | Meaning::Codeword)
        };
        output == pin::CARRIED || output >= pin::FIELDS && !is_word(output - pin::FIELDS)
    }

    fn accept(mut self, runs: Vec<Run>) -> Evidence {
        self.note_missing_resets();
        let (half, agent) = (self.traffic.half, self.traffic.agent());
        let (bound, findings) = (self.bound(&runs), &mut self.evidence.findings);
        // The data has now been right in every scenario that is left.
        let is_whole = findings.list.iter().all(|found| found.id != Id::SurvivesReset.name());
        for fault in findings.list.iter_mut().filter(|found| found.fails(false)) {
            fault.leaves_data_right = is_whole;
        }
        if let Some(untried) = agent.untried() {
            let item = format!("`{}` {untried}", half.name);
            findings.leave_out(Id::TimingUntried, [item.clone()], format!("not tried: {item}"));
        }
        findings.show(
            Property::Sequences,
            Scope::module(&half.name),
            plan::Evidence::Bounded(bound),
        );
        self.evidence.interface = Some(agent.name());
        let recordings = runs.into_iter().map(|run| Recording::of(&half.name, &half.machine, run));
        self.evidence.recordings.extend(recordings);
        self.evidence
    }

    fn bound(&self, runs: &[Run]) -> String {
        let clocks: usize = runs.iter().map(|run| run.clocks.len()).sum();
        let words = self.scenarios.iter().map(Vec::len).max().unwrap_or(0);
        let held_up = |item: &Item| item.stall.clocks.max(item.pause.clocks);
        let stalls = match self.scenarios.iter().flatten().map(held_up).max() {
            Some(most @ 1..) => format!(" and stalls of up to {}", count(most, "clock")),
            _ => String::new(),
        };
        format!("{}, with runs of up to {}{stalls}", count(clocks, "clock"), count(words, "word"))
    }

    fn explain(&self, scenario: &[Item], mut run: Run) -> Option<Fault> {
        let (failure, half) = (run.failure?, self.traffic.half);
        let Failure { violation, clock, .. } = failure;
        let incident = Incident { traffic: &self.traffic, scenario, run: &run, failure };
        let (id, sentence) = incident.cause();
        let (place, expected) = match violation {
            Violation::Wrong { output, expected, .. } => {
                let bus = incident.bus(output);
                (bus.place().cloned(), half.framing.is_none().then(|| (bus.to_string(), expected)))
            }
            _ => (half.handshake.valid.as_ref().and_then(|port| port.place.clone()), None),
        };
        let start = self.traffic.reset.clocks as usize;
        run.clocks.truncate(clock + 1);
        if matches!(violation, Violation::Lost | Violation::NeverReady) {
            // The long wait shows nothing.
            let offers: Vec<_> = run.clocks.iter().map(|clock| clock.inputs[pin::OFFER]).collect();
            let last_offer = offers.windows(2).rposition(|pair| pair[0] != pair[1]);
            run.clocks.truncate(last_offer.unwrap_or(start) + self.traffic.latency() as usize + 4);
        }
        let recording = Recording::of(&half.name, &half.machine, run);
        let text = format!("in `{}`, {sentence}", half.name);
        let mut finding = id.finding(place.as_ref().or(half.place.as_ref()), text);
        finding.timing = recording.table(start, expected);
        Some(Fault { id, violation, finding, recording })
    }

    fn report(&mut self, fault: Fault) {
        if self.evidence.findings.faults().any(|told| told.message == fault.finding.message) {
            return;
        }
        self.evidence.findings.push(fault.finding);
        self.evidence.recordings.push(fault.recording);
    }

    /// Notes each register that corrupts a result by being `x` at power-up, and returns whether any does.
    fn note_missing_resets(&mut self) -> bool {
        let half = self.traffic.half;
        let origins =
            half.machine.registers.iter().filter_map(|register| register.origin.as_deref());
        let origins = Vec::from_iter(BTreeSet::from_iter(origins));
        let fails_with = |unknown: &[&Origin]| {
            let traffic = Traffic { unknown, ..self.traffic.clone() };
            self.scenarios.iter().take(3).any(|scenario| !traffic.run(scenario).passed())
        };
        if !fails_with(&origins) {
            return false;
        }
        let suspects = origins.iter().take(MOST_VARIABLES);
        let guilty: Vec<_> = suspects.filter(|origin| fails_with(&[origin])).collect();
        for Origin { name, src } in &guilty {
            let place = self
                .sources
                .and_then(|sources| sources.locate(src))
                .map(|found| found.0)
                .or(half.place.clone());
            let text = format!(
                "`{name}` needs a reset and has none: it powers up low on the chip, but as x in a simulator, where it spoils the first word"
            );
            self.evidence.findings.report(Id::MissingReset, place.as_ref(), text);
        }
        !guilty.is_empty()
    }
}

/// Gates times clocks, for one group of scenarios: a fraction of a second.
const WORK: usize = 20_000_000;
/// Enough words to wrap a counter of 12 bits, or to fill a buffer as deep.
const MOST_WORDS: usize = 4200;

impl Traffic<'_> {
    /// What scenarios can ask of the half, in reasonable time.
    pub fn limits(&self) -> Limits {
        let (ports, agent, latency) = (&self.half.handshake, self.agent(), self.latency());
        let is_slow = !agent.is_pipelined() || ports.serial.is_some() || latency > 8;
        let clocks_per_word = if is_slow { latency as usize + 3 } else { 1 };
        let affordable = (WORK / self.half.machine.size() / clocks_per_word).max(48);
        let longest = affordable.min(MOST_WORDS / clocks_per_word.div_ceil(8)).max(48);
        let has_buffer = ports.take.is_some() && ports.ready.is_some();
        Limits {
            latency,
            capacity: if has_buffer { self.capacity() } else { 1 },
            can_stall: agent.can_stall(),
            can_pause: ports.enable.is_some() && agent.untried().is_none(),
            can_reset: ports.reset.is_some(),
            budget: affordable.min(1200),
            longest,
        }
    }

    /// The words that the half takes while none can leave. More than it has registers would be lost.
    fn capacity(&self) -> u32 {
        let most = (self.half.machine.registers.len() + 8).min(MOST_WORDS);
        let mut words = 16;
        loop {
            let mut flood = vec![Item::default(); words];
            flood[0].stall.clocks = words as u32 + self.latency();
            let taken = self.run(&flood).most_owed;
            if taken < words || words >= most {
                return taken as u32;
            }
            words = most.min(words * 4);
        }
    }
}

//! Repeats what the gates did on the user's own VHDL, in GHDL's simulator.
//!
//! The gates come from GHDL's synthesis, which is sometimes wrong. So each port of each entity is
//! compared at each clock, and a verdict stands only if a difference has a cause in the source.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hamming_hil_gateware::Toolchain;

use super::memory::plain_run;
use super::script::{Bits, Condition, Script, Statement, Value};
use super::wiring::{PHASE, Socket, edge};
use super::{Part, Verdict, vhdl};
use crate::Result;
use crate::check::findings::{Findings, Id};
use crate::check::gates::{Arrays, Instance, Signal, Simulator};
use crate::check::sources::{Place, Reading, Simulated, Simulation, Sources};
use crate::check::verify::bench::scenario::Item;
use crate::check::verify::bench::traffic::Traffic;
use crate::check::verify::bench::{Clock, Recording};
use crate::error::DutError;
use crate::phrase::count;
use crate::sweep::{Case, Words};

/// The words of the sweep that are repeated. Each half of a small code has fewer.
const MOST_CASES: usize = 600;
/// The clocks that are repeated of a run that passes.
const MOST_CLOCKS: usize = 1500;
/// Of the runs that pass, those that are repeated for each machine, and the clocks of each.
const MOST_RUNS: usize = 3;
const CLOCKS_OF_A_RUN: usize = 150;
const SUCCESS: &str = "PASSED";

/// The levels of a port's bits. `None` is one that a simulator may show as anything.
type Levels = Vec<Option<bool>>;

/// What one instance did, from power-up.
struct Trace<'a> {
    instance: &'a Instance,
    /// At each clock, its inputs and then its outputs.
    clocks: Vec<Vec<Levels>>,
}

pub fn confirm(verdict: &Verdict, tools: &Toolchain) -> Result<Findings> {
    let sources = &verdict.sources;
    let (parts, mut modules) = (verdict.parts(), BTreeSet::new());
    modules.extend(parts.iter().flat_map(|part| &part.tested.half.modules));
    if !modules.iter().any(|module| sources.parts(module).iter().any(|own| sources.is_vhdl(own))) {
        return Ok(Findings::default());
    }
    let (runs, results) = match &verdict.core.memory {
        Some(memory) => {
            let (run, results) = plain_run(memory);
            (vec![run], Some(results))
        }
        None => {
            let sweeps = parts.iter().flat_map(|part| swept(verdict, part));
            (sweeps.chain(chosen(&verdict.recordings)).collect(), None)
        }
    };
    let mut entities = BTreeMap::<&str, Vec<Trace<'_>>>::new();
    for trace in runs.iter().flat_map(|run| traces(run, results.as_deref())) {
        if sources.is_vhdl(&trace.instance.module) {
            entities.entry(&trace.instance.module).or_default().push(trace);
        }
    }

    let (mut findings, mut agreed) = (Findings::default(), Vec::new());
    for entity in
        modules.iter().flat_map(|module| sources.entities_for(module)).collect::<BTreeSet<_>>()
    {
        if !entities.keys().any(|outer| sources.uses(outer, entity)) {
            unconfirmed(entity, "it is tested inside another module", &mut findings);
        }
    }
    for (entity, traces) in &entities {
        let vectors: usize = traces.iter().map(|trace| trace.clocks.len()).sum();
        if (Entity { name: entity, sources }).agrees(verdict, traces, tools, &mut findings)? {
            agreed.push(format!("`{entity}` ({})", count(vectors, "vector")));
        }
    }
    if !agreed.is_empty() {
        findings
            .remark(format!("GHDL's simulator gave the same outputs for {}", agreed.join(", ")));
    }
    Ok(findings)
}

/// The failing case of the sweep by itself, and then a sample of the others.
fn swept(verdict: &Verdict, part: &Part<'_>) -> Vec<Recording> {
    let (core, tested) = (&*verdict.core, part.tested);
    let cases = |count: usize| {
        let words = core.sample(Words::Count(count.max(1) as u64));
        if part.is_decoder { core.decoder_cases(&words) } else { core.encoder_cases(&words) }
    };
    let per_word = if part.is_decoder { core.code.code_bits() as usize + 1 } else { 1 };
    let mut sample = cases(MOST_CASES / per_word);
    // Whatever is cut off, each kind of error is left.
    fastrand::Rng::with_seed(1).shuffle(&mut sample[1..]);
    sample.truncate(2 * MOST_CASES);

    let run = |cases: &[Case]| {
        let traffic =
            Traffic { goes_on: true, ..Traffic::new(&tested.half, &tested.protocol, cases) };
        let mut run = traffic.run(&Vec::from_iter((0..cases.len()).map(Item::of)));
        run.clocks.truncate(MOST_CLOCKS);
        Recording::of(&tested.half.name, &tested.half.machine, run)
    };
    part.failing_case
        .iter()
        .map(|case| run(std::slice::from_ref(case)))
        .chain([run(&sample)])
        .collect()
}

/// Each run that fails, and the start of the last few of each machine, which are the most varied.
fn chosen(recordings: &[Recording]) -> Vec<Recording> {
    let mut runs = Vec::<Recording>::new();
    for run in recordings.iter().rev() {
        let of_machine = runs.iter().filter(|other| Arc::ptr_eq(&other.machine, &run.machine));
        if run.fails || of_machine.count() < MOST_RUNS {
            let clocks =
                run.clocks.iter().take(if run.fails { usize::MAX } else { CLOCKS_OF_A_RUN });
            runs.push(Recording { clocks: clocks.cloned().collect(), ..run.clone() });
        }
    }
    runs
}

fn unconfirmed(entity: &str, reason: &str, findings: &mut Findings) {
    let why = format!("not confirmed in GHDL's simulator: `{entity}`, since {reason}");
    findings.leave_out(Id::Unconfirmed, [format!("`{entity}` in a simulator")], why);
}

/// With `results`, outputs count only at those clocks: a memory's rows start with any value.
fn traces<'a>(recording: &'a Recording, results: Option<&[usize]>) -> Vec<Trace<'a>> {
    let machine = &*recording.machine;
    let mut simulator = Simulator::new(machine);
    if let Some(arrays) = Arrays::of(machine) {
        simulator.attach(arrays);
    }
    simulator.forget(|register| register.initial.is_none());
    let mut traces = Vec::from_iter(
        machine.instances.iter().map(|instance| Trace { instance, clocks: Vec::new() }),
    );
    for (now, Clock { inputs, .. }) in recording.clocks.iter().enumerate() {
        let counts = results.is_none_or(|results| results.contains(&now));
        inputs.iter().enumerate().for_each(|(pin, &value)| simulator.set(pin, value));
        simulator.settle();
        let levels = |port: &Signal| {
            let level = |&net| {
                Some(simulator.read(&[net], 0))
                    .filter(|bit| bit.unknown == 0)
                    .map(|bit| bit.is_high())
            };
            Vec::from_iter(port.nets.iter().map(level))
        };
        for Trace { instance, clocks } in &mut traces {
            let shown =
                |port: &Signal| if counts { levels(port) } else { vec![None; port.nets.len()] };
            clocks.push(
                instance
                    .inputs
                    .iter()
                    .map(levels)
                    .chain(instance.outputs.iter().map(shown))
                    .collect(),
            );
        }
        simulator.clock();
    }
    traces
}

/// Adds an instance for `trace`, and a call for each of its clocks.
fn add(trace: &Trace<'_>, verdict: &Verdict, script: &mut Script) {
    let (instance, label) = (trace.instance, format!("run{}", script.instances.len()));
    let socket = Socket::place(instance, &label, &verdict.sources, script);
    // Each parameter, with the index of its port, and whether it says which bits are known.
    let (mut parameters, mut body, mut shown) = (Vec::new(), Vec::new(), Vec::new());
    let mut parameter = |index: usize, signal: &Bits, is_mask: bool| {
        let bits =
            Bits::new(format!("{}{index}", if is_mask { "known" } else { "value" }), signal.width);
        parameters.push((bits.clone(), index, is_mask));
        bits.value()
    };
    let mut inputs = Vec::new();
    for (index, (port, signal)) in instance.inputs.iter().zip(&socket.inputs).enumerate() {
        let Some(signal) = signal else { continue };
        body.push(signal.set(parameter(index, signal, false)));
        inputs.push(format!("`{}` = {{}}", port.name));
        shown.push(signal.value());
    }
    body.push(Statement::Wait(PHASE));
    for (index, (port, signal)) in
        (instance.inputs.len()..).zip(instance.outputs.iter().zip(&socket.outputs))
    {
        let Some(signal) = signal else { continue };
        let (wanted, known) = (parameter(index, signal, false), parameter(index, signal, true));
        let got = Value::And(signal.value().into(), known.into());
        let text = format!(
            "for {}, `{}` is <{{}}> in GHDL's simulator and {{}} in the gates",
            inputs.join(", "),
            port.name
        );
        let values = [shown.clone(), vec![got.clone(), wanted.clone()]].concat();
        body.extend(Condition::Differs(got, wanted).then(vec![Statement::Fail(text, values)]));
    }
    body.extend(edge(std::slice::from_ref(&socket)));

    let declared = Vec::from_iter(parameters.iter().map(|(bits, ..)| bits.clone()));
    let task = script.task(format!("clock_{label}"), "One clock.", &declared, body);
    script.main.extend(socket.clocks(false));
    for ports in &trace.clocks {
        let argument = |&(_, index, is_mask): &(Bits, usize, bool)| {
            let levels: &Levels = &ports[index];
            Value::Literal(
                levels
                    .iter()
                    .map(|level| if is_mask { level.is_some() } else { *level == Some(true) })
                    .collect(),
            )
        };
        script.main.push(Statement::Call(task.clone(), parameters.iter().map(argument).collect()));
    }
}

/// How a simulation ended.
enum Ending {
    Agreed,
    /// The first difference, and whether the simulator has `U` or `X` there.
    Differed {
        sentence: String,
        is_unknown: bool,
    },
    /// GHDL's message.
    Stopped(String),
    Rejected(String),
}

struct Entity<'a> {
    name: &'a str,
    sources: &'a Sources,
}

impl Entity<'_> {
    /// Whether the simulator does what `traces` show. If not, `findings` or the error say why.
    fn agrees(
        &self,
        verdict: &Verdict,
        traces: &[Trace<'_>],
        tools: &Toolchain,
        findings: &mut Findings,
    ) -> Result<bool> {
        let (Self { name, sources }, mut script) =
            (self, Script { success: SUCCESS.into(), ..Script::default() });
        traces.iter().for_each(|trace| add(trace, verdict, &mut script));
        let unconfirmed = |findings: &mut Findings, reason: String| {
            unconfirmed(name, &reason, findings);
            Ok(false)
        };
        let bench = match vhdl::write(&script, Simulation::BENCH, sources) {
            Ok(bench) => bench,
            Err(reason) => return unconfirmed(findings, reason),
        };
        let duration = (script.main.len() as u64 + 1) * u64::from(2 * PHASE);
        let simulation = Simulation::new(sources, name, tools, &bench, duration)?;
        let run = |reading| simulation.run(reading).map(ending);

        let as_written = run(Reading::AsWritten)?;
        if matches!(as_written, Ending::Agreed) {
            return Ok(true);
        }
        let (home, processes) = (sources.home(name), simulation.processes());
        let (sentence, is_unknown) = match (as_written, run(Reading::AsSynthesised)?) {
            // What is hidden from synthesis may need a vendor's library.
            (Ending::Agreed | Ending::Rejected(_), Ending::Agreed) => return Ok(true),
            (Ending::Differed { sentence, .. }, Ending::Agreed) => {
                let cause = "code that synthesis leaves out changes the result";
                findings.report(
                    Id::SimulationDiffers,
                    home.as_ref(),
                    format!("in `{name}`, {cause}: {sentence}"),
                );
                return Ok(false);
            }
            (_, Ending::Rejected(log)) => {
                return unconfirmed(findings, format!("GHDL says \"{}\"", self.message(&log).1));
            }
            (Ending::Stopped(log), _) | (_, Ending::Stopped(log)) => {
                let (place, message) = self.message(&log);
                let text =
                    format!("`{name}` stops GHDL's simulator, though not the chip: {message}");
                findings.report(Id::SimulationDiffers, place.or(home).as_ref(), text);
                return Ok(false);
            }
            (_, Ending::Differed { sentence, is_unknown }) => (sentence, is_unknown),
        };
        let sensitive = run(Reading::Sensitive(&processes))?;
        if matches!(sensitive, Ending::Agreed) {
            let place = simulation.insensitive_process(&processes)?.or(home);
            let text = format!(
                "a sensitivity list in `{name}` lacks a signal that its process reads: {sentence}"
            );
            findings.report(Id::SensitivityList, place.as_ref(), text);
        } else if is_unknown && !matches!(sensitive, Ending::Differed { is_unknown: false, .. }) {
            let text = format!("in `{name}`, a signal with no value reaches an output: {sentence}");
            findings.report(Id::SimulationDiffers, home.as_ref(), text);
        } else {
            let version = simulation.ghdl_version()?;
            let newer =
                if version < 3 { "; GHDL 3 and later convert wide constants rightly" } else { "" };
            let construct = format!(
                "GHDL {version} simulates `{name}` in one way and synthesises it in another: {sentence}{newer}"
            );
            let place = home.map(|place| place.to_string()).unwrap_or_default();
            return Err(DutError::Unconvertible { place, construct }.into());
        }
        Ok(false)
    }

    /// The first error in a log of GHDL's, and its place if that is in the user's files.
    fn message(&self, log: &str) -> (Option<Place>, String) {
        let is_error =
            |line: &&str| !["warning", "note)", "note:"].iter().any(|word| line.contains(word));
        let mut lines = log.lines().filter(|line| !line.starts_with(' ')).filter(is_error);
        let line =
            log.lines().find(|line| line.contains(":error:")).or(lines.next()).unwrap_or("nothing");
        let text = line.rsplit_once("error:").map_or(line, |(_, text)| text);
        match self.sources.locate(line) {
            Some((place, _)) if text.contains(" at user_") => {
                (Some(place), text.split(" at user_").next().unwrap_or(text).trim().into())
            }
            Some((place, rest)) => (Some(place), rest.into()),
            None => (None, text.trim().into()),
        }
    }
}

fn ending(simulated: Simulated) -> Ending {
    let log = match simulated {
        Simulated::Ran(log) => log,
        Simulated::Rejected(log) => return Ending::Rejected(log),
    };
    let mut own = log.lines().filter(|line| line.starts_with("bench:"));
    let Some((_, report)) = own.find_map(|line| line.split_once("): ")) else {
        return Ending::Stopped(log);
    };
    match report.strip_prefix("FAILED: ") {
        Some(sentence) => {
            let got = sentence.rsplit('<').next().and_then(|rest| rest.split('>').next());
            let is_unknown = got.is_some_and(|digits| digits.contains(['U', 'X']));
            Ending::Differed { sentence: sentence.replace(['<', '>'], ""), is_unknown }
        }
        None if report == SUCCESS => Ending::Agreed,
        None => Ending::Stopped(log),
    }
}

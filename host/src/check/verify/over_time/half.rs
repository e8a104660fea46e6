//! The proof for one encoder or decoder. A failing run counts only once the bench has repeated it.

use std::collections::HashSet;

use super::driver::{self, input};
use super::{monitor, rest};
use crate::check::protocol::Request;
use crate::check::verify::any_case::Cases;
use crate::check::verify::bench::traffic::{Cue, Traffic};
use crate::check::verify::bench::{self, Evidence};
use crate::check::verify::harness::random_words;
use crate::check::verify::{BoundCore, Harnessed};
use crate::gates::{Builder, Signal, Simulator};
use crate::proof::budget::Budget;
use crate::proof::engine::{Answer, Inputs, Problem};
use crate::sweep::{Case, Role, Words};
use crate::{Error, Result, Word};

/// After the engine's outputs come the driver's request, and then the half's input pins.
const REQUEST: usize = 3;
/// The ordinary words that follow a failing run.
const LAST_WORDS: usize = 16;

pub enum Verdict {
    Proved,
    /// It holds in every run of this many clocks, which may be none.
    Bounded(usize),
    /// The fault as the bench words it, and its recording.
    Refuted(Evidence),
}

/// Holds `tested`, the encoder or the decoder of `core`, to its protocol. It blocks.
pub fn prove(
    core: &BoundCore,
    role: Role,
    tested: &Harnessed,
    budget: Budget<'_>,
) -> Result<Verdict> {
    let (cases, words) = (Cases::new(core, role), core.sample(Words::Count(4)));
    let sample =
        if role == Role::Encode { core.encoder_cases(&words) } else { core.decoder_cases(&words) };
    let traffic = Traffic::new(&tested.half, &tested.protocol, &sample);
    let Some(problem) = problem(&traffic, &cases) else { return Ok(Verdict::Bounded(0)) };
    let mut trace = match problem.solve(budget)? {
        Answer::Proved => return Ok(Verdict::Proved),
        Answer::Bounded(clocks) => return Ok(Verdict::Bounded(clocks)),
        Answer::Refuted(trace) => without_later_words(&problem, trace),
    };
    let clocks = trace.len();
    trace.extend(ending(&problem, &traffic));
    let used = used_cases(&sample[0], &trace, &cases);
    let evidence = bench::verify_inputs(tested, &used, &cues(&problem, &trace));
    let unrepeatable = || Error::Unrepeatable(format!("{clocks} clocks of `{}`", tested.half.name));
    evidence.map(Verdict::Refuted).ok_or_else(unrepeatable)
}

fn problem(traffic: &Traffic<'_>, cases: &Cases<'_>) -> Option<Problem> {
    let mut builder = Builder::default();
    let driven = driver::drive(&mut builder, traffic, cases)?;
    let monitor = monitor::watch(&mut builder, traffic, &driven, &rest::observe(traffic));
    let request = driven.request;
    let (is_bad, is_covered, is_watching) =
        (monitor.is_bad, monitor.is_covered, monitor.is_watching);
    let nets = [is_bad, is_covered, is_watching, request.has_word, request.take, request.enable];
    let outputs = nets.into_iter().map(|net| vec![net]).chain(driven.inputs);
    let machine = builder.finish(outputs.map(|nets| Signal::new("", nets)).collect());
    Some(Problem { machine, controls: driven.controls, watch: input::WATCH })
}

/// `trace` with no word after the watched one, if it still fails. Such a word would get the blame.
fn without_later_words(problem: &Problem, trace: Vec<Inputs>) -> Vec<Inputs> {
    let mut shorter = trace.clone();
    let later = shorter.iter_mut().rev().take_while(|inputs| inputs[input::WATCH] == 0);
    later.for_each(|inputs| inputs[input::GAP] = Word::ONE);
    if problem.first_failure(&shorter).is_some() { shorter } else { trace }
}

/// Some words, and then a long wait. The monitor can know of a lost word, or of an output that has
/// left its rest, before the bench does.
fn ending(problem: &Problem, traffic: &Traffic<'_>) -> Vec<Inputs> {
    let mut idle = vec![Word::ZERO; problem.machine.inputs.len()];
    idle[input::GAP] = Word::ONE;
    let random = |input: usize| random_words(problem.machine.inputs[input].width(), LAST_WORDS, 1);
    let mut clocks = Vec::new();
    for (data, error) in random(input::DATA).into_iter().zip(random(input::ERROR)) {
        let mut word = vec![Word::ZERO; idle.len()];
        (word[input::DATA], word[input::ERROR]) = (data, error);
        clocks.extend([word, idle.clone()]);
    }
    let wait = problem.machine.registers.len() * 2 + traffic.patience() as usize;
    clocks.extend(vec![idle; wait]);
    clocks
}

/// `clean`, and then each case that `trace` chooses.
fn used_cases(clean: &Case, trace: &[Inputs], cases: &Cases<'_>) -> Vec<Case> {
    let chosen = trace.iter().map(|inputs| cases.chosen(inputs[input::DATA], inputs[input::ERROR]));
    let mut words = HashSet::new();
    let all =
        [clean.clone()].into_iter().chain(chosen.map(|(data, error)| cases.case(data, error)));
    all.filter(|case| words.insert(case.inputs[0])).collect()
}

/// What the driver does at each clock of `trace`.
fn cues(problem: &Problem, trace: &[Inputs]) -> Vec<Cue> {
    let mut simulator = Simulator::new(&problem.machine);
    let cue = |inputs: &Inputs| {
        inputs.iter().enumerate().for_each(|(input, &value)| simulator.set(input, value));
        simulator.settle();
        let outputs = simulator.outputs(0).split_off(REQUEST);
        simulator.clock();
        let [has_word, take, enable] = [0, 1, 2].map(|index| outputs[index].is_high());
        let pins = std::array::from_fn(|pin| outputs[3 + pin].bits);
        Cue { request: Request { has_word, take, enable }, pins }
    };
    trace.iter().map(cue).collect()
}

//! Symbolic simulation: visits every state of the control logic, with one word as a formula.
//!
//! The controls take each of their values in turn. The data is unknown, except at the one clock at
//! which it is watched: there it is the formula's inputs. So each register is low, high, unknown or
//! a function of the watched word. If words only move through the core, there are few such states.
//! `BAD` is then a function of that word in each of them, with no time left in it.
//!
//! Where another word can reach the watched one or the control logic, `BAD` comes out unknown. The
//! search then tries that one run with every word as a formula, and gives up.

use std::collections::HashSet;
use std::rc::Rc;

use hamming_hil_gateware::Error;

use super::{Inputs, Problem, output};
use crate::Word;
use crate::gates::{Builder, Gate, HIGH, LOW, Net, Simulator, UNKNOWN, Unrolling, constant};
use crate::proof::abc::Status;
use crate::proof::budget::Budget;
use crate::proof::parity::Formula;
use crate::proof::sat::{self, Search};

/// Gates times steps: some seconds.
const MOST_WORK: usize = 1 << 30;
/// Registers times states.
const MOST_STORED: usize = 1 << 25;
const MOST_FORMULA_GATES: usize = 400_000;
/// More mean that the watched word keeps changing, and the states will not end.
const MOST_SUSPECTS: usize = 64;

pub struct Exploration {
    pub status: Status,
    pub is_covered: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    registers: Rc<[Net]>,
    has_watched: bool,
}

/// One clock, from the state with the number `from`.
#[derive(Clone, Copy)]
struct Step {
    from: usize,
    /// A bit for each control, and above them one for `watch`.
    choice: usize,
}

struct Explorer<'a> {
    problem: &'a Problem,
    formula: Formula,
    /// The formula's net for each of the machine's, and whether it has just changed.
    values: Vec<Net>,
    changed: Vec<bool>,
    /// Each state with the step that first led to it, in the order of their depth.
    states: Vec<(State, Option<Step>)>,
    seen: HashSet<State>,
    /// Each value of `BAD` that is not plainly low, and the step that first gave it.
    suspects: Vec<(Net, Step)>,
    /// The step at which `BAD` was unknown.
    unknown: Option<Step>,
    is_covered: bool,
    work: usize,
}

pub fn explore(problem: &Problem, budget: Budget<'_>) -> Result<Exploration, Error> {
    let mut explorer = Explorer::new(problem);
    let bound = explorer.visit_all(budget.share(2));
    let status = match explorer.judge_suspects(budget)? {
        Status::Never => match (bound, explorer.judge_unknown(budget)?) {
            (_, Some(trace)) => Status::Reached(trace),
            (Some(clocks), None) => Status::NotWithin(clocks),
            (None, None) => Status::Never,
        },
        other => other,
    };
    Ok(Exploration { status, is_covered: explorer.is_covered })
}

impl<'a> Explorer<'a> {
    fn new(problem: &'a Problem) -> Self {
        let machine = &problem.machine;
        let mut values = vec![UNKNOWN; machine.size()];
        // The core's own `x` is high, as on a board.
        values[..=UNKNOWN].copy_from_slice(&[LOW, HIGH, HIGH]);
        let initial = machine.registers.iter().map(|register| register.initial == Some(true));
        let start = State { registers: initial.map(constant).collect(), has_watched: false };
        Self {
            problem,
            formula: Formula::new(&machine.inputs),
            values,
            changed: vec![true; machine.size()],
            states: vec![(start.clone(), None)],
            seen: [start].into(),
            suspects: Vec::new(),
            unknown: None,
            is_covered: false,
            work: 0,
        }
    }

    /// If it has to give up, it returns the length up to which it has followed every run.
    fn visit_all(&mut self, budget: Budget<'_>) -> Option<usize> {
        let mut from = 0;
        while let Some((state, _)) = self.states.get(from).cloned() {
            let bits = self.problem.controls.len() + usize::from(!state.has_watched);
            let is_too_large = self.work > MOST_WORK
                || self.states.len() * state.registers.len() > MOST_STORED
                || self.formula.builder.size() > MOST_FORMULA_GATES
                || self.suspects.len() > MOST_SUSPECTS;
            let mut steps = (0..1 << bits).map(|choice| Step { from, choice });
            if is_too_large || budget.is_spent() || !steps.all(|step| self.take(step, &state)) {
                return Some(self.path(Step { from, choice: 0 }).len() - 1);
            }
            from += 1;
        }
        None
    }

    /// It returns whether the search can go on.
    fn take(&mut self, step: Step, state: &State) -> bool {
        let problem = self.problem;
        let watches = step.choice >> problem.controls.len() == 1;
        self.settle(state, step.choice, watches);
        let [bad, cover, watching] = [output::BAD, output::COVER, output::WATCHING]
            .map(|output| self.values[problem.net(output)]);
        self.is_covered |= cover == HIGH;
        if bad > UNKNOWN && !self.suspects.iter().any(|suspect| suspect.0 == bad) || bad == HIGH {
            self.suspects.push((bad, step));
        }
        self.unknown = (bad == UNKNOWN).then_some(step);
        let has_watched = state.has_watched || watches;
        if !has_watched || watching != LOW {
            let registers = problem.machine.registers.iter();
            let registers = registers.map(|register| self.values[register.next]).collect();
            let next = State { registers, has_watched };
            if self.seen.insert(next.clone()) {
                self.states.push((next, Some(step)));
            }
        }
        bad != HIGH && bad != UNKNOWN
    }

    /// Works out only the gates whose operands differ from the last step's.
    fn settle(&mut self, state: &State, choice: usize, watches: bool) {
        let Problem { machine, controls, watch } = self.problem;
        let (values, changed) = (&mut self.values[..], &mut self.changed[..]);
        let mut set = |net: Net, value: Net| {
            changed[net] |= std::mem::replace(&mut values[net], value) != value;
        };
        for (index, input) in machine.inputs.iter().enumerate() {
            let control = controls.iter().chain([watch]).position(|&control| control == index);
            for (&net, &symbol) in input.nets.iter().zip(&self.formula.inputs[index]) {
                let data = if watches { symbol } else { UNKNOWN };
                set(net, control.map_or(data, |bit| constant(choice >> bit & 1 == 1)));
            }
        }
        for (register, &value) in machine.registers.iter().zip(&*state.registers) {
            set(register.output, value);
        }
        for (net, &gate) in machine.gates().iter().enumerate() {
            if gate.reads_any(changed) {
                let value = self.formula.gate(gate.reading(values));
                changed[net] |= std::mem::replace(&mut values[net], value) != value;
            }
        }
        changed.fill(false);
        self.work += machine.size();
    }

    /// Looks for a watched word that raises `BAD` in one of the steps that were taken.
    fn judge_suspects(&mut self, budget: Budget<'_>) -> Result<Status, Error> {
        let mut nets: Vec<Net> = self.suspects.iter().map(|suspect| suspect.0).collect();
        nets.push(nets.iter().fold(LOW, |any, &net| self.formula.gate(Gate::Or(any, net))));
        let machine = self.formula.builder.snapshot(&nets);
        let nets = &machine.outputs[0].nets;
        let data = match sat::satisfy(&machine, nets[self.suspects.len()], budget)? {
            Search::Impossible => return Ok(Status::Never),
            Search::OutOfTime => return Ok(Status::NotWithin(0)),
            Search::Found(data) => data,
        };
        let mut simulator = Simulator::new(&machine);
        data.iter().enumerate().for_each(|(input, &value)| simulator.set(input, value));
        simulator.settle();
        let mut suspects = self.suspects.iter().zip(nets);
        let guilty = suspects.find(|(_, net)| simulator.lanes(**net) != 0);
        let path = guilty.map_or(Vec::new(), |((_, step), _)| self.path(*step));
        // The data that was unknown may be anything, so it is all zeros.
        let zeros = vec![Word::ZERO; data.len()];
        let watches = |choice: usize| choice >> self.problem.controls.len() == 1;
        let inputs = |choice| self.inputs(choice, if watches(choice) { &data } else { &zeros });
        Ok(Status::Reached(path.into_iter().map(inputs).collect()))
    }

    /// Looks for any data that raises `BAD` where it was unknown.
    fn judge_unknown(&self, budget: Budget<'_>) -> Result<Option<Vec<Inputs>>, Error> {
        let (machine, path) = (&self.problem.machine, self.unknown.map(|step| self.path(step)));
        let is_affordable = |path: &Vec<usize>| path.len() * machine.size() <= MOST_FORMULA_GATES;
        let Some(path) = path.filter(is_affordable) else { return Ok(None) };
        let (mut builder, mut unrolling, mut bad) =
            (Builder::default(), Unrolling::new(machine), LOW);
        for &choice in &path {
            let mut inputs = builder.inputs_like(&machine.inputs);
            self.steer(choice).for_each(|(input, level)| inputs[input] = vec![constant(level)]);
            bad = unrolling.clock(&mut builder, &inputs)[output::BAD][0];
        }
        let run = builder.snapshot(&[bad]);
        let Search::Found(data) = sat::satisfy(&run, run.outputs[0].nets[0], budget)? else {
            return Ok(None);
        };
        let clocks = path.into_iter().zip(data.chunks(machine.inputs.len()));
        Ok(Some(clocks.map(|(choice, data)| self.inputs(choice, data)).collect()))
    }

    /// The choice at each clock from power-up, with `last` at the end.
    fn path(&self, last: Step) -> Vec<usize> {
        let steps = std::iter::successors(Some(last), |step| self.states[step.from].1);
        let mut choices: Vec<_> = steps.map(|step| step.choice).collect();
        choices.reverse();
        choices
    }

    /// Each input that `choice` sets, with its level.
    fn steer(&self, choice: usize) -> impl Iterator<Item = (usize, bool)> {
        let inputs = self.problem.controls.iter().chain([&self.problem.watch]).enumerate();
        inputs.map(move |(bit, &input)| (input, choice >> bit & 1 == 1))
    }

    fn inputs(&self, choice: usize, data: &[Word]) -> Inputs {
        let mut inputs = data.to_vec();
        self.steer(choice).for_each(|(input, level)| inputs[input] = level.into());
        inputs
    }
}

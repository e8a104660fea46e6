//! A machine's pins, clock by clock: what the model gave, and a board has to give again.

use std::sync::Arc;

use super::Run;
use crate::Word;
use crate::check::gates::{Machine, Simulator, Value};
use crate::sweep::trace::Wave;

/// The clocks in a timing table.
const SHOWN_CLOCKS: usize = 12;

/// The inputs before one edge, and the outputs that they gave.
#[derive(Clone, Debug)]
pub struct Clock {
    pub inputs: Vec<Word>,
    pub outputs: Vec<Value>,
}

/// A run from power-up.
#[derive(Clone, Debug)]
pub struct Recording {
    /// The module, as a user knows it.
    pub name: String,
    pub machine: Arc<Machine>,
    pub clocks: Vec<Clock>,
    /// Whether it shows a fault.
    pub fails: bool,
}

/// Makes a recording.
#[derive(Clone)]
pub struct Recorder<'a> {
    pub simulator: Simulator<'a>,
    pub clocks: Vec<Clock>,
}

impl<'a> Recorder<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        Self { simulator: Simulator::new(machine), clocks: Vec::new() }
    }

    /// The simulator after the last edge, with the inputs as they were.
    pub fn peek(&mut self) -> &Simulator<'a> {
        self.simulator.settle();
        &self.simulator
    }

    /// Sets the inputs and gives one edge. It returns the outputs from just before that edge.
    pub fn tick(&mut self, inputs: Vec<Word>) -> Vec<Value> {
        inputs.iter().enumerate().for_each(|(pin, &value)| self.simulator.set(pin, value));
        self.simulator.settle();
        let outputs = self.simulator.outputs(0);
        self.simulator.clock();
        self.clocks.push(Clock { inputs, outputs: outputs.clone() });
        outputs
    }
}

impl Recording {
    pub fn of(name: &str, machine: &Arc<Machine>, run: Run) -> Self {
        Self {
            name: name.into(),
            machine: machine.clone(),
            fails: !run.passed(),
            clocks: run.clocks,
        }
    }

    /// For a trace: the failures, or else the longest run of each module.
    pub fn waves(recordings: &[Self]) -> Vec<Wave> {
        let mut shown: Vec<_> = recordings.iter().collect();
        shown.sort_by_key(|it| (&it.name, !it.fails, usize::MAX - it.clocks.len()));
        shown.dedup_by_key(|it| &it.name);
        shown.into_iter().map(Self::wave).collect()
    }

    /// The user's own ports at each clock.
    pub fn wave(&self) -> Wave {
        let (mut simulator, probes) = (Simulator::new(&self.machine), &self.machine.probes);
        let mut clocks = Vec::new();
        for Clock { inputs, .. } in &self.clocks {
            inputs.iter().enumerate().for_each(|(pin, &value)| simulator.set(pin, value));
            simulator.settle();
            let values = probes.iter().map(|it| simulator.read(&it.nets, 0));
            clocks.push(values.map(|it| (it.bits, it.unknown)).collect());
            simulator.clock();
        }
        let signals = probes.iter().map(|it| (it.name.clone(), it.width())).collect();
        Wave { scope: self.name.clone(), signals, clocks }
    }

    /// The last clocks from `first` on, with a row for each port. `expected` is for the last clock.
    pub fn table(&self, first: usize, expected: Option<(String, Word)>) -> Vec<Vec<String>> {
        let Wave { signals, clocks, .. } = self.wave();
        let shown = first.max(clocks.len().saturating_sub(SHOWN_CLOCKS))..clocks.len();
        let row = |name: String, cell: &dyn Fn(usize) -> String| {
            [name].into_iter().chain(shown.clone().map(cell)).collect::<Vec<_>>()
        };
        let mut rows = vec![row("clock".into(), &|clock| (clock - first).to_string())];
        for (index, (name, _)) in signals.into_iter().enumerate() {
            rows.push(row(name, &|clock| match clocks[clock][index] {
                (bits, Word::ZERO) => format!("{bits:x}"),
                _ => "x".into(),
            }));
        }
        if let Some((name, value)) = expected {
            let cell =
                |clock| if clock + 1 == shown.end { format!("{value:x}") } else { String::new() };
            rows.push(row(format!("expected {name}"), &cell));
        }
        rows
    }
}

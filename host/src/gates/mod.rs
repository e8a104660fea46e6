//! Single-bit gates and registers on one clock: the form in which `check` holds a core.
//!
//! A [`Builder`] ties inputs, joins machines and puts logic around them. The result is simulated
//! here, and written as Verilog for a board.

mod array;
mod blif;
mod builder;
mod flow;
mod import;
mod memory;
mod pages;
mod simulator;
mod unroll;
mod verilog;

use std::sync::Arc;

pub use array::{Array, Arrays, Fetch, Row, Store};
pub use builder::Builder;
pub use flow::Flow;
pub use import::{Depth, TAPS, import};
pub use pages::Pages;
pub use simulator::{Simulator, Value};
pub use unroll::Unrolling;

/// The output of the gate with this index.
pub type Net = usize;

pub const LOW: Net = 0;
pub const HIGH: Net = 1;
/// An `x` or a `z`. A board gets a 1, since an XOR would hide a 0.
pub const UNKNOWN: Net = 2;

pub fn constant(high: bool) -> Net {
    if high { HIGH } else { LOW }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// A constant, an input or a register.
    Source,
    Not(Net),
    And(Net, Net),
    Or(Net, Net),
    Xor(Net, Net),
    Mux {
        select: Net,
        low: Net,
        high: Net,
    },
}

impl Gate {
    /// The same kind of gate, with `nets[a]` in place of each operand `a`.
    pub fn reading(self, nets: &[Net]) -> Self {
        match self {
            Self::Source => Self::Source,
            Self::Not(a) => Self::Not(nets[a]),
            Self::And(a, b) => Self::And(nets[a], nets[b]),
            Self::Or(a, b) => Self::Or(nets[a], nets[b]),
            Self::Xor(a, b) => Self::Xor(nets[a], nets[b]),
            Self::Mux { select, low, high } => {
                Self::Mux { select: nets[select], low: nets[low], high: nets[high] }
            }
        }
    }

    /// Whether one of its operands is marked.
    pub fn reads_any(self, marks: &[bool]) -> bool {
        match self {
            Self::Source => false,
            Self::Not(a) => marks[a],
            Self::And(a, b) | Self::Or(a, b) | Self::Xor(a, b) => marks[a] | marks[b],
            Self::Mux { select, low, high } => marks[select] | marks[low] | marks[high],
        }
    }

    pub fn operands(self) -> impl Iterator<Item = Net> {
        let (nets, count) = match self {
            Self::Source => ([LOW; 3], 0),
            Self::Not(a) => ([a; 3], 1),
            Self::And(a, b) | Self::Or(a, b) | Self::Xor(a, b) => ([a, b, b], 2),
            Self::Mux { select, low, high } => ([select, low, high], 3),
        };
        nets.into_iter().take(count)
    }
}

#[derive(Clone, Debug)]
pub struct Register {
    pub output: Net,
    pub next: Net,
    /// With none it powers up low on the chip, and as `x` in a simulator.
    pub initial: Option<bool>,
    /// `None` for one that `check` added.
    pub origin: Option<Arc<Origin>>,
}

/// A variable in the user's source.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    pub name: String,
    /// As yosys gives it.
    pub src: String,
}

/// Named nets, the least significant first.
#[derive(Clone, Debug, Default)]
pub struct Signal {
    pub name: String,
    pub nets: Vec<Net>,
}

impl Signal {
    pub fn new(name: impl Into<String>, nets: impl Into<Vec<Net>>) -> Self {
        Self { name: name.into(), nets: nets.into() }
    }

    pub fn width(&self) -> u32 {
        self.nets.len() as u32
    }
}

/// A net that a simulator can invert, to see what another value of it would do.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    /// Which of the user's nets it is. A machine may hold several copies of one.
    pub tag: usize,
    /// A source that is low until a simulator drives it.
    pub invert: Net,
    pub output: Net,
}

/// One of the user's modules inside a machine. It keeps no gate alive: a bit of a port that
/// nothing needs becomes [`UNKNOWN`].
#[derive(Clone, Debug)]
pub struct Instance {
    pub module: String,
    /// Its clock inputs, which have no nets.
    pub clocks: Vec<String>,
    pub on_rising_edge: bool,
    /// The hierarchical names of its deepest arrays.
    pub arrays: Vec<String>,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
}

impl Instance {
    fn moved(mut self, to: impl Fn(Net) -> Net) -> Self {
        let ports = self.inputs.iter_mut().chain(&mut self.outputs);
        ports.flat_map(|port| &mut port.nets).for_each(|net| *net = to(*net));
        self
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    /// Each comes after those that it reads.
    gates: Vec<Gate>,
    pub registers: Vec<Register>,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    /// The user's own ports, wherever they now are. They are only looked at.
    pub probes: Vec<Signal>,
    /// Only a machine that is built to explain a fault has any.
    pub taps: Vec<Tap>,
    /// The modules that a testbench has to instantiate.
    pub instances: Vec<Instance>,
}

impl Machine {
    /// For each net, whether it can affect one of `roots`, now or at a later clock.
    pub fn cone(&self, roots: impl IntoIterator<Item = Net>) -> Vec<bool> {
        let mut feeds = vec![None; self.gates.len()];
        self.registers.iter().for_each(|it| feeds[it.output] = Some(it.next));
        let (mut cone, mut waiting) = (vec![false; self.gates.len()], Vec::from_iter(roots));
        while let Some(net) = waiting.pop() {
            if !std::mem::replace(&mut cone[net], true) {
                waiting.extend(self.gates[net].operands().chain(feeds[net]));
            }
        }
        cone
    }

    /// For each net, whether one of `sources` can affect it, now or at a later clock.
    pub fn reach(&self, sources: impl IntoIterator<Item = Net>) -> Vec<bool> {
        let mut readers = vec![Vec::new(); self.gates.len()];
        for (net, gate) in self.gates.iter().enumerate() {
            gate.operands().for_each(|operand| readers[operand].push(net));
        }
        self.registers.iter().for_each(|register| readers[register.next].push(register.output));
        let (mut reached, mut waiting) = (vec![false; self.gates.len()], Vec::from_iter(sources));
        while let Some(net) = waiting.pop() {
            if !std::mem::replace(&mut reached[net], true) {
                waiting.extend(&readers[net]);
            }
        }
        reached
    }

    /// Whether `input` reaches one of `nets` with no register on the way.
    pub fn passes_at_once(&self, input: usize, nets: &[Net]) -> bool {
        let mut reached = vec![false; self.gates.len()];
        self.inputs[input].nets.iter().for_each(|&net| reached[net] = true);
        for (net, gate) in self.gates.iter().enumerate() {
            reached[net] |= gate.operands().any(|operand| reached[operand]);
        }
        nets.iter().any(|&net| reached[net])
    }

    /// The gate behind each net.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// With `nets` as its one output, no probes, and only the gates that they need.
    pub fn giving(&self, nets: &[Net]) -> Self {
        Self { outputs: vec![Signal::new("", nets)], probes: Vec::new(), ..self.clone() }.pruned()
    }

    pub fn input_nets(&self) -> impl Iterator<Item = Net> {
        self.inputs.iter().flat_map(|signal| &signal.nets).copied()
    }

    /// Whether it has an XOR, as nearly all logic for a code does.
    pub fn has_parity_gates(&self) -> bool {
        self.gates.iter().any(|gate| matches!(gate, Gate::Xor(..)))
    }

    /// The number of gates.
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn output_nets(&self) -> impl Iterator<Item = Net> {
        self.outputs.iter().flat_map(|signal| &signal.nets).copied()
    }

    /// Whether an `x` or a `z` is wired to an output at all.
    pub fn may_give_unknown(&self) -> bool {
        self.cone(self.output_nets())[UNKNOWN]
    }

    /// The same machine, powering up in `state`.
    pub fn starting_in(mut self, state: &[bool]) -> Self {
        self.registers.iter_mut().zip(state).for_each(|(it, &high)| it.initial = Some(high));
        self
    }
}

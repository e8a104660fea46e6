//! Runs an encoder or a decoder on some cases with taps inverted, to see which cases that mends.

use std::collections::HashMap;

use crate::Word;
use crate::code::word;
use crate::gates::{Machine, Net, Simulator, Tap};

/// A set of cases, a bit for each.
pub type Cases = Word;

/// Every value of so few taps is tried.
const EXHAUSTIVE_TAPS: usize = 6;
/// The input of a harness that takes the word.
const WORD: usize = 1;

/// An input, and what each output has to be, if anything.
#[derive(Clone)]
pub struct Vector {
    pub input: Word,
    pub expected: Vec<Option<Word>>,
    pub has_error: bool,
}

/// One bit of an output.
struct Demand {
    net: Net,
    high: Cases,
    judged: Cases,
}

pub struct Experiment<'a> {
    machine: &'a Machine,
    clocks: u32,
    /// At power-up, each with its share of the inputs.
    simulators: Vec<Simulator<'a>>,
    demands: Vec<Demand>,
    taps: HashMap<usize, Vec<Tap>>,
    /// For each net, whether it can reach an output.
    is_live: Vec<bool>,
    /// For each demand, the cases that miss it as the core is.
    wrong: Vec<Cases>,
    /// The same simulators, after the core as it is has run.
    settled: Vec<Simulator<'a>>,
    pub all: Cases,
    pub failing: Cases,
    /// Those with no flipped bit.
    pub clean: Cases,
}

/// What inverting one tap does.
#[derive(Clone, Copy)]
pub struct Effect {
    pub tag: usize,
    pub helps: Cases,
    pub harms: Cases,
}

/// What other values of some taps can do.
pub struct Remedy {
    pub mends: Cases,
    /// Of the taps that help at all, the most helpful first.
    pub effects: Vec<Effect>,
}

fn any(sets: impl IntoIterator<Item = Cases>) -> Cases {
    sets.into_iter().fold(Cases::ZERO, |all, cases| all | cases)
}

impl<'a> Experiment<'a> {
    pub const MOST_CASES: usize = Cases::BITS as usize;

    pub fn new(machine: &'a Machine, clocks: u32, vectors: &[Vector]) -> Self {
        let mut simulators = Vec::new();
        for chunk in vectors.chunks(Simulator::LANES) {
            let mut simulator = Simulator::new(machine);
            simulator.set_each(WORD, &Vec::from_iter(chunk.iter().map(|vector| vector.input)));
            simulators.push(simulator);
        }
        let mut demands = Vec::new();
        for (field, output) in machine.outputs.iter().enumerate() {
            let values =
                || vectors.iter().map(|vector| vector.expected.get(field).copied().flatten());
            let judged = word::from_bits(values().map(|value| value.is_some()));
            for (bit, &net) in (0..).zip(&output.nets) {
                let high = word::from_bits(
                    values().map(|value| word::bit(value.unwrap_or_default(), bit)),
                );
                demands.push(Demand { net, high, judged });
            }
        }
        let mut taps: HashMap<_, Vec<_>> = HashMap::new();
        machine.taps.iter().for_each(|tap| taps.entry(tap.tag).or_default().push(*tap));

        let (all, failing) = (word::ones(vectors.len() as u32), Cases::ZERO);
        let clean = word::from_bits(vectors.iter().map(|vector| !vector.has_error));
        let (wrong, settled) = Default::default();
        let mut experiment = Self {
            machine,
            clocks,
            simulators,
            demands,
            taps,
            is_live: machine.cone(machine.output_nets()),
            wrong,
            settled,
            all,
            failing,
            clean,
        };
        experiment.settled = experiment.run(&[]);
        experiment.wrong = experiment.misses(&[]);
        experiment.failing = any(experiment.wrong.iter().copied());
        experiment
    }

    /// Whether the tap can reach an output.
    pub fn has(&self, tag: usize) -> bool {
        self.taps.get(&tag).is_some_and(|taps| taps.iter().any(|tap| self.is_live[tap.output]))
    }

    /// The cases in which a tap is high.
    pub fn value(&self, tag: usize) -> Option<Cases> {
        Some(self.read(&self.settled, self.taps.get(&tag)?.last()?.output))
    }

    /// The same for each bit of the input.
    pub fn inputs(&self) -> impl Iterator<Item = Cases> {
        self.machine.inputs[WORD].nets.iter().map(|&net| self.read(&self.settled, net))
    }

    /// How many gates the taps depend on.
    pub fn fan_in(&self, tags: &[usize]) -> usize {
        let nets = tags.iter().flat_map(|tag| &self.taps[tag]).map(|tap| tap.output);
        self.machine.cone(nets).into_iter().filter(|&is_read| is_read).count()
    }

    /// Looks for values of `tags` that mend each failing case among `within`.
    pub fn remedy(&self, tags: &[usize], within: Cases) -> Remedy {
        let (mut mends, mut effects) = (Cases::ZERO, Vec::new());
        let open = self.failing & within;
        for &tag in tags.iter().filter(|_| open != 0) {
            let wrong = self.misses(&[(tag, within)]);
            mends |= open & !any(wrong.iter().copied());
            let (helps, harms) = compare(&self.wrong, &wrong);
            effects.extend((helps != 0).then_some(Effect { tag, helps, harms }));
        }
        effects.sort_by_key(|effect| effect.helps.count_zeros());
        if tags.len() <= EXHAUSTIVE_TAPS {
            for choice in (3..1_u32 << tags.len()).filter(|choice| choice.count_ones() > 1) {
                if mends == open {
                    break;
                }
                let chosen = word::set_bits(choice.into()).map(|bit| (tags[bit as usize], open));
                mends |= open & !any(self.misses(&Vec::from_iter(chosen)));
            }
        } else if mends != open {
            mends |= open & !any(self.descend(&effects));
        }
        Remedy { mends, effects }
    }

    /// Inverts one tap after another, in the cases where that helps. It gives what is still wrong.
    fn descend(&self, effects: &[Effect]) -> Vec<Cases> {
        let (mut inverted, mut wrong) = (Vec::new(), self.wrong.clone());
        for effect in effects {
            let after = self.misses(&[&inverted[..], &[(effect.tag, effect.helps)]].concat());
            let (helps, _) = compare(&wrong, &after);
            inverted.push((effect.tag, helps));
            wrong.iter_mut().zip(after).for_each(|(old, new)| *old = *old & !helps | new & helps);
        }
        wrong
    }

    fn misses(&self, inverted: &[(usize, Cases)]) -> Vec<Cases> {
        let ran = self.run(inverted);
        let misses = |demand: &Demand| (self.read(&ran, demand.net) ^ demand.high) & demand.judged;
        self.demands.iter().map(misses).collect()
    }

    fn run(&self, inverted: &[(usize, Cases)]) -> Vec<Simulator<'a>> {
        let mut simulators = self.simulators.clone();
        for (index, simulator) in simulators.iter_mut().enumerate() {
            for (tag, cases) in inverted {
                let lanes = (cases >> (index * Simulator::LANES)).as_u64();
                self.taps[tag].iter().for_each(|tap| simulator.set_lanes(tap.invert, lanes));
            }
            (0..self.clocks).for_each(|_| simulator.step());
            simulator.settle();
        }
        simulators
    }

    fn read(&self, simulators: &[Simulator<'_>], net: Net) -> Cases {
        let lanes = simulators.iter().rev().map(|simulator| Cases::from(simulator.lanes(net)));
        lanes.fold(Cases::ZERO, |cases, lanes| cases << Simulator::LANES | lanes) & self.all
    }
}

/// The cases that only got better, and those that only got worse.
fn compare(before: &[Cases], after: &[Cases]) -> (Cases, Cases) {
    let mended = any(before.iter().zip(after).map(|(before, after)| before & !after));
    let broken = any(before.iter().zip(after).map(|(before, after)| after & !before));
    (mended & !broken, broken & !mended)
}

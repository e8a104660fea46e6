//! What goes into a bit-serial module at each clock of one word, and what then comes out.

use std::collections::HashMap;

use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::circuit::Port;
use crate::check::gates::Simulator;
use crate::code::word;

const MOST_CLOCKS: usize = 400;
const RESET_CLOCKS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Fixed(bool),
    /// This bit of the word.
    Bit(u32),
}

/// One level for each clock. The last also holds between words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wire(pub Vec<Level>);

#[derive(Clone, Debug)]
pub struct Frame {
    /// The bits of a word.
    pub bits: u32,
    /// One for each bit of the module's own input.
    pub word: Vec<Wire>,
    pub offer: Wire,
    pub enable: Wire,
}

/// When a module can take a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    OnDemand,
    /// It counts all the time, with this period.
    InStep(usize),
    /// It counts from its reset, and then stops.
    AfterReset,
}

/// A run of one frame, with another word in each lane. Lane 0 has zero.
pub struct Watch<'a> {
    half: &'a Half,
    pub pace: Pace,
    /// The clocks until it can take the next word.
    pub length: usize,
    clocks: Vec<Simulator<'a>>,
}

impl Wire {
    pub fn steady(level: Level) -> Self {
        Self(vec![level])
    }

    /// High during `clocks`.
    pub fn high(clocks: std::ops::Range<usize>) -> Self {
        Self((0..=clocks.end).map(|it| Level::Fixed(clocks.contains(&it))).collect())
    }

    pub fn at(&self, clock: usize) -> Level {
        self.0[clock.min(self.0.len() - 1)]
    }

    pub fn idle(&self) -> Level {
        self.at(usize::MAX)
    }

    fn value(&self, clock: usize, word: Word) -> bool {
        match self.at(clock) {
            Level::Fixed(level) => level,
            Level::Bit(bit) => word::bit(word, bit),
        }
    }
}

impl Frame {
    pub fn wires(&self) -> impl Iterator<Item = &Wire> {
        self.word.iter().chain([&self.offer, &self.enable])
    }

    /// The clocks at which a bit is on the line. A word that comes whole has none.
    pub fn line(&self) -> Option<std::ops::RangeInclusive<usize>> {
        let levels = &self.word[0].0;
        let is_bit = |it: &Level| matches!(it, Level::Bit(_)) && levels.len() > 1;
        Some(levels.iter().position(is_bit)?..=levels.iter().rposition(is_bit)?)
    }

    /// Whether anything marks its start.
    fn is_marked(&self) -> bool {
        let is_mark =
            |wire: &Wire, level: &Level| matches!(level, Level::Fixed(_)) && *level != wire.idle();
        self.wires().any(|wire| wire.0.iter().any(|level| is_mark(wire, level)))
    }

    fn apply(&self, simulator: &mut Simulator<'_>, clock: usize, words: &[Word]) {
        let value =
            |&word: &Word| word::from_bits(self.word.iter().map(|it| it.value(clock, word)));
        simulator.set_each(pin::WORD, &words.iter().map(value).collect::<Vec<_>>());
        simulator.set(pin::OFFER, self.offer.value(clock, Word::ZERO).into());
        simulator.set(pin::ENABLE, self.enable.value(clock, Word::ZERO).into());
        simulator.settle();
    }

    /// Runs until the state of lane 0 repeats. It gives the clocks before the cycle, and its period.
    fn cycle(&self, simulator: &mut Simulator<'_>) -> Option<(usize, usize)> {
        let mut seen = HashMap::new();
        (0..MOST_CLOCKS).find_map(|clock| {
            self.apply(simulator, usize::MAX, &[Word::ZERO]);
            let first = seen.insert(simulator.state(), clock);
            simulator.clock();
            first.map(|first| (first, clock - first))
        })
    }

    pub fn watch<'a>(&self, half: &'a Half, words: &[Word]) -> Option<Watch<'a>> {
        let mut simulator = Simulator::new(&half.machine);
        simulator.set(pin::TAKE, Word::ONE);
        simulator.set(pin::RESET, Word::ONE);
        self.apply(&mut simulator, usize::MAX, &[Word::ZERO]);
        let has_reset = half.handshake.reset.is_some();
        (0..if has_reset { RESET_CLOCKS } else { 0 }).for_each(|_| simulator.step());
        simulator.set(pin::RESET, Word::ZERO);
        let (warm_up, period) = self.cycle(&mut simulator.clone())?;
        let (pace, wait) = match period {
            1 if warm_up > 0 && has_reset && !self.is_marked() => (Pace::AfterReset, 0),
            1 => (Pace::OnDemand, warm_up),
            _ => (Pace::InStep(period), warm_up.next_multiple_of(period)),
        };
        (0..wait).for_each(|_| simulator.step());

        let driven = self.wires().map(|it| it.0.len()).max()?;
        let mut clocks = Vec::new();
        let mut run = |simulator: &mut Simulator<'a>, count: usize| {
            for _ in 0..count {
                self.apply(simulator, clocks.len(), words);
                clocks.push(simulator.clone());
                simulator.clock();
            }
        };
        run(&mut simulator, driven);
        let (busy, _) = self.cycle(&mut simulator.clone())?;
        // A plain shift register shows no sign of being busy with zero.
        run(&mut simulator, busy + 2 * period + 2 * self.bits as usize + 8);
        Some(Watch { half, pace, length: (driven + busy).max(wait) + 1, clocks })
    }
}

impl Watch<'_> {
    /// The lanes of a one-bit output at each clock.
    pub fn lanes(&self, port: &Port) -> Vec<u64> {
        let probe = self.half.machine.probes.iter().find(|it| it.name == port.to_string());
        probe.map_or(Vec::new(), |it| self.clocks.iter().map(|at| at.lanes(it.nets[0])).collect())
    }

    /// Whether the module says at each clock that its result is there.
    pub fn is_valid(&self) -> Vec<bool> {
        self.clocks
            .iter()
            .map(|it| it.lanes(self.half.machine.outputs[pin::VALID].nets[0]) != 0)
            .collect()
    }

    /// Whether a clock with no bit, in the middle of the word, leaves its counters as they are.
    pub fn can_pause(&self, frame: &Frame) -> bool {
        frame.line().is_some_and(|line| {
            let mut simulator = self.clocks[usize::midpoint(*line.start(), *line.end())].clone();
            let before = simulator.state();
            frame.apply(&mut simulator, usize::MAX, &[Word::ZERO]);
            simulator.clock();
            simulator.state() == before
        })
    }
}

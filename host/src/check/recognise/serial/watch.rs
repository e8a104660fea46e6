//! Sends one frame to a bit-serial module, and watches what comes out.

use std::collections::HashMap;

use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::circuit::Port;
use crate::check::contract::{Frame, Framing, Level, Pace, Readout, Wire};
use crate::check::findings::Id;
use crate::check::gates::Simulator;
use crate::check::protocol::{Reset, serial};
use crate::check::verify::harness::random_words;
use crate::code::word;

const MOST_CLOCKS: usize = 400;

/// A run of one frame, with another word in each lane. Lane 0 has zero.
pub struct Watch<'a> {
    half: &'a Half,
    pub pace: Pace,
    /// The clocks until it can take the next word.
    pub length: usize,
    clocks: Vec<Simulator<'a>>,
}

/// A word for each lane.
pub fn lane_words(bits: u32) -> Vec<Word> {
    let mut words = random_words(bits, Simulator::LANES, 7);
    words[0] = Word::ZERO;
    words
}

/// Whether anything marks the start of `frame`.
fn is_marked(frame: &Frame) -> bool {
    let is_mark =
        |wire: &Wire, level: &Level| matches!(level, Level::Fixed(_)) && *level != wire.idle();
    frame.wires().any(|wire| wire.0.iter().any(|level| is_mark(wire, level)))
}

/// Sets the inputs for one clock of `frame`, with one of `words` in each lane.
fn apply(frame: &Frame, simulator: &mut Simulator<'_>, clock: usize, words: &[Word]) {
    let level = |wire: &Wire, word: Word| match wire.at(clock) {
        Level::Fixed(level) => level,
        Level::Bit(bit) => word::bit(word, bit),
    };
    let input = |&word: &Word| match frame.lines.is_empty() {
        true => word,
        false => word::from_bits(frame.lines.iter().map(|line| level(line, word))),
    };
    simulator.set_each(pin::WORD, &words.iter().map(input).collect::<Vec<_>>());
    simulator.set(pin::OFFER, level(&frame.offer, Word::ZERO).into());
    simulator.set(pin::ENABLE, level(&frame.enable, Word::ZERO).into());
    simulator.settle();
}

/// Runs until the state of lane 0 repeats. It gives the clocks before the cycle, and its period.
fn cycle(frame: &Frame, simulator: &mut Simulator<'_>) -> Option<(usize, usize)> {
    let mut seen = HashMap::new();
    (0..MOST_CLOCKS).find_map(|clock| {
        apply(frame, simulator, usize::MAX, &[Word::ZERO]);
        let first = seen.insert(simulator.state(), clock);
        simulator.clock();
        first.map(|first| (first, clock - first))
    })
}

impl<'a> Watch<'a> {
    pub fn of(frame: &Frame, half: &'a Half, words: &[Word]) -> Option<Self> {
        let mut simulator = Simulator::new(&half.machine);
        simulator.set(pin::TAKE, Word::ONE);
        simulator.set(pin::RESET, Word::ONE);
        apply(frame, &mut simulator, usize::MAX, &[Word::ZERO]);
        let has_reset = half.handshake.reset.is_some();
        (0..if has_reset { Reset::of(half).clocks } else { 0 }).for_each(|_| simulator.step());
        simulator.set(pin::RESET, Word::ZERO);
        let (warm_up, period) = cycle(frame, &mut simulator.clone())?;
        let (pace, wait) = match period {
            1 if warm_up > 0 && has_reset && !is_marked(frame) => (Pace::AfterReset, 0),
            1 => (Pace::OnDemand, warm_up),
            _ => (Pace::InStep(period), warm_up.next_multiple_of(period)),
        };
        (0..wait).for_each(|_| simulator.step());

        let driven = frame.wires().map(|wire| wire.0.len()).max()?;
        let mut clocks = Vec::new();
        let mut run = |simulator: &mut Simulator<'a>, count: usize| {
            for _ in 0..count {
                apply(frame, simulator, clocks.len(), words);
                clocks.push(simulator.clone());
                simulator.clock();
            }
        };
        run(&mut simulator, driven);
        let (busy, _) = cycle(frame, &mut simulator.clone())?;
        // A plain shift register shows no sign of being busy with zero.
        run(&mut simulator, busy + 2 * period + 2 * frame.bits as usize + 8);
        Some(Watch { half, pace, length: (driven + busy).max(wait) + 1, clocks })
    }

    /// `inner`, which is the half that was watched or a part of it, behind whole words.
    pub fn wrap(&self, inner: &Half, frame: &Frame, result: Readout) -> Option<Half> {
        let period = if let Pace::InStep(period) = self.pace { period } else { 1 };
        let marker = serial::bit_marker(inner, frame);
        let gaps = marker.is_some()
            && self.pace == Pace::OnDemand
            && !matches!(result, Readout::BitsAt(_))
            && self.can_pause(frame);
        let clocks = self.length.max(result.last_clock() + 2).next_multiple_of(period);
        let framing = Framing { clocks, pace: self.pace, gaps, result, frame: frame.clone() };
        let mut half = serial::wrap(inner, &framing).ok()?;
        if let Some(marker) = marker.filter(|port| !gaps && port.says().is_valid()) {
            let why = format!("`{marker}` of `{}` stayed high through each word", inner.name);
            half.findings.leave_out(Id::TimingUntried, ["gaps between bits".into()], why);
        }
        Some(half)
    }

    /// The lanes of a one-bit output at each clock.
    pub fn lanes(&self, port: &Port) -> Vec<u64> {
        let probe = self.half.machine.probes.iter().find(|probe| probe.name == port.to_string());
        probe.map_or(Vec::new(), |probe| {
            self.clocks.iter().map(|at| at.lanes(probe.nets[0])).collect()
        })
    }

    /// Whether the module says at each clock that its result is there.
    pub fn is_valid(&self) -> Vec<bool> {
        self.clocks
            .iter()
            .map(|at| at.lanes(self.half.machine.outputs[pin::VALID].nets[0]) != 0)
            .collect()
    }

    /// Whether a clock with no bit, in the middle of the word, leaves its counters as they are.
    fn can_pause(&self, frame: &Frame) -> bool {
        frame.span().is_some_and(|line| {
            let mut simulator = self.clocks[usize::midpoint(*line.start(), *line.end())].clone();
            let before = simulator.state();
            apply(frame, &mut simulator, usize::MAX, &[Word::ZERO]);
            simulator.clock();
            simulator.state() == before
        })
    }
}

//! Runs a half on one word from reset, whatever its handshake. Sweeps and proofs see only this.

use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::contract::{Capture, Moment, Protocol, Start};
use crate::check::gates::{
    Builder, Flow, HIGH, LOW, Machine, Signal, Simulator, Unrolling, Value, constant,
};
use crate::check::protocol::{self, Reset, serial};
use crate::check::verify::Harnessed;
use crate::code::word;
use crate::design::Core;
use crate::error::DutError;

/// The most clocks that one word may take.
pub const MAX_CLOCKS: u32 = 1024;
/// What a board allows, less a margin for the capture.
const BOARD_CLOCKS: u32 = Core::SETTLING_CLOCKS - 4;
const MAX_UNROLLED_GATES: usize = 200_000;

#[derive(Clone, Debug)]
pub struct Harness {
    /// Its inputs are a restart and the word, and its outputs the half's fields.
    pub machine: Machine,
    /// After this many clocks the outputs are final.
    pub clocks: u32,
    pub capture: Capture,
    /// Its latency, if it takes a new word at every clock.
    pub latency: Option<u32>,
}

impl Harnessed {
    /// Holds `half` to `protocol`, with no guessing. A serial one is first wrapped in its framing.
    pub fn new(half: Half, protocol: &Protocol) -> Result<Self, DutError> {
        let half = match &protocol.serial {
            Some(framing) if half.handshake.serial.is_none() => serial::wrap(&half, framing)?,
            _ => half,
        };
        protocol::require_ports(&half, protocol)?;
        Ok(Self {
            harness: Harness::new(&half, protocol.capture)?,
            half,
            protocol: protocol.clone(),
        })
    }
}

impl Half {
    /// The value of each pin while the half works, with `None` for the word.
    pub fn working(&self) -> [Option<Word>; 6] {
        let (low, high) = (Some(Word::ZERO), Some(Word::ONE));
        [low, None, high, high, high, low]
    }

    pub fn flow(&self) -> Flow {
        Flow::of(&self.machine, &self.working())
    }

    /// The delays from the word to any result.
    pub fn delays(&self) -> u128 {
        let (flow, bypassed) = (self.flow(), self.bypassed);
        let own = |bit| !word::bit(bypassed, bit);
        let others = (pin::FIELDS + 1..self.machine.outputs.len()).map(|it| flow.delays(it));
        others.fold(flow.delays_of(pin::FIELDS, own), |all, delays| all | delays)
    }
}

impl Harness {
    pub fn new(half: &Half, capture: Capture) -> Result<Self, DutError> {
        if capture.clocks > MAX_CLOCKS {
            return Err(DutError::TooSlow { module: half.name.clone(), most: MAX_CLOCKS });
        }
        let machine = driven(half, capture.start);
        let mut builder = Builder::default();
        let restart = builder.input("rst_i", 1)[0];
        let word = builder.input("word", half.word_bits());
        let mut outputs = builder.instance(&machine, &[word]);
        let mut fields = outputs.split_off(pin::FIELDS);
        let (clocks, is_due) = match capture.when {
            Moment::Pipelined => {
                for (bit, net) in (0..).zip(&mut fields[0]) {
                    let stages = if word::bit(half.bypassed, bit) { capture.clocks } else { 0 };
                    *net = (0..stages).fold(*net, |net, _| builder.delayed(net, LOW));
                }
                (capture.clocks, None)
            }
            Moment::FirstValid => (with_margin(capture.clocks) + 1, Some(outputs[pin::VALID][0])),
            Moment::Settled => {
                let clock = settling_time(half, capture.clocks);
                let counter = builder.counter(clock);
                let is_due = builder.equals(&counter, clock.into());
                let is_early = builder.not(is_due);
                builder.count(&counter, is_early, LOW);
                (clock + 1, Some(is_due))
            }
        };
        if let Some(is_due) = is_due {
            let done = builder.register(false);
            let keeps = builder.and_not(is_due, done);
            builder.hold(done, is_due, LOW);
            fields.iter_mut().flatten().for_each(|net| *net = builder.sampled(*net, keeps));
        }
        builder.restart_on(restart);
        let machine =
            builder.finish(fields.into_iter().map(|nets| Signal::new("", nets)).collect());
        if clocks <= Core::SETTLING_CLOCKS {
            return Ok(Self {
                machine,
                clocks,
                capture,
                latency: is_due.is_none().then_some(clocks),
            });
        }
        let too_slow = DutError::TooSlow { module: half.name.clone(), most: BOARD_CLOCKS };
        let machine = unrolled(&machine, clocks).ok_or(too_slow)?;
        Ok(Self { machine, clocks: 0, capture, latency: None })
    }

    /// The value of each field for each of `words`.
    pub fn values(&self, words: &[Word]) -> Vec<Vec<Value>> {
        let run = |words: &[Word]| {
            let mut simulator = Simulator::new(&self.machine);
            simulator.set_each(1, words);
            (0..self.clocks).for_each(|_| simulator.step());
            simulator.settle();
            (0..words.len()).map(|lane| simulator.outputs(lane)).collect::<Vec<_>>()
        };
        words.chunks(Simulator::LANES).flat_map(run).collect()
    }

    /// The same, as a board gives them.
    pub fn run(&self, words: &[Word]) -> Vec<Vec<Word>> {
        let bits = |values: Vec<Value>| values.into_iter().map(|it| it.bits).collect();
        self.values(words).into_iter().map(bits).collect()
    }
}

/// Other words may take longer than those that were tried.
fn with_margin(clocks: u32) -> u32 {
    if clocks <= BOARD_CLOCKS { BOARD_CLOCKS } else { clocks + clocks / 4 }
}

/// If no state feeds back, the structure gives the time.
fn settling_time(half: &Half, clocks: u32) -> u32 {
    let flow = half.flow();
    match Flow::depth(half.delays()) {
        Some(depth) if !flow.has_sequencer() => clocks.max(depth + flow.warm_up),
        _ => with_margin(clocks),
    }
}

/// Seeded words of `bits` bits.
pub fn random_words(bits: u32, count: usize, seed: u64) -> Vec<Word> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count)
        .map(|_| Word::from_words(random.u128(..), random.u128(..)) & word::ones(bits))
        .collect()
}

/// `half` just after its reset, with the word as its only input.
pub fn driven(half: &Half, start: Start) -> Machine {
    let reset = Reset::of(half);
    let mut simulator = reset.started(&half.machine);
    // A state machine may need a moment to leave its first state.
    let wake = if start == Start::Pulse { reset.lag + protocol::WAKE } else { 0 };
    (0..wake).for_each(|_| simulator.step());
    simulator.settle();
    let rests_valid = half.handshake.offer.is_some() && simulator.outputs(0)[pin::VALID].is_high();
    let mut started = Machine::clone(&half.machine).starting_in(&simulator.state());
    started.probes.clear();

    let mut builder = Builder::default();
    let word = builder.input("word", half.word_bits());
    let (was_taken, was_invalid) = (builder.register(false), builder.register(false));
    let is_first = builder.not(was_taken);
    let offer = if start == Start::Pulse { is_first } else { HIGH };
    let reset = if start == Start::Reset { is_first } else { LOW };
    let pins = [vec![reset], word, vec![offer], vec![HIGH], vec![HIGH], vec![LOW; 256]];
    let mut outputs = builder.instance(&started, &pins);
    let is_taken = builder.or(outputs[pin::READY][0], reset);
    builder.hold(was_taken, is_taken, LOW);
    let is_invalid = builder.not(outputs[pin::VALID][0]);
    builder.hold(was_invalid, is_invalid, LOW);
    let counts = builder.or(was_invalid, constant(!rests_valid));
    outputs[pin::VALID][0] = builder.and(outputs[pin::VALID][0], counts);
    builder.finish(outputs.into_iter().map(|nets| Signal::new("", nets)).collect())
}

/// Gates that give at once what `machine` gives after `clocks`. Counters fold away.
fn unrolled(machine: &Machine, clocks: u32) -> Option<Machine> {
    let mut builder = Builder::default();
    let mut inputs = builder.inputs_like(&machine.inputs);
    inputs[0] = vec![LOW];
    let mut unrolling = Unrolling::new(machine);
    for _ in 0..clocks {
        unrolling.clock(&mut builder, &inputs);
        (builder.size() <= MAX_UNROLLED_GATES).then_some(())?;
    }
    let outputs = unrolling.clock(&mut builder, &inputs);
    Some(builder.finish(outputs.into_iter().map(|nets| Signal::new("", nets)).collect()))
}

//! Runs a half on one word from reset, whatever its handshake. Sweeps and proofs see only this.
//!
//! A core with a fault in time may give its result at another moment than it says. So there are
//! several harnesses to choose from, and a wrong word stays apart from a wrong moment.

use std::collections::HashSet;

use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::gates::{
    Builder, Flow, HIGH, LOW, Machine, Net, Signal, Simulator, Unrolling, Value, constant,
};
use crate::code::word;
use crate::design::Core;
use crate::error::DutError;

/// The most clocks that one word may take.
pub const MAX_CLOCKS: u32 = 1024;
/// What a board allows, less a margin for the capture.
const BOARD_CLOCKS: u32 = Core::SETTLING_CLOCKS - 4;
const MAX_UNROLLED_GATES: usize = 200_000;
const RESET_CLOCKS: u32 = 4;

#[derive(Clone, Debug)]
pub struct Harness {
    /// Its inputs are a restart and the word, and its outputs the half's fields.
    pub machine: Machine,
    /// After this many clocks the outputs are final.
    pub clocks: u32,
    /// The clocks that the half took at most, for the words that were tried.
    pub duration: u32,
    /// Its latency, if it takes a new word at every clock.
    pub latency: Option<u32>,
}

/// When the result is kept.
#[derive(Clone, Copy, PartialEq)]
enum Capture {
    /// Never: it flows through, with this latency.
    Flowing(u32),
    FirstValid,
    At(u32),
}

/// A half with its pins driven. Its outputs are the half's.
struct Driven<'a> {
    half: &'a Half,
    machine: Machine,
}

/// What some random words showed.
#[derive(Default)]
struct Survey {
    first_valid: Option<u32>,
    last_change: u32,
    /// Whether more clocks could show nothing new.
    is_final: bool,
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

    /// The pins during the reset at power-up, and the clocks that it lasts.
    pub fn power_up(&self) -> ([Word; 6], u32) {
        let it = &self.handshake;
        let can_rest = it.reset.is_some() || it.offer.is_some();
        let clocks = if can_rest || it.enable.is_some() { RESET_CLOCKS } else { 0 };
        let depth = Flow::depth(self.delays()).unwrap_or(0).min(RESET_CLOCKS * 4);
        let pins = [true, false, false, true, can_rest, false].map(Word::from);
        (pins, if clocks == 0 { 0 } else { clocks + depth })
    }

    /// The clocks that a reset needs to come and to go, beyond its first. It may be synchronised.
    pub fn reset_lag(&self) -> u32 {
        let machine = &self.machine;
        let follows_only_reset = |next: Net, own: Net| {
            let cone = machine.cone([next]);
            let is_read = |it: &Signal| it.nets.iter().any(|&net| cone[net]);
            let read: Vec<_> = machine.inputs.iter().map(is_read).collect();
            read[pin::RESET] && !read[pin::RESET + 1..].contains(&true) && !cone[own]
        };
        let registers = machine.registers.iter().filter(|it| it.origin.is_some()).take(512);
        let has_offer = self.handshake.offer.is_some();
        registers.filter(|it| has_offer && follows_only_reset(it.next, it.output)).take(8).count()
            as u32
    }
}

impl Harness {
    /// The harnesses that may suit `half`, the likeliest first.
    pub fn candidates(half: &Half) -> Result<Vec<Self>, DutError> {
        let steady = Driven::new(half, false);
        if half.machine.registers.is_empty() {
            return Ok(vec![steady.harness(Capture::Flowing(0), 0)?]);
        }
        let pulsed = half.handshake.offer.is_some().then(|| Driven::new(half, true));
        let surveys: Vec<_> = pulsed.iter().chain([&steady]).map(|it| (it, it.survey())).collect();
        let has_result = |survey: &Survey| match half.handshake.valid {
            Some(_) => survey.first_valid.is_some(),
            None => survey.last_change > 0,
        };
        if !surveys.iter().any(|(_, survey)| survey.is_final || has_result(survey)) {
            return Err(DutError::TooSlow { module: half.name.clone(), most: MAX_CLOCKS });
        }
        let mut found = Vec::new();
        if let Some(latency) = steady.latency() {
            found.push(steady.harness(Capture::Flowing(latency), latency));
        }
        for (driven, survey) in surveys.iter().filter(|_| half.handshake.valid.is_some()) {
            found.extend(survey.first_valid.map(|it| driven.harness(Capture::FirstValid, it)));
        }
        let may_be_late = !half.handshake.is_timed || found.is_empty();
        for (driven, survey) in surveys.iter().rev().filter(|_| may_be_late) {
            let duration = Some(survey.last_change).filter(|&it| it < MAX_CLOCKS / 2).unwrap_or(0);
            found.push(driven.harness(Capture::At(with_margin(half, duration)), duration));
        }
        match found.iter().any(Result::is_ok) {
            true => Ok(found.into_iter().flatten().collect()),
            false => found.into_iter().collect(),
        }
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

/// Other words may take longer than those that were tried, unless no state feeds back.
fn with_margin(half: &Half, duration: u32) -> u32 {
    match Flow::depth(half.delays()) {
        Some(depth) if !half.flow().has_sequencer() => duration.max(depth + half.flow().warm_up),
        _ if duration <= BOARD_CLOCKS => BOARD_CLOCKS,
        _ => duration + duration / 4,
    }
}

/// Seeded words of `bits` bits.
pub fn random_words(bits: u32, count: usize, seed: u64) -> Vec<Word> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count)
        .map(|_| Word::from_words(random.u128(..), random.u128(..)) & word::ones(bits))
        .collect()
}

impl<'a> Driven<'a> {
    /// A pulsed word is offered once, and not all the time.
    fn new(half: &'a Half, is_pulsed: bool) -> Self {
        let mut simulator = Simulator::new(&half.machine);
        let (pins, clocks) = half.power_up();
        pins.into_iter().enumerate().for_each(|(pin, value)| simulator.set(pin, value));
        (0..clocks).for_each(|_| simulator.step());
        simulator.set(pin::RESET, Word::ZERO);
        // A state machine may need a moment to leave its first state.
        let wake = if is_pulsed { half.reset_lag() + 2 } else { 0 };
        (0..wake).for_each(|_| simulator.step());
        simulator.settle();
        let rests_valid =
            half.handshake.offer.is_some() && simulator.outputs(0)[pin::VALID].is_high();
        let mut started = Machine::clone(&half.machine).starting_in(&simulator.state());
        started.probes.clear();

        let mut builder = Builder::default();
        let word = builder.input("word", half.word_bits());
        let (was_taken, was_invalid) = (builder.register(false), builder.register(false));
        let offer = if is_pulsed { builder.not(was_taken) } else { HIGH };
        let pins = [vec![LOW], word, vec![offer], vec![HIGH], vec![HIGH], vec![LOW; 256]];
        let mut outputs = builder.instance(&started, &pins);
        builder.hold(was_taken, outputs[pin::READY][0], LOW);
        let is_invalid = builder.not(outputs[pin::VALID][0]);
        builder.hold(was_invalid, is_invalid, LOW);
        let counts = builder.or(was_invalid, constant(!rests_valid));
        outputs[pin::VALID][0] = builder.and(outputs[pin::VALID][0], counts);
        let machine = builder.finish(outputs.into_iter().map(|it| Signal::new("", it)).collect());
        Self { half, machine }
    }

    fn fields(&self) -> &[Signal] {
        &self.machine.outputs[pin::FIELDS..]
    }

    fn survey(&self) -> Survey {
        let mut simulator = Simulator::new(&self.machine);
        let mut words = random_words(self.half.word_bits(), Simulator::LANES, 1);
        words[0] = Word::ZERO;
        simulator.set_each(0, &words);
        let (mut survey, mut states) = (Survey::default(), HashSet::new());
        let (mut ever_valid, mut before) = (0, Vec::new());
        for clock in 0..MAX_CLOCKS {
            simulator.settle();
            let valid = simulator.lanes(self.machine.outputs[pin::VALID].nets[0]);
            if valid & !ever_valid != 0 {
                (survey.first_valid, ever_valid) = (Some(clock), ever_valid | valid);
            }
            let nets = self.fields().iter().flat_map(|it| &it.nets);
            let now: Vec<_> = nets.map(|&net| simulator.lanes(net)).collect();
            if std::mem::replace(&mut before, now) != before {
                survey.last_change = clock;
            }
            let state: Vec<_> =
                self.machine.registers.iter().map(|it| simulator.lanes(it.output)).collect();
            if !states.insert(state) {
                return Survey { is_final: true, ..survey };
            }
            simulator.clock();
        }
        survey
    }

    /// The latency at which words that come one to a clock get the results that they get alone.
    fn latency(&self) -> Option<u32> {
        let words = random_words(self.half.word_bits(), Simulator::LANES, 2);
        let mut alone = Simulator::new(&self.machine);
        let mut stream = alone.clone();
        alone.set_each(0, &words);
        (0..Core::SETTLING_CLOCKS).for_each(|_| alone.step());
        alone.settle();
        let results = |simulator: &Simulator<'_>, lane| {
            let mut results = simulator.outputs(lane).split_off(pin::FIELDS);
            results[0].bits &= !self.half.bypassed;
            results
        };
        let alone: Vec<_> = (0..words.len()).map(|lane| results(&alone, lane)).collect();
        let mut streamed = Vec::new();
        for &word in words.iter().chain(&words) {
            stream.set(0, word);
            stream.settle();
            streamed.push(results(&stream, 0));
            stream.clock();
        }
        let is_constant = alone.iter().all(|it| *it == alone[0]);
        let latency = streamed.windows(alone.len()).position(|window| window == alone)?;
        // The first word after a reset may be treated apart, as a packet's header is.
        let mut first = Simulator::new(&self.machine);
        first.set_each(0, &words);
        (0..latency).for_each(|_| first.step());
        first.settle();
        let is_steady = (0..words.len()).all(|lane| results(&first, lane) == alone[lane]);
        (is_steady && !is_constant && latency < Core::SETTLING_CLOCKS as usize)
            .then_some(latency as u32)
    }

    fn harness(&self, capture: Capture, duration: u32) -> Result<Harness, DutError> {
        let mut builder = Builder::default();
        let restart = builder.input("rst_i", 1)[0];
        let word = builder.input("word", self.half.word_bits());
        let mut outputs = builder.instance(&self.machine, &[word]);
        let mut fields = outputs.split_off(pin::FIELDS);
        let done = builder.register(false);
        let (clocks, is_due) = match capture {
            Capture::Flowing(latency) => {
                for (bit, net) in (0..).zip(&mut fields[0]) {
                    let stages = if word::bit(self.half.bypassed, bit) { latency } else { 0 };
                    *net = (0..stages).fold(*net, |net, _| builder.delayed(net, LOW));
                }
                (latency, None)
            }
            Capture::FirstValid => {
                let clocks =
                    if duration <= BOARD_CLOCKS { BOARD_CLOCKS } else { duration + duration / 4 };
                (clocks + 1, Some(outputs[pin::VALID][0]))
            }
            Capture::At(clock) => {
                let counter = builder.counter(clock);
                let is_due = builder.equals(&counter, clock.into());
                let is_early = builder.not(is_due);
                builder.count(&counter, is_early, LOW);
                (clock + 1, Some(is_due))
            }
        };
        if let Some(is_due) = is_due {
            let keeps = builder.and_not(is_due, done);
            builder.hold(done, is_due, LOW);
            fields.iter_mut().flatten().for_each(|net| *net = builder.sampled(*net, keeps));
        }
        builder.restart_on(restart);
        let machine = builder.finish(fields.into_iter().map(|it| Signal::new("", it)).collect());
        let latency = is_due.is_none().then_some(clocks);
        let harness = Harness { machine, clocks, duration, latency };
        if clocks <= Core::SETTLING_CLOCKS {
            return Ok(harness);
        }
        let too_slow = DutError::TooSlow { module: self.half.name.clone(), most: BOARD_CLOCKS };
        let machine = unrolled(&harness.machine, clocks).ok_or(too_slow)?;
        Ok(Harness { machine, clocks: 0, latency: None, ..harness })
    }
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

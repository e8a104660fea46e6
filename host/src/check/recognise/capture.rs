//! Finds the moments at which a half may give the result of a single word.
//!
//! A half with a sequential fault may give it at another moment than it says. So there are several
//! to choose from, and a wrong word stays apart from a wrong moment. The choice excuses nothing: the
//! bench still holds the half to its interface.

use std::collections::HashSet;

use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::contract::{Capture, Moment, Start};
use crate::check::gates::{Builder, LOW, Machine, Net, Signal, Simulator};
use crate::check::verify::harness::{Harness, MAX_CLOCKS, driven, random_words};
use crate::design::Core;
use crate::error::DutError;

/// What some random words showed.
#[derive(Default)]
struct Survey {
    start: Start,
    first_valid: Option<u32>,
    /// The last clock at which each field changed.
    last_changes: Vec<u32>,
    /// Whether more clocks could show nothing new.
    is_final: bool,
}

impl Harness {
    /// The harnesses that may suit `half`, the likeliest first.
    pub fn candidates(half: &Half) -> Result<Vec<Self>, DutError> {
        let mut harnesses = captures(half).into_iter().map(|capture| Self::new(half, capture));
        let too_slow = DutError::TooSlow { module: half.name.clone(), most: MAX_CLOCKS };
        // Without the likeliest, another could only blame the half for being slow.
        let likeliest = harnesses.next().ok_or(too_slow)??;
        Ok([likeliest].into_iter().chain(harnesses.flatten()).collect())
    }
}

fn captures(half: &Half) -> Vec<Capture> {
    if half.machine.registers.is_empty() {
        return vec![Capture::default()];
    }
    let ports = &half.handshake;
    let starts = match ports.offer {
        _ if loads_in_reset(half) => &[Start::Reset][..],
        Some(_) => &[Start::Pulse, Start::Steady],
        None => &[Start::Steady],
    };
    let surveys: Vec<_> = starts.iter().map(|&start| Survey::of(half, start)).collect();
    let has_result = |survey: &Survey| match ports.valid {
        Some(_) => survey.first_valid.is_some(),
        None => survey.last_changes.iter().any(|&clock| clock > 0),
    };
    if !surveys.iter().any(|survey| survey.is_final || has_result(survey)) {
        return Vec::new();
    }
    let pipelined = |clocks| Capture { start: Start::Steady, when: Moment::Pipelined, clocks };
    let mut found = Vec::from_iter(latency(half, &driven(half, Start::Steady)).map(pipelined));
    for &Survey { start, first_valid, .. } in surveys.iter().filter(|_| ports.valid.is_some()) {
        found.extend(first_valid.map(|clocks| Capture { start, when: Moment::FirstValid, clocks }));
    }
    if !ports.is_timed || found.is_empty() {
        found.extend(surveys.iter().rev().filter_map(Survey::settled));
    }
    found
}

/// Whether the word gets in only while the reset is active, as with a button that loads switches.
fn loads_in_reset(half: &Half) -> bool {
    let is_word_read = |reset: Option<Net>| {
        let mut builder = Builder::default();
        let mut pins = builder.inputs_like(&half.machine.inputs);
        pins[pin::RESET][0] = reset.unwrap_or(pins[pin::RESET][0]);
        let fields = builder.instance(&half.machine, &pins).split_off(pin::FIELDS).concat();
        let machine = builder.finish(vec![Signal::new("", fields)]);
        let cone = machine.cone(machine.output_nets());
        machine.inputs[pin::WORD].nets.iter().any(|&net| cone[net])
    };
    half.handshake.reset.is_some() && !is_word_read(Some(LOW)) && is_word_read(None)
}

impl Survey {
    fn of(half: &Half, start: Start) -> Self {
        let machine = driven(half, start);
        let (mut simulator, fields) = (Simulator::new(&machine), &machine.outputs[pin::FIELDS..]);
        let mut words = random_words(half.word_bits(), Simulator::LANES, 1);
        words[0] = Word::ZERO;
        simulator.set_each(0, &words);
        let mut survey = Self { start, last_changes: vec![0; fields.len()], ..Self::default() };
        let (mut ever_valid, mut states) = (0, HashSet::new());
        let mut before = vec![Vec::new(); fields.len()];
        for clock in 0..MAX_CLOCKS {
            simulator.settle();
            let valid = simulator.lanes(machine.outputs[pin::VALID].nets[0]);
            if valid & !ever_valid != 0 {
                (survey.first_valid, ever_valid) = (Some(clock), ever_valid | valid);
            }
            for (index, field) in fields.iter().enumerate() {
                let now: Vec<_> = field.nets.iter().map(|&net| simulator.lanes(net)).collect();
                if now != before[index] {
                    (survey.last_changes[index], before[index]) = (clock, now);
                }
            }
            let state = machine.registers.iter().map(|register| simulator.lanes(register.output));
            if !states.insert(state.collect::<Vec<_>>()) {
                return Self { is_final: true, ..survey };
            }
            simulator.clock();
        }
        survey
    }

    /// `None` if the first field never settles. Any other that does not is left for the sweep to blame.
    fn settled(&self) -> Option<Capture> {
        let settles = |clock: &&u32| **clock < MAX_CLOCKS / 2;
        self.last_changes.first().filter(settles)?;
        let clocks = *self.last_changes.iter().filter(settles).max()?;
        Some(Capture { start: self.start, when: Moment::Settled, clocks })
    }
}

/// The latency at which words that come one to a clock get the results that they get alone.
fn latency(half: &Half, machine: &Machine) -> Option<u32> {
    let words = random_words(half.word_bits(), Simulator::LANES, 2);
    let results = |simulator: &Simulator<'_>, lane| {
        let mut results = simulator.outputs(lane).split_off(pin::FIELDS);
        results[0].bits &= !half.bypassed;
        results
    };
    let alone_after = |clocks: usize| {
        let mut simulator = Simulator::new(machine);
        simulator.set_each(0, &words);
        (0..clocks).for_each(|_| simulator.step());
        simulator.settle();
        (0..words.len()).map(|lane| results(&simulator, lane)).collect::<Vec<_>>()
    };
    let (most, mut stream, mut streamed) =
        (Core::SETTLING_CLOCKS as usize, Simulator::new(machine), Vec::new());
    for &word in words.iter().chain(&words) {
        stream.set(0, word);
        stream.settle();
        streamed.push(results(&stream, 0));
        stream.clock();
    }
    let alone = alone_after(most);
    let is_constant = alone.iter().all(|result| *result == alone[0]);
    let latency = streamed.windows(alone.len()).position(|window| window == alone)?;
    // The first word after a reset may be treated apart, as a packet's header is.
    (!is_constant && latency < most && alone_after(latency) == alone).then_some(latency as u32)
}

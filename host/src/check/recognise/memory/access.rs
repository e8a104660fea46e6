//! How a RAM is written and read. Names give the levels at rest; behaviour gives the rest.

use std::sync::Arc;

use crate::Word;
use crate::check::binding::{Control, Wiring};
use crate::check::circuit::{Circuit, Port};
use crate::check::gates::{Machine, POKE, POKED, STORED, Signal, Value};
use crate::check::verify::bench::Recorder;
use crate::code::word;

/// The clocks after which a write or a read has had every effect.
pub const SETTLING_CLOCKS: usize = 8;
/// The controls whose levels are tried in every combination.
const MOST_CONTROLS: usize = 7;
/// A RAM may clear itself after its reset, one word at each clock.
const MOST_CLEARING_CLOCKS: usize = 1 << 17;
/// In a large design that never gets ready, the wait ends after this many gates are simulated.
const MOST_CLEARING_WORK: usize = 1 << 29;
const MOST_WAITING_CLOCKS: usize = 64;
/// Two words that differ in many bits at any width.
const PROBES: [u128; 2] =
    [0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835, 0x61c8_8646_80b5_83ea_0c63_3f9f_a312_37c2];

/// A RAM with a few words, each of which can be seen and upset.
#[derive(Clone, Debug)]
pub struct Ram {
    pub circuit: Circuit,
    /// It starts out of reset, with zero in every word.
    pub machine: Arc<Machine>,
    pub data: Port,
    pub result: Port,
    pub addresses: Vec<Port>,
    pub byte_enable: Option<Port>,
    pub ready: Option<Port>,
    /// The address of each word, and the output that shows it.
    pub words: Vec<(u64, usize)>,
    /// Each input at rest.
    pub idle: Vec<Word>,
    /// The inputs that leave their rest for a write, and for a read.
    pub writes: Vec<Port>,
    pub reads: Vec<Port>,
    /// The clocks from a read to its result.
    pub latency: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Request {
    Idle,
    Read,
    /// The data, and the byte enables.
    Write(Word, Word),
    /// Replaces the stored bits.
    Upset(Word),
}

impl Ram {
    /// `circuit`, if it gives back what was written to it and stores more bits than that.
    pub fn of(circuit: &Circuit) -> Option<Self> {
        let stored = circuit.outputs.iter().find(|it| it.name.starts_with(STORED))?.width;
        let is_word = |it: &&Port| {
            !it.name.starts_with('$')
                && (3..stored).contains(&it.width)
                && !it.says().is_injection()
        };
        let shown = circuit.outputs.iter().filter(|it| it.name.starts_with(STORED));
        let poked = circuit.inputs.iter().find(|it| it.name == POKED)?;
        let reaches = |cone: &[bool], port: &Port| circuit.nets(port).iter().any(|&net| cone[net]);
        let written = circuit.machine.cone(shown.flat_map(|it| circuit.nets(it).to_vec()));
        let is_read = |it: &&Port| reaches(&circuit.machine.cone(circuit.nets(it).to_vec()), poked);
        let results: Vec<_> = circuit.outputs.iter().filter(is_word).filter(is_read).collect();
        let inputs = circuit.inputs.iter().filter(is_word).filter(|it| reaches(&written, it));
        let mut pairs: Vec<_> = inputs
            .flat_map(|data| results.iter().map(move |&result| (data, result)))
            .filter(|(data, result)| data.width == result.width)
            .collect();
        pairs.sort_by_key(|(data, result)| {
            (!data.says().is_data(), !result.says().is_data(), u32::MAX - data.width)
        });
        let mut rams = pairs.into_iter().filter_map(|(data, it)| Self::at_rest(circuit, data, it));
        let mut first = rams.next()?;
        // How it leaves its reset does not depend on which ports are taken for the data.
        first.power_up();
        let (machine, idle) = (first.machine.clone(), first.idle.clone());
        let others = rams.map(|it| Self { machine: machine.clone(), idle: idle.clone(), ..it });
        [first].into_iter().chain(others).find_map(Self::learn)
    }

    fn at_rest(circuit: &Circuit, data: &Port, result: &Port) -> Option<Self> {
        let others = || circuit.inputs.iter().filter(|it| *it != data && !it.name.starts_with('$'));
        let is_byte_enable = |it: &&Port| {
            it.width > 1
                && data.width.is_multiple_of(it.width)
                && !it.says().has("*addr *adr")
                && !it.says().is_injection()
                && it.says().has("be ben bwe we wen wea *byte *strb *strobe *mask sel")
        };
        let byte_enable = others().find(is_byte_enable).cloned();
        let shown = |(index, it): (usize, &Port)| {
            Some((it.name.strip_prefix(STORED)?.parse().ok()?, index))
        };
        let words: Vec<(u64, _)> = circuit.outputs.iter().enumerate().filter_map(shown).collect();
        let is_address = |it: &&Port| {
            let fits = it.width > words.last().map_or(0, |it| it.0.max(1).ilog2())
                && (it.width > 1 || it.says().has("*addr a"));
            fits && Some(*it) != byte_enable.as_ref()
                && !it.says().is_injection()
                && !it.says().is_data()
                && !it.says().has("*err *mask")
        };
        let level = |it: &Port| {
            let is_on = it.says().has("*ecc *scrub *correct *repair") && it.says().is_enable()
                || it.says().is_ready();
            if it.says().is_active_low() != is_on { word::ones(it.width) } else { Word::ZERO }
        };
        let is_ready = |it: &&Port| {
            it.width == 1
                && (it.says().is_ready() || it.says().has("stall wait"))
                && !it.says().has("*scrub")
        };
        let mut machine = Machine::clone(&circuit.machine);
        let signals =
            machine.inputs.iter().chain(&machine.outputs).filter(|it| !it.name.contains('$'));
        machine.probes = signals.cloned().collect::<Vec<Signal>>();
        let addresses: Vec<_> = others().filter(is_address).cloned().collect();
        (!addresses.is_empty()).then(|| Self {
            machine: machine.into(),
            data: data.clone(),
            result: result.clone(),
            ready: circuit.outputs.iter().find(is_ready).cloned(),
            idle: circuit.inputs.iter().map(level).collect(),
            circuit: circuit.clone(),
            writes: Vec::new(),
            reads: Vec::new(),
            latency: 0,
            addresses,
            byte_enable,
            words,
        })
    }

    pub fn reset(&self) -> Option<(Port, bool)> {
        Wiring::of(&self.circuit)
            .control(Control::Reset)
            .filter(|it| it.port.width == 1 && !it.port.name.starts_with('$'))
            .map(|it| (it.port.clone(), it.high))
    }

    /// Finds the fewest inputs that have to leave their rest for a write, and then for a read.
    fn learn(mut self) -> Option<Self> {
        let reset = self.reset();
        let is_free = |it: &&Port| {
            let is_setting = it.says().is_injection()
                || it.says().has("*ecc *scrub *correct *repair *err")
                || it.says().is_ready();
            it.width == 1
                && !it.name.starts_with('$')
                && !is_setting
                && !self.addresses.contains(it)
                && reset.as_ref().is_none_or(|reset| reset.0 != **it)
        };
        let free: Vec<_> =
            self.circuit.inputs.iter().filter(is_free).take(MOST_CONTROLS).cloned().collect();
        let subset = |set: u32| {
            (0..)
                .zip(&free)
                .filter(|(bit, _)| set >> bit & 1 == 1)
                .map(|it| it.1.clone())
                .collect::<Vec<_>>()
        };
        let mut subsets: Vec<_> = (0..1 << free.len()).map(subset).collect();
        subsets.sort_by_key(Vec::len);

        let stores = |ram: &Self, pins: &[Port]| {
            let ram = Self { writes: pins.into(), ..ram.clone() };
            ram.stored_after(PROBES[0].into()) != ram.stored_after(PROBES[1].into())
        };
        // An input such as `rw` may write at the level that its name gives for rest.
        for pin in subsets
            .iter()
            .find(|it| !stores(&self, it))?
            .iter()
            .filter(|_| stores(&self, &[]))
            .cloned()
            .collect::<Vec<_>>()
        {
            let index = self.input(&pin);
            self.idle[index] ^= 1;
        }
        subsets.iter().find(|it| stores(&self, it))?;
        // Outputs that show only while a read is asked for need a RAM that rests in a read.
        subsets.iter().filter(|it| it.len() <= 2 && !stores(&self, it)).find_map(|resting| {
            let mut ram = self.clone();
            resting.iter().for_each(|pin| ram.idle[self.input(pin)] ^= 1);
            let tried = if resting.is_empty() { &subsets[..] } else { &subsets[..=free.len()] };
            ram.writes = tried.iter().find(|it| stores(&ram, it))?.clone();
            ram.clear();
            tried.iter().filter(|it| !stores(&ram, it)).find_map(|pins| ram.reading_with(pins))
        })
    }

    fn reading_with(&self, pins: &[Port]) -> Option<Self> {
        let ram = Self { reads: pins.into(), ..self.clone() };
        let results = PROBES.map(|it| ram.results_after(ram.stored_after(it.into()).bits));
        let is_right = |clock: &usize| {
            (0..2).all(|it| {
                results[it][*clock][ram.output(&ram.result)].bits
                    == Word::from(PROBES[it]) & word::ones(ram.data.width)
            })
        };
        let varies = |clock: &usize| {
            results[0][*clock][ram.output(&ram.result)]
                != results[1][*clock][ram.output(&ram.result)]
        };
        let latency =
            (0..SETTLING_CLOCKS).find(is_right).or_else(|| (0..SETTLING_CLOCKS).find(varies))?;
        Some(Self { latency, ..ram })
    }

    fn power_up(&mut self) {
        let machine = self.machine.clone();
        let mut recorder = Recorder::new(&machine);
        if let Some((port, is_high)) = self.reset() {
            let index = self.input(&port);
            self.idle[index] = is_high.into();
            (0..SETTLING_CLOCKS).for_each(|_| drop(recorder.tick(self.idle.clone())));
            self.idle[index] = (!is_high).into();
        }
        (0..self.words.len())
            .for_each(|slot| drop(recorder.tick(self.inputs(Request::Upset(Word::ZERO), slot))));
        // A grant comes only with a request, and there is nothing to wait for then.
        let is_granted = self.ready.as_ref().is_some_and(|it| it.says().has("gnt"));
        let patience = MOST_CLEARING_CLOCKS.min(MOST_CLEARING_WORK / machine.size());
        for _ in 0..if is_granted { 0 } else { patience } {
            recorder.clocks.clear();
            if self.is_ready(&recorder.tick(self.idle.clone())) {
                break;
            }
        }
        self.machine = Machine::clone(&machine).starting_in(&recorder.simulator.state()).into();
    }

    fn clear(&mut self) {
        let machine = self.machine.clone();
        let mut recorder = Recorder::new(&machine);
        for slot in (0..self.words.len()).rev() {
            self.issue(&mut recorder, Request::Write(Word::ZERO, Word::MAX), slot);
            self.wait(&mut recorder, SETTLING_CLOCKS, 0);
        }
        self.machine = Machine::clone(&machine).starting_in(&recorder.simulator.state()).into();
    }

    pub fn input(&self, port: &Port) -> usize {
        self.circuit.inputs.iter().position(|it| it == port).unwrap_or_default()
    }

    pub fn output(&self, port: &Port) -> usize {
        self.circuit.outputs.iter().position(|it| it == port).unwrap_or_default()
    }

    /// The word on which the halves are tested. It is not at address 0, where the RAM rests.
    pub fn slot(&self) -> usize {
        self.words.len() - 1
    }

    pub fn inputs(&self, request: Request, slot: usize) -> Vec<Word> {
        let level = |(port, &idle): (&Port, &Word)| {
            let value = match request {
                Request::Upset(_) if port.name == POKE => Word::ONE << slot,
                Request::Upset(bits) if port.name == POKED => bits,
                Request::Upset(_) => idle,
                _ if self.addresses.contains(port) => self.words[slot].0.into(),
                Request::Write(data, _) if *port == self.data => data,
                Request::Write(_, bytes) if self.byte_enable.as_ref() == Some(port) => idle ^ bytes,
                Request::Write(..) if self.writes.contains(port) => !idle,
                Request::Read if self.reads.contains(port) => !idle,
                _ => idle,
            };
            value & word::ones(port.width)
        };
        self.circuit.inputs.iter().zip(&self.idle).map(level).collect()
    }

    fn is_ready(&self, outputs: &[Value]) -> bool {
        self.ready.as_ref().is_none_or(|it| {
            let is_busy = it.says().is_busy() || it.says().has("stall wait");
            outputs[self.output(it)].is_high() == (is_busy == it.says().is_active_low())
        })
    }

    /// Holds `request` until the RAM takes it.
    pub fn issue(&self, recorder: &mut Recorder<'_>, request: Request, slot: usize) {
        (0..MOST_WAITING_CLOCKS)
            .find(|_| self.is_ready(&recorder.tick(self.inputs(request, slot))));
    }

    pub fn wait(&self, recorder: &mut Recorder<'_>, clocks: usize, slot: usize) {
        (0..clocks).for_each(|_| drop(recorder.tick(self.inputs(Request::Idle, slot))));
    }

    /// Writes `data`, and waits until it is stored.
    pub fn write(&self, data: Word) -> Recorder<'_> {
        let mut recorder = Recorder::new(&self.machine);
        self.issue(&mut recorder, Request::Write(data, Word::MAX), self.slot());
        self.wait(&mut recorder, SETTLING_CLOCKS, self.slot());
        recorder
    }

    fn stored_after(&self, data: Word) -> Value {
        self.write(data).peek().outputs(0)[self.words[self.slot()].1]
    }

    /// Puts `stored` into a word and reads it. The read is taken `SETTLING_CLOCKS` before the end.
    pub fn read(&self, stored: Word) -> Recorder<'_> {
        let mut recorder = Recorder::new(&self.machine);
        recorder.tick(self.inputs(Request::Upset(stored), self.slot()));
        self.issue(&mut recorder, Request::Read, self.slot());
        self.wait(&mut recorder, SETTLING_CLOCKS - 1, self.slot());
        recorder
    }

    /// The outputs at each clock from a read of `stored` on.
    pub fn results_after(&self, stored: Word) -> Vec<Vec<Value>> {
        let clocks = self.read(stored).clocks;
        clocks[clocks.len() - SETTLING_CLOCKS..].iter().map(|it| it.outputs.clone()).collect()
    }
}

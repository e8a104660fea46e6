//! Writes and reads a RAM or a FIFO on the bench, by the rules of its handshake.

use super::{Drive, Flip, Home, Pins};
use crate::Word;
use crate::check::protocol::Claim;
use crate::check::verify::bench::{Bench, Clock, Transfer, Violation};
use crate::gates::{Arrays, Fetch, Machine, Store, Value};

/// The clocks after which a write or a read has had every effect.
pub const SETTLING_CLOCKS: usize = 8;

/// What happened at one clock, beside the pins that the bench records.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub drive: Drive,
    /// Whether the write, and the read, were taken.
    pub wrote: bool,
    pub read: bool,
    pub fetches: Vec<Fetch>,
    pub stores: Vec<Store>,
}

/// A clone goes on from the same moment.
#[derive(Clone)]
pub struct Driver<'a> {
    pub pins: &'a Pins,
    pub bench: Bench<'a>,
    /// One for each of the bench's clocks.
    pub cycles: Vec<Cycle>,
    /// The stored bits that were flipped, each with the clock before which that was done.
    pub flips: Vec<(usize, Flip)>,
    /// The clocks for which a request may go untaken.
    pub patience: usize,
    /// Whether to ask for a write or a read that the contract says to wait with.
    pub is_rude: bool,
    machine: &'a Machine,
    /// What has to stay on the inputs, and for how many more clocks.
    held: Drive,
    held_for: u32,
    /// The clocks since a request whose answer has not come.
    unanswered: Option<u32>,
    /// The clocks since an array was written.
    quiet: usize,
}

impl<'a> Driver<'a> {
    /// The memory after its reset at power-up, with nothing recorded.
    pub fn new(machine: &'a Machine, arrays: &Arrays, pins: &'a Pins) -> Self {
        let mut bench = Bench::new(machine);
        bench.recorder.simulator.attach(arrays.clone());
        // It may clear or scrub every word before it is ready.
        let patience = 1024 + 16 * arrays.list()[0].rows as usize;
        let (cycles, flips, is_rude, held, held_for, quiet, unanswered) = Default::default();
        let mut driver = Self {
            pins,
            bench,
            cycles,
            flips,
            patience,
            is_rude,
            machine,
            held,
            held_for,
            quiet,
            unanswered,
        };
        driver.reset(SETTLING_CLOCKS);
        driver
    }

    /// Resets for this many clocks, and waits until the memory is awake. Nothing stays recorded.
    pub fn reset(&mut self, clocks: usize) {
        (0..clocks).for_each(|_| self.tick(Drive { reset: true, ..Drive::default() }));
        for clock in 0.. {
            self.tick(Drive::default());
            let is_awake = self.is_awake(clock);
            self.restart();
            if is_awake {
                break;
            }
        }
    }

    /// The same memory at the same moment, under another contract for the same ports.
    pub fn with_pins<'b>(&self, pins: &'b Pins) -> Driver<'b>
    where
        'a: 'b,
    {
        Driver { pins, ..self.clone() }
    }

    /// Whether the memory is ready, or has cleared itself, this many clocks after a reset.
    pub fn is_awake(&self, clocks: usize) -> bool {
        let write = &self.pins.write;
        let is_ready = !write.ready.is_empty() && write.is_ready(self.outputs());
        let is_quiet = self.quiet >= SETTLING_CLOCKS && (write.ready.is_empty() || !write.waits);
        let longest = 256 + 4 * self.arrays().list()[0].rows as usize;
        clocks >= SETTLING_CLOCKS && (is_ready || is_quiet || clocks > longest)
    }

    /// Forgets the recorded clocks and what is owed. The memory keeps its state.
    pub fn restart(&mut self) {
        let mut bench = Bench::new(self.machine);
        std::mem::swap(&mut bench.recorder.simulator, &mut self.bench.recorder.simulator);
        (self.bench, self.cycles, self.flips) = (bench, Vec::new(), Vec::new());
    }

    pub fn arrays(&self) -> &Arrays {
        self.bench.recorder.simulator.arrays().expect("a driver attaches the arrays")
    }

    pub fn arrays_mut(&mut self) -> &mut Arrays {
        self.bench.recorder.simulator.arrays_mut().expect("a driver attaches the arrays")
    }

    /// Upsets the word that is kept in `home`.
    pub fn flip(&mut self, home: &Home, flip: Flip) {
        home.flip(self.arrays_mut(), flip.bits);
        self.flips.push((self.cycles.len(), flip));
    }

    pub fn clocks(&self) -> &[Clock] {
        &self.bench.recorder.clocks
    }

    /// The last clock.
    pub fn cycle(&self) -> &Cycle {
        &self.cycles[self.cycles.len() - 1]
    }

    pub fn outputs(&self) -> &[Value] {
        &self.clocks()[self.cycles.len() - 1].outputs
    }

    /// Gives one clock with as much of `wish` as the handshake permits.
    pub fn tick(&mut self, wish: Drive) {
        let (pins, mut drive) = (self.pins, self.pins.permitted(wish));
        let is_at_work = pins.contract.pause > 0 && self.unanswered.is_some();
        let is_held = (self.held_for > 0 || is_at_work) && !drive.reset;
        self.held_for = if is_held { self.held_for.saturating_sub(1) } else { 0 };
        if is_held {
            drive = self.held;
        } else if !self.is_rude
            && (drive.write && pins.write.waits || drive.read && pins.read.waits)
        {
            let before = self.peek(&Drive { scrub: drive.scrub, ..drive.resting() });
            drive.write &= !pins.write.waits || pins.write.is_ready(&before);
            drive.read &= !pins.read.waits || pins.read.is_ready(&before);
        }
        let outputs = self.bench.tick(pins.inputs(&drive));
        let wrote = drive.write && pins.write.is_ready(&outputs);
        let read = drive.read && !is_held && pins.read.is_ready(&outputs);
        if read && pins.contract.read.is_held {
            self.held = Drive { read: true, ..drive.resting() };
            self.held_for = pins.contract.read.latency;
        } else if wrote || read {
            (self.held, self.held_for) = (drive.resting(), pins.contract.pause);
        }
        if read || wrote && pins.contract.write.is_answered {
            self.unanswered = pins.valid.map(|_| 0);
        }
        self.unanswered
            .take_if(|_| drive.reset || pins.valid.is_some_and(|valid| valid.is_active(&outputs)));
        if let Some(clocks) = &mut self.unanswered {
            // A pause grows with an answer that is late, as after a correction.
            self.held_for +=
                u32::from(*clocks >= pins.contract.read.latency && pins.contract.pause > 0);
            *clocks += 1;
        }
        let Arrays { fetches, stores, .. } = self.arrays();
        let (fetches, stores) = (fetches.clone(), stores.clone());
        // With these the clocks can be repeated where there is no array.
        if let Some(clock) = self.bench.recorder.clocks.last_mut() {
            fetches.iter().for_each(|fetch| clock.inputs[fetch.input] = fetch.value.bits);
        }
        self.quiet = if stores.is_empty() { self.quiet + 1 } else { 0 };
        self.cycles.push(Cycle { drive, wrote, read, fetches, stores });
    }

    /// The outputs that `drive` would give before the next edge.
    pub fn peek(&mut self, drive: &Drive) -> Vec<Value> {
        let simulator = &mut self.bench.recorder.simulator;
        for (input, value) in self.pins.inputs(drive).into_iter().enumerate() {
            simulator.set(input, value);
        }
        simulator.settle();
        simulator.outputs(0)
    }

    /// What is left of `wish` after the last clock, if anything.
    pub fn untaken(&self, wish: Drive) -> Option<Drive> {
        let (wish, cycle) = (self.pins.permitted(wish), self.cycle());
        let (write, read) = (wish.write && !cycle.wrote, wish.read && !cycle.read);
        (write || read).then_some(Drive { write, read, ..wish.resting() })
    }

    /// Asks until `wish` is taken, and returns that clock.
    pub fn request(&mut self, mut wish: Drive) -> Option<usize> {
        for _ in 0..self.patience {
            self.tick(wish);
            match self.untaken(wish) {
                Some(rest) => wish = rest,
                None => return Some(self.cycles.len() - 1),
            }
        }
        None
    }

    /// Leaves the address and the data of `last` on the inputs, until it has had every effect.
    pub fn settle(&mut self, last: Drive) {
        (0..self.settling_clocks()).for_each(|_| self.tick(last.resting()));
    }

    /// A request by itself. It returns the clock at which that was taken.
    pub fn request_alone(&mut self, wish: Drive) -> Option<usize> {
        let taken = self.request(wish)?;
        self.settle(wish);
        Some(taken)
    }

    pub fn settling_clocks(&self) -> usize {
        let contract = &self.pins.contract;
        SETTLING_CLOCKS + (contract.read.latency + contract.pause) as usize
    }

    /// The data that the last run gave `latency` clocks after `clock`.
    pub fn result(&self, clock: usize, latency: u32) -> Option<Word> {
        let value = self.clocks().get(clock + latency as usize)?.outputs[self.pins.result];
        (value.unknown == 0).then_some(value.bits)
    }

    /// Holds the last clock to the first of `choices` that it meets, or else to the likeliest.
    /// With no choice, no result is owed.
    pub fn judge(&mut self, choices: Vec<Transfer>) {
        let outputs = self.outputs();
        let misses = |transfer: &Transfer| {
            let is_wrong = |output| transfer.wrong_bits(output, outputs) != 0;
            let mut expected = transfer.expected.iter().map(|expected| is_wrong(expected.output));
            (expected.next(), expected.any(|is_wrong| is_wrong))
        };
        if let Some(best) = choices.into_iter().min_by_key(misses) {
            self.bench.owe(best);
        }
        self.bench.judge(Claim::Delivered);
    }

    /// Fails if a handshake was `x` at the last clock.
    pub fn require_known_handshake(&mut self) {
        let pins = self.pins;
        let mut markers = pins.write.ready.iter().chain(&pins.read.ready).chain(&pins.valid);
        if let Some(marker) = markers.find(|marker| self.outputs()[marker.output].unknown != 0) {
            self.bench.fail(Violation::Unknown(marker.output));
        }
    }
}

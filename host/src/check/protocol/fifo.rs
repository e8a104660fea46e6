//! The monitor of an ECC FIFO: a reference queue, and the reads that are under way.

use std::collections::VecDeque;

use super::Breach;
use super::memory::{
    Audit, Cycle, Drive, Driver, Flip, Home, Monitor, Oracle, SETTLING_CLOCKS, Step, View,
};
use crate::Word;
use crate::check::contract::memory::Shows;
use crate::check::verify::bench::Violation;
use crate::code::word;

/// The clocks for which a FIFO may hide a word, or refuse one while it is empty.
const PATIENCE: u64 = 64;
/// A word with fewer than these ahead of it may go round the array, to registers at the output.
const OUTPUT_STAGES: usize = 2;

#[derive(Clone)]
pub struct Fifo<'a> {
    pub oracle: &'a Oracle<'a>,
    /// The words inside, the oldest first.
    pub inside: VecDeque<Item>,
    /// The word that was judged last.
    pub judged: Option<Item>,
    /// The most words that were inside at once.
    pub most_inside: usize,
    driver: Driver<'a>,
    /// The words that have been read, each with the clock at which it is due.
    leaving: VecDeque<(u64, Item)>,
    /// A write that has been offered, and so has to stay until it is taken.
    offer: Option<Step>,
    /// The outputs that show a word only as it is read.
    gated: Vec<usize>,
    was_showing: bool,
    now: u64,
    blind_until: u64,
    /// The last clock at which the handshake gave no reason to doubt it, and that of the last event.
    alive_at: u64,
    busy_at: u64,
    audit: Audit,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub view: View,
    /// The driver's clock at which it was written.
    pub clock: usize,
    /// The bits that are to be flipped as it lands.
    doom: Word,
    may_bypass: bool,
}

impl Item {
    fn views(&self) -> Vec<View> {
        [self.view].into_iter().chain(self.may_bypass.then(|| self.view.clean())).collect()
    }
}

impl<'a> Fifo<'a> {
    pub fn new(oracle: &'a Oracle<'a>) -> Self {
        let (memory, machine) = (oracle.memory, &oracle.memory.machine);
        let is_gated = |output: &usize| {
            let nets = &machine.outputs[*output].nets;
            memory.pins.read.strobes.iter().any(|&strobe| machine.passes_at_once(strobe, nets))
        };
        Self {
            oracle,
            inside: VecDeque::new(),
            judged: None,
            most_inside: 0,
            driver: memory.driver(),
            leaving: VecDeque::new(),
            offer: None,
            gated: (memory.field(0)..machine.outputs.len()).filter(is_gated).collect(),
            was_showing: false,
            now: 0,
            blind_until: 0,
            alive_at: 0,
            busy_at: 0,
            audit: Audit::default(),
        }
    }

    fn tick(&mut self, mut step: Step) {
        let pins = self.driver.pins;
        if let Some(offer) = self.offer.take().filter(|_| !step.drive.reset) {
            step = Step { drive: Drive { read: step.drive.read, ..offer.drive }, ..offer };
        }
        // With no output to say so, the writer has to know when to stop.
        step.drive.write &=
            !pins.write.ready.is_empty() || (self.inside.len() as u64) + 1 < pins.contract.depth;
        self.driver.tick(step.drive);
        self.now += 1;
        let cycle = self.driver.cycle().clone();
        if cycle.drive.reset {
            (self.inside, self.leaving, self.audit, self.was_showing) = Default::default();
            self.blind_until = self.now + self.oracle.memory.reset_lag() as u64;
            self.busy_at = self.now;
            return;
        }
        if cycle.wrote {
            self.inside.push_back(Item {
                view: View { data: Some(cycle.drive.data), error: Word::ZERO },
                clock: self.driver.cycles.len() - 1,
                doom: step.flip.map_or(Word::ZERO, |flip| flip.bits),
                may_bypass: self.inside.len() < OUTPUT_STAGES + usize::from(cycle.read),
            });
        } else if cycle.drive.write && !pins.write.waits {
            self.offer = Some(step);
        }
        if self.now > self.blind_until {
            self.judge(&cycle);
        }
        self.most_inside = self.most_inside.max(self.inside.len());
        self.upset(&cycle);
        self.audit(&cycle);
    }

    fn judge(&mut self, cycle: &Cycle) {
        let pins = self.driver.pins;
        self.driver.require_known_handshake();
        let has_word = pins.read.is_ready(self.driver.outputs());
        if has_word && self.inside.is_empty() {
            self.judged = None;
            return self.driver.judge(Vec::new());
        } else if self.was_showing && !has_word && !pins.read.waits {
            self.driver.bench.fail(Violation::Handshake(Breach::Withdrawn));
        }
        self.was_showing = has_word && !cycle.read;
        let latency = u64::from(pins.contract.read.latency);
        if cycle.read {
            self.leaving.extend(self.inside.pop_front().map(|item| (self.now + latency, item)));
        } else if has_word && latency == 0 && pins.valid.is_none() {
            self.show(self.inside.front().copied(), true);
        }
        let due = self.leaving.front().map(|(due, _)| *due);
        if pins.valid.map_or(due == Some(self.now), |valid| valid.is_active(self.driver.outputs()))
        {
            let item = self.leaving.pop_front().map(|(_, item)| item);
            item.inspect(|item| self.audit.read(self.oracle, 0, &item.views(), true));
            self.show(item, false);
        }
        let is_alive = if self.inside.is_empty() {
            pins.write.is_ready(self.driver.outputs())
        } else {
            has_word
        };
        if is_alive || cycle.read {
            self.alive_at = self.now;
        }
        if due.is_some_and(|due| self.now > due + PATIENCE) || self.now > self.alive_at + PATIENCE {
            let is_empty = self.inside.is_empty() && self.leaving.is_empty();
            self.driver.bench.fail(if is_empty { Violation::NeverReady } else { Violation::Lost });
        }
    }

    fn show(&mut self, item: Option<Item>, is_waiting: bool) {
        let views = item.iter().flat_map(Item::views);
        let mut choices: Vec<_> = views.map(|view| self.oracle.transfer(view)).collect();
        for expected in choices.iter_mut().flat_map(|transfer| &mut transfer.expected) {
            if is_waiting && self.gated.contains(&expected.output) {
                expected.mask = Word::ZERO;
            }
        }
        self.judged = item;
        self.driver.judge(choices);
    }

    /// Flips bits of the word that has just reached the array, before anything can read it.
    fn upset(&mut self, cycle: &Cycle) {
        let memory = self.oracle.memory;
        let written = (self.driver.cycles.len() - 1).checked_sub(memory.landing.delay);
        let mut recent = self.inside.iter_mut().rev().take(memory.landing.delay + 1);
        let Some(item) = recent.find(|item| Some(item.clock) == written && item.doom != 0) else {
            return;
        };
        let (home, bits) =
            (Home::of(cycle.stores.clone(), &memory.columns), std::mem::take(&mut item.doom));
        let codeword = item.view.data.map(|data| self.oracle.core.code.encode(data));
        if home.width() == memory.landing.home.width()
            && Some(home.get(self.driver.arrays())) == codeword
        {
            item.view.error = bits;
            self.driver.flip(&home, Flip { address: home.0[0].row.index, bits });
        }
    }

    fn audit(&mut self, cycle: &Cycle) {
        let pins = self.driver.pins;
        if cycle.wrote || cycle.read || !self.leaving.is_empty() {
            self.busy_at = self.now;
        }
        if self.now < self.busy_at + SETTLING_CLOCKS as u64 / 2 {
            return;
        }
        for (status, &output) in pins.contract.status.iter().zip(&pins.status) {
            let highest = word::ones(self.oracle.memory.circuit.outputs[output].width);
            let expected = Word::from(self.inside.len() as u64) & highest;
            let bits = self.driver.outputs()[output].bits ^ expected;
            if status.shows == Shows::Level && bits != 0 && !self.oracle.excused.contains(&output) {
                self.driver.bench.fail(Violation::Wrong { output, bits, expected });
            }
        }
        // A word may be decoded, and its error counted, long before it is read.
        if self.inside.is_empty() {
            self.audit.close(self.oracle, &mut self.driver);
        }
    }

    fn has_failed(&self) -> bool {
        self.driver.bench.failure().is_some()
    }
}

impl<'a> Monitor<'a> for Fifo<'a> {
    fn step(&mut self, step: &Step) {
        self.tick(*step);
        let mut clocks = 0;
        while self.driver.pins.permitted(step.drive).reset
            && !self.driver.is_awake(clocks)
            && !self.has_failed()
        {
            self.alive_at = self.now;
            self.tick(Step::default());
            clocks += 1;
        }
    }

    /// Reads every word that is inside.
    fn finish(&mut self) {
        let was_rude = std::mem::take(&mut self.driver.is_rude);
        let mut idle = 0;
        while idle < SETTLING_CLOCKS && !self.has_failed() {
            let read = !self.inside.is_empty() || self.offer.is_some();
            idle = if read || !self.leaving.is_empty() { 0 } else { idle + 1 };
            self.tick(Drive { read, ..Drive::default() }.into());
        }
        self.driver.is_rude = was_rude;
    }

    fn driver(&self) -> &Driver<'a> {
        &self.driver
    }

    fn driver_mut(&mut self) -> &mut Driver<'a> {
        &mut self.driver
    }
}

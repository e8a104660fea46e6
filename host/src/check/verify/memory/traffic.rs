//! Seeded random requests on a few addresses of a RAM, with upsets among them.

use std::collections::BTreeSet;

use super::{Campaign, Episode, Failing};
use crate::Word;
use crate::check::contract::memory::ReadDuringWrite;
use crate::check::explain::memory::{self as explain, Fault};
use crate::check::findings::Id;
use crate::check::protocol::memory::{Drive, Flip, Monitor, Ram, Step};

const EPISODE_STEPS: usize = 32;
const RESETS: usize = 24;

/// The chances of each event in one episode, in eighths.
pub(super) struct Mix {
    pub write: u8,
    pub read: u8,
    pub flip: u8,
    pub scrub: u8,
}

impl<'a> Campaign<'a> {
    pub(super) fn traffic(&mut self, mut ram: Ram<'a>) -> Result<(), Box<Fault>> {
        let mut clocks = 0;
        while clocks < self.budget {
            let (mut episode, addresses) = (Episode::from(&ram), self.few_addresses(&ram));
            let (start, mix) = (episode.start().driver().clone(), self.mix());
            // A word has to be at rest to be upset, and under heavy traffic it never is.
            for &address in &addresses {
                if self.random.bool() {
                    let flip = Some(Flip { address, bits: self.random_error() });
                    episode.play(Step { flip, drive: Drive::default() });
                }
            }
            for _ in 0..self.random.usize(2..=EPISODE_STEPS) {
                episode.play(self.random_step(&mix, &addresses));
            }
            ram = episode.mend().map_err(|failing| explain::ram(&failing))?;
            clocks += ram.driver().cycles.len();
            self.record(&start, ram.driver());
        }
        self.covered.push(format!("{} clocks of random traffic with upsets", self.budget));
        let contract = &self.oracle.memory.pins.contract;
        if contract.read_during_write == ReadDuringWrite::Undefined {
            self.findings
                .remark("a read in the clock of a write to its address is taken to be undefined");
        }
        if contract.resets.is_empty() || self.reported.contains(&Id::SurvivesReset) {
            return Ok(());
        }
        // A RAM that clears itself takes long over each reset.
        let resets = if contract.reset_clears {
            RESETS.min(2 + self.budget / contract.depth as usize)
        } else {
            RESETS
        };
        (0..resets).try_for_each(|_| self.reset_in_traffic(&ram))
    }

    fn reset_in_traffic(&mut self, ram: &Ram<'a>) -> Result<(), Box<Fault>> {
        let (mut episode, addresses) = (Episode::from(ram), self.few_addresses(ram));
        let mix = Mix { write: 2, read: 7, flip: 2, scrub: 0 };
        (0..self.random.usize(1..6)).for_each(|_| episode.play(self.random_step(&mix, &addresses)));
        episode.play(Drive { reset: true, ..Drive::default() });
        (0..self.random.usize(..8)).for_each(|_| episode.play(self.random_step(&mix, &addresses)));
        episode.mend().map(drop).map_err(|failing| explain::ram(&failing))
    }

    pub(super) fn mix(&mut self) -> Mix {
        let mut pick = |chances: &[u8]| chances[self.random.usize(..chances.len())];
        Mix {
            write: pick(&[1, 2, 4, 6]),
            read: pick(&[1, 4, 6, 8]),
            flip: pick(&[1, 4]),
            scrub: pick(&[0, 2, 8]),
        }
    }

    /// One to four, which are often neighbours or differ in one bit.
    fn few_addresses(&mut self, ram: &Ram<'_>) -> Vec<u64> {
        let depth = self.oracle.memory.pins.contract.depth;
        let first = self.random.u64(..depth);
        let mut addresses = vec![first];
        for _ in 0..self.random.usize(..4) {
            addresses.push(match self.random.u8(..3) {
                0 => (first + 1) % depth,
                1 => (first ^ 1 << self.random.u32(..=depth.ilog2())) % depth,
                _ => self.random.u64(..depth),
            });
        }
        addresses.retain(|&address| ram.map.home(address).is_some());
        if addresses.is_empty() { vec![0] } else { addresses }
    }

    /// The address and the data vary at idle clocks too.
    pub(super) fn random_step(&mut self, mix: &Mix, addresses: &[u64]) -> Step {
        let [write, read, flip, scrub, is_partial] = [mix.write, mix.read, mix.flip, mix.scrub, 4]
            .map(|chance| self.random.u8(..8) < chance);
        let [write_address, read_address, address] =
            [(); 3].map(|()| addresses[self.random.usize(..addresses.len())]);
        let kept_lanes = match self.random.u32(..2 * self.oracle.memory.pins.lane_count()) {
            _ if !is_partial => Word::ZERO,
            lane if lane % 2 == 0 => !(Word::ONE << (lane / 2)),
            _ => self.random_word(),
        };
        let data = self.random_word();
        let drive = Drive {
            write,
            read,
            write_address,
            read_address,
            data,
            kept_lanes,
            scrub,
            reset: false,
        };
        let flip = flip.then(|| Flip { address, bits: self.random_error() });
        Step { drive: self.oracle.memory.pins.permitted(drive), flip }
    }
}

impl<'a> Episode<Ram<'a>> {
    /// Reads each word that the arrays do not hold as they should, so that harm shows in the
    /// episode that did it.
    pub(super) fn read_back(mut self) -> Result<Ram<'a>, Box<Failing<Ram<'a>>>> {
        let ram = &self.now;
        let is_harmed = |&address: &u64| {
            ram.stored_error(address).is_some_and(|error| error != ram.view(address).error)
        };
        for address in self.touched().into_iter().filter(is_harmed).collect::<Vec<_>>() {
            self.play(Drive::read(address));
            self.settle();
        }
        self.finish()
    }

    /// Reads each word that was touched, and then leaves every word clean.
    pub(super) fn mend(mut self) -> Result<Ram<'a>, Box<Failing<Ram<'a>>>> {
        self.settle();
        self.touched().into_iter().for_each(|address| self.play(Drive::read(address)));
        if !self.now.damaged.is_empty() {
            self.settle();
            for address in self.now.damaged.clone() {
                self.play(Drive::write(
                    address,
                    Word::from(address) ^ Word::from(self.now.driver().cycles.len() as u64),
                ));
            }
        }
        self.settle();
        self.read_back()
    }

    /// The words that were written or upset, by the test or by the core itself.
    fn touched(&self) -> BTreeSet<u64> {
        let (ram, driver) = (&self.now, self.now.driver());
        let mut touched: BTreeSet<_> = driver.flips.iter().map(|(_, flip)| flip.address).collect();
        for cycle in &driver.cycles {
            touched.extend(cycle.wrote.then_some(cycle.drive.write_address));
            let changes = cycle.stores.iter().filter(|store| store.old != store.new);
            touched.extend(changes.flat_map(|store| ram.map.owners(store.row)));
        }
        touched.retain(|&address| ram.view(address).data.is_some());
        touched
    }
}

//! Every address of a RAM has to hold its own word.

use super::{Campaign, Episode};
use crate::Word;
use crate::check::explain::memory::{self as explain, Fault};
use crate::check::protocol::memory::{Drive, Driver, Flip, Home, Map, Ram, Step};
use crate::code::word;
use crate::gates::Store;
use crate::phrase::count;

/// A deeper RAM is tested at its two ends, and at each address with one bit set or clear.
const MOST_ADDRESSES: u64 = 1 << 16;
const FIRST_ERRORS: usize = 24;
const EPISODE_STEPS: usize = 256;

impl<'a> Campaign<'a> {
    /// It leaves a clean word at each address that it tests.
    pub(super) fn addresses(&mut self) -> Result<Ram<'a>, Box<Fault>> {
        let (depth, k) =
            (self.oracle.memory.pins.contract.depth, self.oracle.core.code.data_bits());
        let addresses = tested_addresses(depth);
        let mut ram = self.locate(&addresses)?;
        // Any two addresses get different words in one of these passes.
        for shift in (0..word::width((depth - 1).into()).max(1)).step_by(k as usize) {
            let noise = self.random_word();
            let write =
                |&address: &u64| Drive::write(address, Word::from(address >> shift) ^ noise).into();
            ram = walk(ram, addresses.iter().map(write))?;
            ram = walk(ram, addresses.iter().map(|&address| Drive::read(address).into()))?;
        }
        self.first_errors(&ram, &addresses)?;
        let mut steps = Vec::new();
        // Few words are damaged at a time, so that it stays plain which of them a counter has seen.
        for group in addresses.rchunks(32) {
            for &address in group {
                let flip = Some(Flip { address, bits: self.random_error() });
                steps.push(Step { drive: Drive::read(address), flip });
            }
            steps.extend(
                group.iter().map(|&address| Step::from(Drive::write(address, self.random_word()))),
            );
        }
        ram = walk(ram, steps)?;
        self.covered.push(match addresses.len() as u64 {
            all if all == depth => format!("all {depth} addresses"),
            some => format!("{some} of {}", count(depth, "address")),
        });
        if ram.map.is_folded() {
            self.findings.remark("the stored bits of a word depend on its address too");
        }
        Ok(ram)
    }

    /// One error among clean reads, each time as the first since power-up. A log may keep no other.
    fn first_errors(&mut self, ram: &Ram<'a>, addresses: &[u64]) -> Result<(), Box<Fault>> {
        for _ in 0..FIRST_ERRORS {
            let [before, address, after] =
                [(); 3].map(|()| addresses[self.random.usize(..addresses.len())]);
            let flip = Some(Flip { address, bits: self.random_error() });
            let upset = Step { drive: Drive::read(address), flip };
            walk(ram.clone(), [Drive::read(before).into(), upset, Drive::read(after).into()])?;
        }
        Ok(())
    }

    /// Writes each address by itself, and sees which bits of the arrays change.
    fn locate(&mut self, addresses: &[u64]) -> Result<Ram<'a>, Box<Fault>> {
        let (memory, code) = (self.oracle.memory, &self.oracle.core.code);
        let mut driver = memory.driver();
        for &address in addresses {
            let write = Drive::write(address, Word::ZERO);
            driver.restart();
            driver.request(write).ok_or_else(|| explain::never_ready(memory, &driver))?;
            (0..memory.landing.delay + 1).for_each(|_| driver.tick(write.resting()));
        }
        driver.settle(Drive::default());
        let (data, mut map) = (self.telling_word(), Map::default());
        for &address in addresses {
            driver.restart();
            let home = self.home_of(&mut driver, Drive::write(address, data));
            let Some(home) = home else {
                return Err(explain::homeless(memory, &driver, &map, address));
            };
            let fold = home.get(driver.arrays()) ^ code.encode(data);
            map.insert(address, home, fold);
        }
        driver.settle(Drive::default());
        Ok(Ram::new(self.oracle, driver, map, data))
    }

    /// A word whose codeword differs from that of zero in each array.
    fn telling_word(&mut self) -> Word {
        let (home, code) = (&self.oracle.memory.landing.home, &self.oracle.core.code);
        let parts_changed = |data: &Word| {
            let change = code.encode(*data) ^ code.encode(Word::ZERO);
            home.parts().filter(|(part, at)| change >> at & word::ones(part.width) != 0).count()
        };
        let words = (0..32).map(|_| self.random_word() & word::ones(code.data_bits()));
        words.max_by_key(parts_changed).unwrap_or_default()
    }

    /// `None` if no word of the arrays changes from zero to the data of `write`.
    fn home_of(&self, driver: &mut Driver<'_>, write: Drive) -> Option<Home> {
        let (memory, code) = (self.oracle.memory, &self.oracle.core.code);
        let change = code.encode(write.data) ^ code.encode(Word::ZERO);
        driver.request(write)?;
        for _ in 0..2 * driver.settling_clocks() {
            let stores = driver.cycles.iter().flat_map(|cycle| &cycle.stores);
            let stores: Vec<Store> =
                stores.filter(|store| store.old != store.new).copied().collect();
            // A scrubber may be at work on a row that no address reaches, in the same clock.
            let alone = stores.iter().map(|store| vec![*store]);
            for stores in [stores.clone()].into_iter().chain(alone) {
                let home = Home::of(stores.clone(), &memory.columns);
                let change_of = |row| {
                    stores
                        .iter()
                        .find(|store| store.row == row)
                        .map_or(Word::ZERO, |store| store.old ^ store.new)
                };
                if home.width() == code.code_bits() && home.gather(change_of) == change {
                    driver.tick(write.resting());
                    return Some(home);
                }
            }
            driver.tick(write.resting());
        }
        None
    }
}

fn tested_addresses(depth: u64) -> Vec<u64> {
    if depth <= MOST_ADDRESSES {
        return (0..depth).collect();
    }
    let ends = (0..MOST_ADDRESSES / 4).flat_map(|offset| [offset, depth - 1 - offset]);
    let bits = (0..=(depth - 1).ilog2()).flat_map(|bit| [1 << bit, (depth - 1) & !(1 << bit)]);
    std::collections::BTreeSet::from_iter(ends.chain(bits)).into_iter().collect()
}

/// Plays `steps` in episodes.
pub(super) fn walk(
    mut ram: Ram<'_>,
    steps: impl IntoIterator<Item = Step>,
) -> Result<Ram<'_>, Box<Fault>> {
    let mut steps = steps.into_iter().peekable();
    while steps.peek().is_some() {
        let mut episode = Episode::from(&ram);
        steps.by_ref().take(EPISODE_STEPS).for_each(|step| episode.play(step));
        episode.settle();
        ram = episode.read_back().map_err(|failing| explain::ram(&failing))?;
    }
    Ok(ram)
}

//! Why a RAM failed. What its arrays hold tells a wrong write from a wrong read.

use super::{Cause, Fault, Scene, fault, fault_of, markers, not_taken};
use crate::Word;
use crate::check::findings::Id;
use crate::check::protocol::memory::{BoundMemory, Cycle, Driver, Map, Monitor, Ram};
use crate::check::verify::bench::{Failure, Violation};
use crate::check::verify::memory::Failing;
use crate::phrase::{count, list, shorten};

/// A read that gave a wrong result.
struct WrongRead<'a, 'b> {
    scene: Scene<'b>,
    failing: &'b Failing<Ram<'a>>,
    address: u64,
    /// The clock at which it was taken.
    clock: usize,
}

pub fn ram(failing: &Failing<Ram<'_>>) -> Box<Fault> {
    let (ram, memory) = (&failing.end, failing.end.oracle.memory);
    let scene = Scene { memory, driver: ram.driver(), failure: failing.failure };
    let cause = match (handshake(&scene), &ram.judged) {
        (Some(cause), _) => cause,
        (None, read) => {
            let view = read.iter().flat_map(|read| &read.views).next().copied().unwrap_or_default();
            let (address, clock) = read.as_ref().map_or((0, 0), |read| (read.address, read.clock));
            let plain = scene.plain_cause(ram.oracle, read.as_ref().map(|read| read.clock), view);
            plain.unwrap_or_else(|| WrongRead { scene, failing, address, clock }.cause())
        }
    };
    fault_of(memory, failing, cause)
}

fn handshake(scene: &Scene<'_>) -> Option<Cause> {
    let (memory, pins, story) = (scene.memory, &scene.memory.pins, scene.story());
    let valid = markers(memory, pins.valid.as_slice());
    let requests = scene.driver.cycles.iter().filter(|cycle| cycle.read || cycle.wrote).count();
    Some(match scene.failure.violation {
        Violation::NeverReady => match scene.driver.cycle().drive.read {
            true => not_taken(memory, &pins.read.ready, "read"),
            false => not_taken(memory, &pins.write.ready, "write"),
        },
        Violation::Extra if scene.has_reset() => (
            Id::SurvivesReset,
            format!("a reset does not stop a read that is under way: {story}{valid} rises"),
        ),
        Violation::Extra => {
            (Id::WordRepeated, format!("{story}{valid} marks a result that no read asked for"))
        }
        Violation::Lost if requests == 1 => {
            (Id::ValidNever, format!("{story}{valid} never marks the result"))
        }
        Violation::Lost => {
            (Id::WordLost, format!("a request gets no result: {story}{valid} marks too few"))
        }
        _ => return None,
    })
}

impl WrongRead<'_, '_> {
    fn cause(&self) -> Cause {
        let (id, headline) = if self.is_intact() { self.of_read() } else { self.of_store() };
        (id, format!("{headline}: {}{}", self.scene.story(), self.scene.symptom()))
    }

    /// Whether the arrays hold the right word, now or once a write under way has landed.
    fn is_intact(&self) -> bool {
        let is_right = |ram: &Ram<'_>| {
            ram.stored_error(self.address)
                .is_none_or(|error| error == 0 || error == ram.view(self.address).error)
        };
        let mut later = self.failing.end.clone();
        later.driver_mut().settle(self.scene.driver.cycle().drive);
        is_right(&self.failing.end) || is_right(&later)
    }

    fn of_read(&self) -> Cause {
        let (ram, scene) = (&self.failing.end, &self.scene);
        let (own, id) = (self.name(self.address), scene.id_for_output(Id::WrongRead));
        let is_timing = self.failing.passes_when_spaced();
        let last_write = self.writes(self.address).last().map(|(clock, _)| clock);
        if let Some(other) = self.fetched_instead().filter(|_| !is_timing) {
            return (
                Id::WrongAddress,
                format!("a read of address {own} fetches the word of address {}", self.name(other)),
            );
        }
        let gives_old = scene.failure.violation.output() == Some(scene.memory.field(0))
            && self.earlier_data(self.address).contains(&scene.got(scene.memory.field(0)));
        match last_write {
            Some(clock) if clock == self.clock => {
                (id, "a read goes wrong when it meets a write to its address".into())
            }
            Some(clock)
                if is_timing
                    && gives_old
                    && clock < self.clock
                    && scene.driver.flips.is_empty() =>
            {
                (Id::StaleRead, "a read just after a write still gives the old word".into())
            }
            _ if scene.has_reset() => (id, "a read goes wrong after a reset".into()),
            _ if ram.view(self.address).error.count_ones() == 2 => {
                (id, "a read does not report an uncorrectable word".into())
            }
            _ if is_timing => {
                (id, "a read is disturbed by what comes just before or after it".into())
            }
            _ => (
                id,
                format!("a read of address {own} is wrong, though the array holds the right word"),
            ),
        }
    }

    /// The word that the read ports were at, if none was at the one that was asked for.
    fn fetched_instead(&self) -> Option<u64> {
        let (ram, scene) = (&self.failing.end, &self.scene);
        let cycles = &scene.driver.cycles[self.clock..=scene.failure.clock];
        let rows = cycles.iter().flat_map(|cycle| &cycle.fetches).filter_map(|fetch| fetch.row);
        let owners: Vec<_> = rows.flat_map(|row| ram.map.owners(row)).copied().collect();
        let got = Some(scene.got(scene.memory.field(0)));
        let giver = owners.iter().find(|&&owner| ram.view(owner).data == got);
        giver.copied().filter(|_| !owners.contains(&self.address))
    }

    fn of_store(&self) -> Cause {
        let (ram, driver, own) = (&self.failing.end, self.scene.driver, self.name(self.address));
        let is_upset = driver.flips.iter().any(|(_, flip)| flip.address == self.address);
        let writes: Vec<_> = self.writes(self.address).map(|(_, cycle)| cycle).collect();
        let mut others = driver
            .flips
            .iter()
            .map(|(_, flip)| flip.address)
            .filter(|&other| other != self.address);
        let is_copy = |other: &u64| {
            self.earlier_data(*other).into_iter().any(|data| self.was_stored(*other, data))
        };
        if let Some(other) = others.find(is_copy) {
            return (
                Id::WrongRepair,
                format!("the repair of address {} is written to address {own}", self.name(other)),
            );
        }
        let is_old = |data: Word| {
            Some(data) != ram.view(self.address).data && self.was_stored(self.address, data)
        };
        let is_undone = is_upset
            && !writes.is_empty()
            && self.earlier_data(self.address).into_iter().any(is_old);
        if let Some(partial) = writes.iter().rfind(|cycle| cycle.drive.kept_lanes != 0) {
            let pins = &self.scene.memory.pins;
            let lanes = pins.lanes.unwrap_or(pins.data);
            let write = format!(
                "a write with `{}` at {:#x}",
                self.scene.memory.circuit.inputs[lanes],
                pins.inputs(&partial.drive)[lanes]
            );
            let is_timing = self.failing.passes_when_spaced();
            return (
                Id::ByteEnable,
                match (is_timing, is_upset) {
                    (true, _) => {
                        format!("{write} goes wrong when another request comes close to it")
                    }
                    (false, true) => {
                        format!("{write} does not correct the old word before it merges")
                    }
                    (false, false) => format!("{write} leaves the word wrong"),
                },
            );
        }
        match (writes.is_empty(), is_upset) {
            _ if is_undone => {
                (Id::WriteLost, "a write is lost to the repair of the old word".into())
            }
            (false, _) if !driver.flips.is_empty() => (
                Id::WriteLost,
                "a write goes wrong when it meets the repair of an upset word".into(),
            ),
            (false, _) => {
                (Id::WriteLost, format!("a write to address {own} is not stored as it should be"))
            }
            (true, true) if ram.view(self.address).error.count_ones() == 2 => (
                Id::WrongRepair,
                "an uncorrectable word is written back, and no longer looks so".into(),
            ),
            (true, true) => {
                (Id::WrongRepair, format!("the repair of address {own} leaves the word wrong"))
            }
            (true, false) if !driver.flips.is_empty() => {
                (Id::WrongRepair, format!("the repair of another word overwrites address {own}"))
            }
            (true, false) => (
                Id::WrongAddress,
                format!("the word at address {own} changes, though nothing was written there"),
            ),
        }
    }

    /// Whether the word's own rows were changed to the codeword of `data`, as it is at `source`.
    fn was_stored(&self, source: u64, data: Word) -> bool {
        let ram = &self.failing.end;
        let Some(home) = ram.map.home(self.address) else { return false };
        self.scene.driver.cycles.iter().any(|cycle| {
            let store = |row| cycle.stores.iter().find(|store| store.row == row);
            let stored = home.gather(|row| store(row).map_or(Word::ZERO, |store| store.new));
            store(home.0[0].row).is_some()
                && [source, self.address].iter().any(|&at| stored == ram.codeword(at, data))
        })
    }

    /// What a word has held in this run.
    fn earlier_data(&self, address: u64) -> Vec<Word> {
        let written = self.writes(address).map(|(_, cycle)| cycle.drive.data);
        self.failing.start.view(address).data.into_iter().chain(written).collect()
    }

    fn writes(&self, address: u64) -> impl Iterator<Item = (usize, &Cycle)> {
        let cycles = self.scene.driver.cycles.iter().enumerate();
        cycles.filter(move |(_, cycle)| cycle.wrote && cycle.drive.write_address == address)
    }

    fn name(&self, index: u64) -> String {
        format!("{:#x}", self.scene.memory.pins.contract.address(index))
    }
}

/// The write to `address` that `driver` has just made changed no word of its own.
pub fn homeless(memory: &BoundMemory, driver: &Driver<'_>, map: &Map, address: u64) -> Box<Fault> {
    let contract = &memory.pins.contract;
    let (own, rows) = (contract.address(address), memory.arrays.list()[0].rows);
    let port = &memory.circuit.inputs[memory.pins.write.address.unwrap_or(memory.pins.data)];
    let taken = driver.cycles.iter().position(|cycle| cycle.wrote).unwrap_or(0);
    let stores =
        driver.cycles.get(taken + memory.landing.delay).map_or(&[][..], |cycle| &cycle.stores);
    let sharer = stores.iter().find_map(|store| map.owners(store.row).first());
    let mut text = match sharer.map(|&other| contract.address(other)) {
        Some(other) if (own ^ other).is_power_of_two() => {
            format!(
                "addresses {other:#x} and {own:#x} share one word, so `{}` selects nothing",
                port.slice((own ^ other).ilog2(), 1)
            )
        }
        Some(other) => format!("addresses {other:#x} and {own:#x} share one word"),
        None if stores.is_empty() => format!("a write to address {own:#x} stores nothing"),
        None => format!("a write to address {own:#x} does not store its codeword"),
    };
    if address >= rows {
        text += &format!(
            ": `{port}` has {} addresses, and the array only {}",
            contract.depth,
            count(rows, "word")
        );
    }
    fault(memory, driver, (Id::WrongAddress, text))
}

/// The scrubber has been round, or has stopped, and has left some of the `upset` words as they were.
pub fn unscrubbed(ram: &Ram<'_>, upset: usize) -> Box<Fault> {
    let memory = ram.oracle.memory;
    let is_wrong = |address: &&u64| ram.stored_error(**address) != Some(ram.view(**address).error);
    let name = |&index: &u64| format!("{:#x}", memory.pins.contract.address(index));
    let cause = match ram.damaged.iter().find(is_wrong) {
        Some(address) => (
            Id::WrongRepair,
            format!(
                "with an error in every word, the scrubber leaves a wrong word at address {}",
                name(address)
            ),
        ),
        None if ram.damaged.len() == upset => {
            (Id::NotScrubbed, "the scrubber never repairs a word".into())
        }
        None => {
            let mut names: Vec<_> = ram.damaged.iter().map(name).collect();
            shorten(&mut names, 4, |more| format!("{more} more"));
            (
                Id::NotScrubbed,
                format!(
                    "the scrubber never repairs the {}",
                    list("word", names).replacen(' ', " at ", 1)
                ),
            )
        }
    };
    fault(memory, ram.driver(), cause)
}

/// A handshake went wrong while only the scrubber was at work.
pub fn while_scrubbing(ram: &Ram<'_>, failure: Failure) -> Box<Fault> {
    let scene = Scene { memory: ram.oracle.memory, driver: ram.driver(), failure };
    let (id, text) = handshake(&scene).unwrap_or_else(|| (Id::UnknownValue, scene.symptom()));
    fault(scene.memory, scene.driver, (id, format!("while the scrubber works, {text}")))
}

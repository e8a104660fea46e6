//! A scrubber has to repair the word that it read, give way to requests, and reach every address.

use super::addresses::walk;
use super::traffic::Mix;
use super::{Campaign, Episode};
use crate::check::explain::memory::{self as explain, Fault};
use crate::check::findings::Id;
use crate::check::protocol::memory::{Drive, Flip, Monitor, Patrol, Ram, Step};
use crate::phrase::count;

/// Gates times clocks, for the wait until it has been round: a few seconds.
const ROUND_WORK: usize = 200_000_000;
/// The clocks before a repair in which requests are aimed at it.
const LEAD: usize = 12;
const BURSTS: usize = 160;

impl<'a> Campaign<'a> {
    pub(super) fn scrubber(&mut self, ram: &Ram<'a>) -> Result<(), Box<Fault>> {
        if self.oracle.memory.pins.contract.scrubber.is_none() {
            return Ok(());
        }
        let has_met = self.meet_repair(ram)?;
        if self.reported.contains(&Id::NotScrubbed) {
            return Ok(());
        }
        let (depth, repaired) = (self.oracle.memory.pins.contract.depth, self.round(ram)?);
        if repaired == depth && has_met {
            self.covered.push("a whole round of the scrubber".into());
            return Ok(());
        }
        let item = format!("the scrubber of `{}`", self.oracle.memory.circuit.name);
        let why = format!(
            "{item} is too slow to be tested in full: it repaired {repaired} of {} in {} clocks. A shorter interval or a smaller depth would let it finish",
            count(depth, "word"),
            self.patience()
        );
        self.findings.leave_out(Id::TimingUntried, [format!("a whole round of {item}")], why);
        Ok(())
    }

    fn patience(&self) -> usize {
        ROUND_WORK / (self.oracle.memory.machine.size() + 500)
    }

    /// Aims short bursts of requests at the clocks around one repair. It returns whether it saw one.
    fn meet_repair(&mut self, ram: &Ram<'a>) -> Result<bool, Box<Fault>> {
        let Some(address) = self.next_on_patrol(ram) else { return Ok(false) };
        let flip = Flip { address, bits: self.plain_error() };
        let mut trial = ram.clone();
        trial.upset(flip);
        let has_stored = |ram: &Ram<'_>, _: &Patrol| {
            ram.driver().cycle().stores.iter().any(|store| store.old != store.new)
        };
        let Some(clocks) =
            patrol(&mut trial, &mut Patrol::default(), self.patience() / 4, has_stored)
        else {
            return Ok(false);
        };
        let (mut start, mut before) = (ram.clone(), Patrol::default());
        start.stop_audit();
        patrol(&mut start, &mut before, clocks.saturating_sub(LEAD), |_, _| false);

        let depth = self.oracle.memory.pins.contract.depth;
        let near = [address, address, (address + 1) % depth, (address + depth - 1) % depth];
        for burst in 0..BURSTS {
            let (mut episode, mut patrol) = (Episode::from(&start), before.clone());
            let mut flip = Some(if burst % 4 == 0 {
                flip
            } else {
                Flip { address, bits: self.random_error() }
            });
            // The first bursts are empty, and show the repair by itself.
            let first = self.random.usize(..LEAD + 2);
            let busy = first..first + if burst < BURSTS / 8 { 0 } else { self.random.usize(1..4) };
            for clock in 0..LEAD + 6 {
                let scrub = patrol.wants_input(episode.now.driver());
                let drive = match busy.contains(&clock) {
                    true => {
                        self.random_step(&Mix { write: 5, read: 5, flip: 0, scrub: 0 }, &near).drive
                    }
                    false => Drive::default(),
                };
                episode.play(Step { drive: Drive { scrub, ..drive }, flip: flip.take() });
                patrol.watch(episode.now.driver());
            }
            episode.mend().map_err(|failing| explain::ram(&failing))?;
        }
        Ok(true)
    }

    /// A word that the scrubber will soon come to.
    fn next_on_patrol(&self, ram: &Ram<'a>) -> Option<u64> {
        let (mut ram, mut seen) = (ram.clone(), Patrol::default());
        patrol(&mut ram, &mut seen, LEAD, |_, _| false);
        let owner = |ram: &Ram<'_>, patrol: &Patrol| {
            patrol.arrival.and_then(|row| ram.map.owners(row).first().copied())
        };
        patrol(&mut ram, &mut seen, self.patience() / 4, |ram, patrol| {
            owner(ram, patrol).is_some_and(|address| address != 0)
        })?;
        owner(&ram, &seen)
    }

    /// Upsets every word, and waits. It returns how many were repaired before the time was up.
    fn round(&mut self, ram: &Ram<'a>) -> Result<u64, Box<Fault>> {
        let (mut ram, mut seen) = (ram.clone(), Patrol::default());
        ram.stop_audit();
        for address in 0..self.oracle.memory.pins.contract.depth {
            ram.upset(Flip { address, bits: self.plain_error() });
        }
        let upset = ram.damaged.clone();
        // Its counter may run through more addresses than there are words.
        let rows = ram.driver().arrays().list()[0].rows.max(upset.len() as u64).next_power_of_two()
            as usize;
        let (mut left, mut moves_at_repair) = (upset.len(), 0);
        let is_over = patrol(&mut ram, &mut seen, self.patience(), |ram, patrol| {
            if std::mem::replace(&mut left, ram.damaged.len()) != left {
                moves_at_repair = patrol.moves;
            }
            left == 0 || patrol.is_stuck || patrol.moves > moves_at_repair + 4 * rows + 16
        });
        if let Some(failure) = ram.driver().bench.failure() {
            return Err(explain::while_scrubbing(&ram, failure));
        } else if is_over.is_some() && !ram.damaged.is_empty() {
            return Err(explain::unscrubbed(&ram, upset.len()));
        }
        let repaired = (upset.len() - ram.damaged.len()) as u64;
        if ram.damaged.is_empty() {
            walk(ram, upset.iter().map(|&address| Drive::read(address).into()))?;
        }
        Ok(repaired)
    }
}

/// Lets the scrubber work for at most `most` clocks. It returns after how many `is_done` held.
fn patrol(
    ram: &mut Ram<'_>,
    patrol: &mut Patrol,
    most: usize,
    mut is_done: impl FnMut(&Ram<'_>, &Patrol) -> bool,
) -> Option<usize> {
    for clock in 1..=most {
        if clock % 64 == 1 {
            ram.driver_mut().restart();
        }
        ram.step(&Drive { scrub: patrol.wants_input(ram.driver()), ..Drive::default() }.into());
        patrol.watch(ram.driver());
        if is_done(ram, patrol) || ram.driver().bench.failure().is_some() {
            return Some(clock);
        }
    }
    None
}

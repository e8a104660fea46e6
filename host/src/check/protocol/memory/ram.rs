//! The monitor of a RAM: a reference memory, and the reads that are under way.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use super::{
    Audit, Cycle, Drive, Driver, Flip, Home, Monitor, Oracle, SETTLING_CLOCKS, Step, View,
};
use crate::Word;
use crate::check::contract::memory::ReadDuringWrite;
use crate::check::verify::bench::Violation;
use crate::gates::{Pages, Row};

/// The clocks that a marked result may come after its latency.
const MOST_DELAY: u64 = 64;

/// Where each word is kept.
#[derive(Clone, Default)]
pub struct Map {
    homes: HashMap<u64, Home>,
    /// What each address adds to its codewords, if it is folded into the code.
    folds: HashMap<u64, Word>,
    owners: HashMap<Row, Vec<u64>>,
}

#[derive(Clone)]
pub struct Ram<'a> {
    pub oracle: &'a Oracle<'a>,
    pub map: Rc<Map>,
    /// The words that are not known to be clean.
    pub damaged: BTreeSet<u64>,
    /// The read that was judged last.
    pub judged: Option<Pending>,
    driver: Driver<'a>,
    entries: Pages<Entry>,
    pending: VecDeque<Pending>,
    now: u64,
    last_write: Option<u64>,
    writes_back: bool,
    /// The clock until which a reset is still on its way.
    blind_until: u64,
    /// `None` while the arrays may hold words that were never written.
    audit: Option<Audit>,
    /// The words that have been damaged since the last audit, and the clock of the last event.
    suspects: BTreeSet<u64>,
    busy_at: u64,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    view: View,
    written_at: u64,
    /// Whether the core has seen the error, so that a repair may be under way.
    was_fetched: bool,
    was_read: bool,
}

/// A read that has been taken, or the answer to a write.
#[derive(Clone)]
pub struct Pending {
    pub address: u64,
    /// The driver's clock at which it was taken.
    pub clock: usize,
    /// Each is a right result. The first is the word as it was then. A write has none.
    pub views: Vec<View>,
    due: u64,
    is_first: bool,
}

impl Map {
    pub fn insert(&mut self, address: u64, home: Home, fold: Word) {
        let mut rows: Vec<_> = home.0.iter().map(|part| part.row).collect();
        rows.dedup();
        rows.into_iter().for_each(|row| self.owners.entry(row).or_default().push(address));
        self.homes.insert(address, home);
        self.folds.insert(address, fold);
    }

    pub fn home(&self, address: u64) -> Option<&Home> {
        self.homes.get(&address)
    }

    /// The words that have bits in `row`.
    pub fn owners(&self, row: Row) -> &[u64] {
        self.owners.get(&row).map_or(&[], Vec::as_slice)
    }

    pub fn is_folded(&self) -> bool {
        self.folds.values().any(|fold| *fold != 0)
    }
}

impl<'a> Ram<'a> {
    /// Each word of `map` holds `data`.
    pub fn new(oracle: &'a Oracle<'a>, driver: Driver<'a>, map: Map, data: Word) -> Self {
        let (memory, depth) = (oracle.memory, driver.pins.contract.depth);
        let mut entries = Pages::filled(Entry::default(), depth);
        map.homes.keys().for_each(|&address| entries[address].view.data = Some(data));
        Self {
            audit: (map.homes.len() as u64 == depth).then(Audit::default),
            writes_back: super::writes_back(&memory.machine, &memory.arrays),
            map: map.into(),
            damaged: BTreeSet::new(),
            judged: None,
            pending: VecDeque::new(),
            now: MOST_DELAY,
            last_write: None,
            blind_until: 0,
            suspects: BTreeSet::new(),
            busy_at: MOST_DELAY,
            oracle,
            driver,
            entries,
        }
    }

    pub fn view(&self, address: u64) -> View {
        self.entries[address].view
    }

    /// The stored bits of a clean word.
    pub fn codeword(&self, address: u64, data: Word) -> Word {
        self.oracle.core.code.encode(data)
            ^ self.map.folds.get(&address).copied().unwrap_or_default()
    }

    /// The stored bits of a word that differ from those of its data.
    pub fn stored_error(&self, address: u64) -> Option<Word> {
        let stored = self.map.home(address)?.get(self.driver.arrays());
        Some(stored ^ self.codeword(address, self.view(address).data?))
    }

    pub fn upset(&mut self, flip: Flip) {
        let (address, map) = (flip.address, self.map.clone());
        let entry = self.entries[address];
        let is_at_rest = self.now >= entry.written_at + self.driver.settling_clocks() as u64
            && self.pending.iter().all(|read| read.address != address);
        let is_clean = entry.view.error == 0 && self.stored_error(address) == Some(Word::ZERO);
        if let Some(home) = map.home(address).filter(|_| is_at_rest && is_clean) {
            self.driver.flip(home, flip);
            let view = View { error: flip.bits, ..entry.view };
            self.entries[address] = Entry { view, was_fetched: false, was_read: false, ..entry };
            self.damaged.insert(address);
            self.suspects.insert(address);
        }
    }

    /// From now on, counters and logged addresses are not judged.
    pub fn stop_audit(&mut self) {
        self.audit = None;
    }

    fn tick(&mut self, wish: Drive) {
        self.driver.tick(wish);
        self.now += 1;
        let cycle = self.driver.cycle().clone();
        if cycle.drive.reset {
            return self.reset();
        }
        if cycle.read {
            self.start_read(cycle.drive.read_address);
        }
        if cycle.wrote {
            self.write(&cycle.drive);
        }
        if self.now > self.blind_until {
            self.judge();
        }
        self.follow_arrays(&cycle);
        self.audit(&cycle);
    }

    fn reset(&mut self) {
        let contract = &self.driver.pins.contract;
        self.pending.clear();
        self.blind_until = self.now + self.oracle.memory.reset_lag() as u64;
        self.audit = self.audit.take().filter(|_| !contract.reset_clears).map(|_| Audit::default());
        if contract.reset_clears {
            self.entries = Pages::filled(Entry::default(), contract.depth);
            self.damaged.clear();
        }
        // A write that is under way may or may not land.
        let recent = self.driver.cycles.iter().rev().take(self.driver.settling_clocks());
        for address in recent.filter(|cycle| cycle.wrote).map(|cycle| cycle.drive.write_address) {
            self.entries[address].view = View::default();
            self.damaged.insert(address);
            self.suspects.insert(address);
        }
    }

    fn start_read(&mut self, address: u64) {
        let entry = self.entries[address];
        let mut views = vec![entry.view];
        // The core may answer from a copy of its last write, or of a repair that is under way.
        let may_be_repaired =
            self.writes_back && entry.was_fetched && entry.view.error.count_ones() == 1;
        if entry.view.error != 0 && (may_be_repaired || self.last_write == Some(address)) {
            views.push(entry.view.clean());
        }
        if self.now <= entry.written_at + self.oracle.stale_clocks {
            views.push(View::default());
        }
        self.entries[address].was_read = true;
        self.owe(address, views, !entry.was_read);
    }

    fn owe(&mut self, address: u64, views: Vec<View>, is_first: bool) {
        let due = self.now + u64::from(self.driver.pins.contract.read.latency);
        let clock = self.driver.cycles.len() - 1;
        self.pending.push_back(Pending { address, clock, views, due, is_first });
    }

    fn write(&mut self, drive: &Drive) {
        let (pins, address) = (self.driver.pins, drive.write_address);
        let (old, kept) = (self.entries[address].view, pins.lane_bits(drive.kept_lanes));
        let view = match old.data {
            _ if kept == 0 => View { data: Some(drive.data), error: Word::ZERO },
            // The error stays until the word is seen to be clean: each lane may have its own code.
            Some(data) if old.error.count_ones() < 2 => {
                View { data: Some(data & kept | drive.data & !kept), ..old }
            }
            _ => View::default(),
        };
        self.entries[address] =
            Entry { view, written_at: self.now, was_fetched: true, was_read: true };
        if kept == 0 {
            self.damaged.remove(&address);
        } else if let Some(audit) = &mut self.audit {
            audit.unseen(&self.suspects);
        }
        self.last_write = Some(address);
        let (clock, now) = (self.driver.cycles.len() - 1, self.now);
        let is_undefined = pins.contract.read_during_write == ReadDuringWrite::Undefined;
        for read in
            self.pending.iter_mut().filter(|read| read.address == address && !read.views.is_empty())
        {
            if read.clock == clock || now < read.due {
                read.views.extend(if is_undefined {
                    [View::default(); 2]
                } else {
                    [view, view.clean()]
                });
            }
        }
        if pins.contract.write.is_answered {
            self.owe(address, Vec::new(), false);
        }
    }

    fn judge(&mut self) {
        self.driver.require_known_handshake();
        let due = self.pending.front().map(|read| read.due);
        let has_result = match self.driver.pins.valid {
            Some(valid) => valid.is_active(self.driver.outputs()),
            None => due == Some(self.now),
        };
        if !has_result {
            if due.is_some_and(|due| self.now > due + MOST_DELAY) {
                self.judged = self.pending.pop_front();
                self.driver.bench.fail(Violation::Lost);
            }
            return;
        }
        self.judged = self.pending.pop_front();
        let Some(Pending { address, views, is_first, .. }) = &self.judged else {
            return self.driver.judge(Vec::new());
        };
        if !views.is_empty() {
            self.driver.judge(views.iter().map(|&view| self.oracle.transfer(view)).collect());
            Audit::result(self.oracle, &mut self.driver, *address, views);
            self.audit
                .iter_mut()
                .for_each(|audit| audit.read(self.oracle, *address, views, *is_first));
        }
    }

    /// Notes which damaged words the core has looked at, and which it has repaired.
    fn follow_arrays(&mut self, cycle: &Cycle) {
        if self.damaged.is_empty() {
            return;
        }
        let map = self.map.clone();
        for &address in
            cycle.fetches.iter().filter_map(|fetch| fetch.row).flat_map(|row| map.owners(row))
        {
            if self.damaged.contains(&address) {
                self.entries[address].was_fetched = true;
            }
        }
        for &address in cycle.stores.iter().flat_map(|store| map.owners(store.row)) {
            if self.view(address).error != 0 && self.stored_error(address) == Some(Word::ZERO) {
                let view = self.view(address).clean();
                self.entries[address].view = view;
                self.damaged.remove(&address);
                let reads = self.pending.iter_mut().filter(|read| read.address == address);
                reads.filter(|read| !read.views.is_empty()).for_each(|read| read.views.push(view));
            }
        }
    }

    fn audit(&mut self, cycle: &Cycle) {
        let contract = &self.driver.pins.contract;
        let Some(audit) = self.audit.as_mut().filter(|_| !contract.status.is_empty()) else {
            return;
        };
        let is_always_read = contract.read.request.strobes.is_empty() || contract.read.is_held;
        let (read, write) = (&contract.read.request, &contract.write.request);
        let write_reads = cycle.wrote && read.strobes.iter().all(|own| write.strobes.contains(own));
        if contract.scrubber.is_some() || is_always_read || write_reads {
            audit.unseen(&self.suspects);
        }
        let has_changed = cycle.stores.iter().any(|store| store.old != store.new);
        if cycle.wrote || cycle.read || has_changed || !self.pending.is_empty() {
            self.busy_at = self.now;
        } else if self.now >= self.busy_at + SETTLING_CLOCKS as u64 / 2 {
            audit.close(self.oracle, &mut self.driver);
            if self.now >= self.busy_at + SETTLING_CLOCKS as u64 {
                self.suspects.clone_from(&self.damaged);
            }
        }
    }
}

impl<'a> Monitor<'a> for Ram<'a> {
    fn step(&mut self, step: &Step) {
        step.flip.inspect(|&flip| self.upset(flip));
        let (mut wish, mut clocks) = (Some(step.drive), 0);
        while let Some(drive) = wish.filter(|_| self.driver.bench.failure().is_none()) {
            self.tick(drive);
            clocks += 1;
            wish = self.driver.untaken(drive);
            if self.driver.pins.permitted(step.drive).reset && !self.driver.is_awake(clocks) {
                wish = Some(drive.resting());
            } else if clocks > self.driver.patience {
                self.driver.bench.fail(Violation::NeverReady);
            }
        }
    }

    fn finish(&mut self) {
        while !self.pending.is_empty() && self.driver.bench.failure().is_none() {
            self.tick(self.driver.cycle().drive.resting());
        }
    }

    fn driver(&self) -> &Driver<'a> {
        &self.driver
    }

    fn driver_mut(&mut self) -> &mut Driver<'a> {
        &mut self.driver
    }
}

//! Drives a scrubber's input, and follows it from row to row while the RAM is idle.

use super::{Driver, SETTLING_CLOCKS};
use crate::gates::Row;

#[derive(Clone, Default)]
pub struct Patrol {
    /// How often a read port has gone on to another row, and the row that one came to just now.
    pub moves: usize,
    pub arrival: Option<Row>,
    /// Whether the core has come back to an earlier state with no array changed, so that it
    /// will do nothing new.
    pub is_stuck: bool,
    /// For each read port, the last two rows. One that serves requests too goes to and fro.
    rows: Vec<[Option<Row>; 2]>,
    /// The clocks since the scrubber last moved or was pulsed.
    calm: usize,
    /// Brent's way to find a cycle: one state is kept, each for twice as long as the last.
    kept: (Vec<bool>, usize),
    age: usize,
    lifetime: usize,
}

impl Patrol {
    /// A pulse may start one step or a whole round, so the next waits until that is over.
    pub fn wants_input(&self, driver: &Driver<'_>) -> bool {
        let scrubber = driver.pins.contract.scrubber.as_ref();
        scrubber.is_some_and(|scrubber| !scrubber.is_pulsed || self.calm >= SETTLING_CLOCKS - 1)
    }

    /// Takes in the driver's last clock.
    pub fn watch(&mut self, driver: &Driver<'_>) {
        let cycle = driver.cycle();
        self.arrival = None;
        if self.rows.is_empty() {
            self.rows = cycle.fetches.iter().map(|fetch| [fetch.row; 2]).collect();
        }
        for (last, fetch) in self.rows.iter_mut().zip(&cycle.fetches) {
            if !last.contains(&fetch.row) {
                self.arrival = fetch.row;
            }
            if last[0] != fetch.row {
                *last = [fetch.row, last[0]];
            }
        }
        self.moves += usize::from(self.arrival.is_some());
        let is_active = self.arrival.is_some() || cycle.drive.scrub;
        self.calm = if is_active { 0 } else { (self.calm + 1).min(SETTLING_CLOCKS) };

        let state = (driver.bench.recorder.simulator.state(), self.calm);
        if cycle.stores.iter().any(|store| store.old != store.new) {
            (self.age, self.lifetime) = (0, 0);
        } else if self.lifetime > 0 && state == self.kept {
            self.is_stuck = true;
        }
        self.age += 1;
        if self.age > self.lifetime {
            (self.kept, self.age, self.lifetime) = (state, 0, self.lifetime * 2 + 1);
        }
    }
}

//! Error counters and logged addresses. Cores differ in what exactly they count, so each output
//! is held between what has surely happened and what may have.

use std::collections::BTreeSet;

use super::{Driver, Oracle, View};
use crate::Word;
use crate::check::contract::memory::{Shows, Status};
use crate::check::verify::bench::Violation;
use crate::code::word;

/// What has happened since the outputs were last looked at.
#[derive(Clone, Default)]
pub struct Audit {
    /// One for each of the contract's outputs, or none if that is not known.
    ledgers: Vec<Ledger>,
}

#[derive(Clone, Default)]
struct Ledger {
    value: Word,
    least: u64,
    most: u64,
    /// The words whose address it may have logged.
    addresses: BTreeSet<u64>,
    /// Whether it may have logged an address before.
    is_taken: bool,
}

impl Audit {
    /// A read of word `address` has given one of `views`. `is_first` for the first read of an upset.
    pub fn read(&mut self, oracle: &Oracle<'_>, address: u64, views: &[View], is_first: bool) {
        for (ledger, status) in self.ledgers.iter_mut().zip(&oracle.memory.pins.contract.status) {
            let covers = |view: &View| status.errors.covers(view.error.count_ones());
            if is_first && views.iter().all(|view| covers(view) && oracle.is_plain(view.error)) {
                ledger.least += 1;
                if status.shows == Shows::LastAddress {
                    ledger.addresses.clear();
                }
            }
            if views.iter().any(|view| covers(view) || view.data.is_none()) {
                ledger.most += 1;
                ledger.addresses.insert(address);
            }
        }
    }

    /// The core may have come upon errors by itself, in these words, at one clock.
    pub fn unseen(&mut self, addresses: &BTreeSet<u64>) {
        for ledger in self.ledgers.iter_mut().filter(|_| !addresses.is_empty()) {
            ledger.most += 2;
            ledger.addresses.extend(addresses);
        }
    }

    /// Judges each output of the last clock, at which the memory is at rest, and starts anew.
    pub fn close(&mut self, oracle: &Oracle<'_>, driver: &mut Driver<'_>) {
        let pins = driver.pins;
        let mut ledgers = Vec::new();
        for (index, (status, &output)) in pins.contract.status.iter().zip(&pins.status).enumerate()
        {
            let (got, old) = (driver.outputs()[output], self.ledgers.get(index));
            let expected = old.and_then(|old| old.instead_of(got.bits, status, output, oracle));
            if let Some(expected) = expected.filter(|_| !oracle.excused.contains(&output)) {
                driver.bench.fail(Violation::Wrong { output, bits: got.bits ^ expected, expected });
            }
            // Before it was filled, a RAM of zeros had errors if zero is no codeword.
            let may_have_logged = got.bits != 0 || oracle.core.code.encode(Word::ZERO) != 0;
            let is_taken = old.map_or(may_have_logged, |old| old.is_taken || old.most > 0);
            ledgers.push(Ledger { value: got.bits, is_taken, ..Ledger::default() });
        }
        self.ledgers = ledgers;
    }

    /// The outputs that give the address of a result have to, at the last clock.
    pub fn result(oracle: &Oracle<'_>, driver: &mut Driver<'_>, address: u64, views: &[View]) {
        let pins = driver.pins;
        for (status, &output) in pins.contract.status.iter().zip(&pins.status) {
            let is_due = |view: &View| {
                status.errors.covers(view.error.count_ones()) && oracle.is_plain(view.error)
            };
            let expected = Word::from(pins.contract.address(address));
            let bits = driver.outputs()[output].bits ^ expected;
            let is_judged = status.shows == Shows::ReadAddress && !oracle.excused.contains(&output);
            if is_judged && bits != 0 && views.iter().all(is_due) {
                driver.bench.fail(Violation::Wrong { output, bits, expected });
            }
        }
    }
}

impl Ledger {
    /// A value that would be right, if `got` is wrong.
    fn instead_of(
        &self,
        got: Word,
        status: &Status,
        output: usize,
        oracle: &Oracle<'_>,
    ) -> Option<Word> {
        let highest = word::ones(oracle.memory.circuit.outputs[output].width);
        let address = |&index: &u64| Word::from(oracle.memory.pins.contract.address(index));
        match status.shows {
            Shows::Count => {
                let lowest = self.value + Word::from(self.least);
                let wraps =
                    got.wrapping_sub(lowest) & highest <= Word::from(self.most - self.least);
                let stops = got == highest && self.value + Word::from(self.most) >= highest;
                (!wraps && !stops).then_some(lowest.min(highest))
            }
            Shows::LoggedAddress | Shows::LastAddress => {
                let may_stay =
                    self.least == 0 || status.shows == Shows::LoggedAddress && self.is_taken;
                let is_right = may_stay && got == self.value
                    || self.addresses.iter().any(|own| address(own) == got);
                (!is_right).then(|| self.addresses.first().map_or(self.value, address))
            }
            Shows::ReadAddress | Shows::Level => None,
        }
    }
}

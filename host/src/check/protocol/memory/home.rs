//! Where in the arrays a word is kept. That is seen on their pins, as a write lands.

use std::ops::RangeInclusive;

use super::{Drive, Driver};
use crate::Word;
use crate::check::verify::harness::random_words;
use crate::code::word;
use crate::gates::{Array, Arrays, Machine, Row, Store};

/// Two words have the same check bits by chance, and these many do not.
const PROBES: usize = 6;

/// The stored bits of one word, from bit 0 up.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Home(pub Vec<Part>);

/// Neighbouring bits of one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    pub row: Row,
    pub low: u32,
    pub width: u32,
}

/// Where one write went.
#[derive(Clone, Debug)]
pub struct Landing {
    pub home: Home,
    /// The driver's clock at which it was all there, and how long after it was taken.
    pub clock: usize,
    pub delay: usize,
}

/// For each array, the bits of a row that the input `data` can reach. A tag is no part of a code.
pub fn data_columns(machine: &Machine, arrays: &Arrays, data: usize) -> Vec<Word> {
    let reached = machine.reach(machine.inputs[data].nets.iter().copied());
    let columns = |array: &Array| {
        let of_port = |data: usize| {
            word::from_bits(machine.outputs[data].nets.iter().map(|&net| reached[net]))
        };
        array.writes.iter().fold(Word::ZERO, |all, port| all | of_port(port.data))
    };
    arrays.list().iter().map(columns).collect()
}

/// Whether what is read from an array can be written to one, as in a repair.
pub fn writes_back(machine: &Machine, arrays: &Arrays) -> bool {
    let reads = arrays.list().iter().flat_map(|array| &array.reads);
    let reached = machine.reach(reads.flat_map(|port| machine.inputs[port.data].nets.clone()));
    let writes = arrays.list().iter().flat_map(|array| &array.writes);
    writes.flat_map(|port| &machine.outputs[port.data].nets).any(|&net| reached[net])
}

impl Home {
    /// The bits of `stores` that are among `columns`.
    pub fn of(mut stores: Vec<Store>, columns: &[Word]) -> Self {
        stores.sort_by_key(|store| store.row.array);
        let mut parts = Vec::new();
        for Store { row, mask, .. } in stores {
            let bits: Vec<_> = word::set_bits(mask & columns[row.array]).collect();
            let runs = bits.chunk_by(|low, high| low + 1 == *high);
            parts.extend(runs.map(|run| Part { row, low: run[0], width: run.len() as u32 }));
        }
        Self(parts)
    }

    pub fn width(&self) -> u32 {
        self.0.iter().map(|part| part.width).sum()
    }

    /// Each part, with the bit of the word at which it starts.
    pub fn parts(&self) -> impl Iterator<Item = (Part, u32)> {
        self.0
            .iter()
            .scan(0, |next, &part| Some((part, std::mem::replace(next, *next + part.width))))
    }

    pub fn has(&self, row: Row) -> bool {
        self.0.iter().any(|part| part.row == row)
    }

    /// The word, if `contents` gives each row.
    pub fn gather(&self, contents: impl Fn(Row) -> Word) -> Word {
        let bits = |(part, at): (Part, u32)| {
            (contents(part.row) >> part.low & word::ones(part.width)) << at
        };
        self.parts().map(bits).fold(Word::ZERO, |all, bits| all | bits)
    }

    pub fn get(&self, arrays: &Arrays) -> Word {
        self.gather(|row| arrays.get(row))
    }

    pub fn flip(&self, arrays: &mut Arrays, bits: Word) {
        for (part, at) in self.parts() {
            arrays.flip(part.row, (bits >> at & word::ones(part.width)) << part.low);
        }
    }
}

impl Driver<'_> {
    /// The words that go into a FIFO before one that has to reach the array. The first few may
    /// go straight to registers at its output.
    pub fn words_ahead(&self) -> u64 {
        let contract = &self.pins.contract;
        if contract.is_fifo() { contract.depth.saturating_sub(2).min(2) } else { 0 }
    }

    /// Writes one word, and waits until it is stored. It returns the clocks of the request.
    pub fn put(&mut self, address: u64, data: Word) -> Option<RangeInclusive<usize>> {
        for _ in 0..self.words_ahead() {
            self.request_alone(Drive::write(address, Word::ZERO))?;
        }
        Some(self.cycles.len()..=self.request_alone(Drive::write(address, data))?)
    }

    /// Reads the word of [`Driver::put`]. It returns the clock at which that read was taken.
    pub fn take(&mut self, address: u64) -> Option<usize> {
        for _ in 0..self.words_ahead() {
            self.request_alone(Drive::read(address))?;
        }
        self.request_alone(Drive::read(address))
    }

    /// Where [`Driver::put`] would store a word: at the first write to each array that depends on it.
    pub fn landing(&self, address: u64, columns: &[Word]) -> Option<Landing> {
        let run = |data| {
            let mut driver = self.clone();
            let taken = driver.put(address, data).map_or(0, |clocks| *clocks.end());
            (driver.cycles, taken)
        };
        let (zero, taken) = run(Word::ZERO);
        let (mut found, mut last) = (Vec::<Store>::new(), 0);
        for data in [Word::MAX].into_iter().chain(random_words(Word::BITS, PROBES, 1)) {
            for (clock, (cycle, other)) in run(data).0.iter().zip(&zero).enumerate() {
                for store in &cycle.stores {
                    let differs = |own: &Store| own.row == store.row && own.new != store.new;
                    let is_new = found.iter().all(|known| known.row.array != store.row.array);
                    if is_new && other.stores.iter().any(differs) {
                        found.push(*store);
                        last = last.max(clock);
                    }
                }
            }
            if found.is_empty() || found.len() == columns.len() {
                break;
            }
        }
        let home = Home::of(found, columns);
        (home.width() > 0).then_some(Landing {
            home,
            clock: last,
            delay: last.saturating_sub(taken),
        })
    }
}

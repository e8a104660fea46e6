//! Long runs of 00 or FF, which is what a lost sector or an erased page leaves.
//!
//! Zeros are a codeword in every plain code, so no decoder sees them. Data may have such runs too, and
//! they are reported only when something is known to be wrong.

use std::cmp::Reverse;

use super::Damage;

/// Half of the smallest sector.
const SHORTEST: u64 = 256;
const MOST_LISTED: usize = 5;
/// Only one byte in this many is looked at, since a run has to cover one of them.
const PROBE_STEP: usize = SHORTEST as usize / 2;

#[derive(Clone, Copy, Default)]
struct Run {
    offset: u64,
    bytes: u64,
    value: u8,
}

pub struct Blanks {
    /// The run that the input so far ends in. It may be empty.
    open: Run,
    longest: Vec<Run>,
}

impl Blanks {
    pub fn starting_at(offset: u64) -> Self {
        Self { open: Run { offset, ..Run::default() }, longest: Vec::new() }
    }

    /// Takes the next bytes of the input.
    pub fn add(&mut self, bytes: &[u8]) {
        let start = self.open.offset + self.open.bytes;
        let mut done = run_length(bytes, self.open.value);
        self.open.bytes += done as u64;
        while done < bytes.len() {
            self.close();
            let mut probe = done + PROBE_STEP;
            while probe < bytes.len() && !matches!(bytes[probe], 0 | 0xff) {
                probe += PROBE_STEP;
            }
            // The last byte is always looked at, since its run may go on.
            let probe = probe.min(bytes.len() - 1);
            let value = if bytes[probe] == 0xff { 0xff } else { 0 };
            let mut first = probe + 1;
            while first > done && bytes[first - 1] == value {
                first -= 1;
            }
            done = probe + run_length(&bytes[probe..], value).max(1);
            self.open = Run { offset: start + first as u64, bytes: (done - first) as u64, value };
        }
    }

    #[inline]
    fn close(&mut self) {
        if self.open.bytes >= SHORTEST {
            self.longest.push(self.open);
            self.longest.sort_by_key(|run| Reverse(run.bytes));
            self.longest.truncate(MOST_LISTED);
        }
    }

    /// In the order of the input. `in_data` turns an offset there into one in the data.
    pub fn longest(&mut self, in_data: impl Fn(u64) -> u64) -> Vec<Damage> {
        self.close();
        self.longest.sort_by_key(|run| run.offset);
        let damage = |Run { offset, bytes, value }| Damage::Blank {
            offset,
            data_offset: in_data(offset),
            bytes,
            value,
        };
        self.longest.drain(..).map(damage).collect()
    }
}

/// How many of the first bytes are `value`.
fn run_length(bytes: &[u8], value: u8) -> usize {
    let (mut length, piece) = (0, [value; 32]);
    while bytes[length..].starts_with(&piece) {
        length += piece.len();
    }
    while length < bytes.len() && bytes[length] == value {
        length += 1;
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_long_run_is_found_however_the_input_is_cut_up() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let run = |_| vec![[0, 0xff, 7][random.usize(..3)]; random.usize(..400)];
            let input: Vec<u8> = (0..MOST_LISTED).flat_map(run).collect();
            let (mut expected, mut offset) = (Vec::new(), 0);
            for run in input.chunk_by(u8::eq) {
                let (bytes, value) = (run.len() as u64, run[0]);
                let blank = Damage::Blank { offset, data_offset: 0, bytes, value };
                expected.extend((bytes >= SHORTEST && value != 7).then_some(blank));
                offset += bytes;
            }
            let mut blanks = Blanks::starting_at(0);
            input.chunks(random.usize(1..700)).for_each(|piece| blanks.add(piece));
            assert_eq!(blanks.longest(|_| 0), expected);
        }
    }
}

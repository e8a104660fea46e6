//! Long runs of 00 or FF, which is what a lost sector or an erased page leaves.
//!
//! Zeros are a codeword in every plain code, so no decoder sees them. Data may have such runs too, and
//! they are reported only when something is known to be wrong.

use std::cmp::Reverse;

use super::Damage;

/// Half of the smallest sector.
const SHORTEST: u64 = 256;
const MOST_LISTED: usize = 5;
/// A run is longer than two pieces, so it reaches an end of each piece that it touches.
const PIECE_BYTES: usize = SHORTEST as usize / 2;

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
        for piece in bytes.chunks(PIECE_BYTES) {
            let Run { offset, bytes: so_far, value } = self.open;
            let end = offset + so_far + piece.len() as u64;
            if piece[0] == value && *piece == [value; PIECE_BYTES][..piece.len()] {
                self.open.bytes += piece.len() as u64;
                continue;
            }
            self.open.bytes += piece.iter().take_while(|&&byte| byte == value).count() as u64;
            self.close();
            let value = if piece.last() == Some(&0xff) { 0xff } else { 0 };
            let bytes = piece.iter().rev().take_while(|&&byte| byte == value).count() as u64;
            self.open = Run { offset: end - bytes, bytes, value };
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

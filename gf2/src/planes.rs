//! Interleaved words: a block has a *plane* for each bit of a codeword, the data bits first.
//!
//! One XOR of two planes does for a bit of all their words.

use std::array;

use crate::{Ones, to_bytes};

/// A plane is a whole number of these, which the processor takes at once.
pub const LANE_BYTES: usize = 64;

/// The same bit of 512 words.
type Lane = [u64; LANE_BYTES / 8];
type LaneBytes = [u8; LANE_BYTES];

/// The words of a block that were not clean.
#[derive(Default)]
pub struct PlaneCounts {
    /// Those that had one bit put right.
    pub corrected: u64,
    /// The others.
    pub uncorrectable: u64,
}

/// Encodes and corrects blocks in place.
pub struct PlaneCoder {
    plane_bytes: usize,
    data_planes: usize,
    /// For each check plane, the data planes that it covers.
    rows: Vec<Ones>,
    /// The check planes that are inverted.
    inverted: Ones,
    /// For each plane, the check planes that a flip in it upsets, as the bits of some bytes.
    columns: Vec<Vec<u8>>,
    syndromes: Vec<u8>,
}

impl PlaneCoder {
    /// Check plane *i* is the XOR of the data planes in `rows[i]`, inverted if `inverted` has *i*.
    pub fn new(plane_bytes: usize, data_planes: usize, rows: Vec<Ones>, inverted: Ones) -> Self {
        let column = |plane: usize| {
            let covers =
                |check: &usize| plane == data_planes + check || rows[*check].contains(&plane);
            to_bytes(&Vec::from_iter((0..rows.len()).filter(covers)), rows.len().div_ceil(8))
        };
        let columns = (0..data_planes + rows.len()).map(column).collect();
        Self { plane_bytes, data_planes, rows, inverted, columns, syndromes: Vec::new() }
    }

    /// Fills the check planes.
    pub fn encode(&self, block: &mut [u8]) {
        let (data, checks) = block.split_at_mut(self.data_planes * self.plane_bytes);
        checks.fill(0);
        self.add_parities(data, checks);
    }

    /// Puts right each word that has one error, in all planes.
    pub fn correct(&mut self, block: &mut [u8]) -> PlaneCounts {
        let (data, checks) = block.split_at(self.data_planes * self.plane_bytes);
        let mut syndromes = std::mem::take(&mut self.syndromes);
        checks.clone_into(&mut syndromes);
        self.add_parities(data, &mut syndromes);
        self.syndromes = syndromes;

        let (lanes, mut counts) = (self.plane_bytes / LANE_BYTES, PlaneCounts::default());
        let (block, syndromes) = (block.as_chunks_mut().0, self.syndromes.as_chunks().0);
        let mut matchers = Vec::new();
        for lane in 0..lanes {
            let syndrome_bit =
                |check: usize| syndromes.get(check * lanes + lane).map_or_else(Lane::default, load);
            let wrong = (0..self.rows.len())
                .map(syndrome_bit)
                .fold(Lane::default(), |a, b| zip(a, b, |a, b| a | b));
            if wrong == Lane::default() {
                continue;
            }
            matchers.clear();
            for first in (0..self.rows.len()).step_by(8) {
                matchers.push(Matcher::new(&array::from_fn(|bit| syndrome_bit(first + bit))));
            }
            let mut corrected = Lane::default();
            for (plane, column) in self.columns.iter().enumerate() {
                let parts =
                    matchers.iter().zip(column).map(|(matcher, &byte)| matcher.words_with(byte));
                let flips = parts.fold(wrong, |a, b| zip(a, b, |a, b| a & b));
                xor_into(&mut block[plane * lanes + lane], flips);
                corrected = zip(corrected, flips, |a, b| a | b);
            }
            counts.corrected += count(corrected);
            counts.uncorrectable += count(wrong) - count(corrected);
        }
        counts
    }

    /// XORs each check plane with the data planes that it covers.
    fn add_parities(&self, data: &[u8], checks: &mut [u8]) {
        let bytes = self.plane_bytes;
        for check in &self.inverted {
            checks[check * bytes..][..bytes].iter_mut().for_each(|byte| *byte = !*byte);
        }
        let plane = |index: usize| data[index * bytes..][..bytes].as_chunks::<LANE_BYTES>().0;
        for (row, sums) in self.rows.iter().zip(checks.chunks_mut(bytes)) {
            let sums = sums.as_chunks_mut().0;
            // Three at a time, to load and store the sums less often.
            let (triples, rest) = row.as_chunks::<3>();
            for triple in triples {
                let [a, b, c] = triple.map(plane);
                for (((sum, a), b), c) in sums.iter_mut().zip(a).zip(b).zip(c) {
                    xor_into(sum, zip(zip(load(a), load(b), |a, b| a ^ b), load(c), |a, b| a ^ b));
                }
            }
            for &index in rest {
                sums.iter_mut().zip(plane(index)).for_each(|(sum, lane)| xor_into(sum, load(lane)));
            }
        }
    }
}

/// For each half of a syndrome's byte and each of its values, the words that have it.
struct Matcher([[Lane; 16]; 2]);

impl Matcher {
    fn new(syndrome: &[Lane; 8]) -> Self {
        let mut halves = [[[u64::MAX; LANE_BYTES / 8]; 16]; 2];
        for (words, bits) in halves.iter_mut().zip(syndrome.chunks(4)) {
            for (place, &bit) in bits.iter().enumerate() {
                for value in 0..1 << place {
                    words[value | 1 << place] = zip(words[value], bit, |a, b| a & b);
                    words[value] = zip(words[value], bit, |a, b| a & !b);
                }
            }
        }
        Self(halves)
    }

    fn words_with(&self, syndrome: u8) -> Lane {
        let [low, high] = [syndrome & 15, syndrome >> 4].map(usize::from);
        zip(self.0[0][low], self.0[1][high], |a, b| a & b)
    }
}

#[inline(always)]
fn zip(one: Lane, other: Lane, operation: impl Fn(u64, u64) -> u64) -> Lane {
    array::from_fn(|index| operation(one[index], other[index]))
}

#[inline(always)]
fn load(bytes: &LaneBytes) -> Lane {
    array::from_fn(|index| u64::from_ne_bytes(bytes.as_chunks().0[index]))
}

#[inline(always)]
fn xor_into(bytes: &mut LaneBytes, lane: Lane) {
    for (bytes, bits) in bytes.as_chunks_mut().0.iter_mut().zip(lane) {
        *bytes = (u64::from_ne_bytes(*bytes) ^ bits).to_ne_bytes();
    }
}

fn count(lane: Lane) -> u64 {
    lane.iter().map(|bits| u64::from(bits.count_ones())).sum()
}

//! The errors that a decoder promises to handle, and what it owes for each.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Basis, Hex, is_default};
use crate::Word;
use crate::code::LinearCode;
use crate::code::word::{self, set_bits};

/// Each pattern is simulated, and is a term of the proof.
const MOST_PATTERNS: u64 = 60_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Promise {
    /// The most flipped bits that are corrected.
    pub corrects: u32,
    /// The most that raise a flag, wherever the code can tell them from an error that is corrected.
    pub detects: u32,
    /// Whether errors in two neighbouring bits are corrected too.
    #[serde(default, skip_serializing_if = "is_default")]
    pub adjacent: bool,
    /// The bits of each, if the code is several side by side. The promise then holds in each lane.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lanes: Vec<Hex>,
    #[serde(default)]
    pub basis: Basis,
}

/// What an error pattern asks of a decoder. Of several lanes, the one that is later here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ErrorClass {
    Clean,
    /// A flip of this bit.
    Single(u32),
    /// Several flips that are corrected.
    Corrected,
    /// Flips that are only reported.
    Detected,
    /// Nothing is promised.
    Beyond,
}

/// A promise, applied to a code.
#[derive(Clone, Debug)]
pub struct ErrorClasses {
    pub promise: Promise,
    syndromes: Vec<Word>,
    /// The syndromes that the decoder takes for an error that it corrects.
    correctable: HashSet<Word>,
}

impl Promise {
    pub const SINGLE_ERRORS: Self = Self {
        corrects: 1,
        detects: 1,
        adjacent: false,
        lanes: Vec::new(),
        basis: Basis::Structure,
    };

    /// Whether all errors of up to `weight` bits in `bits` are few enough to try.
    pub fn is_within_reach(bits: u32, weight: u32) -> bool {
        let choose = |count: u64, taken: u32| {
            count.saturating_mul(bits.saturating_sub(taken).into()) / u64::from(taken + 1)
        };
        weight <= 8 && (0..weight).fold(1, choose) <= MOST_PATTERNS
    }

    /// The patterns that are corrected in a word of `bits` bits, the lightest first.
    pub fn corrected(&self, bits: u32) -> Vec<Word> {
        let mut patterns: Vec<_> = (0..=self.corrects).flat_map(|it| of_weight(bits, it)).collect();
        if self.adjacent && self.corrects < 2 {
            patterns.extend((1..bits).map(|high| Word::new(0b11) << (high - 1)));
        }
        patterns
    }

    /// Two errors that it promises to correct, and that `code` cannot tell apart.
    pub fn clash(&self, code: &LinearCode) -> Option<(Word, Word)> {
        let mut seen = HashMap::new();
        self.corrected(code.code_bits()).into_iter().find_map(|error| {
            seen.insert(syndrome(code.syndromes(), error), error).map(|earlier| (earlier, error))
        })
    }

    /// As in "corrects 1 error and detects 2".
    pub fn describe(&self) -> String {
        let mut text = match self.corrects {
            0 => "corrects no error".to_owned(),
            count => format!("corrects {}", crate::phrase::count(count, "error")),
        };
        if self.adjacent {
            text += ", or 2 that are neighbours";
        }
        if self.detects > self.corrects {
            text += &format!(", and detects {}", self.detects);
        }
        if !self.lanes.is_empty() {
            text += &format!(", in each of {} lanes", self.lanes.len());
        }
        text
    }
}

impl ErrorClasses {
    pub fn new(promise: Promise, code: &LinearCode) -> Self {
        let syndromes = code.syndromes().to_vec();

        let corrected = promise.corrected(code.code_bits());
        let correctable = corrected.into_iter().map(|error| syndrome(&syndromes, error)).collect();
        Self { promise, syndromes, correctable }
    }

    /// The class of `error` for an output that watches one `lane`, or else all.
    pub fn of(&self, error: Word, lane: Option<usize>) -> ErrorClass {
        let lanes = &self.promise.lanes;
        match lane.and_then(|lane| lanes.get(lane)) {
            Some(bits) => self.in_one_lane(error & bits.0),
            None if lanes.is_empty() => self.in_one_lane(error),
            None => {
                let each = lanes.iter().map(|bits| self.in_one_lane(error & bits.0));
                match each.max().unwrap_or(ErrorClass::Clean) {
                    ErrorClass::Single(_) if error.count_ones() > 1 => ErrorClass::Corrected,
                    worst => worst,
                }
            }
        }
    }

    fn in_one_lane(&self, error: Word) -> ErrorClass {
        let Promise { corrects, detects, adjacent, .. } = self.promise;
        let is_pair = error != 0 && error >> error.trailing_zeros() == 0b11;
        let looks_correctable = || self.correctable.contains(&syndrome(&self.syndromes, error));
        match error.count_ones() {
            0 => ErrorClass::Clean,
            1 => ErrorClass::Single(error.trailing_zeros()),
            weight if weight <= corrects || adjacent && is_pair => ErrorClass::Corrected,
            weight if weight <= detects && !looks_correctable() => ErrorClass::Detected,
            _ => ErrorClass::Beyond,
        }
    }

    /// Every pattern in `bits` bits for which something is promised, the lightest first.
    pub fn patterns(&self, bits: u32) -> Vec<Word> {
        let Promise { corrects, detects, adjacent, .. } = self.promise;
        let heaviest = corrects.max(detects).max(1 + u32::from(adjacent));
        let all = (0..=heaviest).flat_map(|weight| of_weight(bits, weight));
        all.filter(|&error| self.of(error, None) != ErrorClass::Beyond).collect()
    }
}

fn syndrome(columns: &[Word], error: Word) -> Word {
    let column = |bit: u32| columns.get(bit as usize).copied().unwrap_or_default();
    set_bits(error).fold(Word::ZERO, |sum, bit| sum ^ column(bit))
}

/// Every word of `bits` bits with `weight` of them set, in rising order.
pub fn of_weight(bits: u32, weight: u32) -> impl Iterator<Item = Word> {
    let next = |&word: &Word| {
        // Gosper's hack: the lowest run of ones gives up its top bit, and the rest move down.
        let carried = word + (word & word.wrapping_neg());
        (word != 0).then(|| carried | (word ^ carried) >> (word.trailing_zeros() + 2))
    };
    std::iter::successors(Some(word::ones(weight)), next).take_while(move |word| word >> bits == 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Code;

    #[test]
    fn each_weight_has_its_number_of_patterns() {
        assert_eq!([0, 1, 2, 3, 9].map(|weight| of_weight(8, weight).count()), [1, 8, 28, 56, 0]);
    }

    #[test]
    fn a_flag_is_owed_only_where_the_code_can_tell() {
        let count = |code: Code| {
            let promise = Promise { detects: 2, ..Promise::SINGLE_ERRORS };
            ErrorClasses::new(promise, code.linear()).patterns(code.code_bits()).len()
        };
        assert_eq!([Code::Hamming7_4, Code::Secded8_4].map(count), [1 + 7, 1 + 8 + 28]);
    }

    #[test]
    fn a_code_of_distance_four_cannot_correct_two_errors() {
        let code = Code::Secded8_4.linear();
        assert_eq!(Promise::SINGLE_ERRORS.clash(code), None);
        assert!(Promise { corrects: 2, ..Promise::SINGLE_ERRORS }.clash(code).is_some());
    }
}

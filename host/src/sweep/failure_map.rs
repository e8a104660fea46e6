//! Which cases failed, by data word and flipped bit.

use std::collections::BTreeMap;

use crate::Word;

/// The failing cases of the smallest data words that have any.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FailureMap {
    /// By data word.
    pub words: BTreeMap<Word, FailedFlips>,
    /// Whether larger words failed too.
    pub is_cut: bool,
}

/// The errors with which one data word failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FailedFlips {
    /// With no bit flipped, in the encoder or in the decoder.
    pub none: bool,
    /// The bits with which it failed when only that one was flipped.
    pub singles: Word,
    /// With two or more bits flipped.
    pub several: bool,
}

impl FailureMap {
    /// Memory stays flat, and a page stays readable.
    const MOST_WORDS: usize = 32;

    pub(crate) fn mark(&mut self, data: Word, error: Word) {
        let flips = self.words.entry(data).or_default();
        match error.count_ones() {
            0 => flips.none = true,
            1 => flips.singles |= error,
            _ => flips.several = true,
        }
        if self.words.len() > Self::MOST_WORDS {
            self.words.pop_last();
            self.is_cut = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_words_stay_in_any_order() {
        let mut map = FailureMap::default();
        for error in [0b100_u32, 0b1, 0b11] {
            (0..100_u32).rev().for_each(|data| map.mark(data.into(), error.into()));
        }
        assert!(map.is_cut && map.words.keys().copied().eq((0..32_u32).map(Word::from)));
        let expected = FailedFlips { none: false, singles: Word::new(0b101), several: true };
        assert!(map.words.values().all(|flips| *flips == expected));
    }
}

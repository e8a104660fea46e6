//! What becomes of each class of error: how many patterns are corrected, detected or silently wrong.
//!
//! ```
//! use hamming_hil::Code;
//! use hamming_hil::code::profile::{self, ErrorClass};
//!
//! let triples = profile::count(Code::Secded72_64.linear(), ErrorClass::Bits(3));
//! assert_eq!((triples.patterns, triples.detected), (59_640, 14_336));
//! ```

use std::collections::HashMap;
use std::{fmt, iter};

use serde::{Serialize, Serializer};

use super::word::{self, Word};
use super::{LinearCode, Status};

const MOST_BITS: u32 = 4;
const LONGEST_RUN: u32 = 8;

/// A set of error patterns. It shows as `3` or `adjacent-2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ErrorClass {
    /// This many bits are flipped, anywhere in the codeword.
    Bits(u32),
    /// This many neighbouring bits are all flipped.
    Adjacent(u32),
}

impl ErrorClass {
    /// The classes of a profile, as far as they fit a codeword: 1 to 4 bits, and runs of 2 to 8.
    pub fn all(code_bits: u32) -> impl Iterator<Item = Self> {
        let anywhere = (1..=MOST_BITS.min(code_bits)).map(Self::Bits);
        anywhere.chain((2..=LONGEST_RUN.min(code_bits)).map(Self::Adjacent))
    }

    /// How many patterns it has in a codeword of `code_bits` bits.
    pub fn size(self, code_bits: u32) -> u64 {
        match self {
            Self::Bits(bits) => (0..bits).fold(1, |ways: u64, chosen| {
                ways * u64::from(code_bits.saturating_sub(chosen)) / u64::from(chosen + 1)
            }),
            Self::Adjacent(bits) => (code_bits + 1).saturating_sub(bits).into(),
        }
    }

    /// Each of those patterns, as the bits to flip, in rising order.
    pub fn patterns(self, code_bits: u32) -> impl Iterator<Item = Word> {
        let (Self::Bits(bits) | Self::Adjacent(bits)) = self;
        let next = move |&pattern: &Word| match self {
            _ if pattern == 0 => None,
            Self::Bits(_) => next_of_same_weight(pattern),
            Self::Adjacent(_) => pattern.checked_add(pattern),
        };
        iter::successors(Some(word::ones(bits)), next)
            .take_while(move |&pattern| word::width(pattern) <= code_bits)
    }
}

/// The top bit of the lowest run of ones moves up, and the rest of that run falls to bit 0.
fn next_of_same_weight(pattern: Word) -> Option<Word> {
    let lowest = pattern.trailing_zeros();
    let carried = pattern.checked_add(Word::ONE << lowest)?;
    Some(carried | (pattern ^ carried) >> 2 >> lowest)
}

impl fmt::Display for ErrorClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bits(bits) => write!(f, "{bits}"),
            Self::Adjacent(bits) => write!(f, "adjacent-{bits}"),
        }
    }
}

impl Serialize for ErrorClass {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// What a decoder made of one damaged word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    /// The data is right, and the word is not flagged as uncorrectable.
    Corrected,
    /// The word is flagged as uncorrectable, whatever the data is.
    Detected,
    /// The data is wrong, and the word is not flagged as uncorrectable.
    Silent,
}

impl Effect {
    /// The effect of a decoder's answer: its `status` and its `data`, for a word that held `sent`.
    pub fn of(status: Status, data: Word, sent: Word) -> Self {
        match status {
            Status::Uncorrectable => Self::Detected,
            _ if data == sent => Self::Corrected,
            _ => Self::Silent,
        }
    }
}

/// One row of a profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// The class.
    pub errors: ErrorClass,
    /// The sum of the next three.
    pub patterns: u64,
    /// Those with [`Effect::Corrected`].
    pub corrected: u64,
    /// Those with [`Effect::Detected`].
    pub detected: u64,
    /// Those with [`Effect::Silent`].
    pub silent: u64,
}

impl Counts {
    /// Counts the answers of any decoder to the patterns of `errors`.
    pub fn tally(errors: ErrorClass, effects: impl IntoIterator<Item = Effect>) -> Self {
        let mut counts = Self { errors, patterns: 0, corrected: 0, detected: 0, silent: 0 };
        effects.into_iter().for_each(|effect| counts.add(effect));
        counts
    }

    /// Counts one more pattern.
    pub fn add(&mut self, effect: Effect) {
        self.patterns += 1;
        match effect {
            Effect::Corrected => self.corrected += 1,
            Effect::Detected => self.detected += 1,
            Effect::Silent => self.silent += 1,
        }
    }
}

/// What a decoder says of the words that a dead memory or bus gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct StuckWords {
    /// The status of the word whose bits are all 0.
    pub all_zero: Status,
    /// The status of the word whose bits are all 1.
    pub all_one: Status,
}

impl StuckWords {
    /// The model's answers.
    pub fn of(code: &LinearCode) -> Self {
        Self { all_zero: code.decode(Word::ZERO).status, all_one: code.decode(Word::MAX).status }
    }
}

/// The profile of the model's decoder, which corrects one error and flags each other syndrome.
pub fn of(code: &LinearCode) -> Vec<Counts> {
    ErrorClass::all(code.code_bits()).map(|errors| count(code, errors)).collect()
}

/// One row of that profile. It is exact, and the same for every data word.
pub fn count(code: &LinearCode, errors: ErrorClass) -> Counts {
    match errors {
        ErrorClass::Bits(bits @ 2..) if code.distance() >= 3 => count_by_codewords(code, bits),
        _ => {
            let decode = |pattern| code.decode(code.offset() ^ pattern);
            let answers = errors.patterns(code.code_bits()).map(decode);
            Counts::tally(errors, answers.map(|got| Effect::of(got.status, got.data, Word::ZERO)))
        }
    }
}

/// An error of several bits is silent if it is a codeword, or differs from one in a single bit.
fn count_by_codewords(code: &LinearCode, bits: u32) -> Counts {
    let (errors, n) = (ErrorClass::Bits(bits), code.code_bits());
    let silent = codewords_of_weight(code, bits)
        + codewords_of_weight(code, bits + 1) * u64::from(bits + 1)
        + codewords_of_weight(code, bits - 1) * u64::from((n + 1).saturating_sub(bits));
    let patterns = errors.size(n);
    Counts { errors, patterns, corrected: 0, detected: patterns - silent, silent }
}

/// A codeword's top two bits cancel the syndrome of its others, so they can be looked up.
fn codewords_of_weight(code: &LinearCode, weight: u32) -> u64 {
    if weight < code.distance() {
        return 0;
    }
    let syndromes = code.syndromes();
    let mut lower_bits_of_pairs: HashMap<Word, Vec<usize>> = HashMap::new();
    for upper in 0..syndromes.len() {
        for lower in 0..upper {
            lower_bits_of_pairs.entry(syndromes[lower] ^ syndromes[upper]).or_default().push(lower);
        }
    }
    completions(syndromes, &lower_bits_of_pairs, Word::ZERO, 0, weight)
}

/// The ways to cancel `syndrome` with `bits` more bits, none of them below `first`.
fn completions(
    syndromes: &[Word],
    lower_bits_of_pairs: &HashMap<Word, Vec<usize>>,
    syndrome: Word,
    first: usize,
    bits: u32,
) -> u64 {
    if bits == 2 {
        let lower_bits = lower_bits_of_pairs.get(&syndrome).into_iter().flatten();
        return lower_bits.filter(|&&lower| lower >= first).count() as u64;
    }
    let with = |bit: usize| {
        completions(syndromes, lower_bits_of_pairs, syndrome ^ syndromes[bit], bit + 1, bits - 1)
    };
    (first..syndromes.len()).map(with).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Code;
    use crate::code::NamedCode;

    fn decode_each(code: &LinearCode, errors: ErrorClass, patterns: &[Word]) -> Counts {
        let sent = Word::new(0x9e37_79b9_7f4a_7c15) & word::ones(code.data_bits());
        let codeword = code.encode(sent);
        let answers = patterns.iter().map(|pattern| code.decode(codeword ^ pattern));
        Counts::tally(errors, answers.map(|got| Effect::of(got.status, got.data, sent)))
    }

    fn agrees_with_brute_force(code: &LinearCode) {
        for counts in of(code) {
            let is_in_class = |pattern: &u32| match counts.errors {
                ErrorClass::Bits(bits) => pattern.count_ones() == bits,
                ErrorClass::Adjacent(bits) => {
                    pattern >> pattern.trailing_zeros() == (1 << bits) - 1
                }
            };
            let patterns: Vec<_> =
                (1..1 << code.code_bits()).filter(is_in_class).map(Word::from).collect();
            assert!(counts.errors.patterns(code.code_bits()).eq(patterns.iter().copied()));
            assert_eq!(counts.errors.size(code.code_bits()), patterns.len() as u64);
            assert_eq!(counts, decode_each(code, counts.errors, &patterns), "{code}");
        }
    }

    #[test]
    fn the_narrow_codes_agree_with_brute_force() {
        for name in
            "hamming-3-1 hamming-7-4 hamming-12-8 secded-8-4 secded-13-8 hsiao-13-8".split(' ')
        {
            agrees_with_brute_force(name.parse::<NamedCode>().unwrap().linear());
        }
    }

    #[test]
    fn codes_of_every_distance_agree_with_brute_force() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut distances = [0; 6];
        for k in (1..=5).cycle().take(40) {
            let mut word = || Word::from(random.u32(..1 << 11));
            let code = LinearCode::new(11, word(), (0..k).map(|_| word()).collect());
            distances[code.distance() as usize] += 1;
            agrees_with_brute_force(&code);
        }
        assert!(distances[2..].iter().all(|&codes| codes > 0), "{distances:?}");
    }

    #[test]
    fn triples_of_72_bits_agree_with_brute_force() {
        let triples = ErrorClass::Bits(3);
        let patterns: Vec<_> = triples.patterns(72).collect();
        assert_eq!(patterns.len(), 72 * 71 * 70 / 6);
        for (name, percent) in [("secded-72-64", 76), ("hsiao-72-64", 56)] {
            let code = name.parse::<NamedCode>().unwrap().linear();
            let counts = count(code, triples);
            assert_eq!(counts, decode_each(code, triples, &patterns));
            assert_eq!((counts.silent * 100 + counts.patterns / 2) / counts.patterns, percent);
        }
    }

    #[test]
    fn a_plain_code_takes_the_stuck_words_for_data() {
        let stuck = StuckWords::of(Code::Secded72_64.linear());
        assert_eq!(stuck, StuckWords { all_zero: Status::Clean, all_one: Status::Clean });
    }
}

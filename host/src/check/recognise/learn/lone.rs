//! The code of a decoder that has no encoder: the words that it takes for clean ones.

use std::cmp::Reverse;

use crate::Word;
use crate::check::binding::{Flag, Half, Meaning, Output, pin};
use crate::check::verify::harness::{Harness, random_words};
use crate::check::verify::probe::respond;
use crate::code::LinearCode;
use crate::code::word::{self, set_bits};
use crate::error::DutError;

/// Each value of the check bits is tried.
const MAX_CHECK_BITS: u32 = 12;
/// Enough to tell a copied bit from chance, even if two words in three are uncorrectable and zeroed.
const RANDOM_WORDS: usize = 2048;
const FIRST_FLIPS: usize = 4;
const FINALISTS: usize = 8;
const NO_CORRECTION: &str = "it corrects no error";

struct Search<'a> {
    harness: &'a Harness,
    outputs: &'a [Output],
    n: u32,
    words: Vec<Word>,
    /// The first output for each of `words`.
    results: Vec<Word>,
}

/// The `demanded` code if the ports fit it, and else the decoder's own.
pub fn code(half: &Half, demanded: Option<&LinearCode>) -> Result<LinearCode, DutError> {
    let (n, main) = (half.word_bits(), &half.outputs[0]);
    let width = half.machine.outputs[pin::FIELDS].width();
    let fits = |code: &&LinearCode| {
        code.code_bits() == n && (!main.is_word() || width == n || width == code.data_bits())
    };
    if let Some(code) = demanded.filter(fits) {
        return Ok(code.clone());
    }
    let mut found = Err("it gives no result");
    for harness in &Harness::candidates(half)? {
        let words = random_words(n, RANDOM_WORDS, 4);
        let results = harness.run(&words).into_iter().map(|outputs| outputs[0]).collect();
        let search = Search { harness, outputs: &half.outputs, n, words, results };
        found = match main.meaning {
            Meaning::Data => search.by_data(width),
            Meaning::Corrected => search.by_quiet_words().or_else(|_| search.by_corrections()),
            _ => search.by_quiet_words(),
        };
        if found.is_ok() {
            break;
        }
    }
    found.map_err(|reason| DutError::NoCode { module: half.name.clone(), reason: reason.into() })
}

impl Search<'_> {
    /// Finds where each data bit is copied from, and then the check bits that go with it.
    fn by_data(&self, k: u32) -> Result<LinearCode, &'static str> {
        let mut sources = Vec::new();
        for bit in 0..k {
            let agreement = |from: u32| {
                let pairs = self.words.iter().zip(&self.results);
                let same =
                    pairs.filter(|(word, data)| word::bit(**word, from) == word::bit(**data, bit));
                same.count() as i64 * 2 - RANDOM_WORDS as i64
            };
            let best = (0..self.n)
                .map(|from| (from, agreement(from)))
                .max_by_key(|(_, score)| score.abs());
            let clear = best.filter(|(_, score)| score.abs() > RANDOM_WORDS as i64 / 8);
            let (from, score) = clear.ok_or("its data bits are no copies of its input bits")?;
            sources.push((from, score > 0));
        }
        let checks: Vec<_> =
            (0..self.n).filter(|bit| sources.iter().all(|(from, _)| from != bit)).collect();
        if checks.len() as u32 != self.n - k {
            return Err("two of its data bits come from one input bit");
        } else if self.n - k > MAX_CHECK_BITS {
            return Err("it has too many check bits to search");
        }
        let placed = |data: Word| {
            let set =
                (0..).zip(&sources).filter(|(bit, (_, is_same))| word::bit(data, *bit) == *is_same);
            set.fold(Word::ZERO, |word, (_, (from, _))| word | Word::ONE << from)
        };
        let flips = sources.iter().step_by(sources.len().div_ceil(FIRST_FLIPS));
        let flips: Vec<_> = flips.map(|(from, _)| Word::ONE << from).collect();
        let codeword =
            |data| self.best_codeword(data, placed(data), &checks, &flips).ok_or(NO_CORRECTION);
        // A decoder may give zeros or ones for a word beyond repair, so those would show nothing.
        let base = (Word::MAX / 3) & word::ones(k);
        let first = codeword(base)?;
        let rows = (0..k).map(|bit| Ok(codeword(base ^ Word::ONE << bit)? ^ first));
        let linear = LinearCode::new(self.n, Word::ZERO, rows.collect::<Result<_, &str>>()?);
        Ok(linear.clone().inverted(first ^ linear.encode(base)))
    }

    /// The value of `checks` with which the decoder gives `data` for the most single errors.
    fn best_codeword(
        &self,
        data: Word,
        bare: Word,
        checks: &[u32],
        flips: &[Word],
    ) -> Option<Word> {
        let spread = |value: u32| {
            set_bits(value.into()).fold(bare, |word, bit| word | Word::ONE << checks[bit as usize])
        };
        let candidates: Vec<_> = (0..1 << checks.len()).map(spread).collect();
        let damaged: Vec<_> =
            candidates.iter().flat_map(|word| flips.iter().map(move |flip| word ^ flip)).collect();
        let results = self.harness.run(&damaged);
        let repairs = results
            .chunks(flips.len())
            .map(|each| each.iter().filter(|got| got[0] == data).count());
        let mut ranked: Vec<_> =
            repairs.zip(candidates).filter(|(repairs, _)| *repairs > 0).collect();
        ranked.sort_by_key(|(repairs, _)| Reverse(*repairs));
        ranked.truncate(FINALISTS);
        ranked.into_iter().map(|(_, word)| word).min_by_key(|&word| self.mismatches(data, word))
    }

    /// How often the decoder does not treat `codeword` as one: in the word, and in all outputs.
    fn mismatches(&self, data: Word, codeword: Word) -> (usize, usize) {
        let errors: Vec<_> =
            [Word::ZERO].into_iter().chain((0..self.n).map(|bit| Word::ONE << bit)).collect();
        let responses = respond(self.harness, self.outputs, data, codeword, &errors);
        let is_odd = |is_clean: bool, output: &Output, value: Word| match output.meaning {
            Meaning::Flag { flag, active_high } if is_clean || flag == Flag::Double => {
                !output.is_guess && (value != 0) == active_high
            }
            Meaning::Flag { .. } => false,
            Meaning::Syndrome => is_clean && value != 0,
            _ => value != 0,
        };
        let mut odd = 0;
        for (index, response) in responses.iter().enumerate() {
            odd += self
                .outputs
                .iter()
                .zip(response)
                .filter(|(it, value)| is_odd(index == 0, it, **value))
                .count();
        }
        (responses.iter().filter(|response| response[0] != 0).count(), odd)
    }

    /// Spans the words that raise no flag, have a zero syndrome, and are left as they are.
    fn by_quiet_words(&self) -> Result<LinearCode, &'static str> {
        let is_quiet = |word: Word, values: &[Word]| {
            self.outputs.iter().zip(values).all(|(output, &value)| match output.meaning {
                _ if output.is_guess && output.meaning != self.outputs[0].meaning => true,
                Meaning::Flag { active_high, .. } => (value != 0) != active_high,
                Meaning::Syndrome => value == 0,
                _ => value == word,
            })
        };
        let flips = || [Word::ZERO].into_iter().chain((0..self.n).map(|bit| Word::ONE << bit));
        let starts = &self.words[..(self.n as usize * 8).min(RANDOM_WORDS)];
        let near: Vec<_> =
            starts.iter().flat_map(|word| flips().map(move |flip| word ^ flip)).collect();
        let quiet = near
            .iter()
            .zip(self.harness.run(&near))
            .filter(|(word, values)| is_quiet(**word, values));
        let code = self.span(quiet.map(|(word, _)| *word), |_| true)?;
        // A decoder that flags too little would pass for one of a larger code.
        let is_alone = !self.outputs[0].is_word();
        Some(code)
            .filter(|code| code.distance() >= 3 || is_alone && code.data_bits() + 2 < self.n)
            .ok_or("it reports no error")
    }

    /// Spans the words that the decoder corrects others to.
    fn by_corrections(&self) -> Result<LinearCode, &'static str> {
        let pairs = self.words.iter().zip(&self.results);
        let corrected = pairs.filter(|(word, result)| (*word ^ *result).count_ones() == 1);
        self.span(corrected.map(|(_, result)| *result), |word| self.is_centre(word))
    }

    /// The smallest code that has each of `words` that is a codeword.
    fn span(
        &self,
        words: impl Iterator<Item = Word>,
        is_codeword: impl Fn(Word) -> bool,
    ) -> Result<LinearCode, &'static str> {
        let (mut first, mut rows) = (None, Vec::<Word>::new());
        let reduce =
            |rows: &[Word], word: Word| rows.iter().fold(word, |word, row| word.min(word ^ row));
        for word in words {
            let new = reduce(&rows, word ^ first.unwrap_or(Word::ZERO));
            if (first.is_none() || new != 0)
                && is_codeword(word)
                && *first.get_or_insert(word) != word
            {
                rows.iter_mut().for_each(|row| *row = (*row).min(*row ^ new));
                rows.push(new);
            }
        }
        let first = first.filter(|_| !rows.is_empty()).ok_or(NO_CORRECTION)?;
        rows.sort_unstable();
        Ok(LinearCode::new(self.n, reduce(&rows, first), rows))
    }

    /// Whether most single errors in `word` are undone, with no flag for a double one.
    fn is_centre(&self, word: Word) -> bool {
        let (wrong, odd) = self.mismatches(Word::ZERO, word);
        let is_double =
            |output: &Output| matches!(output.meaning, Meaning::Flag { flag: Flag::Double, .. });
        let has_flag = self.outputs.iter().any(is_double);
        wrong * 2 < self.n as usize && (!has_flag || odd - wrong < self.n as usize / 2)
    }
}

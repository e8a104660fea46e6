//! The code that a decoder's own behaviour defines: the words whose neighbours it takes back to them.

use std::cmp::Reverse;

use super::probe::respond;
use crate::Word;
use crate::check::binding::{Flag, Half, Meaning, Output};
use crate::check::verify::harness::{Harness, random_words};
use crate::code::LinearCode;
use crate::code::word::{self, set_bits};
use crate::error::DutError;

/// Each value of the check bits is tried.
const MAX_CHECK_BITS: u32 = 12;
/// Enough to tell a copied bit from chance, even if two words in three are uncorrectable and zeroed.
const RANDOM_WORDS: usize = 2048;
const FIRST_FLIPS: usize = 4;
const FINALISTS: usize = 8;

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
    let width = half.machine.outputs[crate::check::binding::pin::FIELDS].width();
    let fits = |it: &&LinearCode| it.code_bits() == n && (width == n || width == it.data_bits());
    if let Some(code) = demanded.filter(fits) {
        return Ok(code.clone());
    }
    let mut found = Err("it gives no result");
    for harness in &Harness::candidates(half)? {
        let words = random_words(n, RANDOM_WORDS, 4);
        let results = harness.run(&words).into_iter().map(|it| it[0]).collect();
        let search = Search { harness, outputs: &half.outputs, n, words, results };
        found = if main.meaning == Meaning::Data {
            search.by_data(width)
        } else {
            search.by_codewords()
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
            let best = (0..self.n).map(|from| (from, agreement(from))).max_by_key(|it| it.1.abs());
            let is_clear = |it: &(u32, i64)| it.1.abs() > RANDOM_WORDS as i64 / 8;
            sources.push(
                best.filter(is_clear).ok_or("its data bits are no copies of its input bits")?,
            );
        }
        let checks: Vec<_> =
            (0..self.n).filter(|bit| sources.iter().all(|it| it.0 != *bit)).collect();
        if checks.len() as u32 != self.n - k {
            return Err("two of its data bits come from one input bit");
        } else if self.n - k > MAX_CHECK_BITS {
            return Err("it has too many check bits to search");
        }
        let placed = |data: Word| {
            let bits = (0..).zip(&sources).filter(|(bit, it)| word::bit(data, *bit) == (it.1 > 0));
            bits.fold(Word::ZERO, |word, (_, it)| word | Word::ONE << it.0)
        };
        let flips = sources.iter().step_by(sources.len().div_ceil(FIRST_FLIPS));
        let flips: Vec<_> = flips.map(|it| Word::ONE << it.0).collect();
        let codeword = |data| self.best_codeword(data, placed(data), &checks, &flips);
        let offset = codeword(Word::ZERO).ok_or("it corrects no error")?;
        let rows = (0..k).map(|bit| Some(codeword(Word::ONE << bit)? ^ offset));
        Ok(LinearCode::new(
            self.n,
            offset,
            rows.collect::<Option<_>>().ok_or("it corrects no error")?,
        ))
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
            candidates.iter().flat_map(|it| flips.iter().map(move |flip| it ^ flip)).collect();
        let results = self.harness.run(&damaged);
        let repairs =
            results.chunks(flips.len()).map(|it| it.iter().filter(|got| got[0] == data).count());
        let mut ranked: Vec<_> = repairs.zip(candidates).filter(|it| it.0 > 0).collect();
        ranked.sort_by_key(|it| Reverse(it.0));
        ranked.truncate(FINALISTS);
        ranked.into_iter().map(|it| it.1).min_by_key(|&codeword| self.oddities(data, codeword))
    }

    /// How often the decoder does not treat `codeword` as one: in the word, and in the rest.
    fn oddities(&self, data: Word, codeword: Word) -> (usize, usize) {
        let errors: Vec<_> =
            [Word::ZERO].into_iter().chain((0..self.n).map(|bit| Word::ONE << bit)).collect();
        let responses = respond(self.harness, self.outputs, data, codeword, &errors);
        let is_odd = |(index, (output, &value)): (usize, (&Output, &Word))| match output.meaning {
            Meaning::Flag { flag, active_high } if index == 0 || flag == Flag::Double => {
                (value != 0) == active_high
            }
            Meaning::Syndrome if index > 0 => false,
            Meaning::Flag { .. } => false,
            _ => value != 0,
        };
        let values = responses.iter().enumerate().flat_map(|(index, response)| {
            self.outputs.iter().zip(response).map(move |pair| (index, pair))
        });
        (responses.iter().filter(|it| it[0] != 0).count(), values.filter(|it| is_odd(*it)).count())
    }

    /// Spans the words that the decoder corrects others to.
    fn by_codewords(&self) -> Result<LinearCode, &'static str> {
        let pairs = self.words.iter().zip(&self.results);
        let corrected =
            pairs.filter(|(word, result)| (*word ^ *result).count_ones() == 1).map(|it| *it.1);
        let (mut first, mut rows) = (None, Vec::<Word>::new());
        let reduce =
            |rows: &[Word], word: Word| rows.iter().fold(word, |word, row| word.min(word ^ row));
        for word in corrected {
            let new = reduce(&rows, word ^ first.unwrap_or(Word::ZERO));
            if (first.is_none() || new != 0)
                && self.is_centre(word)
                && *first.get_or_insert(word) != word
            {
                rows.iter_mut().for_each(|row| *row = (*row).min(*row ^ new));
                rows.push(new);
            }
        }
        let first = first.filter(|_| !rows.is_empty()).ok_or("it corrects no error")?;
        rows.sort_unstable();
        Ok(LinearCode::new(self.n, reduce(&rows, first), rows))
    }

    /// Whether most single errors in `word` are undone, with no flag for a double one.
    fn is_centre(&self, word: Word) -> bool {
        let (wrong, odd) = self.oddities(Word::ZERO, word);
        let flags = self
            .outputs
            .iter()
            .filter(|it| matches!(it.meaning, Meaning::Flag { flag: Flag::Double, .. }));
        wrong * 2 < self.n as usize && (flags.count() == 0 || odd - wrong < self.n as usize / 2)
    }
}

//! The code that an encoder computes.

use super::Misfit;
use crate::Word;
use crate::check::binding::Half;
use crate::check::verify::harness::{Harness, random_words};
use crate::check::verify::probe::{majority, voters};
use crate::code::LinearCode;
use crate::error::DutError;

pub fn learn(half: &Half) -> Result<(Harness, LinearCode, Misfit), DutError> {
    let tried = Harness::candidates(half)?.into_iter().map(|harness| {
        let code = code_of(&harness, half.word_bits());
        let words = random_words(half.word_bits(), 32, 3);
        let results = words.iter().zip(harness.run(&words));
        let strays = results.filter(|(data, got)| code.encode(**data) != got[0]).count();
        let words = [100, 60, 30, 0][code.distance().min(3) as usize].max(strays as u32 * 3);
        let misfit = Misfit { words, flaws: usize::from(code.distance() < 4) };
        (harness, code, misfit)
    });
    tried.min_by_key(|(.., misfit)| *misfit).ok_or(DutError::NoModule)
}

/// A generator row is what a flip of its data bit does to the codeword, for most words.
pub fn code_of(harness: &Harness, k: u32) -> LinearCode {
    let (words, n) = (voters(k), harness.machine.outputs[0].width());
    let flips: Vec<_> =
        [Word::ZERO].into_iter().chain((0..k).map(|bit| Word::ONE << bit)).collect();
    let inputs: Vec<_> =
        words.iter().flat_map(|word| flips.iter().map(move |flip| word ^ flip)).collect();
    let outputs = harness.run(&inputs);
    let by_word: Vec<_> = outputs.chunks(flips.len()).collect();
    let vote = |votes: Vec<Word>| majority(&votes).unwrap_or_default();
    let row = |flip: usize| vote(by_word.iter().map(|got| got[0][0] ^ got[flip][0]).collect());
    let linear = LinearCode::new(n, Word::ZERO, (1..flips.len()).map(row).collect());
    let offsets = words.iter().zip(&by_word).map(|(&word, got)| got[0][0] ^ linear.encode(word));
    LinearCode::new(n, vote(offsets.collect()), linear.generator().to_vec())
}

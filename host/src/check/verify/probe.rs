//! Asks a decoder what it does with a word.

use super::digit::SEGMENTS;
use crate::Word;
use crate::check::binding::{Meaning, Output};
use crate::check::verify::harness::Harness;
use crate::code::word;
use crate::sweep::{Sample, Words};

const VOTERS: u64 = 5;

/// A value for each of the decoder's outputs.
pub type Response = Vec<Word>;

/// A few data words. A vote among them keeps a fault in one word from being learnt as the rule.
pub fn voters(bits: u32) -> Vec<Word> {
    sample(bits, Words::Count(VOTERS))
}

pub fn sample(bits: u32, words: Words) -> Vec<Word> {
    let sample = Sample::choose(bits, words, 1);
    sample.iter().flat_map(|it| (0..it.count()).map(|index| it.word(index))).collect()
}

/// The commonest of `votes`, and the earliest of those that tie.
pub fn majority<T: PartialEq + Clone>(votes: &[T]) -> Option<T> {
    let count = |vote: &&T| votes.iter().filter(|other| other == vote).count();
    votes.iter().rev().max_by_key(count).cloned()
}

/// The responses to `codeword` with each of `errors`, relative to `data` and `codeword`.
pub fn respond(
    harness: &Harness,
    outputs: &[Output],
    data: Word,
    codeword: Word,
    errors: &[Word],
) -> Vec<Response> {
    let mut responses =
        harness.run(&errors.iter().map(|error| codeword ^ error).collect::<Vec<_>>());
    for response in &mut responses {
        for (value, output) in response.iter_mut().zip(outputs) {
            *value ^= baseline(output, data, codeword);
        }
    }
    responses
}

/// The part of an output that comes from the word. The rest comes from the error.
pub fn baseline(output: &Output, data: Word, codeword: Word) -> Word {
    match output.meaning {
        Meaning::Data if output.digit.is_some() => {
            data >> output.expect.from_bit.min(255)
                & word::ones(output.bus.width().div_ceil(SEGMENTS) * 4)
        }
        Meaning::Data => data,
        Meaning::Corrected | Meaning::Codeword => codeword,
        _ => Word::ZERO,
    }
}

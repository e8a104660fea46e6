//! Asks a decoder what it does. Each answer is a vote among several words, so that a fault in one
//! word is not learnt as the rule.

use crate::Word;
use crate::check::binding::{Meaning, Output};
use crate::check::verify::harness::Harness;
use crate::code::LinearCode;
use crate::sweep::{Sample, Words};

const VOTERS: u64 = 5;

/// A value for each of the decoder's outputs.
pub type Response = Vec<Word>;

/// What the decoder says about one data word, with that word taken out of its data and codeword.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Responses {
    pub clean: Response,
    /// By flipped bit.
    pub singles: Vec<Response>,
    /// For each two neighbouring bits.
    pub doubles: Vec<Response>,
}

impl Responses {
    /// For each voter.
    pub fn all(harness: &Harness, outputs: &[Output], code: &LinearCode) -> Vec<Self> {
        let n = code.code_bits();
        let singles = (0..n).map(|bit| Word::ONE << bit);
        let doubles = (0..n - 1).map(|bit| Word::new(0b11) << bit);
        let errors: Vec<_> = [Word::ZERO].into_iter().chain(singles).chain(doubles).collect();
        let of = |data| {
            let mut singles = respond(harness, outputs, data, code.encode(data), &errors);
            let (doubles, clean) = (singles.split_off(n as usize + 1), singles.remove(0));
            Self { clean, singles, doubles }
        };
        voters(code.data_bits()).into_iter().map(of).collect()
    }

    /// With only the fields that are `kept`.
    pub fn only(&self, kept: &[usize]) -> Self {
        let of = |response: &Response| kept.iter().map(|&field| response[field]).collect();
        let each = |responses: &[Response]| responses.iter().map(of).collect();
        Self { clean: of(&self.clean), singles: each(&self.singles), doubles: each(&self.doubles) }
    }
}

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

/// The commonest value of one field.
pub fn usual(responses: &[Response], field: usize) -> Word {
    majority(&responses.iter().map(|it| it[field]).collect::<Vec<_>>()).unwrap_or_default()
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
            *value ^= baseline(output.meaning, data, codeword);
        }
    }
    responses
}

/// The part of an output that comes from the word. The rest comes from the error.
pub fn baseline(meaning: Meaning, data: Word, codeword: Word) -> Word {
    match meaning {
        Meaning::Data => data,
        Meaning::Corrected | Meaning::Codeword => codeword,
        _ => Word::ZERO,
    }
}

//! Tests the guess that the decoder is sound, but for another code than the encoder's.
//!
//! A decoder treats all its own codewords alike. So a word is one of them if, with any error, it
//! gets the same response as the codeword of zero does. That holds even if the responses are wrong.

use super::Cause;
use crate::Word;
use crate::check::findings::Id;
use crate::check::verify::probe::{Response, respond};
use crate::check::verify::{BoundCore, Harnessed};
use crate::code::LinearCode;
use crate::phrase::list;

/// Enough errors to tell a codeword from a word that the decoder happens to repair.
const TRIAL_ERRORS: u32 = 12;
/// With more data bits in dispute, it is not a slip in an equation.
const MOST_DISPUTES: usize = 6;

struct Trial<'a> {
    decoder: &'a Harnessed,
    errors: Vec<Word>,
    /// What the decoder is held to: "encoder" or "code".
    other: &'a str,
}

impl Trial<'_> {
    fn run(&self, data: Word, codeword: Word) -> Vec<Response> {
        respond(&self.decoder.harness, &self.decoder.half.outputs, data, codeword, &self.errors)
    }
}

/// Where the decoder's equations or bit order differ from the encoder's.
pub fn disagreements(inferred: &BoundCore) -> Vec<Cause> {
    let Some(decoder) =
        inferred.decoder.as_ref().filter(|decoder| decoder.half.outputs[0].is_word())
    else {
        return Vec::new();
    };
    let (code, n) = (&inferred.code, inferred.code.code_bits());
    let bits = (0..n).step_by(n.div_ceil(TRIAL_ERRORS) as usize).map(|bit| Word::ONE << bit);
    let other = if inferred.encoder.is_some() { "encoder" } else { "code" };
    let trial = Trial { decoder, errors: [Word::ZERO].into_iter().chain(bits).collect(), other };
    let usual = trial.run(Word::ZERO, code.offset());

    let differs = |bit: &u32| trial.run(Word::ONE << bit, code.encode(Word::ONE << bit)) != usual;
    let disputed: Vec<_> = (0..code.data_bits()).filter(differs).collect();
    if disputed.is_empty() {
        return Vec::new();
    }
    if let Some(sentence) = reversal(&trial, code) {
        return vec![(Id::BitOrder, sentence)];
    }

    let checks = code.check_positions();
    let singles = (0..checks.len()).map(|check| vec![check]);
    let pairs = (0..checks.len()).flat_map(|high| (0..high).map(move |low| vec![low, high]));
    let mut sentences = Vec::new();
    for &bit in disputed.iter().filter(|_| disputed.len() <= MOST_DISPUTES && checks.len() <= 12) {
        let data = Word::ONE << bit;
        for guess in singles.clone().chain(pairs.clone()) {
            let flips =
                guess.iter().fold(Word::ZERO, |flips, &check| flips | Word::ONE << checks[check]);
            if trial.run(data, code.encode(data) ^ flips) == usual {
                sentences.extend(dispute(code, bit, &guess, &checks, other));
                break;
            }
        }
    }
    sentences.into_iter().map(|sentence| (Id::EquationsDiffer, sentence)).collect()
}

fn dispute(
    code: &LinearCode,
    bit: u32,
    disputed: &[usize],
    checks: &[u32],
    other: &str,
) -> Vec<String> {
    let row = code.generator()[bit as usize];
    let (included, left_out): (Vec<usize>, _) =
        disputed.iter().partition(|&&check| row >> checks[check] & 1 == 1);
    let sides = [(other, "decoder", included), ("decoder", other, left_out)];
    let sentence = |(one, other, which): (&str, &str, Vec<usize>)| {
        let (names, places) =
            (list("check bit", &which), list("codeword bit", which.iter().map(|&c| checks[c])));
        format!("the {one} includes data bit {bit} in {names} and the {other} does not ({places})")
    };
    sides.into_iter().filter(|(.., which)| !which.is_empty()).map(sentence).collect()
}

/// Whether every one-hot word is decoded when the codeword, the data or both are reversed.
fn reversal(trial: &Trial<'_>, code: &LinearCode) -> Option<String> {
    let (n, k) = (code.code_bits(), code.data_bits());
    let reverse = |word: Word, bits: u32, wanted: bool| {
        if wanted { word.reverse_bits() >> (Word::BITS - bits) } else { word }
    };
    let guesses = [
        (true, false, "reads the codeword"),
        (false, true, "gives the data"),
        (true, true, "has both codeword and data"),
    ];
    'guesses: for (codeword_reversed, data_reversed, does) in guesses {
        for data in (0..k).map(|bit| Word::ONE << bit) {
            let codeword = reverse(code.encode(data), n, codeword_reversed);
            let responses = trial.run(reverse(data, k, data_reversed), codeword);
            // The first output is the data, or else the corrected codeword.
            if responses.iter().any(|response| response[0] != 0) {
                continue 'guesses;
            }
        }
        return Some(format!(
            "the decoder {does} in the reverse of the {}'s bit order",
            trial.other
        ));
    }
    None
}

//! The code that an encoder computes, and what is wrong with that code.

use super::Misfit;
use super::probe::{majority, voters};
use crate::check::binding::Half;
use crate::check::findings::{Findings, Id};
use crate::check::verify::harness::{Harness, random_words};
use crate::code::{BitNames, LinearCode};
use crate::error::DutError;
use crate::phrase::{list, shorten};
use crate::{Code, Word};

const SHOWN_GROUPS: usize = 3;

pub fn infer(half: &Half) -> Result<(Harness, LinearCode, Misfit), DutError> {
    let tried = Harness::candidates(half)?.into_iter().map(|harness| {
        let code = code_of(&harness, half.word_bits());
        let words = random_words(half.word_bits(), 32, 3);
        let results = words.iter().zip(harness.run(&words));
        let strays = results.filter(|(data, got)| code.encode(**data) != got[0]).count();
        let words = [100, 60, 30, 0][code.distance().min(3) as usize].max(strays as u32 * 3);
        let misfit = Misfit { words, flaws: usize::from(code.distance() < 4) };
        (harness, code, misfit)
    });
    tried.min_by_key(|it| it.2).ok_or(DutError::NoModule)
}

/// A generator row is what a flip of its data bit does to the codeword.
fn code_of(harness: &Harness, k: u32) -> LinearCode {
    let (words, n) = (voters(k), harness.machine.outputs[0].width());
    let flips: Vec<_> =
        [Word::ZERO].into_iter().chain((0..k).map(|bit| Word::ONE << bit)).collect();
    let inputs: Vec<_> =
        words.iter().flat_map(|word| flips.iter().map(move |flip| word ^ flip)).collect();
    let outputs = harness.run(&inputs);
    let by_word: Vec<_> = outputs.chunks(flips.len()).collect();

    let vote = |votes: Vec<Word>| majority(&votes).unwrap_or_default();
    let row = |flip: usize| vote(by_word.iter().map(|it| it[0][0] ^ it[flip][0]).collect());
    let linear = LinearCode::new(n, Word::ZERO, (1..flips.len()).map(row).collect());
    let offsets = words.iter().zip(&by_word).map(|(&word, it)| it[0][0] ^ linear.encode(word));
    LinearCode::new(n, vote(offsets.collect()), linear.generator().to_vec())
}

/// Why no decoder could correct every single error.
pub fn weaknesses(code: &LinearCode, names: &BitNames, findings: &mut Findings) {
    let rows = (0..).zip(code.generator());
    let lost: Vec<u32> = rows.filter(|(_, row)| **row == 0).map(|(bit, _)| bit).collect();
    let groups = code.weak_bits().iter();
    let mut sentences: Vec<_> = match code.distance() {
        0 if lost.is_empty() => vec!["the encoder gives two data words the same codeword".into()],
        0 => vec![format!("the encoder ignores {}", list("data bit", lost))],
        1 => groups
            .map(|it| {
                names.sentence(it, |bits| {
                    format!("no check bit covers {bits}, so the distance is 1")
                })
            })
            .collect(),
        _ => groups
            .map(|it| {
                names.sentence(it, |bits| format!("{bits} share a syndrome, so the distance is 2"))
            })
            .collect(),
    };
    shorten(&mut sentences, SHOWN_GROUPS, |more| {
        format!("{more} more groups of bits share a syndrome")
    });
    sentences.into_iter().for_each(|sentence| findings.report(Id::LowDistance, None, sentence));
}

/// How `code`, which is that of `subject`, differs from the one that is `wanted`.
pub fn difference(subject: &str, code: &LinearCode, wanted: &LinearCode) -> Option<String> {
    let built_in = Code::ALL.iter().find(|it| it.linear() == wanted);
    let name = built_in.map_or("the code that was asked for", |it| it.name());
    let (n, k) = (code.code_bits(), code.data_bits());
    if (n, k) != (wanted.code_bits(), wanted.data_bits()) {
        return Some(format!("{subject} is not {name}: its code is ({n},{k})"));
    }
    let mut words = [Word::ZERO].into_iter().chain((0..k).map(|bit| Word::ONE << bit));
    let data = words.find(|&data| code.encode(data) != wanted.encode(data))?;
    let (got, expected) = (code.encode(data), wanted.encode(data));
    Some(format!("{subject} is not {name}: data {data:#x} gives {got:#x}, not {expected:#x}"))
}

//! The error profile of the user's own decoder, counted on its gates.

use std::collections::HashSet;

use super::BoundCore;
use super::probe::{Response, respond, voters};
use crate::check::binding::Meaning;
use crate::check::findings::Findings;
use crate::code::profile::{Counts, Effect, ErrorClass, StuckWords};
use crate::phrase::joined;
use crate::{Status, Word};

/// Enough for four errors in 72 bits.
const MOST_PATTERNS: u64 = 1_100_000;
const BATCH: usize = 4096;

impl BoundCore {
    /// `None` unless the decoder gives a word. A word is detected if its flags are like those of no
    /// error that the decoder promises to correct.
    pub fn profile(&self, findings: &mut Findings) -> Option<(Vec<Counts>, StuckWords)> {
        let decoder = self.decoder.as_ref().filter(|_| self.outputs()[0].is_word())?;
        let (n, data) = (self.code.code_bits(), *voters(self.code.data_bits()).last()?);
        let codeword = self.code.encode(data);
        let ask =
            |errors: &[Word]| respond(&decoder.harness, self.outputs(), data, codeword, errors);
        let flags = |response: &Response| -> Vec<Word> {
            let outputs = self.outputs().iter().zip(response);
            outputs
                .filter(|(output, _)| matches!(output.meaning, Meaning::Flag { .. }))
                .map(|(_, level)| *level)
                .collect()
        };
        let is_harmless = |error: &Word| self.rules[0].expected(&self.classes, *error).is_some();
        let harmless = Vec::from_iter(self.patterns.iter().copied().filter(is_harmless));
        let usual: HashSet<_> = ask(&harmless).iter().map(flags).collect();
        let effect = |response: &Response| match response[0] {
            _ if !usual.contains(&flags(response)) => Effect::Detected,
            Word::ZERO => Effect::Corrected,
            _ => Effect::Silent,
        };
        let count = |class: ErrorClass| {
            let patterns: Vec<_> = class.patterns(n).collect();
            Counts::tally(class, patterns.chunks(BATCH).flat_map(ask).map(|it| effect(&it)))
        };
        let status = |word: Word, by_code: Status| match effect(&ask(&[word ^ codeword])[0]) {
            Effect::Detected => Status::Uncorrectable,
            _ if by_code == Status::Clean => Status::Clean,
            _ => Status::Corrected,
        };
        let StuckWords { all_zero, all_one } = StuckWords::of(&self.code);
        let (all_zero, all_one) =
            (status(Word::ZERO, all_zero), status(crate::code::word::ones(n), all_one));

        let (counted, too_many): (Vec<_>, Vec<_>) =
            ErrorClass::all(n).partition(|class| class.size(n) <= MOST_PATTERNS);
        findings.remark(format!(
            "the error profile was counted on the decoder's gates, with data word {data:#x}"
        ));
        if !too_many.is_empty() {
            findings.remark(format!("errors of {} bits are too many to count", joined(too_many)));
        }
        Some((counted.into_iter().map(count).collect(), StuckWords { all_zero, all_one }))
    }
}

//! Cases run against the gates, with no board.

use super::probe::sample;
use super::{BoundCore, Harnessed};
use crate::Word;
use crate::check::Tally;
use crate::sweep::{Case, Checked, Reference, Role, Words};

impl BoundCore {
    pub fn sample(&self, words: Words) -> Vec<Word> {
        sample(self.code.data_bits(), words)
    }

    pub fn encoder_cases(&self, words: &[Word]) -> Vec<Case> {
        words.iter().map(|&data| self.encoder_case(data)).collect()
    }

    /// The failures among all cases of `words`.
    pub fn tally(&self, words: &[Word]) -> Tally {
        let mut tally = Tally::of(&self.fields(), self.code.code_bits());
        let cases = [self.encoder_cases(words), self.decoder_cases(words)];
        self.try_cases(cases, |_, checked| tally.record(checked));
        tally
    }

    /// Runs one data word through the encoder and, with `error`, through the decoder.
    pub fn try_case(&self, data: Word, error: Word, observer: impl FnMut(Role, Checked<'_>)) {
        self.try_cases(
            [vec![self.encoder_case(data)], vec![self.decoder_case(data, error)]],
            observer,
        );
    }

    pub fn try_cases(&self, cases: [Vec<Case>; 2], mut observer: impl FnMut(Role, Checked<'_>)) {
        let halves = [
            (Role::Encode, self.encoder(), &self.encoder),
            (Role::Decode, self.decoder(), &self.decoder),
        ];
        for ((role, unit, half), cases) in halves.into_iter().zip(cases) {
            let Some(Harnessed { harness, .. }) = half else { continue };
            let words: Vec<_> = cases.iter().map(|it| it.inputs[0]).collect();
            for (case, got) in cases.iter().zip(&harness.run(&words)) {
                observer(role, Checked { unit: &unit, case, got });
            }
        }
    }
}

//! The contract as the reference of a sweep.

use std::sync::Arc;

use hamming_hil_protocol::unit as number;

use super::BoundCore;
use super::probe::baseline;
use crate::board::unit::{Field, Unit};
use crate::error::DutError;
use crate::sweep::{Case, Coverage, Errors, Reference, Role, Sample, Series, Suite};
use crate::{Result, Word};

impl BoundCore {
    /// Whether anything is expected for two errors.
    pub fn judges_doubles(&self) -> bool {
        self.heavy_patterns().iter().any(|error| error.count_ones() == 2)
    }

    /// The cases of `coverage`, with double errors if and only if they can be judged.
    pub fn suite(self: &Arc<Self>, name: &str, coverage: &Coverage) -> Result<Suite> {
        if let Some((_, error)) = coverage
            .only
            .filter(|(_, error)| error.count_ones() > 1 && !self.heavy_patterns().contains(error))
        {
            return Err(DutError::ErrorUndefined(error).into());
        }
        let sample = Sample::choose(self.code.data_bits(), coverage.words, coverage.seed)?;
        let errors = match coverage.errors {
            Errors::One if self.judges_doubles() && sample.is_exhaustive() => Errors::Two,
            Errors::Two if !self.judges_doubles() => Errors::One,
            errors => errors,
        };
        let mut suite =
            Suite::for_reference(name, self.clone(), &Coverage { errors, ..*coverage })?;

        let mut heavy = self.heavy_patterns();
        heavy.retain(|error| error.count_ones() > 2 || errors == Errors::One);
        if !heavy.is_empty() && coverage.only.is_none() {
            // Unless every word is swept, each pattern gets one in turn. The proof covers the rest.
            let (reference, patterns) = (self.clone(), heavy.len() as u128);
            let rounds = if sample.is_exhaustive() { sample.count() } else { 1 };
            let case = move |step: u128| {
                let word = (step / patterns + step % patterns) % sample.count();
                reference.decoder_case(sample.word(word), heavy[(step % patterns) as usize])
            };
            suite.series.push(Series::new(self.decoder(), Role::Decode, patterns * rounds, case));
        }
        suite.series.retain(|series| !series.unit.outputs.is_empty());
        Ok(suite)
    }

    /// Each of `words` clean and with each single error. Each heavier error gets one of them.
    pub fn decoder_cases(&self, words: &[Word]) -> Vec<Case> {
        let singles = self.error_patterns().into_iter().filter(|error| error.count_ones() < 2);
        let cases = singles.flat_map(|error| words.iter().map(move |&data| (data, error)));
        let doubles = words.iter().copied().cycle().zip(self.heavy_patterns());
        cases.chain(doubles).map(|(data, error)| self.decoder_case(data, error)).collect()
    }

    /// Every error pattern for which something is expected, the lightest first.
    pub fn error_patterns(&self) -> Vec<Word> {
        let singles = (0..self.code.code_bits()).map(|bit| Word::ONE << bit);
        [Word::ZERO].into_iter().chain(singles).chain(self.heavy_patterns()).collect()
    }

    /// Those of several bits.
    fn heavy_patterns(&self) -> Vec<Word> {
        let is_judged = |error: &Word| {
            self.rules.iter().any(|rule| rule.expected(&self.classes, *error).is_some())
        };
        self.patterns
            .iter()
            .copied()
            .filter(|error| error.count_ones() > 1)
            .filter(is_judged)
            .collect()
    }
}

/// The unit of a missing half has no outputs.
impl Reference for BoundCore {
    fn encoder(&self) -> Unit {
        let data = Field::new("data", self.code.data_bits());
        let codeword = Field::new("codeword", self.code.code_bits());
        let outputs = Vec::from_iter(self.encoder.as_ref().map(|_| codeword));
        Unit::new(number::CORE_ENCODER, "encoder", &[data], &outputs)
    }

    fn decoder(&self) -> Unit {
        let received = Field::new("received", self.code.code_bits());
        let outputs = self.decoder.as_ref().map(|_| self.fields()).unwrap_or_default();
        Unit::new(number::CORE_DECODER, "decoder", &[received], &outputs)
    }

    fn codeword(&self, data: Word) -> Word {
        self.code.encode(data)
    }

    fn decoded(&self, data: Word, error: Word) -> Vec<Option<Word>> {
        let codeword = self.codeword(data);

        let fields = self.rules.iter().zip(self.outputs());
        fields
            .map(|(rule, it)| {
                Some(rule.expected(&self.classes, error)? ^ baseline(it, data, codeword))
            })
            .collect()
    }
}

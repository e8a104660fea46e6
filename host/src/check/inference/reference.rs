//! The inferred code as the reference of a sweep.

use std::sync::Arc;

use hamming_hil_protocol::unit as number;

use super::probe::baseline;
use super::{BoundCore, Rule};
use crate::board::unit::{Field, Unit};
use crate::error::DutError;
use crate::sweep::{Case, Coverage, Errors, Reference, Role, Sample, Series, Suite};
use crate::{Result, Word};

impl BoundCore {
    /// Whether anything is expected for two errors.
    pub fn judges_doubles(&self) -> bool {
        self.rules.iter().any(|rule| rule.double.is_some())
    }

    /// The cases of `coverage`, with double errors if and only if they can be judged.
    pub fn suite(self: &Arc<Self>, name: &str, coverage: &Coverage) -> Result<Suite> {
        let most = 1 + u32::from(self.judges_doubles());
        if let Some((_, error)) = coverage.only.filter(|(_, error)| error.count_ones() > most) {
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

        if self.judges_doubles() && errors == Errors::One && coverage.only.is_none() {
            // Each pair gets one word of the sample in turn. The proof covers the rest.
            let (reference, pairs) = (self.clone(), self.pairs());
            let steps = pairs.len() as u128;
            let case = move |step: u128| {
                reference.decoder_case(sample.word(step % sample.count()), pairs[step as usize])
            };
            suite.series.push(Series::new(self.decoder(), Role::Decode, steps, case));
        }
        suite.series.retain(|series| !series.unit.outputs.is_empty());
        Ok(suite)
    }

    /// Each of `words` clean and with each single error. Each double error gets one of them.
    pub fn decoder_cases(&self, words: &[Word]) -> Vec<Case> {
        let singles = self.error_patterns().into_iter().filter(|error| error.count_ones() < 2);
        let cases = singles.flat_map(|error| words.iter().map(move |&data| (data, error)));
        let doubles = words.iter().copied().cycle().zip(self.pairs());
        cases.chain(doubles).map(|(data, error)| self.decoder_case(data, error)).collect()
    }

    /// Every error pattern for which something is expected, the lightest first.
    pub fn error_patterns(&self) -> Vec<Word> {
        let singles = (0..self.code.code_bits()).map(|bit| Word::ONE << bit);
        [Word::ZERO].into_iter().chain(singles).chain(self.pairs()).collect()
    }

    /// The double errors, if they are judged.
    pub fn pairs(&self) -> Vec<Word> {
        let bits = 0..if self.judges_doubles() { self.code.code_bits() } else { 0 };
        bits.flat_map(|high| (0..high).map(move |low| Word::ONE << high | Word::ONE << low))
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
        let expect = |rule: &Rule| match error.count_ones() {
            0 => rule.clean,
            1 => rule.singles[error.trailing_zeros() as usize],
            2 => rule.double,
            _ => None,
        };
        let fields = self.rules.iter().zip(self.outputs());
        fields
            .map(|(rule, it)| Some(expect(rule)? ^ baseline(it.meaning, data, codeword)))
            .collect()
    }
}

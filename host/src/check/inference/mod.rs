//! Infers the code from the encoder, and from it what the decoder has to do.

mod decoder;
mod encoder;
mod lone;
pub mod probe;
mod reference;
mod rules;
mod syndrome;
mod trial;
mod unknowns;

pub use encoder::difference;
pub use rules::Rule;

use super::binding::{Half, Output};
use super::contract::Protocol;
use super::findings::{Findings, Id};
use super::recognise::protocol::recognise;
use super::verify::harness::Harness;
use crate::board::unit::Field;
use crate::code::{BitNames, LinearCode};
use crate::error::DutError;

/// A half, its protocol, and the harness that runs one word by it.
#[derive(Clone, Debug)]
pub struct Harnessed {
    pub half: Half,
    pub harness: Harness,
    pub protocol: Protocol,
}

/// How far a core is from sound, on a few words. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Misfit {
    /// The share of data words that come out wrong, in percent. A code that is none counts as 100.
    pub words: u32,
    /// Any other flaw.
    pub flaws: usize,
}

/// The reference for a user's core: its own code, and what that asks of its decoder.
#[derive(Clone, Debug)]
pub struct BoundCore {
    pub code: LinearCode,
    pub encoder: Option<Harnessed>,
    pub decoder: Option<Harnessed>,
    /// One for each of the decoder's outputs.
    pub rules: Vec<Rule>,
    /// What is known before any sweep. A core with a fault here may pass every vector.
    pub findings: Findings,
    pub misfit: Misfit,
}

impl BoundCore {
    /// With `demanded`, any other code is a fault. At least one half must be there.
    pub fn of(
        encoder: Option<&Half>,
        decoder: Option<&Half>,
        demanded: Option<&LinearCode>,
    ) -> Result<Self, DutError> {
        let (encoder, code, mut misfit) = match (encoder, decoder) {
            (Some(half), _) => {
                let (harness, code, misfit) = encoder::infer(half)?;
                (Some(recognise(half.clone(), harness, None)), code, misfit)
            }
            (None, Some(half)) => (None, lone::code(half, demanded)?, Misfit::default()),
            (None, None) => return Err(DutError::NoModule),
        };
        let mut findings = Findings::default();
        let subject = if encoder.is_some() { "the encoder" } else { "the decoder's code" };
        if let Some(sentence) = demanded.and_then(|it| difference(subject, &code, it)) {
            findings.report(Id::OtherCode, None, sentence);
            misfit.flaws += 1;
        }
        let mut inferred =
            Self { code, encoder, decoder: None, rules: Vec::new(), findings, misfit };
        let names =
            decoder.map_or_else(|| inferred.bit_names(), |it| bit_names(it, &inferred.code));
        encoder::weaknesses(&inferred.code, &names, &mut inferred.findings);
        if let Some(half) = decoder {
            let found = decoder::infer(half, &inferred.code, &names)?;
            (inferred.decoder, inferred.rules) = (Some(found.decoder), found.rules);
            inferred.findings.append(found.findings);
            inferred.misfit.words = inferred.misfit.words.max(found.misfit.words);
            inferred.misfit.flaws += found.misfit.flaws;
        }
        Ok(inferred)
    }

    pub fn halves(&self) -> impl Iterator<Item = &Harnessed> {
        self.encoder.iter().chain(&self.decoder)
    }

    /// The codeword's bits, as the user's ports declare them.
    pub fn bit_names(&self) -> BitNames {
        match (&self.decoder, &self.encoder) {
            (Some(decoder), _) => bit_names(&decoder.half, &self.code),
            (_, Some(it)) if it.half.framing.is_none() => {
                BitNames::declared(it.half.outputs[0].bus.bit_names()).with_positions(&self.code)
            }
            _ => BitNames::default(),
        }
    }

    /// The decoder's outputs.
    pub fn outputs(&self) -> &[Output] {
        self.decoder.as_ref().map_or(&[], |it| &it.half.outputs)
    }

    /// Their fields. A missing decoder has one, which is always low.
    pub fn fields(&self) -> Vec<Field> {
        self.decoder.as_ref().map_or(vec![Field::new("none", 1)], |it| {
            Output::fields(&it.half.outputs, it.harness.machine.outputs.iter().map(|it| it.width()))
        })
    }
}

fn bit_names(decoder: &Half, code: &LinearCode) -> BitNames {
    let is_parallel = decoder.input.width() == code.code_bits();
    let declared = if is_parallel { decoder.input.bit_names() } else { Vec::new() };
    BitNames::declared(declared).with_positions(code)
}

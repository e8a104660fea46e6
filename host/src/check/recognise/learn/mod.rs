//! Fills in what ports and names leave open: the code, the promise, and the protocol.

mod decoder;
mod encoder;
mod lone;
mod outputs;
mod promise;

pub use encoder::code_of;

use super::protocol::recognise;
use super::{Demand, Shape};
use crate::check::binding::Half;
use crate::check::contract::{Assignment, Basis, CodeEntry, CoreEntry, Note, Promise, Role, Unit};
use crate::check::findings::Id;
use crate::check::verify::Harnessed;
use crate::code::LinearCode;
use crate::error::DutError;

/// How far the gates are from a way to read them, on a few words. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Misfit {
    /// The share of words that come out wrong, in percent. A code that is none counts as 100.
    pub words: u32,
    /// Any other mismatch.
    pub flaws: usize,
}

/// A shape with everything filled in.
#[derive(Clone, Debug)]
pub struct Learnt {
    pub code: LinearCode,
    pub promise: Promise,
    pub encoder: Option<Harnessed>,
    pub decoder: Option<Harnessed>,
    pub notes: Vec<Note>,
    pub misfit: Misfit,
    pub responses: Share,
}

/// What a decoder does, in percent of the cases that were tried.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    /// Clean words that come through as they should.
    pub clean: u32,
    /// Errors in a data bit that are corrected.
    pub corrected: u32,
    /// Single errors that change a flag or a syndrome.
    pub reported: u32,
}

impl Shape {
    /// `demanded` counts only where no encoder shows the code.
    pub fn learn(&self, demanded: Demand<'_>) -> Result<Learnt, DutError> {
        let (encoder, code, mut misfit) = match (&self.encoder, &self.decoder) {
            (Some(half), _) => {
                let (harness, code, misfit) = encoder::learn(half)?;
                (Some(recognise(half.clone(), harness, None)), code, misfit)
            }
            (None, Some(half)) => match &self.code {
                Some(code) => (None, code.clone(), Misfit::default()),
                None => (None, lone::code(half, demanded)?, Misfit::default()),
            },
            (None, None) => return Err(DutError::NoModule),
        };
        let code = self.code.clone().unwrap_or(code);
        misfit.flaws += usize::from(demanded.is_some_and(|demanded| *demanded != code));
        let (notes, responses) = (self.notes.clone(), Share::default());
        let promise = promise::of_code(&code, self.corrects);
        let mut learnt = Learnt { code, promise, encoder, decoder: None, notes, misfit, responses };
        if let Some(half) = &self.decoder {
            decoder::learn(half, self.corrects, &mut learnt)?;
        }
        Ok(learnt)
    }

    /// Its entry in the contract.
    pub fn entry(&self, learnt: &Learnt, demanded: Demand<'_>) -> CoreEntry {
        let basis = if demanded == Some(&learnt.code) { Basis::User } else { Basis::Behaviour };
        let mut notes = learnt.notes.clone();
        for Harnessed { half, .. } in learnt.encoder.iter().chain(&learnt.decoder) {
            notes.extend(notes_of(half));
        }
        let unit = |bound: &Option<Harnessed>, input| {
            bound.as_ref().map(|Harnessed { half, protocol, .. }| Unit {
                module: half.modules[0].clone(),
                then: half.then.clone(),
                inner_wires: half.inner.is_some(),
                parts: half.inner.clone().unwrap_or_default(),

                ports: ports_of(half, input),
                protocol: protocol.clone(),
            })
        };
        CoreEntry {
            purpose: self.purpose,
            setting: self.setting.clone(),
            notes,
            code: CodeEntry::of(&learnt.code, basis),
            promise: learnt.promise.clone(),
            encoder: unit(&learnt.encoder, Role::DataIn),
            decoder: unit(&learnt.decoder, Role::Received),
            memory: self.memory.clone(),
        }
    }
}

fn ports_of(half: &Half, input: Role) -> Vec<Assignment> {
    let basis = half.input.basis().min(Basis::Structure);
    let mut ports = vec![Assignment {
        active_low: half.is_input_low,
        ..Assignment::new(&half.input, input, basis)
    }];
    ports.extend(half.outputs.iter().map(|output| output.assignment()));
    ports.extend(half.assignments.iter().cloned());

    ports
}

/// The doubts about one encoder or decoder.
fn notes_of(half: &Half) -> Vec<Note> {
    let mut left_out = half.findings.unchecked.iter().cloned();
    let note = |finding: &crate::sweep::Finding| {
        let note = Note::about(Id::named(finding.id)?, &half.input, &finding.message);
        Some(Note { leaves_out: left_out.next(), ..note })
    };
    half.notes.iter().cloned().chain(half.findings.list.iter().filter_map(note)).collect()
}

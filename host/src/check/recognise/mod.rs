//! Proposes a contract for the user's modules. Only this folder reads a name or probes the gates,
//! and it judges nothing.
//!
//! `cores` decides which modules belong together. The files beside it each know one way in which
//! people write a core, and turn it into a [`Shape`]. `learn` then fills in the code and the rest.

mod both;
mod candidates;
mod capture;
mod chain;
mod copies;
mod cores;
mod cut;
mod learn;
mod lone;
pub mod memory;
mod modes;
mod parallel;
pub mod protocol;
mod serial;
mod shown;
mod top;

pub use candidates::Candidates;
pub use cores::{Proposal, propose};
pub use learn::code_of;
use learn::{Learnt, Misfit};

use super::binding::Half;
use super::circuit::Circuit;
use super::contract::{Expectation, Note, Purpose};
use super::verify::BoundCore;
use crate::code::LinearCode;
use crate::error::DutError;

/// A reading that is found by behaviour alone has to get most words right.
const MOST_WRONG_PERCENT: u32 = 50;

/// A core as an encoder and a decoder, of which one may be missing.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub encoder: Option<Half>,
    pub decoder: Option<Half>,
    pub purpose: Purpose,
    pub setting: String,
    /// The code, if another shape has shown it.
    pub code: Option<LinearCode>,
    /// The errors that are corrected, if that is not for the decoder to show.
    pub corrects: Option<u32>,
    pub notes: Vec<Note>,
    /// The same modules in other modes.
    pub others: Vec<Shape>,
    pub memory: Option<super::contract::memory::Memory>,
}

/// The code that the user demands, if any.
type Demand<'a> = Option<&'a LinearCode>;

impl Shape {
    fn of(encoder: impl Into<Option<Half>>, decoder: impl Into<Option<Half>>) -> Self {
        Self { encoder: encoder.into(), decoder: decoder.into(), ..Self::default() }
    }

    fn halves(&self) -> impl Iterator<Item = &Half> {
        self.encoder.iter().chain(&self.decoder)
    }

    /// The modules that it tests.
    fn modules(&self) -> Vec<&str> {
        self.halves().flat_map(Half::tested_modules).collect()
    }
}

/// Halves that are already wired, bound to the contract that they suggest.
pub fn recognised(
    encoder: Option<&Half>,
    decoder: Option<&Half>,
    code: Demand<'_>,
) -> Result<BoundCore, DutError> {
    let mut shape = Shape::of(encoder.cloned(), decoder.cloned());
    // They may have been learnt beside another half.
    for output in shape.decoder.iter_mut().flat_map(|half| &mut half.outputs) {
        output.expect = Expectation { lane: output.expect.lane, ..Expectation::default() };
    }
    let learnt = shape.learn(code)?;
    Ok(BoundCore::of(shape.entry(&learnt, code), learnt.encoder, learnt.decoder))
}

/// An encoder and a decoder, whatever travels between them.
fn connect(encoder: &Circuit, decoder: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let join = |circuits: &[Circuit]| {
        let (encoder, decoder) = (&circuits[0], &circuits[1]);
        let doubt = match parallel::pair(encoder, decoder, code) {
            Err(doubt @ DutError::Ambiguous { .. }) => doubt,
            found => return found,
        };
        let padded = || parallel::pair(&lone::trimmed(encoder), &lone::trimmed(decoder), code).ok();
        let found = serial::pair(encoder, decoder, code).or_else(|| padded().filter(is_a_code));
        found.ok_or_else(|| circuits.iter().find_map(serial::unknown_framing).unwrap_or(doubt))
    };
    modes::around(&[encoder.clone(), decoder.clone()], &join, code)
}

/// Whether the encoder has parity equations, and most clean words get through the decoder.
fn is_a_code(shape: &Shape) -> bool {
    let fits =
        |learnt: Learnt| learnt.decoder.is_none() || learnt.responses.clean >= MOST_WRONG_PERCENT;
    shape.learn(None).is_ok_and(|learnt| has_parity(&learnt.code) && fits(learnt))
}

/// Whether `code` has about as many parity equations as one that corrects an error, sound or not.
fn has_parity(code: &LinearCode) -> bool {
    let (n, k) = (code.code_bits(), code.data_bits());
    // A module that gives a syndrome looks like an encoder in which every check bit has a twin.
    let has_room = n > k
        && 1 << (n - k).min(20) > n
        && code.weak_bits().len() as u32 <= ((n - k) / 2).max(2)
        && code.distance() > 0;
    let equations = (0..n).filter(|&bit| code.column(bit).count_ones() > 1).count() as u32;
    code.distance() >= 3 || has_room && equations >= k.ilog2().max(2) && equations <= n - k + 1
}

/// Of several ways to wire one core, the first among those that get most words through.
fn best(
    readings: impl IntoIterator<Item = Shape>,
    code: Demand<'_>,
) -> Result<(Shape, Misfit), Option<DutError>> {
    let mut found: Result<(Shape, Misfit), _> = Err(None);
    for shape in readings {
        match (shape.learn(code).map(|learnt| learnt.misfit), &found) {
            (Ok(misfit), _) if misfit == Misfit::default() => return Ok((shape, misfit)),
            (Ok(misfit), Ok((_, least))) if misfit >= *least => {}
            (Ok(misfit), _) => found = Ok((shape, misfit)),
            (Err(error), Err(None)) => found = Err(Some(error)),
            (Err(_), _) => {}
        }
    }
    found
}

/// The data widths of the SEC and the SECDED code that have `n` bits.
fn usual_data_bits(n: u32) -> impl Iterator<Item = u32> {
    let checks = [n.max(1).ilog2() + 1, n.saturating_sub(1).max(1).ilog2() + 2];
    checks.into_iter().filter(move |&checks| checks < n).map(move |checks| n - checks)
}

//! The shapes in which people write a core. Each file turns one of them into a [`Shape`], and
//! nothing after that knows which it was.

mod both;
mod candidates;
mod capture;
mod chain;
mod choice;
mod joined;
mod lone;
mod memory;
mod parallel;
pub mod protocol;
mod serial;
mod spare_pin;

use std::fmt::Debug;
use std::sync::Arc;

pub use candidates::Candidates;
pub use choice::Pool;

use super::binding::Half;
use super::circuit::Circuit;
use super::findings::Findings;
use super::inference::{BoundCore, Misfit};
use super::verify::bench::{Context, Evidence};
use crate::code::LinearCode;
use crate::error::DutError;

/// A reading that is found by behaviour alone has to get most words right.
const MOST_WRONG_PERCENT: u32 = 50;

/// A core as an encoder and a decoder, of which one may be missing.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub encoder: Option<Half>,
    pub decoder: Option<Half>,
    pub trials: Vec<Arc<dyn Trial>>,
    pub findings: Findings,
}

/// A test of something that the two halves leave out, such as the wires between them.
pub trait Trial: Debug + Send + Sync {
    fn run(&self, inferred: &BoundCore, context: Context<'_>) -> Evidence;

    /// The modules that only this trial covers.
    fn modules(&self) -> &[String] {
        &[]
    }
}

/// The code that the user demands, if any.
type Demand<'a> = Option<&'a LinearCode>;

impl Shape {
    fn of(encoder: impl Into<Option<Half>>, decoder: impl Into<Option<Half>>) -> Self {
        Self { encoder: encoder.into(), decoder: decoder.into(), ..Self::default() }
    }

    pub fn halves(&self) -> impl Iterator<Item = &Half> {
        self.encoder.iter().chain(&self.decoder)
    }

    /// The modules of the halves, and then those of the trials.
    pub fn modules(&self) -> Vec<&str> {
        let of_trials = self.trials.iter().flat_map(|it| it.modules());
        let mut modules = Vec::new();
        for module in self.halves().flat_map(|it| &it.modules).chain(of_trials) {
            if !modules.contains(&module.as_str()) {
                modules.push(module.as_str());
            }
        }
        modules
    }

    pub fn name(&self) -> String {
        let mut names: Vec<_> = self.halves().map(|it| it.name.as_str()).collect();
        names.dedup();
        names.join(" + ")
    }

    pub fn infer(&self, code: Demand<'_>) -> Result<BoundCore, DutError> {
        BoundCore::of(self.encoder.as_ref(), self.decoder.as_ref(), code)
    }
}

/// An encoder and a decoder, whatever travels between them.
fn connect(encoder: &Circuit, decoder: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let join = |circuits: &[Circuit]| {
        let (encoder, decoder) = (&circuits[0], &circuits[1]);
        let doubt = match parallel::pair(encoder, decoder, code) {
            Err(doubt @ DutError::Ambiguous { .. }) => doubt,
            found => return found,
        };
        serial::pair(encoder, decoder, code)
            .ok_or_else(|| circuits.iter().find_map(serial::unknown_framing).unwrap_or(doubt))
    };
    spare_pin::around(&[encoder.clone(), decoder.clone()], &join, code)
}

/// Of several readings of one core, the first among those that make it look best.
fn best(
    readings: impl IntoIterator<Item = Shape>,
    code: Demand<'_>,
) -> Result<(Shape, Misfit), Option<DutError>> {
    let mut found: Result<(Shape, Misfit), _> = Err(None);
    for shape in readings {
        match (shape.infer(code), &found) {
            (Ok(it), _) if it.misfit == Misfit::default() => return Ok((shape, it.misfit)),
            (Ok(it), Ok((_, least))) if it.misfit >= *least => {}
            (Ok(it), _) => found = Ok((shape, it.misfit)),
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

//! A proof for every data word, taken one at a time.

use std::time::Duration;

use hamming_hil_gateware::Toolchain;

use super::any_case::Cases;
use super::harness::Harness;
use crate::check::verify::BoundCore;
use crate::gates::{Builder, LOW, Machine, Signal, Unrolling};
use crate::proof::budget::Budget;
use crate::proof::sat::{self, Search};
use crate::sweep::Role;
use crate::{Result, Word};

/// What the solver made of a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// Every data word passes, with every error that the sweep judges.
    Holds,
    /// This case fails, in the encoder or in the decoder.
    Counterexample {
        /// The data word.
        data: Word,
        /// The flipped bits.
        error: Word,
    },
    /// The time ran out.
    Undecided,
}

impl BoundCore {
    /// Looks for a failing case among all data words, for at most `limit`. It blocks.
    pub fn prove(&self, limit: Duration, toolchain: &Toolchain) -> Result<Proof> {
        let (budget, mut proof) = (Budget::new(limit, toolchain), Proof::Holds);
        for (role, half) in [(Role::Encode, &self.encoder), (Role::Decode, &self.decoder)] {
            let Some(half) = half else { continue };
            let cases = Cases::new(self, role);
            let miter = miter(&half.harness, &cases);
            let search =
                |output: usize| sat::satisfy(&miter, miter.outputs[output].nets[0], budget);
            match search(0)? {
                Search::Found(inputs) => {
                    let (data, error) = cases.chosen(inputs[0], inputs[1]);
                    return Ok(Proof::Counterexample { data, error });
                }
                Search::Impossible if matches!(search(1)?, Search::Found(_)) => {}
                _ => proof = Proof::Undecided,
            }
        }
        Ok(proof)
    }
}

/// Gates with two outputs: that the chosen case fails, and the cover, that anything is compared.
fn miter(harness: &Harness, cases: &Cases<'_>) -> Machine {
    let mut builder = Builder::default();
    let case = cases.build(&mut builder);
    let (mut unrolling, inputs) = (Unrolling::new(&harness.machine), [vec![LOW], case.word]);
    for _ in 0..harness.clocks {
        unrolling.clock(&mut builder, &inputs);
    }
    let (mut fails, mut covered) = (LOW, LOW);
    for (expected, got) in case.expected.iter().zip(unrolling.clock(&mut builder, &inputs)) {
        let is_missed = expected.is_missed(&mut builder, &got, Word::MAX);
        (fails, covered) = (builder.or(fails, is_missed), builder.or(covered, expected.matters));
    }
    builder.finish(vec![Signal::new("fails", [fails]), Signal::new("covered", [covered])])
}

//! A SAT proof of the inferred rules for every data word.

use std::time::Duration;

use hamming_hil_gateware::{self as gateware, Toolchain};

use super::netlist_board::RESET_CLOCKS;
use crate::board::unit::Field;
use crate::check::inference::{BoundCore, Rule};
use crate::design::package::Package;
use crate::proof::sat::Miter;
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
        let (core, clocks) =
            (self.core(), self.halves().map(|it| it.harness.clocks).max().unwrap_or(0));
        let reset_clocks = if clocks == 0 { 0 } else { RESET_CLOCKS };
        let miter = Miter {
            top: "core_proof",
            core: &core,
            package: self.package(&core.outputs),
            reset_clocks,
            clocks,
        };
        match miter.counterexample(["data_o", "error_o"], limit, toolchain) {
            Ok(None) => Ok(Proof::Holds),
            Ok(Some([data, error])) => Ok(Proof::Counterexample { data, error }),
            Err(gateware::Error::TimeLimit { .. }) => Ok(Proof::Undecided),
            Err(error) => Err(error.into()),
        }
    }

    /// The constants that `core_proof.sv` describes.
    fn package(&self, fields: &[Field]) -> Package {
        let code = &self.code;
        let (k, n) = (code.data_bits(), code.code_bits());
        // A missing decoder has no rules, and one output that is always low.
        let row = |of: &dyn Fn(&Rule) -> Option<Word>| -> Vec<(Word, u32)> {
            let rules =
                || self.rules.iter().map(of).chain(std::iter::repeat(Some(Word::ZERO))).zip(fields);
            let values = rules().map(|(value, field)| (value.unwrap_or_default(), field.bits));
            let cares =
                rules().map(|(value, field)| (value.map_or(Word::ZERO, |_| Word::MAX), field.bits));
            values.chain(cares).collect()
        };
        let start = |name| {
            let field = fields.iter().position(|field| field.name == name);
            field.map_or(-1_i64, |field| crate::board::unit::total_bits(&fields[..field]).into())
        };
        Package::default()
            .number("DataAt", start("data"))
            .number("CorrectedAt", start("corrected"))
            .bits("Offset", [(code.offset(), n)])
            .bits("Equations", (0..n).map(|bit| (code.column(bit), k)))
            .bits("CleanRule", row(&|rule| rule.clean))
            .bits("SingleRules", (0..n as usize).flat_map(|bit| row(&|rule| rule.singles[bit])))
            .bits("DoubleRule", row(&|rule| rule.double))
    }
}

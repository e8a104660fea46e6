//! Formal proofs of the gateware. Each has a cover, so that none holds only because it is empty.
//!
//! ```no_run
//! use hamming_hil::Session;
//! use hamming_hil::proof::ProveJob;
//!
//! # async fn run() -> hamming_hil::Result<()> {
//! assert!(ProveJob::default().run(&Session::default()).await.passed);
//! # Ok(()) }
//! ```

mod abc;
pub(crate) mod budget;
pub(crate) mod codes;
pub(crate) mod engine;
mod induction;
mod job;
mod parity;
pub(crate) mod sat;

use std::str::FromStr;
use std::time::Duration;

use hamming_hil_gateware::Toolchain;
use hamming_hil_gateware::sources::{self, Files};

pub use job::{ClaimReport, ProveJob, ProveReport};

use crate::code::NamedCode;
#[doc(hidden)]
pub use crate::compat::proof::*;
use crate::design::Core;
use crate::{Code, Error, Result};

/// A statement about some RTL.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Its name on the command line.
    pub name: &'static str,
    /// What it says.
    pub statement: &'static str,
    /// The RTL, as this program carries it. Edit it to put the same claim to another version.
    pub sources: Files,
    method: Method,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    /// A SAT solver compares the RTL with the model's matrices.
    Matrices(NamedCode),
    /// SymbiYosys proves the assertions in this module of `formal/`.
    Induction(&'static str),
}

/// What became of a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProofResult {
    /// It holds, and its cover was reached.
    Proved,
    /// It was not proved, for this reason.
    Failed(String),
}

impl Claim {
    /// The eight codes, the bridge and the stream corrector.
    pub fn all() -> Vec<Self> {
        let inductive = |name, top, rtl, statement| Self {
            name,
            statement,
            sources: sources::select(&[rtl]),
            method: Method::Induction(top),
        };
        let (bridge, stream) = ("rtl/bridge/", "rtl/labs/stream_corrector.sv");
        let others = [
            inductive("rate", "rate_proof", bridge, "finds a sync byte and measures its bit time"),
            inductive(
                "uart",
                "uart_proof",
                bridge,
                "receives each byte once, and sends its reply in step",
            ),
            inductive(
                "framing",
                "framer_proof",
                bridge,
                "follows any bytes as the protocol says, both CRCs included",
            ),
            inductive(
                "stream",
                "stream_proof",
                stream,
                "gives each sample once, corrected and in order",
            ),
        ];
        Code::ALL.iter().map(|&code| Self::of_code(code.into())).chain(others).collect()
    }

    /// That the gateware for `code` does what the model does.
    pub fn of_code(code: NamedCode) -> Self {
        Self {
            name: code.name(),
            statement: "encodes and decodes every word as the model's matrices say",
            sources: Core::of(code).sources,
            method: Method::Matrices(code),
        }
    }

    /// Runs the solver for at most `limit`, or takes its answer from the cache. It blocks.
    pub fn prove(&self, limit: Duration, toolchain: &Toolchain) -> Result<ProofResult> {
        let sources = self.sources.clone();
        Ok(match self.method {
            Method::Matrices(code) => codes::prove(code, sources, limit, toolchain)?,
            Method::Induction(top) => induction::prove(top, sources, limit, toolchain)?,
        })
    }
}

impl FromStr for Claim {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = Self::all();
        let Some(index) = all.iter().position(|claim| claim.name.eq_ignore_ascii_case(name)) else {
            if let Ok(code) = name.parse() {
                return Ok(Self::of_code(code));
            }
            let names: Vec<_> = all.iter().map(|claim| claim.name).collect();
            return Err(Error::Input(format!(
                "no proof is called `{name}`; there are {}",
                names.join(", ")
            )));
        };
        Ok(all.swap_remove(index))
    }
}

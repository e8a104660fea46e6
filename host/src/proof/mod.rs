//! Formal proofs.

mod aiger;
mod parity;
pub(crate) mod sat;

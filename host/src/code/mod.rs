//! A code as data: its matrices, its name and its words. This is the model that a board is held to.
//!
//! It shares nothing with the RTL, and the tests pin it to the outputs of other people's cores.

mod bit_names;
mod built_in;
mod family;
mod file;
mod inversion;
mod linear;
pub(crate) mod literal;
mod matrix;
mod named;
mod naming;
pub mod profile;
pub mod word;

pub(crate) use bit_names::BitNames;
pub use built_in::{Code, Decoded};
pub use linear::{Decoding, LinearCode, Status};
pub use named::NamedCode;

//! Holds a core to its contract. Nothing here reads a name, or tries a second reading.

mod any_case;
pub mod bench;
pub mod bind;
mod cases;
mod core;
pub mod digit;
mod examine;
mod gate_board;
pub mod harness;
mod image;
pub mod memory;
pub mod netlist_board;
mod over_time;

pub mod probe;
mod profile;
mod promise;
pub mod proving;
mod reference;
pub mod replay;
pub mod run;
mod unknowns;

pub use core::{BoundCore, Harnessed};
pub use examine::Examination;
pub use promise::difference;

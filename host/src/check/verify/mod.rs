//! Holds a core to its contract. Nothing here reads a name, or tries a second reading.

pub mod bench;
pub mod harness;
mod image;
pub mod netlist_board;
pub mod proving;
pub mod replay;
pub mod run;

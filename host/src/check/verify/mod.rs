//! Holds a core to its contract. Nothing here reads a name, or tries a second reading.

mod any_case;
pub mod bench;
mod gate_board;
pub mod harness;
mod image;
pub mod memory;
pub mod netlist_board;
mod over_time;
pub mod proving;
pub mod replay;
pub mod run;

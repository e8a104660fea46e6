//! The next step after each error. The library names no flags, so all of those are here.

pub mod board;
mod dut;
mod input;
mod layout;

use crate::{Error, Target};

/// `target` is the board that was being opened, if one was.
pub fn for_error(error: &Error, target: Option<&Target>) -> Option<String> {
    let advice = match target.and_then(|target| board::for_target(target, error)) {
        Some(advice) => advice.into(),
        None => for_any_target(error)?,
    };
    Some(board::asking_for_recording(advice, error, target))
}

fn for_any_target(error: &Error) -> Option<String> {
    let advice = match error {
        Error::Invalid(error) => return input::for_input(error),
        Error::Dut(error) => return dut::for_dut(error),
        Error::Layout(error) => return layout::for_layout(error),
        Error::Load(error) => return board::for_load(error),
        Error::Link(error) => board::for_link(error)?,
        Error::Gateware(error) => board::for_gateware(error)?,
        Error::Unrepeatable(_) => {
            "this is a fault in hamming-hil; report it with your core. `--no-proof` runs the other tests"
        }
        Error::Write { .. } => "check that the disk has room",
        Error::NoSuchUnit(_) => "load the standard image with `hamming-hil program`",
        Error::Lanes(_) => {
            "replug the board and run this again; if it stays, the bitstream or the chip is faulty"
        }
        _ => return None,
    };
    Some(advice.into())
}

//! The next step after a load that failed.

use crate::{LinkError, LoadError};

use super::for_link;
use super::system::System;

pub fn for_load(error: &LoadError) -> Option<String> {
    on_system(error, System::THIS)
}

fn on_system(error: &LoadError, system: System) -> Option<String> {
    let advice = match error {
        LoadError::RemoteLacksImage { image, .. } => {
            return Some(format!(
                "it does not run the image yet: add --jtag ssh://HOST; or copy {} to the board's \
                 machine, load it there with `hamming-hil program --bitstream`, and run this again",
                image.display()
            ));
        }
        // A lab's machine runs Linux, whatever this one runs.
        LoadError::OverSsh { cause, .. } => {
            return on_system(cause, System::Linux).map(|it| format!("on that machine, {it}"));
        }
        LoadError::NoLoader(_) => system.install_loader(),
        LoadError::NoBoard => "plug a Tang Nano 9K in with a data cable (some only charge)",
        LoadError::Permission => system.jtag_access(),
        LoadError::InterfaceHeld => {
            "close the program that has it, such as Gowin's programmer or another openFPGALoader"
        }
        LoadError::WrongChip(_) => {
            "check which board this is: the Tang Nano 1K, 4K and 20K have other chips"
        }
        LoadError::UnknownJtag(_) => {
            "unplug the other boards and FTDI devices while you program it"
        }
        LoadError::SeveralBoards => {
            "find the board's serial port, and name it, as in --jtag ssh://HOST/dev/ttyUSB1"
        }
        LoadError::Remote(_) => {
            "add --jtag ssh://HOST, or run `hamming-hil program` on the machine that it is \
             plugged into"
        }
        LoadError::NoXvc => "use --jtag ssh://HOST, which needs no openFPGALoader on this machine",
        LoadError::NoSsh(_) => "install the OpenSSH client",
        LoadError::JtagUnreachable { jtag, .. } if jtag.starts_with("ssh:") => {
            "`ssh HOST true` has to work with no prompt: accept the host's key, and log in by key"
        }
        LoadError::JtagUnreachable { .. } => "check --jtag, and that the XVC server is running",
        LoadError::TimedOut(_) => {
            "replug the board and program it again; if it is only slow, raise --loader-timeout"
        }
        LoadError::WrongImage { .. } => {
            "replug the board and program it again; with --jtag, check that --port is the same board"
        }
        LoadError::Unconfirmed(
            LinkError::Silent
            | LinkError::Garbled
            | LinkError::ForeignText(_)
            | LinkError::ForeignTraffic,
        )
        | LoadError::BridgeHung
        | LoadError::Failed(_)
        | LoadError::FlashNotWritten(_) => {
            "replug the board and program it again; for --flash, use openFPGALoader 0.12 or later"
        }
        LoadError::Unconfirmed(cause) => for_link(cause)?,
    };
    Some(advice.into())
}

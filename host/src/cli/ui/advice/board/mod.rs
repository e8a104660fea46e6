//! The next step after a failure of a board, the link or a tool.

mod load;
mod system;

use crate::board::doctor::Cause;
use crate::{Error, LinkError, LoadError, Target, gateware};
pub use load::for_load;
use system::{System, ZADIG};

const CABLE: &str = "plug a Tang Nano 9K in with a data cable (some only charge), name a port \
    with --port, or try without a board by adding --virtual";

pub const RECORD: &str =
    "if it still fails, add --record run.jsonl and send us that file with a bug report";

/// The step after a failure to open `target`, where the kind of port changes it.
pub fn for_target(target: &Target, error: &Error) -> Option<&'static str> {
    let Error::Link(error) = error else { return None };
    let has_port_number =
        |path: &str| path.rsplit_once(':').is_some_and(|(_, it)| it.parse::<u16>().is_ok());
    match (target, error) {
        (Target::Serial(path), LinkError::NoSuchPort(_)) if has_port_number(path) => {
            Some("for a server, put tcp:// or rfc2217:// before its address")
        }
        (_, LinkError::Busy(_)) if target.is_remote() => {
            Some("wait for its other client to finish")
        }
        (_, LinkError::Silent | LinkError::Garbled | LinkError::Disconnected(_))
            if target.is_remote() =>
        {
            Some(
                "the server may be busy with another client, or want the other of tcp:// and \
             rfc2217://; if not, run `hamming-hil program` with --jtag, or on the board's machine",
            )
        }
        _ => None,
    }
}

pub fn for_link(error: &LinkError) -> Option<&'static str> {
    Some(match error {
        LinkError::NoBoard => CABLE,
        LinkError::NoSerialPort(_) => {
            "run `sudo modprobe ftdi_sio` (WSL2 does not load it), remove any udev rule of Gowin's \
             that unloads it, and attach the board again"
        }
        LinkError::TwoPorts(..) => ZADIG,
        LinkError::BaudRefused { .. } => "try --baud 115200, or leave --baud out",
        LinkError::SeveralBoards(_) => "choose one with --port",
        LinkError::NoSuchPort(_) => "`hamming-hil doctor` lists the boards that are attached",
        LinkError::Permission(_) => System::THIS.port_access(),
        LinkError::Busy(_) => System::THIS.busy_port(),
        LinkError::Open { .. } => {
            "check --port: it takes a serial port, or a running server's address"
        }
        LinkError::Silent => {
            "load the gateware with `hamming-hil program`; if that is done, replug the board"
        }
        LinkError::Loopback => {
            "load the gateware with `hamming-hil program`, or take out the wire between RX and TX"
        }
        LinkError::JtagPort => "use the board's other port (USB interface 1), or leave --port out",
        LinkError::ForeignText(_) | LinkError::ForeignTraffic => {
            "load the gateware with `hamming-hil program`"
        }
        LinkError::Version(_) => "load this version's gateware with `hamming-hil program`",
        LinkError::Garbled => {
            "load the gateware with `hamming-hil program`; if that is done, try --baud 115200"
        }
        LinkError::Stalled(_) | LinkError::Hopeless(_) => {
            "try --baud 115200, another cable or a longer --timeout; replug a board that stays mute"
        }
        LinkError::Disconnected(_) => {
            "check the cable or the server; a replugged board needs `hamming-hil program` again"
        }
        LinkError::Recording { .. } => "check that the disk has room",
        LinkError::Diverged { .. } | LinkError::RecordingEnded { .. } => {
            "run that command with the same version and files, and with --port replay:FILE in \
             place of its --port and --record"
        }
        _ => return None,
    })
}

/// The remedy for what `doctor` has seen.
pub fn for_cause(cause: &Cause) -> Option<&'static str> {
    Some(match cause {
        Cause::OldLoader => "for `program --flash`, get 0.12 or later",
        Cause::NoToolchain => {
            "only build, check, prove and --on-chip need it; mend this before you use them"
        }
        Cause::NoGhdl => System::THIS.install_ghdl(),
        Cause::NoUsbDevice => {
            "a sweep works as it is; to program from a container, give it /dev/bus/usb too"
        }
        Cause::NoJtagAccess => System::THIS.jtag_access(),
        Cause::CoreImage => {
            "before a plain sweep, load the standard image with `hamming-hil program`"
        }
        Cause::FellBack => "the usual rate does not work; give --baud 115200 to skip trying it",
        Cause::SlowLink => {
            "the USB bridge may have kept an old rate, so replug it; a slow network or a busy \
             virtual board looks the same"
        }
        _ => return None,
    })
}

/// Adds to `advice` if `error` may be a fault of ours that only a real board brings out.
pub fn asking_for_recording(advice: String, error: &Error, target: Option<&Target>) -> String {
    use LinkError::{Disconnected, Garbled, Hopeless, Silent, Stalled};
    use LoadError::{Failed, FlashNotWritten, TimedOut, Unconfirmed, WrongImage};
    let is_unexplained = |error: &LoadError| {
        matches!(
            error,
            Failed(_) | FlashNotWritten(_) | TimedOut(_) | Unconfirmed(_) | WrongImage { .. }
        )
    };
    let asks = match error {
        _ if matches!(target, Some(Target::Replay(_) | Target::Virtual)) => false,
        Error::Link(Silent | Garbled | Stalled(_) | Hopeless(_) | Disconnected(_)) => true,
        Error::Load(LoadError::OverSsh { cause, .. }) => is_unexplained(cause),
        Error::Load(error) => is_unexplained(error),
        error => matches!(error, Error::Lanes(_)),
    };
    if asks { format!("{advice}\n{RECORD}") } else { advice }
}

pub fn for_gateware(error: &gateware::Error) -> Option<&'static str> {
    Some(match error {
        gateware::Error::Cache { .. } => {
            "set HAMMING_HIL_CACHE to a directory that you may write to"
        }
        gateware::Error::Install(_) => {
            "mend that and run the command again; the install starts afresh"
        }
        gateware::Error::Bitstream(_) => "give a .fs file, such as `hamming-hil bitstream` writes",
        gateware::Error::HoldTime { .. } => {
            "clock every register from the clock pin, and slow it with an enable, not with a divided clock"
        }
        gateware::Error::Timing { .. } => "shorten the longest path, or put a register in it",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_board_that_is_plugged_in_is_not_blamed_on_cables_or_other_boards() {
        for (error, remedy) in [
            (LinkError::TwoPorts("COM9".into(), "COM10".into()), "Zadig"),
            (LinkError::NoSerialPort("1-1".into()), "modprobe ftdi_sio"),
        ] {
            let advice = for_link(&error).unwrap();
            assert!(
                advice.contains(remedy) && !advice.contains("cable") && !advice.contains("unplug")
            );
        }
    }
}

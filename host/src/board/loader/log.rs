//! What the loader's output means. It exits 0 after a failed load, so its words count for more.

use std::time::Duration;

use hamming_hil_gateware::toolchain::Ended;
use serde::{Deserialize, Serialize};

use crate::LoadError;

const QUOTED_LINES: usize = 6;
/// With `-v`, every version prints the chip's status register after these words.
const STATUS_MARK: &str = "displayReadReg ";
/// The bit of that register which says that the chip runs a bitstream.
const DONE: u32 = 1 << 13;
/// A wrong CRC, command or ID code, and a timeout.
const ERRORS: u32 = 0b1111;

/// One run of the loader.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LoaderRun {
    /// As in `usb` or `ssh://lab`.
    pub jtag: String,
    pub to_flash: bool,
    /// The version of the loader on this machine. It is asked for only in a recording.
    pub version: Option<String>,
    pub limit: Duration,
    pub ended: Ended,
    pub log: String,
}

impl LoaderRun {
    pub fn judge(&self) -> Result<(), LoadError> {
        let says = |words| self.log.contains(words);
        let jtag = self.jtag.clone();
        let cause = match self.judge_loader() {
            judged if !jtag.starts_with("ssh:") => return judged,
            _ if !says("hamming-hil: connected") => {
                let silent = (self.ended == Ended::TimedOut).then_some("no answer");
                let cause = self.lines().chain(silent).last().unwrap_or("ssh failed").into();
                return Err(LoadError::JtagUnreachable { jtag, cause });
            }
            _ if says("hamming-hil: no loader") => {
                LoadError::NoLoader(std::io::Error::other("it is not on the PATH"))
            }
            _ if says("hamming-hil: several boards") => LoadError::SeveralBoards,
            Ok(()) => return Ok(()),
            Err(cause) => cause,
        };
        Err(LoadError::OverSsh { jtag, cause: Box::new(cause) })
    }

    /// The chip's status after the load, if the loader printed it. One with no bitstream is an error.
    pub fn status(&self) -> Result<Option<u32>, LoadError> {
        // A status from before the load says nothing about it.
        let after_load = self.log.rsplit_once('%').map_or("", |(_, after)| after);
        let last = after_load.rsplit_once(STATUS_MARK).and_then(|(_, rest)| rest.get(..8));
        match last.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
            Some(status) if status & (DONE | ERRORS) != DONE => Err(LoadError::Failed(format!(
                "  the chip's status is {status:#010x}, so it does not run the bitstream"
            ))),
            status => Ok(status),
        }
    }

    fn judge_loader(&self) -> Result<(), LoadError> {
        let says = |words: &str| self.log.contains(words);
        let open_error = |number: i32| says(&format!("unable to open ftdi device: {number} "));
        let lines_with = |marks: &[&str]| -> Vec<_> {
            self.lines().filter(|line| marks.iter().any(|mark| line.contains(mark))).collect()
        };
        let chips = lines_with(&["hardware requires", "Unknown device with IDCODE"]);
        let failures = lines_with(&["FAIL", "Fail", "aborting"]);
        Err(match self.ended {
            _ if open_error(-3) || says("No cable found") => LoadError::NoBoard,
            _ if open_error(-4) => LoadError::Permission,
            _ if open_error(-5) => LoadError::InterfaceHeld,
            _ if open_error(-6) => LoadError::BridgeHung,
            _ if says("xvc-client not found") => LoadError::NoXvc,
            _ if says("failed with: connection failure") => LoadError::JtagUnreachable {
                jtag: self.jtag.clone(),
                cause: "the connection failed".into(),
            },
            _ if !chips.is_empty() => LoadError::WrongChip(quote(&chips)),
            _ if !failures.is_empty() => LoadError::Failed(quote(&failures)),
            Ended::TimedOut => LoadError::TimedOut(self.limit),
            Ended::Failed => LoadError::Failed(self.tail()),
            // The build ID cannot show this: the SRAM may have held the same image before.
            Ended::Succeeded if self.to_flash && !self.lines().any(ends_flash_write) => {
                LoadError::FlashNotWritten(self.tail())
            }
            Ended::Succeeded => return Ok(()),
        })
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        // With `-v` it names each bit of a status, and "ID Verify Failed" may be from an older load.
        let lines = self
            .log
            .split(['\n', '\r'])
            .filter(|line| *line != "\tID Verify Failed")
            .map(str::trim);
        lines.filter(|line| !line.is_empty() && !line.starts_with("hamming-hil:"))
    }

    fn tail(&self) -> String {
        quote(&self.lines().collect::<Vec<_>>())
    }
}

/// Every version from 0.10 to 1.1 draws `write Flash: [=====] 100.00%`.
fn ends_flash_write(line: &str) -> bool {
    let line = line.to_lowercase();
    line.starts_with("writ") && line.contains("flash") && line.contains("100.00%")
}

fn quote(lines: &[&str]) -> String {
    format!("  {}", lines[lines.len().saturating_sub(QUOTED_LINES)..].join("\n  "))
}

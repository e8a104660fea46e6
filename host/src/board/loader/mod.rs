//! Programming a board through openFPGALoader, which is not taken at its word.

mod command;
mod jtag;
mod log;
mod run;
mod usb;

use std::process::Command;
use std::time::Duration;

use hamming_hil_gateware::toolchain::run_limited;
use hamming_hil_gateware::{Bitstream, Rejection};
pub use jtag::{Jtag, SshHost};
pub(crate) use log::LoaderRun;
use run::Delivery;
use tokio::time::Instant;

use super::discovery::{self, UsbBoard};
use super::recording::Event;
use super::route::Route;
use crate::{Board, Error, LinkError, LoadError, Options, Result, Target};

const LOADER: &str = "openFPGALoader";

/// Where a bitstream goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// Until the power goes off.
    Sram,
    /// For good.
    Flash,
}

impl Memory {
    /// How long the loader may make no progress. openFPGALoader 0.10 can poll almost for ever.
    pub fn time_limit(self) -> Duration {
        Duration::from_secs(if self == Self::Flash { 120 } else { 30 })
    }
}

/// openFPGALoader's version, such as `0.10.0`.
pub fn version() -> Result<String, LoadError> {
    let run = run_limited(Command::new(LOADER).arg("-V"), Duration::from_secs(5));
    let (_, output) = run.map_err(LoadError::NoLoader)?;
    let number = output.split_whitespace().find_map(|word| word.strip_prefix('v'));
    Ok(number.unwrap_or("of unknown version").into())
}

/// Whether this [`version`] is 0.12 or later, from which on writing the flash is more reliable.
pub fn writes_flash_reliably(version: &str) -> bool {
    let numbers: Vec<u32> = version.split('.').map_while(|number| number.parse().ok()).collect();
    numbers >= vec![0, 12]
}

/// Loads `bitstream` over USB, then opens the board and checks that it reports the bitstream's
/// build ID. The loader is stopped when it has made no progress for `limit`.
pub async fn program(
    bitstream: &Bitstream,
    memory: Memory,
    limit: Duration,
    target: &Target,
    options: Options,
) -> Result<Board> {
    let loading = Loading { bitstream, memory, limit, jtag: &Jtag::Usb };
    loading.run(Route { target, options, recorder: None }).await
}

/// What is loaded, and how.
#[derive(Clone, Copy)]
pub(super) struct Loading<'a> {
    pub bitstream: &'a Bitstream,
    pub memory: Memory,
    pub limit: Duration,
    pub jtag: &'a Jtag,
}

impl Loading<'_> {
    pub async fn run(self, route: Route<'_>) -> Result<Board> {
        self.load(route).await?;
        self.confirm(route).await
    }

    /// Returns the chip's status, which is asked for only if the bitstream has no build ID.
    pub async fn load(self, route: Route<'_>) -> Result<Option<u32>> {
        // The chip would refuse it, but only after its SRAM or its flash has been erased.
        if let Err(damage @ Rejection::Crc(_)) = Bitstream::from_wire(&self.bitstream.to_wire()) {
            let why = format!("it is damaged: {damage}");
            return Err(hamming_hil_gateware::Error::Bitstream(why).into());
        }
        let run = match route.target {
            Target::Replay(replay) => replay.load()?,
            _ => route.noting_failure(self.run_loader(route).await)?,
        };
        route.note(&Event::Load(run.clone()))?;
        run.judge()?;
        Ok(run.status()?)
    }

    /// Opens the board, and holds it to the build ID.
    pub async fn confirm(self, route: Route<'_>) -> Result<Board> {
        let board = reopen(route).await?;
        match (self.bitstream.build_id(), board.identity().build_id) {
            (Some(expected), found) if expected != found => {
                Err(LoadError::WrongImage { expected, found }.into())
            }
            _ => Ok(board),
        }
    }

    async fn run_loader(self, route: Route<'_>) -> Result<LoaderRun> {
        let Self { memory, limit, .. } = self;
        let has_id = self.bitstream.build_id().is_some();
        let usb = match self.jtag {
            Jtag::Usb => {
                usb::jtag_address(route.target, &discovery::ports(), UsbBoard::bus_and_device)?
            }
            _ => None,
        };
        // A wrong port or rate has to show before the board is changed, and so has a sweep in progress.
        match (Route { recorder: None, ..route }).try_port().await {
            // The loader may yet find a board whose serial ports have no driver, and can tell why not.
            Err(Error::Link(LinkError::NoBoard | LinkError::NoSerialPort(_)))
                if *self.jtag == Jtag::Usb || !has_id => {}
            tried => tried?,
        }

        let (text, jtag) = (self.bitstream.text().to_owned(), self.jtag.clone());
        let is_recorded = route.recorder.is_some();
        // If this future is dropped, so is the receiver, and the loader is stopped.
        let (waiter, _waiting) = tokio::sync::oneshot::channel::<()>();
        let running = tokio::task::spawn_blocking(move || {
            let is_local = !matches!(jtag, Jtag::Ssh(_));
            let delivery = if is_local { Delivery::File } else { Delivery::Input };
            let mut command = command::command(&jtag, usb, memory, !has_id)?;
            let ran = run::run(&mut command, (&text, delivery), limit, &|| waiter.is_closed());
            let (ended, log) =
                ran.map_err(if is_local { LoadError::NoLoader } else { LoadError::NoSsh })?;
            let version = (is_recorded && is_local).then(version).and_then(Result::ok);
            let (jtag, to_flash) = (jtag.to_string(), memory == Memory::Flash);
            Ok::<_, LoadError>(LoaderRun { jtag, to_flash, version, limit, ended, log })
        });
        Ok(running.await.map_err(|cause| LoadError::NoLoader(cause.into()))??)
    }
}

/// The port is opened only after the load, because the loader resets the USB bridge's baud rate.
async fn reopen(route: Route<'_>) -> Result<Board> {
    use LinkError::{Busy, NoBoard, NoSerialPort, NoSuchPort};
    let deadline = Instant::now() + route.options.timeout;
    loop {
        match route.open().await {
            // The ports may be away for a moment, and a server may not have seen us leave yet.
            Err(Error::Link(NoBoard | NoSerialPort(_) | NoSuchPort(_) | Busy(_)))
                if Instant::now() < deadline =>
            {
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
            Err(Error::Link(cause)) => return Err(LoadError::Unconfirmed(cause).into()),
            opened => return opened,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_as_numbers() {
        let versions = ["0.9.1", "0.10.0", "0.12.0", "1.0.0", "of unknown version"];
        assert_eq!(versions.map(writes_flash_reliably), [false, false, true, true, false]);
    }
}

//! Serial ports, and the habits of the board's USB bridge.

use std::io;
use std::path::Path;
use std::time::Duration;

use serialport::{ErrorKind, SerialPort, StopBits};
use tokio_serial::SerialStream;

use super::port::{Carrier, Port};
use crate::LinkError;

/// How long the USB bridge is given to take a new rate.
pub const SETTLING: Duration = Duration::from_millis(50);

/// Windows refuses a port that has only just been closed, and ModemManager soon lets go.
const BUSY_RETRIES: u32 = 5;

impl Port {
    pub async fn serial(path: &str, baud: u32) -> Result<Self, LinkError> {
        let mut retries = 0;
        let stream = loop {
            match open(path, baud).map_err(|cause| open_error(path, cause)) {
                Err(LinkError::Busy(_)) if retries < BUSY_RETRIES => retries += 1,
                opened => break opened?,
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        };
        let mut port = Self::new(Carrier::Serial(stream), baud);
        port.set_baud(baud).await.map_err(|cause| LinkError::Open { port: path.into(), cause })?;
        Ok(port)
    }
}

fn open(path: &str, baud: u32) -> serialport::Result<SerialStream> {
    let baud = if is_macos_pty(path) { 0 } else { baud };
    SerialStream::open(&tokio_serial::new(path, baud))
}

/// A pseudo-terminal on macOS opens only with rate 0, and takes no other afterwards.
fn is_macos_pty(path: &str) -> bool {
    cfg!(target_os = "macos")
        && std::fs::canonicalize(path).is_ok_and(|real| real.to_string_lossy().contains("/ttys"))
}

/// Older bridge firmware takes a new rate only at the next change of format, so one follows.
pub fn apply_baud(port: &mut SerialStream, baud: u32) -> io::Result<()> {
    if !port.name().is_some_and(|path| is_macos_pty(&path)) {
        port.set_baud_rate(baud)?;
        port.set_stop_bits(StopBits::Two)?;
        port.set_stop_bits(StopBits::One)?;
    }
    Ok(())
}

fn open_error(path: &str, cause: serialport::Error) -> LinkError {
    let port = path.to_owned();
    // serialport says `NoDevice` both for a port that is missing and for one that is held.
    let exists = || Path::new(path).exists() || crate::discovery::is_listed(path);
    match cause.kind() {
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => LinkError::Permission(port),
        ErrorKind::NoDevice | ErrorKind::Io(io::ErrorKind::ResourceBusy) if exists() => {
            LinkError::Busy(port)
        }
        ErrorKind::NoDevice | ErrorKind::Io(io::ErrorKind::NotFound) => LinkError::NoSuchPort(port),
        _ => LinkError::Open { port, cause: cause.into() },
    }
}

//! What can go wrong. These state facts; the command line adds the advice.

mod board;
mod code;
mod dut;
mod input;
mod layout;
mod table;

use std::io;
use std::path::PathBuf;

pub use board::{LinkError, LoadError};
pub use code::CodeError;
pub use dut::{Choice, DutError};
pub use input::InputError;
pub use layout::LayoutError;
pub use table::{CellFault, TableError, TableFault};

/// The library's result type.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Anything that stops a job. A core that fails its test is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Some text is not the value that it should be, or a low-level call was misused.
    #[error("{0}")]
    Input(String),
    /// An option or an input file of a job cannot be used.
    #[error(transparent)]
    Invalid(#[from] InputError),
    /// A name or a file gives no code that can be used.
    #[error(transparent)]
    Code(#[from] CodeError),
    /// A user's core cannot be compiled or connected.
    #[error(transparent)]
    Dut(#[from] DutError),
    /// An output file could not be written to its end.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The job's [`Session`](crate::Session) was stopped.
    #[error("stopped")]
    Stopped,
    /// The board cannot be reached, or stopped answering.
    #[error(transparent)]
    Link(#[from] LinkError),
    /// The image on the board lacks a unit that the job needs.
    #[error("the image on the board has no unit {0}")]
    NoSuchUnit(u8),
    /// The lanes of a sweep on the chip miscount, or let a wrong value pass.
    #[error("the lanes on the board cannot be trusted: {0}")]
    Lanes(String),
    /// A solver found a failing case, and the simulator does not agree. The tool is at fault.
    #[error("a solver found a failing case that the simulator cannot repeat: {0}")]
    Unrepeatable(String),
    /// The board could not be programmed.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// A design could not be laid out.
    #[error(transparent)]
    Layout(#[from] LayoutError),
    /// Gateware could not be built or run.
    #[error(transparent)]
    Gateware(#[from] hamming_hil_gateware::Error),
}

impl Error {
    /// Whether the caller's options or files are at fault, and not a board, a link or a tool.
    pub fn is_bad_input(&self) -> bool {
        use hamming_hil_gateware::Error::{Bitstream, Pins};
        match self {
            Self::Dut(DutError::NoGhdl(_)) => false,
            Self::Layout(error) => error.is_bad_input(),
            Self::Gateware(error) => matches!(error, Bitstream(_) | Pins(_)),
            _ => matches!(self, Self::Input(_) | Self::Invalid(_) | Self::Dut(_) | Self::Code(_)),
        }
    }
}

/// In a report, an error is an object with a `message`.
impl serde::Serialize for Error {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("message", self.to_string())])
    }
}

//! What all jobs share: the session that they run in, their progress and their verdict.

mod pace;
mod session;

use std::time::Duration;

use hamming_hil_gateware::toolchain::Stage;
pub(crate) use pace::Pace;
pub use session::Session;

use crate::Error;

/// What a job is doing. It is for a display, and no result depends on it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress {
    /// The toolchain has started a stage.
    Tool(Stage),
    /// openFPGALoader is running.
    Loading,
    /// Vectors are about to be sent.
    #[non_exhaustive]
    Sweeping {
        /// How many.
        vectors: u128,
        /// Whether each one crosses the UART, so that a sweep on the chip would be far quicker.
        over_uart: bool,
    },
    /// Submissions are about to be marked. [`Progress::Advanced`] then counts them.
    #[non_exhaustive]
    Marking {
        /// How many.
        submissions: usize,
    },
    /// About how long the sweep has left. It saturates.
    ///
    /// It is measured, and renewed every few seconds. A real board's first one is computed.
    TimeLeft(Duration),
    /// This many more vectors are done.
    Advanced(u64),
    /// The stage, the load or the sweep that was announced last has ended.
    Idle,
    /// A board did not answer at the usual rate, and the slower one is in use.
    FellBack,
    /// One of several boards could not be opened. The others go on without it.
    #[non_exhaustive]
    BoardLeftOut {
        /// Its path or address.
        port: String,
        /// Why.
        error: Error,
    },
    /// A bitstream was loaded that has no build ID, so nothing shows that the board runs it.
    Unconfirmed,
}

/// What became of a job, or of one part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Everything that was planned ran, and was right.
    Passed,
    /// Something was wrong.
    Failed,
    /// It was cut short.
    Incomplete,
    /// It had nothing to run, as one code in a small shard may.
    Empty,
}

use std::io;
use std::path::PathBuf;
use std::time::Duration;

/// Why gateware could not be built or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The cache directory cannot be used.
    #[error("cannot use the cache at {}: {cause}", path.display())]
    Cache {
        /// The directory or file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The toolchain could not be installed.
    #[error("cannot install the toolchain: {0}")]
    Install(String),
    /// A tool ran and failed.
    #[error("{tool} failed:\n{excerpt}")]
    Tool {
        /// The tool's name.
        tool: &'static str,
        /// The lines of its log that say why.
        excerpt: String,
        /// The whole log.
        log: String,
    },
    /// A tool was stopped at its time limit.
    #[error("{tool} was stopped after {} s", limit.as_secs())]
    TimeLimit {
        /// The tool's name.
        tool: &'static str,
        /// The limit.
        limit: Duration,
    },
    /// A tool asked for more memory than it may have.
    #[error("{tool} needs over {} MiB of memory", bytes >> 20)]
    MemoryLimit {
        /// The tool's name.
        tool: &'static str,
        /// The limit.
        bytes: u64,
    },
    /// The work was stopped from outside.
    #[error("the tools were stopped")]
    Stopped,
    /// The routed design is too slow for the board's clock.
    #[error("timing is not met: the design reaches {fmax_mhz:.1} MHz and the clock is 27 MHz")]
    Timing {
        /// The fastest clock that the design allows.
        fmax_mhz: f64,
    },
    /// Data reaches a flip-flop too soon after its clock, however the design is placed.
    #[error("the hold time is not met for {path}, in any of {placements} placements")]
    HoldTime {
        /// The clock or the pair of clocks, in nextpnr's words.
        path: String,
        /// How many were tried.
        placements: u32,
    },
    /// The design is more than LUTs and flip-flops on one clock.
    #[error("the design cannot be simulated: {0}")]
    Netlist(String),
    /// A file is not a bitstream for this board.
    #[error("not a Gowin .fs bitstream for the Tang Nano 9K: {0}")]
    Bitstream(String),
    /// The UART cannot go on the pins that were asked for.
    #[error("{0}")]
    Pins(String),
}

//! The pinned yosys, nextpnr and apicula, installed on first use, with every result cached.

mod cache;
mod install;
mod job;
mod limits;
mod packages;
mod process;
mod python;
mod usage;
mod watchdog;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub(crate) use cache::fingerprint;
pub use job::{Job, Tool};
pub use limits::Limits;
#[doc(hidden)]
pub use packages::all as requirements;
pub use process::{Ended, run_limited};
#[doc(hidden)]
pub use process::{excerpt, run_until, supervise};
pub use usage::CacheUsage;

/// What the toolchain is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Another process is doing the same work.
    Wait,
    /// pip is fetching yosys.
    Install,
    /// yosys is compiling itself for this machine.
    Prepare,
    /// yosys is reading sources.
    Read,
    /// yosys is mapping a design to LUTs.
    Synthesise,
    /// yosys is mapping units one by one, for their sizes.
    Measure,
    /// nextpnr is running.
    PlaceAndRoute,
    /// apicula is writing the bitstream.
    Pack,
    /// apicula is reading a bitstream back.
    Decode,
    /// A solver is running.
    Prove,
    /// pip is fetching the solver.
    InstallSolver,
    /// pip is fetching what only a chip layout needs.
    InstallProcessKit,
    /// DRC, extraction or LVS is running.
    VerifyLayout,
    /// ngspice is running.
    Simulate,
    /// A picture is being made.
    Draw,
    /// pip is fetching apicula.
    InstallApicula,
    /// pip is fetching nextpnr.
    InstallNextpnr,
    /// nextpnr is compiling itself for this machine.
    PrepareNextpnr,
}

impl Stage {
    /// How long a stage of the installation is likely to take here. The tools report no progress.
    pub fn expected_time(self) -> Option<Duration> {
        // wasmtime compiles on every core, but a few large functions set a floor.
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(8) as u64;
        let seconds = match self {
            Self::Install | Self::InstallApicula | Self::InstallSolver => 10,
            Self::InstallNextpnr => 5,
            Self::Prepare => 80 / cores,
            Self::PrepareNextpnr => 16 / cores,
            _ => return None,
        };
        Some(Duration::from_secs(seconds))
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wait => "waiting for another hamming-hil that is doing the same work",
            Self::Install => "installing yosys with pip (first use only)",
            Self::Prepare => "compiling yosys for this machine (first use only)",
            Self::InstallApicula => "installing apicula with pip (first use only)",
            Self::InstallNextpnr => "installing nextpnr with pip (first use only)",
            Self::PrepareNextpnr => "compiling nextpnr for this machine (first use only)",
            Self::Read => "reading the sources",
            Self::Synthesise => "synthesising",
            Self::Measure => "synthesising each unit alone",
            Self::PlaceAndRoute => "placing and routing",
            Self::Pack => "packing the bitstream",
            Self::Decode => "decoding the bitstream",
            Self::Prove => "proving",
            Self::InstallSolver => "installing z3 with pip (first use only)",
            Self::InstallProcessKit => "installing the sky130 cells with pip (first use only)",
            Self::VerifyLayout => "checking the layout: DRC and LVS",
            Self::Simulate => "simulating the transistors",
            Self::Draw => "drawing",
        })
    }
}

/// A cache directory that holds the tools and their results. Several processes may share one.
///
/// Its work blocks, for minutes at worst.
#[derive(Clone)]
pub struct Toolchain {
    cache: PathBuf,
    observer: Arc<dyn Fn(Stage) + Send + Sync>,
    stop: Arc<dyn Fn() -> bool + Send + Sync>,
}

impl Toolchain {
    /// Uses `$HAMMING_HIL_CACHE`, or else `hamming-hil` in the user's cache directory.
    pub fn for_user() -> Self {
        let chosen = std::env::var_os("HAMMING_HIL_CACHE").filter(|path| !path.is_empty());
        let usual = || dirs::cache_dir().unwrap_or_default().join("hamming-hil");
        Self::in_directory(&chosen.map_or_else(usual, PathBuf::from))
    }

    /// Uses `cache`, which is created when it is first needed.
    pub fn in_directory(cache: &Path) -> Self {
        // The tools run in directories of their own.
        let cache = std::path::absolute(cache).unwrap_or_else(|_| cache.into());
        Self { cache, observer: Arc::new(|_| ()), stop: Arc::new(|| false) }
    }

    /// Calls `observer` as each stage starts. Work found in the cache has no stages.
    pub fn observed(self, observer: impl Fn(Stage) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Kills a running tool as soon as `stop` returns true. The work then ends in [`Stopped`](crate::Error::Stopped).
    pub fn stopped_when(self, stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { stop: Arc::new(stop), ..self }
    }

    /// Whether the work is to be given up.
    pub fn is_stopped(&self) -> bool {
        (self.stop)()
    }

    /// The cache directory.
    pub fn directory(&self) -> &Path {
        &self.cache
    }
}

impl fmt::Debug for Toolchain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Toolchain").field("cache", &self.cache).finish_non_exhaustive()
    }
}

//! What a run of yosys may use. It reads users' sources, so it sees no file outside its job.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::{Tool, Toolchain};
use crate::Error;

const LAUNCHER: &str = include_str!("run_yosys.py");
const OUT_OF_TIME: &str = "yosys is out of processor time";
const OUT_OF_MEMORY: &str = "yosys is out of memory";

/// Limits for one run of yosys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Unlike the time on the clock, this does not depend on how busy the machine is.
    pub processor_time: Duration,
    /// The most memory that yosys may ask for.
    pub memory_bytes: u64,
}

impl Limits {
    /// All that a 32-bit WebAssembly program can use.
    pub const NONE: Self = Self { processor_time: Duration::MAX, memory_bytes: 1 << 32 };

    /// The command that starts yosys in `directory`.
    pub(super) fn yosys(self, toolchain: &Toolchain, directory: &Path) -> Command {
        let mut command = toolchain.command(Tool::Python);
        command.args(["-I", "-c", LAUNCHER, &self.memory_bytes.to_string()]);
        command.arg(self.processor_time.as_secs_f64().to_string());
        // A run that is killed cannot remove its temporary files, so they go with the job's.
        command.env("YOWASP_MOUNT", "/=.").env("TMPDIR", directory);
        command
    }

    /// The limit that ended the run which printed `log`, if one did.
    pub(super) fn exceeded(self, log: &str) -> Option<Error> {
        let tool = Tool::Yosys.name();
        match log.lines().last()? {
            OUT_OF_TIME => Some(Error::TimeLimit { tool, limit: self.processor_time }),
            // slang catches the failed allocation itself.
            last if last == OUT_OF_MEMORY || last.ends_with("std::bad_alloc") => {
                Some(Error::MemoryLimit { tool, bytes: self.memory_bytes })
            }
            _ => None,
        }
    }
}

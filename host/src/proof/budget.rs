//! The time that all the engines of a proof share.

use std::time::{Duration, Instant};

use hamming_hil_gateware::Toolchain;

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub toolchain: &'a Toolchain,
    pub limit: Duration,
    started: Instant,
}

impl<'a> Budget<'a> {
    /// `limit`, from now.
    pub fn new(limit: Duration, toolchain: &'a Toolchain) -> Self {
        Self { toolchain, limit, started: Instant::now() }
    }

    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.started.elapsed())
    }

    /// Whether the time is up, or the job was stopped.
    pub fn is_spent(&self) -> bool {
        self.left().is_zero() || self.toolchain.is_stopped()
    }

    /// One of `parts` equal parts of what is left.
    pub fn share(&self, parts: u32) -> Self {
        Self::new(self.left() / parts, self.toolchain)
    }
}

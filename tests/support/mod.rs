//! What the tests and benchmarks share.
#![allow(dead_code, reason = "each test program uses its own part")]

pub mod cli;
pub mod rig;
pub mod verilator;
pub mod waves;

use std::path::{Path, PathBuf};

/// A path from the root of the checkout.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

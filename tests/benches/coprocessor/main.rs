//! The coprocessor against its targets: `cargo bench --bench coprocessor [-- software|c|line|memory]`.
//!
//! It links with liquid-dsp (Debian's `libliquid-dev`), and fails if a target is missed.

#[path = "../../support/mod.rs"]
mod support;

mod clock;
mod generated;
mod line;
mod liquid;
mod memory;
mod software;

use std::process::ExitCode;

/// Prints its figures, and returns whether they meet their targets.
type Part = fn() -> bool;

const PARTS: [(&str, Part); 4] = [
    ("software", software::run),
    ("c", generated::run),
    ("line", line::run),
    ("memory", memory::run),
];

fn main() -> ExitCode {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts =
        PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.contains(&(*name).into()));
    let met: Vec<bool> = parts.map(|(_, run)| run()).collect();
    assert!(!met.is_empty(), "the parts are software, c, line and memory");
    if met.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

fn random_bytes(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

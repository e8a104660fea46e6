//! What the tests and benchmarks share.
#![allow(dead_code, reason = "each test program uses its own part")]

pub mod cli;
pub mod lanes;
pub mod rig;
pub mod usage;
pub mod verilator;
pub mod waves;

use std::path::{Path, PathBuf};

/// A path from the root of the checkout.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// Files of codes from elsewhere, each with data words and the codewords that its source gives.
pub const OUTSIDE_CODES: [(&str, &[(u8, u8)]); 2] = [
    ("tests/fixtures/codes/hammgen3.txt", &[(1, 0x0b), (2, 0x16), (4, 0x27), (8, 0x45)]),
    (
        "tests/fixtures/codes/teletext.txt",
        &[
            (0, 0x15),
            (1, 0x02),
            (2, 0x49),
            (3, 0x5e),
            (4, 0x64),
            (5, 0x73),
            (6, 0x38),
            (7, 0x2f),
            (8, 0xd0),
            (9, 0xc7),
            (10, 0x8c),
            (11, 0x9b),
            (12, 0xa1),
            (13, 0xb6),
            (14, 0xfd),
            (15, 0xea),
        ],
    ),
];

//! `hamming_hil._native`: the library's calls for Python, and the program.

// The program is compiled in, since a wheel with both a binary and a module would hold the library
// twice. Its wording also serves the module's reports and exceptions.
#[path = "../../src/bin/hamming-hil/args/mod.rs"]
mod args;
#[path = "../../src/bin/hamming-hil/cli.rs"]
mod cli;
#[path = "../../src/bin/hamming-hil/cmd/mod.rs"]
mod cmd;
#[path = "../../src/bin/hamming-hil/report/mod.rs"]
mod report;
#[path = "../../src/bin/hamming-hil/ui/mod.rs"]
mod ui;

mod arguments;
mod code;
mod coprocessor;
mod exceptions;
mod jobs;
mod runner;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        code::{Code, Decoded},
        coprocessor::Coprocessor,
        jobs::{check, sweep},
        run_program,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// Runs the program with the words after its name, and returns its exit status.
#[pyfunction]
fn run_program(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| cli::run(words))
}

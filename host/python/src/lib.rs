//! `hamming_hil._native`: the library's calls for Python, and the program.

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
        jobs::{check, grade, sweep},
        run_program,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// Runs the program with the words after its name, and returns its exit status.
#[pyfunction]
fn run_program(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| hamming_hil::cli::run(words))
}

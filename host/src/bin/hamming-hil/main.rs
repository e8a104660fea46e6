//! The `hamming-hil` program. It parses arguments, draws progress and words the library's reports.
//!
//! The Python wheel compiles these same modules, and calls `cli::run` from its script.

mod args;
mod cli;
mod cmd;
mod report;
mod ui;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os().skip(1).collect()).into()
}

//! The `hamming-hil` program. The library finds the facts, and this puts them into words.

mod advice;
mod checkup;
mod cmd;
mod coding;
mod coverage;
mod image;
mod on_chip;
mod output;
mod panel;
mod problem;
mod report;
mod session;
mod signals;
mod target;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::problem::{Problem, Verdict};

/// Tests Hamming ECC cores on a Tang Nano 9K, real or virtual.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: cmd::Command,
}

const AFTER_HELP: &str = "No board? Start with `hamming-hil sweep --virtual`.

Exit status: 0 passed, 1 the core or the data is wrong, 2 bad arguments or input file, \
3 board, link or tool failure.";

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::FAILURE,
        Err(problem) => problem.show(),
    }
}

fn run(command: cmd::Command) -> Result<Verdict, Problem> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|cause| Problem::system(format!("cannot start: {cause}")))?;
    let verdict = runtime.block_on(command.run());
    // A thread that is blocked on standard input must not keep the program alive.
    runtime.shutdown_background();
    verdict
}

//! The `hamming-hil` program. It parses arguments, draws progress and words the library's reports.
//!
//! It lives in the library so that the binary and the Python wheel share it. It is not a stable
//! interface, and no other folder uses it.

mod args;
mod cmd;
mod report;
mod ui;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches};

use ui::problem::{Problem, Verdict};

/// The wording that the wheel's reports and exceptions share with the program.
pub mod wording {
    pub use super::args::target::default_target;
    pub use super::report::core::{binding, explanation};
    pub use super::report::grades::Sheets;
    pub use super::report::{Wording, text};
    pub use super::ui::advice::for_error as advice;
}

pub const NAME: &str = "hamming-hil";

const AFTER_HELP: &str = "No board? Start with `hamming-hil sweep --virtual`.
`hamming-hil help COMMAND` lists the options of a command.

Exit status: 0 passed, 1 the core or the data is wrong, 2 bad arguments or input file, \
3 board, link or tool failure.";

/// Tests Hamming ECC cores on a Tang Nano 9K, real or virtual.
#[derive(clap::Parser)]
#[command(name = NAME, version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: cmd::Command,
}

pub fn definition() -> clap::Command {
    ui::help::grouped_by_task(Cli::command())
}

/// `words` are those after the program's name. A process calls this once.
pub fn run(words: Vec<OsString>) -> u8 {
    let words = args::TYPED.get_or_init(|| words).iter().cloned();
    let matches = definition().try_get_matches_from([NAME.into()].into_iter().chain(words));
    let command = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli.command,
        Err(error) => {
            if error.use_stderr() {
                let text = error.to_string();
                let cause = text.split("\n\n").next().unwrap_or_default();
                let cause = cause.trim_start_matches("error: ");
                args::report::withdraw_earlier_results(cause, &args::files::inputs(&[]));
                if args::asks_for_json() {
                    Problem::input(cause).show_as_json();
                }
            }
            error.exit()
        }
    };
    let prints_json = args::asks_for_json() && !command.prints_data();
    match to_its_end(command) {
        Ok(Verdict::Passed) => 0,
        Ok(Verdict::Failed) => 1,
        Err(problem) => {
            if prints_json && !ui::terminal::has_printed() {
                problem.show_as_json();
            }
            problem.show()
        }
    }
}

fn to_its_end(command: cmd::Command) -> Result<Verdict, Problem> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|cause| Problem::system(format!("cannot start: {cause}")))?;
    let verdict = runtime.block_on(command.run());
    // A thread that is blocked on standard input must not keep the program alive.
    runtime.shutdown_background();
    verdict
}

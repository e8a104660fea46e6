//! Groups of options that several commands have.

pub mod coverage;
pub mod files;
pub mod image;
pub mod on_chip;
pub mod report;
pub mod target;

use std::ffi::OsString;
use std::sync::OnceLock;

use crate::sweep::SweepOptions;

use crate::cli::ui::problem::Problem;
use crate::cli::ui::terminal::shell_word;

/// The cases, the boards and the reports of `sweep` and `check`.
#[derive(clap::Args)]
pub struct SweepArgs {
    #[command(flatten)]
    pub coverage: coverage::CoverageArgs,

    #[command(flatten)]
    pub on_chip: on_chip::OnChipArgs,

    #[command(flatten)]
    pub report: report::ReportArgs,

    #[command(flatten)]
    pub target: target::TargetArgs<target::LoaderArgs>,
}

impl SweepArgs {
    pub fn options(&self) -> Result<SweepOptions, Problem> {
        let mut options = SweepOptions { boards: self.target.boards()?, ..SweepOptions::default() };
        (options.coverage, options.shard) = (self.coverage.coverage(), self.coverage.shard);
        (options.on_chip, options.resume_at) = (self.on_chip.on_chip, self.on_chip.resume);
        options.trace.clone_from(&self.report.trace);
        Ok(options)
    }
}

/// The words after the program's name. Under Python they are not those of the process.
pub static TYPED: OnceLock<Vec<OsString>> = OnceLock::new();

pub fn typed() -> impl Iterator<Item = String> {
    TYPED.get().into_iter().flatten().map(|word| word.to_string_lossy().into_owned())
}

/// The whole command, ready to paste.
pub fn command_line() -> String {
    typed().fold("hamming-hil".into(), |line, word| line + " " + &shell_word(&word))
}

/// Read from the words as typed, so that it is known even when they do not parse.
pub fn asks_for_json() -> bool {
    let words: Vec<_> = typed().take_while(|word| word != "--").collect();
    words.iter().any(|word| word == "--format=json")
        || words.windows(2).any(|pair| pair == ["--format", "json"])
}

use std::fs;
use std::path::PathBuf;

use crate::cli;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Where to write them, such as ~/.local/share/man/man1
    #[arg(short, long, value_name = "DIRECTORY")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        let directory = &self.output;
        fs::create_dir_all(directory).map_err(|cause| Problem::cannot_create(directory, cause))?;
        clap_mangen::generate_to(cli::definition(), directory)
            .map_err(|cause| Problem::cannot_write(directory.display(), cause))?;
        terminal::note(format!("wrote the manual pages to {}", directory.display()));
        Ok(Verdict::Passed)
    }
}

use clap_complete::Shell;

use crate::cli;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The shell to complete for
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        // Through a buffer, because the generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli::definition(), cli::NAME, &mut script);
        terminal::print(String::from_utf8_lossy(&script))?;
        Ok(Verdict::Passed)
    }
}

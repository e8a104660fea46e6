use std::path::PathBuf;

use crate::Error;
use crate::code::NamedCode;
use crate::error::InputError;
use crate::generate::{GenerateJob, Language};

use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The code: a name such as hsiao-39-32, or a file
    #[arg(long, value_name = "CODE")]
    code: NamedCode,

    /// The language
    #[arg(long = "lang", value_enum, default_value = "sv")]
    language: Choice,

    /// Register stages, behind valid and ready; 0 is combinational
    #[arg(long, value_name = "N", default_value_t = 0)]
    stages: u32,

    /// Give the decoder an output with the corrected codeword, as a scrubber needs
    #[arg(long)]
    corrected: bool,

    /// Where the files go
    #[arg(short, long, value_name = "DIRECTORY")]
    output: PathBuf,

    /// Replace files that you have edited
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    Sv,
    Verilog,
    Vhdl,
    C,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        let language = match self.language {
            Choice::Sv => Language::SystemVerilog,
            Choice::Verilog => Language::Verilog,
            Choice::Vhdl => Language::Vhdl,
            Choice::C => Language::C,
        };
        let mut job = GenerateJob::new(self.code, language);
        job.stages = self.stages;
        job.gives_corrected = self.corrected;
        job.force = self.force;
        let paths = job.save(&self.output).map_err(|error| match error {
            Error::Invalid(InputError::Edited { .. }) => {
                Problem::from(error).advise("give -o another directory, or add --force")
            }
            error => error.into(),
        })?;
        terminal::print(
            paths.iter().map(|it| format!("Wrote {}\n", it.display())).collect::<String>(),
        )?;
        Ok(Verdict::Passed)
    }
}

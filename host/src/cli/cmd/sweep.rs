use std::path::PathBuf;

use crate::Code;
use crate::code::{LinearCode, NamedCode};
use crate::sweep::lab::Lab;
use crate::sweep::{Failure, Outcome, SweepJob};

use crate::cli::args::SweepArgs;
use crate::cli::args::coverage::only_flag;
use crate::cli::report::Wording;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal::shell_word;

#[derive(clap::Args)]
pub struct Args {
    /// A code to sweep; may be repeated [default: all eight]
    #[arg(long = "code", value_name = "NAME")]
    codes: Vec<NamedCode>,

    /// A lab design to sweep: panel, stream or serial; may be repeated
    #[arg(long = "lab", value_name = "NAME", conflicts_with_all = ["errors", "words", "only", "on_chip"])]
    labs: Vec<Lab>,

    /// Sweep this bitstream: on a virtual board, or after loading it into a real one
    #[arg(long, value_name = "FILE.fs", conflicts_with = "on_chip")]
    bitstream: Option<PathBuf>,

    #[command(flatten)]
    common: SweepArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let run = run_job(async |session| {
            let mut job = SweepJob::default();
            (job.codes, job.labs) = (self.codes.clone(), self.labs.clone());
            (job.bitstream, job.options) = (self.bitstream.clone(), self.common.options()?);
            job.run(session).await.map_err(|error| self.common.target.problem(error))
        });
        let verdict = self.common.report.deliver(self.bitstream.as_slice(), run, &self).await?;
        if verdict == Verdict::Failed && self.bitstream.is_none() {
            self.common.target.ask_for_recording();
        }
        Ok(verdict)
    }
}

impl Wording<()> for Args {
    fn code(&self, (): &(), outcome: &Outcome) -> Option<LinearCode> {
        let mut codes = self.codes.iter().copied().chain(Code::ALL.iter().map(|&it| it.into()));
        codes.find(|it| it.name() == outcome.name).map(|it| it.linear().clone())
    }

    fn repeat(&self, Outcome { name, .. }: &Outcome, failure: &Failure) -> String {
        let SweepArgs { coverage, on_chip, target, .. } = &self.common;
        let cases = match name.parse::<Lab>() {
            Ok(lab) => format!("--lab {lab} --seed {}", coverage.seed),
            _ if on_chip.on_chip => format!("--on-chip --code {name}{}", only_flag(failure)),
            _ => format!("--code {name}{}", only_flag(failure)),
        };
        let path = self.bitstream.iter().map(|path| shell_word(&path.to_string_lossy()));
        let image: String = path.map(|path| format!(" --bitstream {path}")).collect();
        format!("hamming-hil sweep {cases}{}{image}", target.as_flags())
    }
}

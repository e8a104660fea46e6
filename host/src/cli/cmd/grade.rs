use std::path::PathBuf;
use std::time::Duration;

use crate::check::grade::GradeJob;
use crate::check::{Parameter, Request};
use crate::cli::args::target::seconds;
use crate::cli::report::grades::{self, Sheets};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// A directory or a zip, with a folder, a zip or a file for each student
    #[arg(value_name = "SUBMISSIONS", required_unless_present = "reference")]
    submissions: Option<PathBuf>,

    /// The teacher's solution: files, or a directory
    #[arg(long, value_name = "FILE", num_args = 1.., required_unless_present = "contract")]
    reference: Vec<PathBuf>,

    /// Hold the submissions to this contract, which may also have the weights
    #[arg(long, value_name = "FILE.toml")]
    contract: Option<PathBuf>,

    /// Where to write grades.csv, class.html and the feedback
    #[arg(short, long, value_name = "DIRECTORY")]
    output: PathBuf,

    /// Set a parameter or a generic, in the reference and in each submission; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", conflicts_with = "contract")]
    parameters: Vec<Parameter>,

    /// Let a submission use the files in this directory; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIRECTORY")]
    provided: Vec<PathBuf>,

    /// Show a fix in the feedback, where one is found
    #[arg(long)]
    fixes: bool,

    /// Mark SUBMISSIONS as the work of one student, and write Gradescope's results.json too
    #[arg(long)]
    gradescope: bool,

    /// When to give up on one submission
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "120")]
    time_limit: Duration,
}

impl Args {
    pub async fn run(mut self) -> Result<Verdict, Problem> {
        // In `--reference a.v b.v class`, the option takes the submissions too.
        let last =
            (self.submissions.is_none() && self.reference.len() > 1).then(|| self.reference.pop());
        let submissions = self.submissions.or(last.flatten()).ok_or_else(|| {
            Problem::input("no submissions were given")
                .advise("name their directory after the reference")
        })?;
        let mut job = GradeJob::new(submissions);
        job.reference = Request::new(self.reference);
        job.reference.parameters = self.parameters;
        (job.contract, job.provided, job.time_limit) =
            (self.contract, self.provided, self.time_limit);
        (job.is_single, job.finds_fixes) = (self.gradescope, self.fixes);

        let sheets = Sheets::claim(&self.output, &job)?;
        let class = run_job(async |session| job.run(session).await).await?;
        sheets.save(&class)?;
        terminal::print(grades::summary(&class, &self.output))?;
        Ok(Verdict::Passed)
    }
}

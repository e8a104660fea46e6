//! The options that say where a job's report goes.

use std::path::PathBuf;

use crate::io::output::{self, Kind, OutputFile};
use crate::sweep::JobReport;

use super::files;
use super::on_chip::resume_command;
use crate::cli::report::{self, Wording};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal::{self, Format};

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct ReportArgs {
    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Also write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Also write a page to look at, to hand in or to keep
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Also write every vector as a waveform
    #[arg(long, value_name = "FILE.vcd")]
    pub trace: Option<PathBuf>,
}

impl ReportArgs {
    /// Runs `job`, which reads `inputs`, and delivers its report or the cause of its end.
    pub async fn deliver<Details: serde::Serialize>(
        &self,
        inputs: &[PathBuf],
        job: impl Future<Output = Result<JobReport<Details>, Problem>>,
        wording: &impl Wording<Details>,
    ) -> Result<Verdict, Problem> {
        self.publish(self.obtain(inputs, job).await?, wording)
    }

    /// The first half of [`Self::deliver`]: it runs the job.
    pub async fn obtain<Details>(
        &self,
        inputs: &[PathBuf],
        job: impl Future<Output = Result<JobReport<Details>, Problem>>,
    ) -> Result<JobReport<Details>, Problem> {
        let inputs = files::inputs(inputs);
        if let Err(refusal) = files::outputs().claim(&inputs) {
            withdraw_earlier_results(&refusal.to_string(), &inputs);
            return Err(refusal.into());
        }
        // However this run ends, nobody must find the pass of an earlier one.
        let is_kept = |path: &&PathBuf| !OutputFile::is_direct(path);
        self.save_error("the run ended without a result; see its log", is_kept)?;
        job.await.or_else(|problem| self.save_error(&problem.message, |_| true).and(Err(problem)))
    }

    /// The second half: it prints the report, and writes its files.
    pub fn publish<Details: serde::Serialize>(
        &self,
        mut report: JobReport<Details>,
        wording: &impl Wording<Details>,
    ) -> Result<Verdict, Problem> {
        let mut problem = report.error.as_ref().map(|error| Problem::at(None, error));
        if let (Some(lanes), Some(problem)) = (&mut report.on_chip, &mut problem) {
            lanes.resume = lanes.resume_at.map(resume_command);
            let resume = lanes.resume.iter().map(|it| format!("to go on from here: {it}"));
            problem.advice =
                problem.advice.take().into_iter().chain(resume).reduce(|a, b| a + "\n" + &b);
        }

        let printed = terminal::print(match self.format {
            Format::Text => report::text(&report, wording),
            Format::Json => report.to_json() + "\n",
        });
        let printed = printed.and(report::annotate(&report.findings, self.format));
        self.save(&report, wording, |_| true).and(printed)?;
        problem.map_or(Ok(Verdict::of(report.passed())), Err)
    }

    /// Writes those of the JUnit report and the page that are due.
    pub fn save<Details>(
        &self,
        report: &JobReport<Details>,
        wording: &impl Wording<Details>,
        is_due: fn(&&PathBuf) -> bool,
    ) -> Result<(), Problem> {
        let junit = save(self.junit.as_ref().filter(is_due), || report::junit(report, wording));
        let html = save(self.html.as_ref().filter(is_due), || Ok(report::html(report, wording)));
        junit.and(html)
    }

    fn save_error(&self, message: &str, is_due: fn(&&PathBuf) -> bool) -> Result<(), Problem> {
        save(self.junit.as_ref().filter(is_due), || report::junit_of_error(message))?;
        save(self.html.as_ref().filter(is_due), || Ok(report::html_of_error(message)))
    }
}

/// For a run that does not start: its reports say why, and the trace of an earlier one goes.
pub fn withdraw_earlier_results(message: &str, inputs: &[PathBuf]) {
    files::outputs().remove_stale(inputs);
    let junit = ("--junit", Kind::Junit, report::junit_of_error(message).unwrap_or_default());
    for (option, kind, text) in [junit, ("--html", Kind::Html, report::html_of_error(message))] {
        for path in files::values_of(option) {
            if output::is_ours(&path, kind, inputs) {
                // The user is about to see the first error, which matters more than this one.
                let _ = output::save(&path, &text);
            }
        }
    }
}

fn save(
    path: Option<&PathBuf>,
    text: impl FnOnce() -> Result<String, Problem>,
) -> Result<(), Problem> {
    path.map_or(Ok(()), |path| Ok(output::save(path, &text()?)?))
}

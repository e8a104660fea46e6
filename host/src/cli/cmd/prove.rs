use std::time::Duration;

use crate::proof::{Claim, ClaimReport, ProveJob, ProveReport};
use crate::{Error, gateware};
use console::style;

use crate::cli::args::target::seconds;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    /// A code's name, rate, uart, framing or stream [default: all]
    #[arg(value_name = "NAME")]
    claims: Vec<Claim>,

    /// Prove the gateware for this code: a name or a file; may be repeated
    #[arg(long = "code", value_name = "CODE")]
    codes: Vec<crate::code::NamedCode>,

    /// When to give up on one proof
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "600")]
    timeout: Duration,

    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let mut job = ProveJob { time_limit: self.timeout, ..ProveJob::default() };
        let chosen: Vec<_> =
            self.claims.into_iter().chain(self.codes.into_iter().map(Claim::of_code)).collect();
        if !chosen.is_empty() {
            job.claims = chosen;
        }
        let report = run_job(async |session| job.run(session).await).await;
        match self.format {
            Format::Text => terminal::print(text(&report, job.claims.len()))?,
            Format::Json => terminal::print_json(&report)?,
        }
        match report.error {
            Some(error @ Error::Gateware(gateware::Error::TimeLimit { .. })) => {
                let name = job.claims[report.results.len()].name;
                Err(Problem::system(format!("{name} is undecided: {error}"))
                    .advise("raise --timeout"))
            }
            Some(error) => Err(error.into()),
            None => Ok(Verdict::of(report.passed)),
        }
    }
}

fn text(report: &ProveReport, count: usize) -> String {
    let row = |it: &ClaimReport| {
        let word = if it.proved { style("proved").green() } else { style("FAILED").red().bold() };
        vec![it.name.clone(), word.to_string(), it.failure.as_ref().unwrap_or(&it.claim).clone()]
    };
    let word = match report {
        ProveReport { passed: true, .. } => style("PASSED").green(),
        ProveReport { error: None, .. } => style("FAILED").red(),
        _ => style("INCOMPLETE").yellow(),
    };
    format!(
        "{}\n{} on the RTL, with no board: {} of {count} proved, each with its cover.\n",
        terminal::table(&report.results.iter().map(row).collect::<Vec<_>>(), &[]),
        word.bold(),
        report.results.iter().filter(|it| it.proved).count(),
    )
}

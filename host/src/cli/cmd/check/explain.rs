//! What follows the verdict on a faulty core: its line, and then a fix.

use std::path::PathBuf;
use std::time::Duration;

use crate::check::{CheckDetails, FIX_TIME};
use crate::cli::args::report::ReportArgs;
use crate::cli::args::target::seconds;
use crate::cli::report::{self, Wording, excerpts, findings};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal::{self, Format, shell_word};
use crate::io::output::OutputFile;
use crate::sweep::JobReport;
use crate::{Error, Session};

const HEADING: &str = "Explaining a fault";

type Report = JobReport<CheckDetails>;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Depth {
    /// Only what the tests saw
    None,
    /// Also the statement that causes it
    Line,
    /// Also search for a small edit after which the whole check passes
    Fix,
}

#[derive(clap::Args)]
pub struct ExplainArgs {
    /// How far to explain a fault, after the verdict
    #[arg(long, value_enum, value_name = "DEPTH", default_value = "fix", env = "HAMMING_HIL_EXPLAIN", help_heading = HEADING)]
    explain: Depth,

    /// When to give up the search for a fix [default: 12]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = HEADING)]
    fix_timeout: Option<Duration>,

    /// Write the fix, if one is found, for `git apply`. Your files are never changed
    #[arg(long, value_name = "FILE.diff", help_heading = HEADING)]
    patch: Option<PathBuf>,
}

impl ExplainArgs {
    /// Delivers `report`. The verdict comes first, and nothing that follows can change it.
    pub async fn publish(
        &self,
        mut report: Report,
        args: &ReportArgs,
        wording: &impl Wording<CheckDetails>,
    ) -> Result<Verdict, Problem> {
        if self.depth() == Depth::None || !report.has_fault_to_explain() {
            return args.publish(report, wording);
        }
        let is_text = args.format == Format::Text;
        // A run that is killed during the search leaves its verdict. A pipe gets one report.
        let saved = args.save(&report, wording, |path| !OutputFile::is_direct(path));
        let mut printed = match is_text {
            true => terminal::print(report::text_before_faults(&report, wording)),
            false => {
                terminal::note(console::strip_ansi_codes(&report::verdict_line(&report, wording)));
                Ok(())
            }
        };
        let show = |text: String| if is_text { terminal::print(text) } else { Ok(()) };
        if printed.is_ok() {
            printed = run_job(async |session| self.explain(&mut report, session, show).await).await;
        }
        let json = if is_text { Ok(()) } else { terminal::print(report.to_json() + "\n") };
        let patch =
            report.fix().zip(self.patch.as_ref()).map_or(Ok(()), |(fix, path)| fix.save(path));
        let printed = printed.and(report::annotate(&report.findings, args.format));
        saved
            .and(args.save(&report, wording, |_| true))
            .and(patch.map_err(Into::into))
            .and(printed)
            .and(json)?;
        Ok(Verdict::of(report.passed()))
    }

    fn depth(&self) -> Depth {
        if self.patch.is_some() { Depth::Fix } else { self.explain }
    }

    async fn explain(
        &self,
        report: &mut Report,
        session: &Session,
        show: impl Fn(String) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        // The stages of a copy would look like those of the core.
        let session = &session.clone().on_progress(|_| ());
        let located = report.locate(session).await;
        show(format!("\n{}", findings::faults(&report.findings)))?;
        let budget = self.fix_timeout.unwrap_or(FIX_TIME);
        let found = match located {
            Ok(()) if self.depth() == Depth::Fix => {
                terminal::note("looking for a fix; Ctrl-C skips it...");
                report.find_fix(budget, session).await
            }
            Ok(()) => return Ok(()),
            Err(error) => Err(error),
        };
        match (found, &self.patch) {
            (Ok(Some(fix)), patch) => {
                let advice = match patch {
                    _ if !fix.applies => {
                        "Make the change by hand: git cannot patch that file.".into()
                    }
                    Some(path) => {
                        format!("To make it: git apply {}", shell_word(&path.to_string_lossy()))
                    }
                    None => "--patch FILE.diff writes it for git apply.".into(),
                };
                return show(format!("\n{}{advice}\n", excerpts::fix(fix)));
            }
            (Ok(None), None) => {
                return show("\nNo small edit was found that makes the check pass.\n".into());
            }
            (Ok(None), Some(path)) => terminal::note(format!(
                "No small edit was found that makes the check pass, so {} was not written.",
                path.display()
            )),
            (Err(Error::Stopped), _) => {}
            (Err(error), _) => terminal::note(format!("The fault could not be explained: {error}")),
        }
        Ok(())
    }
}

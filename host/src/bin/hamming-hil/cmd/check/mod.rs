mod init;
mod on_chip;
mod sweep;
mod wording;

use std::path::PathBuf;
use std::time::Duration;

use hamming_hil::Code;
use hamming_hil::check::{Parameter, Request, Subject};
use hamming_hil::sweep::{Outcome, Report};

use crate::coverage::CoverageArgs;
use crate::on_chip::OnChipArgs;
use crate::problem::{Problem, Verdict};
use crate::session::{ReportArgs, Session};
use crate::target::{TargetArgs, seconds};
use crate::terminal::{self, Format, shell_word};

#[derive(clap::Args)]
pub struct Args {
    /// The Verilog or SystemVerilog files of the encoder and the decoder, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Sweep the synthesised netlist in seconds, with no place and route and no board
    #[arg(long, conflicts_with_all = ["ports", "baud", "on_chip"])]
    quick: bool,

    /// The encoder's module [default: found from names and ports]
    #[arg(long, value_name = "MODULE")]
    encoder: Option<String>,

    /// The decoder's module [default: found from names and ports]
    #[arg(long, value_name = "MODULE")]
    decoder: Option<String>,

    /// Set a parameter of the encoder and the decoder; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE")]
    parameters: Vec<Parameter>,

    /// Look for included files here too; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIRECTORY")]
    include_directories: Vec<PathBuf>,

    /// Also demand the codewords of this built-in code
    #[arg(long, value_name = "NAME")]
    code: Option<Code>,

    /// When to give up proving what a sample leaves out
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    proof_timeout: Duration,

    /// Leave a sample unproved
    #[arg(long, conflicts_with = "proof_timeout")]
    no_proof: bool,

    /// Write an adapter to fill in, for a core whose ports `check` cannot connect
    #[arg(long)]
    init: bool,

    /// Where --init writes
    #[arg(short, long, value_name = "FILE", requires = "init", default_value = "adapter.v")]
    output: PathBuf,

    #[command(flatten)]
    coverage: CoverageArgs,

    #[command(flatten)]
    on_chip: OnChipArgs,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        if self.init {
            return init::write_adapter(&self.request(), &self.output, &self.command());
        }
        let subject = Subject::read(&self.request(), &terminal::toolchain());
        // Sources that do not compile must replace an earlier report too.
        let files = subject.as_ref().map_or(&self.files[..], Subject::files);
        let (session, subject) = (Session::start(&self.report, files)?, subject?);
        if self.report.format == Format::Text {
            terminal::print(wording::binding(&subject))?;
        }
        if !subject.findings().faults.is_empty() {
            let mut outcome = Outcome::named(&subject.name());
            outcome.complete = true;
            let report = Report::new(vec![outcome], &[], self.coverage.seed, None);
            let extras = wording::extras(&subject, None, subject.findings());
            return session.finish(&report, extras, |_, _| String::new());
        }

        if self.on_chip.on_chip {
            return self.run_on_chip(&subject, session).await;
        }
        self.sweep(&subject, session).await
    }

    fn request(&self) -> Request {
        let mut request = Request::new(&self.files);
        request.include_directories.clone_from(&self.include_directories);
        request.encoder.clone_from(&self.encoder);
        request.decoder.clone_from(&self.decoder);
        request.parameters.clone_from(&self.parameters);
        request
    }

    /// The command as far as it names the core.
    fn command(&self) -> String {
        let path = |path: &PathBuf| match path.to_string_lossy() {
            like_an_option if like_an_option.starts_with('-') => {
                shell_word(&format!("./{like_an_option}"))
            }
            path => shell_word(&path),
        };
        let mut words = vec!["hamming-hil check".to_owned()];
        words.extend(self.files.iter().map(path));
        words.extend(
            self.include_directories.iter().map(|directory| format!("-I {}", path(directory))),
        );
        if !self.init {
            words.extend(self.encoder.iter().map(|name| format!("--encoder {}", shell_word(name))));
            words.extend(self.decoder.iter().map(|name| format!("--decoder {}", shell_word(name))));
            words.extend(
                self.parameters.iter().map(|p| format!("--param {}", shell_word(&p.to_string()))),
            );
        }
        words.join(" ")
    }
}

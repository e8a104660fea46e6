use std::path::PathBuf;

use hamming_hil::Code;
use hamming_hil::sweep::{Errors, Suite, Sweep};

use crate::coverage::{CoverageArgs, only_flag};
use crate::problem::{Problem, Verdict};
use crate::session::{Extras, ReportArgs, Session};
use crate::target::{TargetArgs, read_bitstream};
use crate::terminal::{self, shell_word};

#[derive(clap::Args)]
pub struct Args {
    /// A code to sweep; may be repeated [default: all eight]
    #[arg(long = "code", value_name = "NAME")]
    codes: Vec<Code>,

    /// Sweep this bitstream: on a virtual board, or after loading it into a real one
    #[arg(long, value_name = "FILE.fs")]
    bitstream: Option<PathBuf>,

    #[command(flatten)]
    coverage: CoverageArgs,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let mut sweep = Sweep::new(self.suites()?, self.coverage.shard)?;
        let mut session = Session::start(&self.report, self.bitstream.as_slice())?;
        let mut boards = match &self.bitstream {
            Some(path) => self.target.open_with(&read_bitstream(path)?).await?,
            None => self.target.open_all().await?,
        };
        session.run(&mut sweep, &mut boards, |_| ()).await?;

        let mut board_flags = self.target.as_flags();
        let path = self.bitstream.iter().map(|path| shell_word(&path.to_string_lossy()));
        board_flags.extend(path.map(|path| format!(" --bitstream {path}")));
        let report = sweep.report(&boards, self.coverage.seed);
        session.finish(&report, Extras::default(), |outcome, failure| {
            format!("hamming-hil sweep --code {}{}{board_flags}", outcome.name, only_flag(failure))
        })
    }

    fn suites(&self) -> Result<Vec<Suite>, Problem> {
        let coverage = self.coverage.coverage();
        let mut codes = Vec::new();
        for &code in &self.codes {
            codes.extend((!codes.contains(&code)).then_some(code));
        }
        if codes.is_empty() {
            codes = Code::ALL.to_vec();
            if coverage.errors == Errors::All {
                codes.retain(|code| code.code_bits() <= Errors::ALL_MAX_BITS);
                terminal::note(format!(
                    "--errors all leaves out codes of over {} bits",
                    Errors::ALL_MAX_BITS
                ));
            }
        }
        codes.into_iter().map(|code| Ok(Suite::of_code(code, &coverage)?)).collect()
    }
}

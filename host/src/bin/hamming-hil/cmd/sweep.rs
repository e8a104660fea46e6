use std::path::PathBuf;

use hamming_hil::Code;
use hamming_hil::core_image::Core;
use hamming_hil::lab::Lab;
use hamming_hil::sweep::{Errors, Suite, Sweep};

use crate::coverage::{CoverageArgs, only_flag};
use crate::on_chip::{OnChipArgs, Subject};
use crate::problem::{Problem, Verdict};
use crate::session::{Extras, ReportArgs, Session};
use crate::target::TargetArgs;
use crate::terminal::{self, shell_word};

#[derive(clap::Args)]
pub struct Args {
    /// A code to sweep; may be repeated [default: all eight]
    #[arg(long = "code", value_name = "NAME")]
    codes: Vec<Code>,

    /// A lab design to sweep: panel, stream or serial; may be repeated
    #[arg(long = "lab", value_name = "NAME", conflicts_with_all = ["errors", "words", "only", "on_chip"])]
    labs: Vec<Lab>,

    /// Sweep this bitstream: on a virtual board, or after loading it into a real one
    #[arg(long, value_name = "FILE.fs", conflicts_with = "on_chip")]
    bitstream: Option<PathBuf>,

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
        if self.on_chip.on_chip {
            return self.run_on_chip().await;
        }
        let mut sweep = Sweep::new(self.suites()?, self.coverage.shard)?;
        let mut session = Session::start(&self.report, self.bitstream.as_slice())?;
        let mut boards = match &self.bitstream {
            Some(path) => self.target.open_with_file(path).await?,
            None => self.target.open_all().await?,
        };
        session.run(&mut sweep, &mut boards, |_| ()).await?;

        let mut board_flags = self.target.as_flags();
        let path = self.bitstream.iter().map(|path| shell_word(&path.to_string_lossy()));
        board_flags.extend(path.map(|path| format!(" --bitstream {path}")));
        let report = sweep.report(&boards, self.coverage.seed);
        session.finish(&report, Extras::default(), |outcome, failure| {
            let (name, seed) = (&outcome.name, self.coverage.seed);
            match name.parse::<Lab>() {
                Ok(lab) => format!("hamming-hil sweep --lab {lab} --seed {seed}{board_flags}"),
                _ => format!("hamming-hil sweep --code {name}{}{board_flags}", only_flag(failure)),
            }
        })
    }

    async fn run_on_chip(&self) -> Result<Verdict, Problem> {
        let [code] = self.codes[..] else {
            let problem = Problem::input("--on-chip builds an image for one code");
            return Err(problem.advise("give --code once, as in --code secded-39-32"));
        };
        let mut session = Session::start(&self.report, &[])?;
        let subject = Subject { name: code.name(), core: Core::built_in(code), reference: &code };
        let run = self.on_chip.run(subject, &self.coverage, &self.target, &mut session);
        let (report, extras) = run.await?;
        let board_flags = self.target.as_flags();
        session.finish(&report, extras, |_, failure| {
            format!("hamming-hil sweep --on-chip --code {code}{}{board_flags}", only_flag(failure))
        })
    }

    fn suites(&self) -> Result<Vec<Suite>, Problem> {
        let coverage = self.coverage.coverage();
        let (mut codes, labs) = (each_once(&self.codes), each_once(&self.labs));
        if codes.is_empty() && labs.is_empty() {
            codes = Code::ALL.to_vec();
            if coverage.errors == Errors::All {
                codes.retain(|code| code.code_bits() <= Errors::ALL_MAX_BITS);
                terminal::note(format!(
                    "--errors all leaves out codes of over {} bits",
                    Errors::ALL_MAX_BITS
                ));
            }
        }
        let codes = codes.into_iter().map(|code| Ok(Suite::of_code(code, &coverage)?));
        codes.chain(labs.into_iter().map(|lab| Ok(lab.suite(coverage.seed)))).collect()
    }
}

fn each_once<T: Copy + PartialEq>(items: &[T]) -> Vec<T> {
    let firsts = items.iter().enumerate().filter(|(index, item)| !items[..*index].contains(item));
    firsts.map(|(_, item)| *item).collect()
}

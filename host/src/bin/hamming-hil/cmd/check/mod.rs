mod init;
mod wording;

use std::path::PathBuf;
use std::time::Duration;

use hamming_hil::check::{
    Findings, Learnt, NetlistBoard, Parameter, Proof, Request, Subject, Tally,
};
use hamming_hil::sweep::{Outcome, Report, Sweep};
use hamming_hil::{Board, Code, Target, discovery};

use crate::coverage::{CoverageArgs, only_flag};
use crate::problem::{Problem, Verdict};
use crate::session::{ReportArgs, Session, until_interrupted};
use crate::target::{TargetArgs, seconds};
use crate::terminal::{self, Format, shell_word};

#[derive(clap::Args)]
pub struct Args {
    /// The Verilog or SystemVerilog files of the encoder and the decoder, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Sweep the synthesised netlist in seconds, with no place and route and no board
    #[arg(long, conflicts_with_all = ["ports", "baud"])]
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
    report: ReportArgs,

    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        if self.init {
            return init::write_adapter(&self.request(), &self.output, &self.command());
        }
        let subject = Subject::read(&self.request(), &terminal::toolchain())?;
        let mut session = Session::start(&self.report, subject.files())?;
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

        let mut boards = self.open(&subject).await?;
        let learnt = subject.learn(&mut boards[0], self.code).await?;
        let suite = learnt.suite(&subject.name(), &self.coverage.coverage())?;
        let mut sweep = Sweep::new(vec![suite], self.coverage.shard)?;
        let mut tally = Tally::new(subject.core());
        session.run(&mut sweep, &mut boards, |checked| tally.record(checked)).await?;

        let mut report = sweep.report(&boards, self.coverage.seed);
        let mut findings = learnt.findings().clone();
        let survivor = report.boards.iter().position(|board| board.error.is_none());
        if let Some(board) = survivor.filter(|_| report.complete && self.is_whole()) {
            let outcome = &mut report.results[0];
            match until_interrupted(self.conclude(
                &subject,
                &learnt,
                &mut boards[board],
                outcome,
                &mut tally,
            ))
            .await
            {
                Ok(all) => findings = all,
                Err(problem) => (session.stopped_by, report.complete) = (Some(problem), false),
            }
        }
        report.passed &=
            report.complete && report.results[0].mismatches == 0 && findings.faults.is_empty();

        let place = if self.quick { " --quick".into() } else { self.target.as_flags() };
        let extras = wording::extras(&subject, Some((&learnt, &tally)), &findings);
        session.finish(&report, extras, |_, failure| {
            format!("{}{}{place}", self.command(), only_flag(failure))
        })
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
        let path = |path: &PathBuf| shell_word(&path.to_string_lossy());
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

    /// One case or one shard shows no pattern, and is not worth a proof.
    fn is_whole(&self) -> bool {
        self.coverage.coverage().only.is_none() && self.coverage.shard.is_none()
    }

    async fn open(&self, subject: &Subject) -> Result<Vec<Board>, Problem> {
        if self.quick {
            let board = NetlistBoard::synthesise(subject.core(), &terminal::toolchain())?;
            return Ok(vec![board.open().await?]);
        }
        // A missing board is better reported before a build than after it.
        if let [Target::Attached] = self.target.targets()?[..] {
            discovery::the_one_board(discovery::attached_boards())
                .map_err(hamming_hil::Error::from)?;
        }
        let build = subject.core().design().build(&terminal::toolchain())?;
        self.target.open_with(&build.bitstream).await
    }

    /// Proves a sample that has passed, and explains whatever has failed.
    async fn conclude(
        &self,
        subject: &Subject,
        learnt: &Learnt,
        board: &mut Board,
        outcome: &mut Outcome,
        tally: &mut Tally,
    ) -> Result<Findings, Problem> {
        let mut note = None;
        if outcome.mismatches == 0 && !outcome.exhaustive && !self.no_proof {
            let (its_subject, its_learnt, limit) =
                (subject.clone(), learnt.clone(), self.proof_timeout);
            let prove = move || its_subject.prove(&its_learnt, limit, &terminal::toolchain());
            let proof = tokio::task::spawn_blocking(prove).await.map_err(Problem::system)??;
            if let Proof::Counterexample { data, error } = proof {
                learnt.replay(board, (data, error), outcome, tally).await?;
            }
            outcome.proved = proof == Proof::Holds;
            note = Some(wording::proof(proof, learnt, outcome, limit));
        }
        let mut findings = subject.diagnose(board, learnt, tally).await?;
        findings.notes.extend(note);
        Ok(findings)
    }
}

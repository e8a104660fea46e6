//! `check` on a board or on the netlist: learn, sweep, prove and diagnose.

use hamming_hil::Board;
use hamming_hil::check::{Findings, Learnt, NetlistBoard, Proof, Subject, Tally};
use hamming_hil::sweep::{Outcome, Sweep};

use super::{Args, wording};
use crate::coverage::only_flag;
use crate::problem::{Problem, Verdict};
use crate::session::Session;
use crate::signals::until_interrupted;
use crate::terminal;

impl Args {
    pub async fn sweep(&self, subject: &Subject, mut session: Session) -> Result<Verdict, Problem> {
        let mut boards = self.open(subject).await?;
        let learnt = subject.learn(&mut boards[0], self.code).await?;
        let suite = learnt.suite(&subject.name(), &self.coverage.coverage())?;
        let mut sweep = Sweep::new(vec![suite], self.coverage.shard)?;
        let mut tally = Tally::new(subject.core());
        session.run(&mut sweep, &mut boards, |checked| tally.record(checked)).await?;

        let mut report = sweep.report(&boards, self.coverage.seed);
        let mut findings = learnt.findings().clone();
        let survivor = report.boards.iter().position(|board| board.error.is_none());
        if let Some(board) =
            survivor.filter(|_| report.complete && self.coverage.coverage().only.is_none())
        {
            let outcome = &mut report.results[0];
            match until_interrupted(self.conclude(
                subject,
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
        let extras = wording::extras(subject, Some((&learnt, &tally)), &findings);
        session.finish(&report, extras, |_, failure| {
            format!("{}{}{place}", self.command(), only_flag(failure))
        })
    }

    async fn open(&self, subject: &Subject) -> Result<Vec<Board>, Problem> {
        if self.quick {
            let board = NetlistBoard::synthesise(subject.core(), &terminal::toolchain())?;
            return Ok(vec![board.open().await?]);
        }
        self.target.require_port().await?;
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
        let note = self.prove_the_rest(subject, learnt, board, outcome, tally).await?;
        // A shard's failures are too few to show a pattern.
        let mut findings = match self.coverage.shard {
            Some(_) => learnt.findings().clone(),
            None => subject.diagnose(board, learnt, tally).await?,
        };
        findings.notes.extend(note);
        Ok(findings)
    }

    /// Puts a sample that has passed to the solver, and says in a note what came of it.
    pub(super) async fn prove_the_rest(
        &self,
        subject: &Subject,
        learnt: &Learnt,
        board: &mut Board,
        outcome: &mut Outcome,
        tally: &mut Tally,
    ) -> Result<Option<String>, Problem> {
        let has_passed = outcome.mismatches == 0 && learnt.findings().faults.is_empty();
        if !has_passed || outcome.exhaustive || self.no_proof {
            return Ok(None);
        }
        let (its_subject, its_learnt, limit) =
            (subject.clone(), learnt.clone(), self.proof_timeout);
        let prove = move || its_subject.prove(&its_learnt, limit, &terminal::toolchain());
        let proof = tokio::task::spawn_blocking(prove).await.map_err(Problem::system)??;
        if let Proof::Counterexample { data, error } = proof {
            learnt.replay(board, (data, error), outcome, tally).await?;
        }
        outcome.proved = proof == Proof::Holds;
        Ok(Some(wording::proof(proof, learnt, outcome, limit)))
    }
}

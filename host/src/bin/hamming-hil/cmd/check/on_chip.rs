//! `check --on-chip`.
//!
//! The lanes need their expectations before they are built, and keep no map of their failures. So
//! the synthesised netlist is what the code is learnt from, and what a failure is explained on and
//! a counterexample replayed on.

use hamming_hil::check::{NetlistBoard, Subject, Tally};
use hamming_hil::on_chip::Lanes;
use hamming_hil::sweep::{Coverage, Errors, Outcome, Sweep};
use hamming_hil::word;

use super::{Args, wording};
use crate::coverage::only_flag;
use crate::on_chip;
use crate::problem::{Problem, Verdict};
use crate::session::Session;
use crate::terminal;

impl Args {
    pub async fn run_on_chip(
        &self,
        subject: &Subject,
        mut session: Session,
    ) -> Result<Verdict, Problem> {
        let netlist = NetlistBoard::synthesise(subject.core(), &terminal::toolchain())?;
        let mut netlist = [netlist.open().await?];
        let learnt = subject.learn(&mut netlist[0], self.code).await?;
        let errors = self.coverage.coverage().errors;
        if errors == Errors::Two && !learnt.judges_doubles() {
            let problem = Problem::input("this core promises nothing for two errors");
            return Err(problem.advise("leave --errors 2 out"));
        }

        let (name, core) = (&subject.name(), subject.core().clone());
        let lanes = on_chip::Subject { name, core, reference: &learnt };
        let (mut report, chip) =
            self.on_chip.run(lanes, &self.coverage, &self.target, &mut session).await?;

        let mut tally = Tally::new(subject.core());
        let mut sample = Sweep::new(vec![learnt.suite(name, &Coverage::default())?], None)?;
        sample.run(&mut netlist, &mut |checked| tally.record(checked)).await?;
        for failure in &report.results[0].failures {
            let case = (failure.data, failure.error);
            learnt.replay(&mut netlist[0], case, &mut Outcome::default(), &mut tally).await?;
        }
        let mut note = None;
        if report.complete && self.coverage.coverage().only.is_none() {
            let outcome = &mut report.results[0];
            note =
                self.prove_the_rest(subject, &learnt, &mut netlist[0], outcome, &mut tally).await?;
        }
        let mut findings = subject.diagnose(&mut netlist[0], &learnt, &tally).await?;
        findings.notes.extend(note);
        if errors == Errors::One && learnt.judges_doubles() {
            findings.notes.push(
                "double errors were tried on the netlist only; --errors 2 runs them on the chip"
                    .into(),
            );
        }
        report.passed &= report.results[0].mismatches == 0 && findings.faults.is_empty();

        let mut extras = wording::extras(subject, Some((&learnt, &tally)), &findings);
        extras.text.insert_str(0, &(chip.text + "\n"));
        extras.json["on_chip"] = chip.json["on_chip"].clone();
        let place = self.target.as_flags();
        session.finish(&report, extras, |_, failure| {
            // The solver may find a word that the lanes cannot reach.
            let is_reached = word::width(failure.data) <= Lanes::MAX_WORD_BITS;
            let lanes = if is_reached { " --on-chip" } else { "" };
            format!("{}{lanes}{}{place}", self.command(), only_flag(failure))
        })
    }
}

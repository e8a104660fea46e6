//! From the pattern of the failures to a sentence, and in `cause` on to a line and a fix.
//!
//! `text` reads statements, `suspects` ranks them, `edits` and `search` try changes, and `patch`
//! writes the one that passes. They reach the rest of `check` only through `subject`.

mod cause;
mod edits;
mod equations;
pub mod memory;
mod patch;
mod search;
pub mod sequence;
mod subject;
mod suspects;
mod tally;
mod text;

pub use cause::{FIX_TIME, Inquiry};
pub use tally::{Score, Scores, Tally};

use super::binding::{Meaning, Output};
use super::findings::{Findings, Id};
use super::verify::BoundCore;
use crate::code::word::{self, Word, set_bits};
use crate::code::{BitNames, LinearCode};
use crate::phrase::{joined, list, quoted, shorten};

const SHOWN_SENTENCES: usize = 5;

impl BoundCore {
    /// The encoder keeps to a code, but not to that of the contract.
    fn other_code(&self, tally: &Tally) -> Option<String> {
        let encoder = self.encoder.as_ref().filter(|_| tally.encoder.wrong > 0)?;
        let own = super::recognise::code_of(&encoder.harness, self.code.data_bits());
        super::verify::difference("the encoder", &own, &self.code)
    }

    /// The causes of the failures in `tally`.
    pub fn diagnose(&self, tally: &Tally) -> Findings {
        let other_code = self.other_code(tally).map(|sentence| (Id::OtherCode, sentence));
        let mut causes =
            Vec::from_iter(other_code.or_else(|| Some((Id::NotLinear, tally.encoder_fault()?))));
        // An encoder that loses data leaves nothing to hold the decoder to.
        if tally.failing_outputs().next().is_some() && self.code.distance() > 0 {
            let mut found = Vec::from_iter(tally.rare_decoder_fault().map(|it| (Id::RareWord, it)));
            if found.is_empty() {
                found = equations::disagreements(self);
            }
            if found.is_empty() {
                found = tally.decoder_faults(self.outputs(), &self.code, &self.bit_names());
            }
            causes.extend(found);
        }
        let mut findings = Findings::default();
        causes.into_iter().for_each(|(id, sentence)| findings.report(id, None, sentence));
        findings
    }
}

/// A finding's ID, and its sentence.
type Cause = (Id, String);

impl Tally {
    /// The encoder strays from the code that most of its words follow.
    fn encoder_fault(&self) -> Option<String> {
        let bits = list("bit", set_bits(self.encoder.ever_wrong));
        let words = self
            .few_words(0)
            .unwrap_or(format!("{} of {} data words", self.encoder.wrong, self.encoder.cases));
        (self.encoder.wrong > 0).then(|| {
            let fault = format!("the equations that hold elsewhere fail in {bits}");
            format!("the encoder is not linear: for {words}, {fault}")
        })
    }

    /// The decoder fails for so few data words that they are worth naming.
    fn rare_decoder_fault(&self) -> Option<String> {
        let is_rare = self.failing_words[1].len() as u64 * 4 < self.encoder.cases;
        // Each error of three bits is tried on only a few words.
        let is_heavy = self.outputs.iter().any(|scores| scores.heavier.wrong > 0);
        let words = self.few_words(1).filter(|_| is_rare && !is_heavy)?;
        let outputs = quoted(self.failing_outputs().map(|scores| scores.name));
        Some(format!(
            "the decoder gets {outputs} wrong for {words}, and for no other that was tried"
        ))
    }

    fn few_words(&self, unit: usize) -> Option<String> {
        let words = &self.failing_words[unit];
        let hex = words.iter().map(|&data| word::hex(data));
        (1..=tally::FEW_WORDS).contains(&words.len()).then(|| list("data word", hex))
    }

    /// What each output of the decoder gets wrong, leaving out bits that the code cannot protect.
    fn decoder_faults(
        &self,
        outputs: &[Output],
        code: &LinearCode,
        names: &BitNames,
    ) -> Vec<Cause> {
        let hopeless = code.weak_bits().concat();
        let mut sentences = Vec::new();
        for (scores, output) in self.outputs.iter().zip(outputs) {
            let singles = (0..).zip(&scores.singles);
            let failing: Vec<_> =
                singles.filter(|(bit, score)| score.wrong > 0 && !hopeless.contains(bit)).collect();
            let (id, found) = match output.meaning {
                Meaning::Syndrome => {
                    (Id::WrongSyndrome, Vec::from_iter(syndrome_fault(scores, &failing, names)))
                }
                Meaning::Flag { active_high, .. } => {
                    (Id::WrongFlag, flag_faults(scores, &failing, output, active_high, names))
                }
                _ if scores.clean.wrong > 0 => {
                    (Id::NotCorrected, vec![clean_word_fault(&scores.clean, output)])
                }
                _ => {
                    let mut found = correction_faults(&failing, output, code, names);
                    for (score, errors) in [
                        (scores.doubles, "double errors"),
                        (scores.heavier, "errors of three bits or more"),
                    ] {
                        let Score { wrong, cases, .. } = score;
                        found.extend(
                            (wrong > 0)
                                .then(|| format!("{wrong} of {cases} {errors} are not corrected")),
                        );
                    }
                    (Id::NotCorrected, found)
                }
            };
            sentences.extend(found.into_iter().map(|sentence| (id, sentence)));
        }
        sentences
    }
}

type Failing<'a> = [(u32, &'a Score)];

fn bits<'a>(failing: impl IntoIterator<Item = &'a (u32, &'a Score)>) -> Vec<u32> {
    failing.into_iter().map(|(bit, _)| *bit).collect()
}

fn clean_word_fault(clean: &Score, output: &Output) -> String {
    let wrong = clean.ever_wrong;
    let how = match clean.steady_fault() {
        Some(_) => "inverted",
        None if wrong & clean.ever_high == 0 => "stuck at 0",
        None if wrong & clean.ever_low == 0 => "stuck at 1",
        None => "wrong",
    };
    format!("even with no error, `{}` has {} {how}", output.bus, list("bit", set_bits(wrong)))
}

fn correction_faults(
    failing: &Failing<'_>,
    output: &Output,
    code: &LinearCode,
    names: &BitNames,
) -> Vec<String> {
    let (noun, positions) = match output.meaning {
        Meaning::Data => ("data bit", code.data_positions()),
        _ => ("bit", (0..code.code_bits()).map(Some).collect()),
    };
    let (mut never, mut unsteady, mut sentences) = (Vec::new(), Vec::new(), Vec::new());
    for entry @ (bit, score) in failing {
        // What an uncorrected error does to this output.
        let own = positions
            .iter()
            .position(|&p| p == Some(*bit))
            .map_or(Word::ZERO, |at| Word::ONE << at);
        match score.steady_fault() {
            Some(wrong) if wrong == own => never.push(entry),
            Some(wrong) => {
                let harmed = list(noun, set_bits(wrong & !own));
                let instead = if wrong & own == 0 { "" } else { " instead" };
                let error = names.sentence(&[*bit], |bit| format!("for an error in {bit}"));
                sentences.push(format!("{error}, the decoder flips {harmed}{instead}"));
            }
            None => unsteady.push(entry),
        }
    }
    shorten(&mut sentences, SHOWN_SENTENCES, |more| {
        format!("errors in {more} more bits flip the wrong bit")
    });
    if !never.is_empty() {
        sentences.insert(
            0,
            names.sentence(&bits(never), |it| format!("an error in {it} is never corrected")),
        );
    }
    if !unsteady.is_empty() {
        let say = |it: &str| format!("an error in {it} is corrected for some data words only");
        sentences.push(names.sentence(&bits(unsteady), say));
    }
    sentences
}

fn syndrome_fault(scores: &Scores, failing: &Failing<'_>, names: &BitNames) -> Option<String> {
    if scores.clean.wrong > 0 {
        let wrong = list("bit", set_bits(scores.clean.ever_wrong));
        return Some(format!(
            "the syndrome of a clean word is not zero in {wrong}, so the decoder's equations are \
             not the encoder's"
        ));
    }
    let say = |it: &str| format!("the syndrome of an error in {it} depends on the data");
    (!failing.is_empty()).then(|| names.sentence(&bits(failing), say))
}

fn flag_faults(
    scores: &Scores,
    failing: &Failing<'_>,
    output: &Output,
    active_high: bool,
    names: &BitNames,
) -> Vec<String> {
    let all = || scores.singles.iter().chain([&scores.clean, &scores.doubles, &scores.heavier]);
    let has_risen =
        |score: &Score| (if active_high { score.ever_high } else { score.ever_low }) & 1 == 1;
    if output.bus.width() == 1 && all().any(|score| score.wrong > 0) && !all().any(has_risen) {
        return vec![format!(
            "`{}` never {}",
            output.bus,
            if active_high { "rises" } else { "falls" }
        )];
    }
    let verb = |score: &Score| match (score.wrongly_high != 0) == active_high {
        _ if output.bus.width() > 1 => "is wrong",
        true => "is raised",
        false => "is not raised",
    };
    let sentence = |wanted: &str| {
        let fits = |score: &Score| score.wrong > 0 && verb(score) == wanted;
        let singles: Vec<_> = failing.iter().filter(|(_, score)| fits(score)).collect();
        let mut cases = Vec::from_iter(fits(&scores.clean).then(|| "a clean word".to_owned()));
        match singles.len() {
            0 => {}
            count if count == scores.singles.len() => cases.push("a single error".into()),
            _ => cases.push(names.sentence(&bits(singles), |it| format!("an error in {it}"))),
        }
        match scores.doubles {
            doubles if !fits(&doubles) => {}
            Score { wrong, cases: all, .. } if wrong == all => cases.push("a double error".into()),
            Score { wrong, cases: all, .. } => {
                cases.push(format!("{wrong} of {all} double errors"))
            }
        }
        let Score { wrong, cases: all, .. } = scores.heavier;
        cases.extend(
            fits(&scores.heavier).then(|| format!("{wrong} of {all} errors of three bits or more")),
        );
        (!cases.is_empty()).then(|| format!("`{}` {wanted} for {}", output.bus, joined(cases)))
    };
    ["is wrong", "is raised", "is not raised"].into_iter().filter_map(sentence).collect()
}

//! Chooses a decoder's harness, and the reading of each output whose name leaves a doubt.

use super::probe::{Responses, majority};
use super::rules::{Rule, rules};
use super::{Harnessed, Misfit};
use crate::Word;
use crate::check::binding::{Half, Meaning, Output};
use crate::check::findings::Findings;
use crate::check::recognise::protocol::recognise;
use crate::check::verify::harness::Harness;
use crate::code::{BitNames, LinearCode};
use crate::error::DutError;

pub struct Decoding {
    pub decoder: Harnessed,
    pub rules: Vec<Rule>,
    pub findings: Findings,
    pub misfit: Misfit,
}

struct Judge<'a> {
    half: &'a Half,
    code: &'a LinearCode,
    names: &'a BitNames,
    votes: Vec<Responses>,
}

/// The rules for one way to read the outputs, and how they fared.
struct Trial {
    rules: Vec<Rule>,
    findings: Findings,
    /// For each output that is kept, the cases in which it broke its rule.
    wrong: Vec<usize>,
}

pub fn infer(half: &Half, code: &LinearCode, names: &BitNames) -> Result<Decoding, DutError> {
    let mut best: Option<Decoding> = None;
    for harness in Harness::candidates(half)? {
        let judge =
            Judge { half, code, names, votes: Responses::all(&harness, &half.outputs, code) };
        let found = judge.decoding(harness);
        if found.misfit == Misfit::default() {
            return Ok(found);
        }
        best = best.into_iter().chain([found]).min_by_key(|it| it.misfit);
    }
    best.ok_or(DutError::NoModule)
}

impl Judge<'_> {
    fn decoding(&self, mut harness: Harness) -> Decoding {
        let outputs = &self.half.outputs;
        let mut kept: Vec<_> = outputs.iter().map(|it| Some(it.meaning)).collect();
        for (field, output) in outputs.iter().enumerate() {
            if output.is_guess || !output.other_readings.is_empty() {
                let mut readings =
                    [output.meaning].into_iter().chain(output.other_readings.clone());
                let borne_out = readings.find(|&it| self.behaves(&kept, field, it));
                kept[field] = borne_out.or(kept[field].filter(|_| !output.is_guess));
            }
        }
        let Trial { rules, findings, wrong } = self.trial(&kept);
        let mut is_kept = kept.iter().map(Option::is_some);
        harness.machine.outputs.retain(|_| is_kept.next() == Some(true));

        let cases = self.votes.len() * (self.code.code_bits() as usize + 1);
        let dropped = kept.iter().filter(|it| it.is_none()).count();
        let flaws = wrong.iter().sum::<usize>() + findings.faults().count() + dropped;
        let misfit = Misfit { words: (wrong[0] * 100).div_ceil(cases) as u32, flaws };
        let decoder = recognise(self.half.with_outputs(&kept), harness, Some(self.code));
        Decoding { decoder, rules, findings, misfit }
    }

    /// Whether output `field` does all that `reading` asks, and that asks something.
    fn behaves(&self, kept: &[Option<Meaning>], field: usize, reading: Meaning) -> bool {
        let with = |meaning| self.trial(&[&kept[..field], &[meaning], &kept[field + 1..]].concat());
        let (trial, index) = (with(Some(reading)), kept[..field].iter().flatten().count());
        let Rule { clean, singles, double } = &trial.rules[index];
        let varies = singles.iter().chain([double]).any(|it| it.is_some() && it != clean);
        (varies || matches!(reading, Meaning::Data | Meaning::Corrected))
            && trial.wrong[index] == 0
            && trial.findings.faults().count() <= with(None).findings.faults().count()
    }

    fn trial(&self, kept: &[Option<Meaning>]) -> Trial {
        let fields: Vec<_> = (0..kept.len()).filter(|&field| kept[field].is_some()).collect();
        let read = |(output, meaning): (&Output, &Option<Meaning>)| {
            Some(Output { meaning: (*meaning)?, ..output.clone() })
        };
        let outputs: Vec<_> = self.half.outputs.iter().zip(kept).filter_map(read).collect();
        let votes: Vec<_> = self.votes.iter().map(|it| it.only(&fields)).collect();

        // Where encoder and decoder disagree, half the words look damaged, and they get no vote.
        let syndrome = outputs.iter().position(|it| it.meaning == Meaning::Syndrome);
        let mut clean = votes.clone();
        clean.retain(|vote| syndrome.is_none_or(|field| vote.clean[field] == 0));
        let seen = majority(&clean).unwrap_or_else(|| votes[0].clone());

        let mut findings = Findings::default();
        let rules = rules(&outputs, self.code, &seen, self.names, &mut findings);
        let wrong = |(field, rule): (usize, &Rule)| {
            let breaks =
                |expected: Option<Word>, got: &[Word]| expected.is_some_and(|it| it != got[field]);
            let of_vote = |vote: &Responses| {
                let singles =
                    rule.singles.iter().zip(&vote.singles).filter(|it| breaks(*it.0, it.1));
                let doubles = vote.doubles.iter().filter(|got| breaks(rule.double, got));
                usize::from(breaks(rule.clean, &vote.clean)) + singles.count() + doubles.count()
            };
            votes.iter().map(of_vote).sum()
        };
        Trial { wrong: rules.iter().enumerate().map(wrong).collect(), rules, findings }
    }
}

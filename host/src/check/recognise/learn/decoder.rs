//! Settles the role of each output of a decoder whose name leaves a doubt.

use super::{Learnt, Misfit, Share, outputs, promise};
use crate::Word;
use crate::check::binding::{Half, Meaning, Output};
use crate::check::contract::{Basis, ErrorClass, ErrorClasses, Note, Promise, Rule, of_weight};
use crate::check::findings::Id;
use crate::check::recognise::protocol::recognise;
use crate::check::verify::harness::Harness;
use crate::check::verify::probe::{Response, majority, respond, voters};
use crate::code::LinearCode;
use crate::error::DutError;

/// The errors of several bits that are tried, for each weight.
const HEAVY_PATTERNS: usize = 48;
/// An output that keeps a rule in this share of the cases, in percent, is reported as a near fit.
const NEAR_FIT: usize = 85;

/// Asks a decoder what it does. Each answer is a vote among several words, so that a fault in one
/// word is not learnt as the rule.
pub struct Probe<'a> {
    pub harness: &'a Harness,
    pub outputs: &'a [Output],
    pub code: &'a LinearCode,
}

/// The answers to some errors: none, then each single one, and then heavier ones.
pub struct Answers {
    pub errors: Vec<Word>,
    by_word: Vec<Vec<Response>>,
    /// The commonest for each error.
    pub usual: Vec<Response>,
}

impl Probe<'_> {
    fn ask(&self, errors: Vec<Word>) -> Answers {
        let of = |data| respond(self.harness, self.outputs, data, self.code.encode(data), &errors);
        let by_word: Vec<_> = voters(self.code.data_bits()).into_iter().map(of).collect();
        // Where encoder and decoder disagree, half the words look damaged, and they get no vote.
        let syndrome =
            self.outputs.iter().position(|it| it.meaning == Meaning::Syndrome && !it.is_guess);
        let mut clean = by_word.clone();
        clean.retain(|answers| {
            errors.first() != Some(&Word::ZERO) || syndrome.is_none_or(|at| answers[0][at] == 0)
        });
        let electorate = if clean.is_empty() { &by_word } else { &clean };
        let vote = |error: usize, field: usize| {
            let votes: Vec<_> = electorate.iter().map(|answers| answers[error][field]).collect();
            majority(&votes).unwrap_or_default()
        };
        let usual = |error| (0..self.outputs.len()).map(|field| vote(error, field)).collect();
        Answers { usual: (0..errors.len()).map(usual).collect(), errors, by_word }
    }

    pub fn usual(&self, errors: &[Word]) -> Vec<Response> {
        self.ask(errors.into()).usual
    }

    /// Whether the first output would be wrong if `error` were left in.
    pub fn harms_data(&self, error: Word) -> bool {
        let checks = self.code.check_positions();
        let is_check = |bit| checks.contains(&bit) && checks.len() < self.code.code_bits() as usize;
        self.outputs[0].meaning != Meaning::Data
            || !crate::code::word::set_bits(error).all(is_check)
    }
}

impl Answers {
    /// The commonest value of one output for the errors of one class.
    pub fn usual_for(
        &self,
        field: usize,
        classes: &ErrorClasses,
        is_meant: impl Fn(ErrorClass) -> bool,
    ) -> Option<Word> {
        let meant = self
            .errors
            .iter()
            .zip(&self.usual)
            .filter(|(error, _)| is_meant(classes.of(**error, None)));
        majority(&meant.map(|(_, response)| response[field]).collect::<Vec<_>>())
    }

    /// The cases in which `rule` asks something of output `field`, and those in which it is broken.
    fn count(&self, field: usize, rule: &Rule, classes: &ErrorClasses) -> (usize, usize) {
        let (mut cases, mut wrong) = (0, 0);
        for (index, &error) in self.errors.iter().enumerate() {
            if let Some(expected) = rule.expected(classes, error) {
                cases += self.by_word.len();
                wrong +=
                    self.by_word.iter().filter(|answers| answers[index][field] != expected).count();
            }
        }
        (cases, wrong)
    }
}

/// Adds `half` to `learnt`, with the harness that gets most words through.
pub fn learn(half: &Half, corrects: Option<u32>, learnt: &mut Learnt) -> Result<(), DutError> {
    let mut best: Option<(Harness, Roles)> = None;
    for harness in Harness::candidates(half)? {
        let probe = Probe { harness: &harness, outputs: &half.outputs, code: &learnt.code };
        let roles = Roles::of(&probe, corrects);
        let is_exact = roles.misfit == Misfit::default();
        best = best.into_iter().chain([(harness, roles)]).min_by_key(|(_, roles)| roles.misfit);
        if is_exact {
            break;
        }
    }
    let (mut harness, roles) = best.ok_or(DutError::NoModule)?;
    let kept: Vec<_> =
        roles.outputs.iter().map(|output| output.as_ref().map(|it| it.meaning)).collect();
    if kept.iter().all(Option::is_none) {
        return Err(crate::check::binding::unclear(format!(
            "no output of `{}` follows the code",
            half.name
        )));
    }
    let mut is_kept = kept.iter().map(Option::is_some);
    harness.machine.outputs.retain(|_| is_kept.next() == Some(true));
    let outputs = roles.outputs.into_iter().flatten().collect();
    let half = Half { outputs, ..half.with_outputs(&kept) };
    learnt.decoder = Some(recognise(half, harness, Some(&learnt.code)));
    (learnt.promise, learnt.responses) = (roles.promise, roles.responses);
    learnt.notes.extend(roles.notes);
    learnt.misfit.words = learnt.misfit.words.max(roles.misfit.words);
    learnt.misfit.flaws += roles.misfit.flaws;
    Ok(())
}

struct Roles {
    /// `None` for an output that is left unchecked.
    outputs: Vec<Option<Output>>,
    promise: Promise,
    notes: Vec<Note>,
    misfit: Misfit,
    responses: Share,
}

/// The outputs that are kept, each with all that it is held to.
struct Reading {
    outputs: Vec<Option<Output>>,
    classes: ErrorClasses,
    notes: Vec<Note>,
}

impl Roles {
    fn of(probe: &Probe<'_>, corrects: Option<u32>) -> Self {
        let (code, mut notes) = (probe.code, Vec::new());
        let mut promise = promise::of_code(code, corrects);
        if !probe.outputs[0].is_word() && corrects.is_none() {
            promise.corrects = 0;
        }
        promise::learn_corrections(probe, &mut promise, &mut notes);
        let answers = probe.ask(errors_to_try(code.code_bits(), promise.corrects.max(1) + 1));
        let read = |kept: &[Option<Output>]| Reading::of(kept, &promise, code, &answers);

        // A name that promises something is held to that. The others are settled one by one.
        let is_open = |output: &Output| output.is_guess || !output.other_readings.is_empty();
        let mut kept: Vec<_> =
            probe.outputs.iter().map(|it| Some(it.clone()).filter(|it| !it.is_guess)).collect();
        for (field, output) in probe.outputs.iter().enumerate().filter(|(_, it)| is_open(it)) {
            let as_read = |meaning| {
                let basis = if output.is_guess { Basis::Behaviour } else { output.basis };
                Output { meaning, basis, ..output.clone() }
            };
            let fit = |meaning| {
                let reading =
                    read(&[&kept[..field], &[Some(as_read(meaning))], &kept[field + 1..]].concat());
                (reading.fit(field, code, &answers), meaning)
            };
            let meanings = [output.meaning].into_iter().chain(output.other_readings.clone());
            let fits: Vec<_> = meanings.map(fit).collect();
            match fits.iter().rev().max_by_key(|(percent, _)| *percent) {
                Some(&(100, meaning)) => kept[field] = Some(as_read(meaning)),
                Some(&(NEAR_FIT.., meaning)) if output.is_guess && !output.is_sticky => {
                    let text = format!(
                        "`{}` is nearly a {}, but not in every case",
                        output.bus,
                        meaning.describe()
                    );
                    notes.push(Note::about(Id::NearFit, &output.bus, text));
                }
                _ => {}
            }
        }

        let reading = read(&kept);
        let counts: Vec<_> =
            (0..kept.len()).filter_map(|field| reading.count(field, code, &answers)).collect();
        let (cases, wrong) = counts.first().copied().unwrap_or((1, 1));
        let dropped = probe
            .outputs
            .iter()
            .zip(&kept)
            .filter(|(it, kept)| kept.is_none() && it.basis != Basis::Behaviour);
        let flaws = counts.iter().map(|(_, wrong)| wrong).sum::<usize>() + dropped.count();
        let misfit = Misfit { words: (wrong * 100).div_ceil(cases.max(1)) as u32, flaws };
        notes.extend(reading.notes);
        let responses = Share::of(probe, &answers);
        Self {
            outputs: reading.outputs,
            promise: reading.classes.promise,
            notes,
            misfit,
            responses,
        }
    }
}

impl Reading {
    fn of(
        kept: &[Option<Output>],
        promise: &Promise,
        code: &LinearCode,
        answers: &Answers,
    ) -> Self {
        let (promise, note) =
            promise::with_detection(promise, code, &Vec::from_iter(kept.iter().flatten()));
        let (classes, mut notes) = (ErrorClasses::new(promise, code), Vec::from_iter(note));
        let outputs = outputs::expectations(kept, code, &classes, answers, &mut notes);
        Self { outputs, classes, notes }
    }

    fn rule(&self, field: usize, code: &LinearCode) -> Option<Rule> {
        let output = self.outputs[field].as_ref()?;
        Some(Rule::of(&output.assignment(), code.code_bits(), self.classes.promise.corrects > 0))
    }

    fn count(&self, field: usize, code: &LinearCode, answers: &Answers) -> Option<(usize, usize)> {
        Some(answers.count(field, &self.rule(field, code)?, &self.classes))
    }

    /// The share of cases in which an output keeps its rule, in percent. A rule that asks for one
    /// value only, or that was bent to suit the output, shows nothing.
    fn fit(&self, field: usize, code: &LinearCode, answers: &Answers) -> usize {
        let (Some(rule), Some(output)) = (self.rule(field, code), &self.outputs[field]) else {
            return 0;
        };
        let mut expected: Vec<_> = answers
            .errors
            .iter()
            .filter_map(|&error| rule.expected(&self.classes, error))
            .collect();
        expected.sort_unstable();
        expected.dedup();
        let values = match output.meaning {
            Meaning::Syndrome => code.code_bits() as usize - 1,
            _ if output.is_word() => 1,
            _ => 2,
        };
        let is_bent = output.basis == Basis::Behaviour
            && !output.expect.single.is_empty()
            && output.bus.width() == 1;
        let (cases, wrong) = answers.count(field, &rule, &self.classes);
        let is_constant =
            answers.usual.iter().all(|response| response[field] == answers.usual[0][field]);
        match expected.len() >= values && !is_bent && (output.is_word() || !is_constant) {
            true => (cases - wrong) * 100 / cases.max(1),
            false => 0,
        }
    }
}

impl Share {
    fn of(probe: &Probe<'_>, answers: &Answers) -> Self {
        let percent = |cases: Vec<bool>| {
            (cases.iter().filter(|&&it| it).count() * 100 / cases.len().max(1)) as u32
        };
        let singles = || {
            (1..=probe.code.code_bits() as usize)
                .map(|index| (answers.errors[index], &answers.usual[index]))
        };
        let has_word = probe.outputs[0].is_word();
        let at_rest = if has_word { Word::ZERO } else { answers.usual[0][0] };
        let is_report = |field: usize| !probe.outputs[field].is_word();
        let is_reported = |response: &Response| {
            (0..response.len()).any(|at| is_report(at) && response[at] != answers.usual[0][at])
        };
        let harmful = singles().filter(|(error, _)| probe.harms_data(*error));
        Self {
            clean: percent(answers.by_word.iter().map(|word| word[0][0] == at_rest).collect()),
            corrected: percent(harmful.map(|(_, response)| has_word && response[0] == 0).collect()),
            reported: percent(singles().map(|(_, response)| is_reported(response)).collect()),
        }
    }
}

fn errors_to_try(bits: u32, heaviest: u32) -> Vec<Word> {
    let mut errors: Vec<_> = of_weight(bits, 0).chain(of_weight(bits, 1)).collect();
    errors.extend((1..bits).map(|high| Word::new(0b11) << (high - 1)));
    let mut random = fastrand::Rng::with_seed(2);
    for weight in 2..=heaviest.min(bits) {
        let pattern = |_| {
            random
                .choose_multiple(0..bits, weight as usize)
                .iter()
                .fold(Word::ZERO, |all, bit| all | Word::ONE << bit)
        };
        errors.extend((0..HEAVY_PATTERNS).map(pattern));
    }
    errors
}

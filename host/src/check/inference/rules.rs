//! What each output of a decoder has to be. The decoder may choose only what a name leaves open.

use super::probe::{Responses, usual};
use super::syndrome;
use crate::check::binding::{Flag, Meaning, Output};
use crate::check::findings::{Findings, Id};
use crate::code::{BitNames, LinearCode};
use crate::phrase::{list, quoted};
use crate::{Code, Word};

/// One output's value, relative to its baseline, or `None` where any will do.
#[derive(Clone, Debug)]
pub struct Rule {
    pub clean: Option<Word>,
    /// By flipped bit.
    pub singles: Vec<Option<Word>>,
    pub double: Option<Word>,
}

struct Judge<'a> {
    outputs: &'a [Output],
    code: &'a LinearCode,
    seen: &'a Responses,
    checks: Vec<u32>,
    findings: &'a mut Findings,
}

pub fn rules(
    outputs: &[Output],
    code: &LinearCode,
    seen: &Responses,
    names: &BitNames,
    findings: &mut Findings,
) -> Vec<Rule> {
    let mut judge = Judge { outputs, code, seen, checks: code.check_positions(), findings };
    let mut rules: Vec<_> = (0..outputs.len()).map(|field| judge.rule(field)).collect();
    let excused = judge.excuse_overall_parity(&mut rules);
    if let Some(field) = outputs.iter().position(|it| it.meaning == Meaning::Syndrome) {
        let has_flag = [Flag::Single, Flag::Fixed, Flag::Any, Flag::Error, Flag::Status];
        let has_flag = has_flag.into_iter().any(|flag| judge.has(flag));
        let values = (0..).zip(&seen.singles).filter(|(bit, _)| Some(*bit) != excused);
        let values: Vec<_> = values.map(|(bit, seen)| (bit, seen[field])).collect();
        let output = syndrome::Syndromes { bus: &outputs[field].bus, values: &values, code, names };
        output.judge(rules[field].clean.unwrap_or_default(), has_flag, judge.findings);
    }
    judge.settle_doubles(&mut rules);
    rules
}

/// Whether the code is several short ones side by side, so that two errors may be two single ones.
fn is_split(code: &LinearCode) -> bool {
    let rows = code.generator();
    let grow =
        |part: Word, _| rows.iter().filter(|row| *row & part != 0).fold(part, |all, row| all | row);
    let part = (0..rows.len()).fold(rows[0], grow);
    rows.iter().any(|row| row & part == 0)
}

/// Why a code with the bits and the flag to detect double errors cannot.
fn short_distance(code: &LinearCode) -> String {
    let odd = (0_u32..).zip(code.generator()).filter(|(_, row)| row.count_ones() % 2 == 1);
    let odd: Vec<_> = odd.map(|(bit, _)| bit).collect();
    let checks = code.check_positions();
    let is_hamming_without = |bit: &u32| {
        let rows = code.generator().iter().map(|row| row & !(Word::ONE << bit)).collect();
        LinearCode::new(code.code_bits(), Word::ZERO, rows).distance() == 3
    };
    let has_overall_parity =
        checks.first().into_iter().chain(checks.last()).any(is_hamming_without);
    let cause = match (&odd[..], has_overall_parity) {
        ([], _) => String::new(),
        (odd, has_overall_parity) => format!(
            ": {} feed{} an even number of check bits, and each has to feed an odd number{}",
            list("data bit", odd),
            if odd.len() == 1 { "s" } else { "" },
            if has_overall_parity {
                ". An overall parity bit does that if it covers every other bit"
            } else {
                ""
            },
        ),
    };
    format!(
        "the code has the bits and the flag to detect double errors, but its distance is only 3{cause}"
    )
}

/// Whether one check bit fewer could still name every position.
fn has_spare_check_bit(code: &LinearCode) -> bool {
    let (n, k) = (code.code_bits(), code.data_bits());
    1_u32.checked_shl(n - k - 1).is_none_or(|positions| positions >= n)
}

impl Judge<'_> {
    fn has(&self, wanted: Flag) -> bool {
        self.outputs
            .iter()
            .any(|it| matches!(it.meaning, Meaning::Flag { flag, .. } if flag == wanted))
    }

    /// Double errors are judged if the code can detect them and a flag can report them, or if the
    /// decoder corrects them.
    fn settle_doubles(&mut self, rules: &mut [Rule]) {
        let can_report =
            [Flag::Double, Flag::Any, Flag::Error, Flag::Status].map(|it| self.has(it));
        let corrected = self.seen.doubles.iter().filter(|seen| seen[0] == 0).count();
        let why_not = match self.code.distance() {
            5.. if corrected * 4 > self.seen.doubles.len() * 3 => {
                let expected = self.outputs.iter().map(|it| it.is_word().then_some(Word::ZERO));
                rules.iter_mut().zip(expected).for_each(|(rule, double)| rule.double = double);
                return self
                    .findings
                    .remark("the decoder corrects double errors, and is held to that");
            }
            3.. if is_split(self.code) => "the code is several short ones side by side",
            4.. if can_report.contains(&true) => return,
            4.. => "the code can detect them, but no flag reports them",
            3 if can_report[0] && has_spare_check_bit(self.code) => {
                self.findings.report(Id::LowDistance, None, short_distance(self.code));
                ""
            }
            3 if can_report[0] => "at distance 3 no flag can catch them all",
            _ => "",
        };
        rules.iter_mut().for_each(|rule| rule.double = None);
        if !why_not.is_empty() {
            let why = format!("no double error was tried: {why_not}");
            self.findings.leave_out(Id::DoublesUntried, ["double errors".into()], why);
        }
    }

    fn rule(&mut self, field: usize) -> Rule {
        let (output, n) = (&self.outputs[field], self.code.code_bits() as usize);
        let uniform =
            |clean, single, double| Rule { clean: Some(clean), singles: vec![single; n], double };
        let (flag, active_high) = match output.meaning {
            Meaning::Codeword | Meaning::Data | Meaning::Corrected => {
                return uniform(Word::ZERO, Some(Word::ZERO), None);
            }
            Meaning::Syndrome => {
                let singles = self.seen.singles.iter().map(|seen| Some(seen[field])).collect();
                let clean = syndrome::no_error(&output.bus, self.seen.clean[field], self.code);
                return Rule { clean: Some(clean), singles, double: None };
            }
            Meaning::Flag { flag, active_high } => (flag, active_high),
        };
        let (raised, quiet) = (Word::from(active_high), Word::from(!active_high));
        let (single, double) = (usual(&self.seen.singles, field), usual(&self.seen.doubles, field));
        let (bus, place) = (&output.bus, output.bus.place());
        match flag {
            Flag::Single => uniform(quiet, Some(raised), Some(quiet)),
            Flag::Double => uniform(quiet, Some(quiet), Some(raised)),
            Flag::Any => uniform(quiet, Some(raised), Some(raised)),
            Flag::Parity => {
                if self.seen.singles.iter().chain(&self.seen.doubles).all(|it| it[field] == quiet) {
                    self.findings.report(Id::WrongFlag, place, format!("`{bus}` never rises"));
                }
                uniform(quiet, None, None)
            }
            Flag::Status => self.status(field, output),
            Flag::Fixed => {
                let mut rule = uniform(quiet, Some(raised), Some(quiet));
                let has_data_bits = self.checks.len() < n;
                if has_data_bits
                    && self
                        .checks
                        .iter()
                        .all(|&bit| self.seen.singles[bit as usize][field] == quiet)
                {
                    let text = format!("`{bus}` reports corrections of data bits only");
                    self.findings.report(Id::PartialFlag, place, text);
                    self.checks.iter().for_each(|&bit| rule.singles[bit as usize] = Some(quiet));
                }
                rule
            }
            Flag::Error if self.has(Flag::Double) => uniform(quiet, Some(raised), Some(double)),
            Flag::Error
                if single == quiet
                    && (self.code.distance() >= 4
                        || self.has(Flag::Single)
                        || self.has(Flag::Fixed)) =>
            {
                self.findings.remark(format!(
                    "`{bus}` is quiet for single errors, so it is read as \"uncorrectable\""
                ));
                uniform(quiet, Some(quiet), Some(raised))
            }
            Flag::Error => uniform(quiet, Some(raised), Some(raised)),
        }
    }

    /// Any values will do, as long as they tell the cases apart and never vary.
    fn status(&mut self, field: usize, output: &Output) -> Rule {
        let (bus, seen) = (&output.bus, self.seen);
        let (clean, single, double) =
            (seen.clean[field], usual(&seen.singles, field), usual(&seen.doubles, field));
        let mut cases = vec![("a clean word", clean), ("a single error", single)];
        cases.extend(
            (self.code.distance() == 4 && !is_split(self.code))
                .then_some(("a double error", double)),
        );
        let width = bus.width() as usize;
        for (index, (case, value)) in cases.iter().enumerate() {
            if let Some((other, _)) = cases[..index].iter().find(|(_, other)| other == value) {
                let text = format!("`{bus}` is {value:0width$b} both for {other} and for {case}");
                self.findings.report(Id::WrongFlag, bus.place(), text);
            }
        }
        let key: Vec<_> =
            cases.iter().map(|(case, value)| format!("{value:0width$b} for {case}")).collect();
        self.findings.remark(format!("`{bus}` is {}", key.join(", ")));
        Rule {
            clean: Some(clean),
            singles: vec![Some(single); seen.singles.len()],
            double: Some(double),
        }
    }

    /// A flip of the overall parity bit harms nothing, and sound decoders may overlook it.
    ///
    /// The equations do not single that bit out, but it is always the first check bit or the last,
    /// and in the layouts of the built-in codes the last.
    fn excuse_overall_parity(&mut self, rules: &mut [Rule]) -> Option<u32> {
        let outputs = self.outputs;
        let overlooks = |bit: u32, field: usize| {
            let (seen, rule) = (self.seen.singles[bit as usize][field], &rules[field]);
            let differs = rule.singles[bit as usize].is_some_and(|expected| expected != seen);
            match outputs[field].meaning {
                Meaning::Codeword | Meaning::Data => false,
                Meaning::Corrected => seen == Word::ONE << bit,
                Meaning::Syndrome => Some(seen) == rule.clean,
                Meaning::Flag { flag: Flag::Status, .. } => differs && Some(seen) != rule.double,
                Meaning::Flag { .. } => {
                    differs && Some(seen) == rule.clean && seen != usual(&self.seen.singles, field)
                }
            }
        };
        let fields =
            |bit| (0..outputs.len()).filter(|&field| overlooks(bit, field)).collect::<Vec<_>>();
        let is_built_in =
            Code::ALL.iter().any(|&it| self.code.has_equations_of(&LinearCode::of(it)));
        let ends = [self.checks.last(), self.checks.first().filter(|_| !is_built_in)];
        let ends = ends.into_iter().flatten();
        let (bit, fields) =
            ends.map(|&bit| (bit, fields(bit))).find(|(_, fields)| !fields.is_empty())?;
        if self.code.distance() != 4 {
            return None;
        }
        for &field in &fields {
            rules[field].singles[bit as usize] = Some(self.seen.singles[bit as usize][field]);
        }
        let names = quoted(fields.iter().map(|&field| &outputs[field].bus));
        let text = format!(
            "a flip of bit {bit}, the overall parity bit, does not show as a single error in \
             {names}; the data is unharmed"
        );
        // A syndrome with no bit for the overall parity is the textbook's.
        match fields[..] {
            [field] if outputs[field].meaning == Meaning::Syndrome => self.findings.remark(text),
            _ => self.findings.report(Id::PartialFlag, outputs[fields[0]].bus.place(), text),
        }
        Some(bit)
    }
}

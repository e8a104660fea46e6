//! What a role leaves to the decoder: the values of a syndrome or a status, and the few ways in
//! which sound decoders differ. Whatever asks less than a name suggests comes with a note.

use super::decoder::Answers;
use crate::check::binding::{Flag, Meaning, Output};
use crate::check::contract::{ErrorClass, ErrorClasses, Hex, Note, Rule};
use crate::check::findings::Id;
use crate::check::verify::digit;
use crate::code::{LinearCode, word};
use crate::phrase::quoted;
use crate::{Code, Word};

struct Learner<'a> {
    kept: &'a [Option<Output>],
    code: &'a LinearCode,
    classes: &'a ErrorClasses,
    answers: &'a Answers,
    checks: Vec<u32>,
    notes: &'a mut Vec<Note>,
}

pub fn expectations(
    kept: &[Option<Output>],
    code: &LinearCode,
    classes: &ErrorClasses,
    answers: &Answers,
    notes: &mut Vec<Note>,
) -> Vec<Option<Output>> {
    let mut learner =
        Learner { kept, code, classes, answers, checks: code.check_positions(), notes };
    let learn = |(field, output): (usize, &Option<Output>)| learner.output(field, output.clone()?);
    let mut outputs: Vec<_> = kept.iter().enumerate().map(learn).collect();
    learner.excuse_overall_parity(&mut outputs);
    outputs.iter().flatten().for_each(|output| learner.doubt_position(output));
    outputs
}

impl Learner<'_> {
    fn bits(&self) -> std::ops::Range<u32> {
        0..self.code.code_bits()
    }

    fn for_flip(&self, bit: u32, field: usize) -> Word {
        self.answers.usual[bit as usize + 1][field]
    }

    fn usual(&self, field: usize, class: ErrorClass) -> Option<Word> {
        let is_single = |class| matches!(class, ErrorClass::Single(_));
        self.answers.usual_for(field, self.classes, |own| {
            own == class || is_single(own) && is_single(class)
        })
    }

    fn has(&self, wanted: Flag) -> bool {
        self.kept
            .iter()
            .flatten()
            .any(|it| matches!(it.meaning, Meaning::Flag { flag, .. } if flag == wanted))
    }

    fn output(&mut self, field: usize, mut output: Output) -> Option<Output> {
        let lanes = self.classes.promise.lanes.len();
        if output.expect.lane.is_some() && output.lanes != lanes {
            return None;
        }
        let (flag, active_high) = match output.meaning {
            Meaning::Flag { flag, active_high } => (flag, active_high),
            Meaning::Syndrome if output.expect.single.is_empty() => {
                return Some(self.syndrome(field, output));
            }
            _ => return Some(output),
        };
        let level = |value: Word| Hex(value ^ Word::from(!active_high));
        let (quiet, raised) = (Hex(Word::ZERO), Hex(Word::ONE));
        let single = self.usual(field, ErrorClass::Single(0)).map(level);
        let [corrected, detected] = [ErrorClass::Corrected, ErrorClass::Detected]
            .map(|it| self.usual(field, it).map(level));
        let is_quiet_for = |bit: u32| level(self.for_flip(bit, field)) == quiet;
        let (bus, expect) = (&output.bus, &mut output.expect);
        match flag {
            Flag::Status if lanes > 0 => {
                expect.clean = Some(Hex(self.answers.usual[0][field]));
                expect.single = self.bits().map(|bit| Hex(self.for_flip(bit, field))).collect();
            }
            Flag::Status => {
                (expect.clean, expect.detected) =
                    (Some(Hex(self.answers.usual[0][field])), detected);
                expect.single = single.into_iter().collect();
            }
            Flag::Parity => expect.single = self.parity_sense(&is_quiet_for),
            Flag::Fixed
                if self.checks.len() < self.bits().len()
                    && self.checks.iter().all(|&bit| is_quiet_for(bit))
                    && !self.bits().all(is_quiet_for) =>
            {
                expect.single =
                    self.bits().map(|bit| Hex((!self.checks.contains(&bit)).into())).collect();
                self.notes.push(Note::about(
                    Id::PartialFlag,
                    bus,
                    format!("`{bus}` reports corrections of data bits only"),
                ));
            }
            // Beside a flag for double errors, "error" may or may not include them.
            Flag::Error if self.has(Flag::Double) => {
                expect.detected = detected.filter(|&it| it == quiet)
            }
            Flag::Error
                if single == Some(quiet) && detected == Some(raised)
                    || single == Some(quiet) && self.has_single_flag() =>
            {
                output.meaning = Meaning::Flag { flag: Flag::Double, active_high };
                let text = format!(
                    "`{bus}` stays quiet for single errors, so it is read as \"uncorrectable\""
                );
                self.notes.extend(
                    (!self.has_single_flag()).then(|| Note::about(Id::PartialFlag, bus, text)),
                );
            }
            // Where two errors are corrected, `double` may count them, but `uncorrectable` may not.
            Flag::Double
                if !bus.name().is_beyond_repair() && lanes == 0 && corrected == Some(raised) =>
            {
                expect.corrected = corrected;
                expect.detected = detected.filter(|&it| it == quiet);
            }
            _ => {}
        }
        Some(output)
    }

    fn has_single_flag(&self) -> bool {
        self.has(Flag::Single) || self.has(Flag::Fixed)
    }

    /// The nearest of the things that a "parity error" means: any one flip, a flip of a check bit, or
    /// of the first or the last of them, or of any other bit than that.
    fn parity_sense(&self, is_quiet_for: &dyn Fn(u32) -> bool) -> Vec<Hex> {
        let all = word::ones(self.code.code_bits());
        let checks = self.checks.iter().fold(Word::ZERO, |mask, bit| mask | Word::ONE << bit);
        let ends =
            self.checks.first().into_iter().chain(self.checks.last()).map(|bit| Word::ONE << bit);
        let senses =
            [all, checks].into_iter().chain(ends.flat_map(|end| [end, all ^ end, checks ^ end]));
        let seen = word::from_bits(self.bits().map(|bit| !is_quiet_for(bit)));
        let sense = senses.min_by_key(|sense| (sense ^ seen).count_ones()).unwrap_or(all);
        self.bits().map(|bit| Hex(word::bit(sense, bit).into())).collect()
    }

    /// Any values will do that differ from bit to bit. A position may be past the end for no error.
    fn syndrome(&self, field: usize, mut output: Output) -> Output {
        let (clean, width) = (self.answers.usual[0][field], output.bus.width());
        let is_position = output.bus.name().is_position() || output.digit.is_some();
        let is_past_the_end =
            clean == word::ones(width) || clean >= Word::from(self.code.code_bits());
        let is_shown = output.digit.is_none() || !digit::is_garbled(clean, width);
        output.expect.clean = (is_position && is_past_the_end && is_shown).then_some(Hex(clean));
        output.expect.single = self.bits().map(|bit| Hex(self.for_flip(bit, field))).collect();
        output.expect.flagged = is_position && output.expect.single.contains(&Hex(clean));
        output
    }

    /// A position counts the bits: all of them, or else the data bits and the check bits apart.
    fn doubt_position(&mut self, Output { bus, meaning, expect, .. }: &Output) {
        if *meaning != Meaning::Syndrome
            || !bus.name().is_position()
            || !self.classes.promise.lanes.is_empty()
        {
            return;
        }
        let is_ordered = |is_meant: &dyn Fn(u32) -> bool, read: &dyn Fn(Word) -> Word| {
            let bits = self.bits().filter(|&bit| is_meant(bit) && !expect.overlooks.contains(&bit));
            let values: Vec<_> =
                bits.filter_map(|bit| Some(read(expect.single.get(bit as usize)?.0))).collect();
            values.is_sorted() || values.iter().rev().is_sorted()
        };
        let positions = self.code.lab_positions();
        let is_numbered = |bit: u32| match &positions {
            Some(positions) => positions[bit as usize].is_some(),
            None => !self.checks.contains(&bit),
        };
        let reversed = |value: Word| value.reverse_bits() >> (Word::BITS - bus.width());
        let why = match is_ordered(&is_numbered, &|value| value) {
            true => return,
            false if is_ordered(&is_numbered, &reversed) => "has its bits in reverse order",
            false if positions.is_none() => return,
            false => "does not count the bits in order",
        };
        self.notes.push(Note::about(
            Id::PositionReversed,
            bus,
            format!("`{bus}` {why}, so it names the wrong bit"),
        ));
    }

    /// A flip of the overall parity bit harms no data, and sound decoders may overlook it.
    ///
    /// The equations do not single that bit out, but it is always the first check bit or the last,
    /// and in the layouts of the built-in codes the last.
    fn excuse_overall_parity(&mut self, outputs: &mut [Option<Output>]) {
        let overlooks = |bit: u32, field: usize, output: &Output| {
            let rule = Rule::of(
                &output.assignment(),
                self.code.code_bits(),
                self.classes.promise.corrects > 0,
            );
            let seen = Some(self.for_flip(bit, field));
            let differs = rule.singles[bit as usize].is_some_and(|expected| Some(expected) != seen);
            match output.meaning {
                Meaning::Codeword | Meaning::Data => false,
                Meaning::Corrected => differs && seen == Some(Word::ONE << bit),
                Meaning::Syndrome => seen == rule.clean && !output.expect.flagged,
                Meaning::Flag { flag: Flag::Status, .. } => differs && seen != rule.detected,
                Meaning::Flag { .. } => {
                    differs
                        && seen == rule.clean
                        && seen != self.usual(field, ErrorClass::Single(0))
                }
            }
        };
        let fields = |bit: u32| -> Vec<usize> {
            let is_meant = |field: &usize| {
                outputs[*field].as_ref().is_some_and(|it| overlooks(bit, *field, it))
            };
            (0..outputs.len()).filter(is_meant).collect()
        };
        let is_built_in = Code::ALL.iter().any(|code| self.code.has_equations_of(code.linear()));
        let mut ends =
            self.checks.last().into_iter().chain(self.checks.first().filter(|_| !is_built_in));
        let Some(&bit) = ends.find(|&&bit| !fields(bit).is_empty()) else { return };
        let harms_data = |(field, output): (usize, &Option<Output>)| {
            output.as_ref().is_some_and(|it| it.meaning == Meaning::Data)
                && self.for_flip(bit, field) != 0
        };
        // A detector that misses the bit has missed an error, and mended nothing.
        let has_data = outputs.iter().flatten().any(Output::is_word);
        let is_detector = self.classes.promise.corrects == 0 && has_data;
        if self.code.distance() != 4 || is_detector || outputs.iter().enumerate().any(harms_data) {
            return;
        }
        let (fields, mut named) = (fields(bit), Vec::new());
        for (_, output) in
            outputs.iter_mut().enumerate().filter(|(field, _)| fields.contains(field))
        {
            let Some(output) = output else { continue };
            output.expect.overlooks.push(bit);
            // A syndrome with no bit for the overall parity is the textbook's.
            named.extend((output.meaning != Meaning::Syndrome).then(|| output.bus.to_string()));
        }
        if let Some(first) = named.first() {
            let text = format!(
                "a flip of bit {bit}, the overall parity bit, does not show as a single error in {}",
                quoted(&named)
            );
            self.notes.push(Note::about(Id::PartialFlag, first, text));
        }
    }
}

//! Edits that add a missing arm to a `case`, a missing default, or a missing reset.

use std::ops::Range;

use super::{Draft, Editor, Splice, spliced};
use crate::Word;
use crate::check::explain::text::{Class, Kind, split};

/// A `case` on more bits than this is not expected to name every value.
const MOST_LABEL_BITS: u32 = 7;

/// An arm that has a number for its label.
struct Arm {
    label: usize,
    /// All its tokens, with the semicolon or comma that ends it.
    whole: Range<usize>,
}

impl Editor<'_> {
    /// Copies an arm for each label that is missing, with one of its numbers changed to one that
    /// no other arm has in that place.
    pub(super) fn missing_arms(&mut self) {
        let arms = self.arms();
        let Some(model) = arms.iter().max_by_key(|arm| arm.whole.len()) else { return };
        let twins: Vec<_> =
            arms.iter().filter(|arm| arm.whole.len() == model.whole.len()).collect();
        let value = |at: usize| self.literal(at).map(|literal| literal.value);
        let labels: Vec<_> = arms.iter().filter_map(|arm| value(arm.label)).collect();
        let widest = labels.iter().map(|label| Word::BITS - label.leading_zeros()).max();
        let Some(label_literal) = self.literal(model.label) else { return };
        let bits = label_literal.bits.or(widest.map(|bits| bits.max(2))).unwrap_or(0);
        let unused = (0..1_u32 << bits.min(MOST_LABEL_BITS)).map(Word::from);

        let mut bodies = Vec::new();
        for at in model.whole.clone().filter(|&at| at != model.label) {
            let Some(literal) = self.literal(at) else { continue };
            let place = at - model.whole.start;
            let used: Vec<_> =
                twins.iter().filter_map(|arm| value(arm.whole.start + place)).collect();
            if used.len() > 1 && used.iter().all(|other| *other == used[0]) {
                continue;
            }
            let is_one_hot =
                literal.is_pattern() && used.iter().all(|other| other.count_ones() <= 1);
            let count = if is_one_hot { literal.bits.unwrap_or(0) } else { used.len() as u32 + 4 };
            let values =
                (0..count).map(|n| if is_one_hot { Word::ONE << n } else { Word::from(n) });
            let fresh = values.filter(|other| !used.contains(other));
            bodies.extend(fresh.filter_map(|other| Some((literal.value, literal.with(other)?))));
        }
        bodies.dedup();

        let mut drafts = Vec::new();
        for label in unused.filter(|label| !labels.contains(label)) {
            let Some(text) = label_literal.with(label) else { continue };
            let next = arms.iter().find(|arm| value(arm.label) > Some(label));
            let before = next.map_or(arms[arms.len() - 1].whole.end, |arm| arm.whole.start);
            let Some(before) = self.file.tokens.get(before) else { continue };
            for (old, new) in &bodies {
                let changed =
                    model.whole.clone().filter(|&at| at != model.label && value(at) == Some(*old));
                let mut splices: Vec<_> =
                    changed.map(|at| self.splice(&(at..at + 1), new)).collect();
                splices.push(self.splice(&(model.label..model.label + 1), &text));
                let added =
                    self.insert_before(before.span.start, &self.copy(&model.whole, splices));
                drafts
                    .push(Draft { splices: vec![added], slip: format!("has no arm for `{text}`") });
            }
        }
        self.offer(-1.0, drafts);
    }

    /// The text of `tokens` on one line, with `splices` of the file in it.
    fn copy(&self, tokens: &Range<usize>, mut splices: Vec<Splice>) -> String {
        let span = self.file.span(tokens);
        for pair in self.file.tokens[tokens.clone()].windows(2) {
            let gap = pair[0].span.end..pair[1].span.start;
            if self.file.text[gap.clone()].contains('\n') {
                splices.push(Splice { span: gap, text: " ".into() });
            }
        }
        for splice in &mut splices {
            splice.span = splice.span.start - span.start..splice.span.end - span.start;
        }
        spliced(&self.file.text[span], &splices)
    }

    /// The arms of the `case`, or of the selected assignment, that the statement opens.
    fn arms(&self) -> Vec<Arm> {
        let (tokens, own) = (&self.file.tokens, self.statement);
        let mut later = self.file.statements[self.id.index + 1..].iter();
        if own.kind != Kind::Selector {
            return Vec::new();
        }
        if self.is(own.whole.end, "select") {
            let parts = later.next().map(|next| split(tokens, next.value.clone(), ","));
            let parts = parts.into_iter().flatten().filter(|part| self.is(part.end, ","));
            let arms =
                parts.map(|part| Arm { label: part.end - 1, whole: part.start..part.end + 1 });
            return arms.filter(|arm| tokens[arm.label].class == Class::Number).collect();
        }
        let end = self.end_of_arms();
        let labels = later.filter(|other| other.kind == Kind::Label && other.whole.end < end);
        let lead = self.file.language.pick(0, 1);
        let mut starts: Vec<_> = labels.map(|label| label.whole.start - lead).collect();
        starts.push(end);
        let arms =
            starts.windows(2).map(|pair| Arm { label: pair[0] + lead, whole: pair[0]..pair[1] });
        arms.filter(|arm| tokens[arm.label].class == Class::Number).collect()
    }

    /// Where the default starts, or else where the `case` ends.
    fn end_of_arms(&self) -> usize {
        let is_end = |&at: &usize| {
            self.is(at, "default endcase")
                || self.is(at, "when end") && self.is(at + 1, "others case")
        };
        let tokens = self.file.tokens.len();
        (self.statement.whole.end..tokens).find(is_end).unwrap_or(tokens)
    }

    /// Gives a signal a value for when no branch assigns it, or for a reset.
    pub(super) fn missing_defaults(&mut self) {
        let (file, own) = (self.file, self.statement);
        let opens = own.whole.start.saturating_sub(file.language.pick(2, 1));
        if !matches!(own.kind, Kind::Selector | Kind::Condition)
            || !self.is(opens, "if case casez casex")
        {
            return;
        }
        let later = file.statements[self.id.index + 1..].iter();
        let is_in_block =
            |other: &&super::Statement| other.unit == own.unit && other.edge == own.edge;
        let mut lines = Vec::new();
        for other in later.take_while(is_in_block).filter(|other| other.kind == Kind::Assignment) {
            let Some(target) = file.targets(other).into_iter().next() else { continue };
            let name = target.start..target.start + 1;
            let zero = if self.width(&name) == Some(1) { "'0'" } else { "(others => '0')" };
            let mut values = vec![file.language.pick("0", zero)];
            if own.edge.is_none() {
                let reads = self.operands_in(&other.value).into_iter();
                let reads = reads.map(|operand| operand.start..operand.start + 1);
                let fits = reads.filter(|read| self.width(read) == self.width(&name));
                values.extend(fits.map(|read| file.source(&read)));
                values.push(file.source(&other.value));
            }
            let (name, assigns) =
                (file.source(&name), file.source(&(other.value.start - 1..other.value.start)));
            for value in values.into_iter().filter(|value| *value != name) {
                let line = (name, format!("{name} {assigns} {value};"));
                lines.extend((!lines.contains(&line)).then_some(line));
            }
        }
        let drafts: Vec<_> =
            lines.iter().filter_map(|(name, line)| self.with_default(opens, name, line)).collect();
        self.offer(0.5, drafts);
    }

    fn with_default(&self, opens: usize, name: &str, line: &str) -> Option<Draft> {
        let (tokens, own) = (&self.file.tokens, self.statement);
        let (end, body) = (self.end_of_arms(), own.whole.end + self.file.language.pick(2, 1));
        let is_in_block = self.is(opens.wrapping_sub(1), "begin ; end then");
        let (before, text, slip) = match own.kind {
            Kind::Selector if self.is(end, "endcase") => {
                (end, format!("default: {line}"), format!("has no default for `{name}`"))
            }
            Kind::Condition if own.edge.is_some() && self.is(body - 1, "begin then") => {
                (body, line.into(), format!("should also clear `{name}`"))
            }
            _ if is_in_block => (opens, line.into(), format!("has no default for `{name}`")),
            _ => {
                let end =
                    tokens.get(self.file.statements.get(self.id.index + 1)?.whole.end)?.span.end;
                let splices = vec![Splice { span: end..end, text: format!(" else {line}") }];
                return Some(Draft { splices, slip: format!("has no `else` for `{name}`") });
            }
        };
        Some(Draft {
            splices: vec![self.insert_before(tokens.get(before)?.span.start, &text)],
            slip,
        })
    }
}

//! Edits of an operator or an inversion.

use std::ops::Range;

use super::{Draft, Editor, SOLVED, Splice};
use crate::check::explain::text::{Class, Kind, is_among};

/// Each operator may stand for another of its family. The first are the likeliest to be meant.
const VERILOG_FAMILIES: &[&str] =
    &["^ & | ~^", "&& || ^", "== != < > <= >=", "<< >>", "+ - ^", "^= |= &= =", "+: -:", "! ~"];
const VHDL_FAMILIES: &[&str] =
    &["xor and or xnor", "= /= < > <= >=", "sll srl", "+ -", "mod /", "shift_left shift_right"];

const GATES: &str = "xor and or xnor nand nor";

impl Editor<'_> {
    pub(super) fn operators(&mut self) {
        let language = self.file.language;
        let mut places = self.editable();
        let assigns = self.statement.value.start - 1;
        places.extend(self.is(assigns, "^= |= &=").then_some(assigns));
        let first = self.statement.whole.start;
        if self.file.is_gate(self.statement) && self.is(first, GATES) {
            let drafts: Vec<_> =
                GATES.split(' ').map(|gate| self.replaced(&(first..first + 1), gate)).collect();
            self.offer(0.0, drafts);
        }
        for at in places {
            let (word, tokens) = (&self.file.tokens[at].word, at..at + 1);
            let families = language.pick(VERILOG_FAMILIES, VHDL_FAMILIES).iter();
            let Some(family) = families.copied().find(|family| is_among(word, family)) else {
                continue;
            };
            let is_binary = self.ends_operand(at - 1);
            for (rank, other) in family.split(' ').filter(|other| other != word).enumerate() {
                if is_binary || !is_among(word, "+ -") {
                    let draft = self.replaced(&tokens, &self.spelt_like(at, other));
                    self.offer(0.7 * rank as f32, [draft]);
                }
            }
            // VHDL allows no mixture of `and` and `xor`, so a slip there is the same throughout.
            let twins = self.statement.value.clone().filter(|&other| self.is(other, word));
            let xor = self.spelt_like(at, language.pick("^", "xor"));
            let splices: Vec<_> = twins.map(|twin| self.splice(&(twin..twin + 1), &xor)).collect();
            if splices.len() > 1 && self.is(at, "| + or and xnor") {
                self.offer(1.0, [Draft { splices, ..self.replaced(&tokens, &xor) }]);
            }
        }
    }

    pub(super) fn inversions(&mut self, is_likely: bool) {
        let (extra, missing) = if is_likely { (SOLVED, 0.0) } else { (0.0, 2.5) };
        let value = self.statement.value.clone();
        for at in value.clone() {
            if self.is(at, "~ ! not") && at + 1 < value.end {
                let span = self.file.tokens[at].span.start..self.file.tokens[at + 1].span.start;
                let slip = super::operands::mismatch(vec![self.file.source(&(at..at + 1))], vec![]);
                self.offer(
                    extra,
                    [Draft { splices: vec![Splice { span, text: "".into() }], slip }],
                );
            }
        }
        if matches!(self.statement.kind, Kind::Assignment | Kind::Condition | Kind::Connection) {
            let operands = self.plain_operands();
            let drafts: Vec<_> = operands.iter().map(|operand| self.inverted(operand)).collect();
            self.offer(missing, drafts);
            if !operands.contains(&value) {
                self.offer(missing, [self.inverted(&value)]);
            }
        }
    }

    fn inverted(&self, tokens: &Range<usize>) -> Draft {
        let not = if self.statement.kind == Kind::Condition { "!" } else { "~" };
        let (not, source) = (self.file.language.pick(not, "not "), self.file.source(tokens));
        let text = match self.operands_in(tokens).first() == Some(tokens) {
            true => format!("{not}{source}"),
            false => format!("{not}({source})"),
        };
        Draft { splices: vec![self.splice(tokens, text)], slip: "lacks an inversion".into() }
    }

    /// Whether an operator after the token at `at` has a left operand.
    pub(super) fn ends_operand(&self, at: usize) -> bool {
        self.is(at, ") ] }") || matches!(self.file.tokens[at].class, Class::Name | Class::Number)
    }

    /// `word` in capitals, if the token at `at` has them.
    pub(super) fn spelt_like(&self, at: usize, word: &str) -> String {
        match self.file.source(&(at..at + 1)).contains(char::is_uppercase) {
            true => word.to_uppercase(),
            false => word.into(),
        }
    }
}

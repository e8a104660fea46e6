//! Edits of an index, a constant, a mask, a bound or a width.

use std::ops::Range;

use super::literal::Literal;
use super::{Difference, Draft, Editor, SOLVED};
use crate::Word;
use crate::check::explain::text::{Class, Kind, inside};

/// A constant of so few bits may be any value.
const SMALL_BITS: u32 = 5;

impl<'a> Editor<'a> {
    pub(super) fn literal(&self, at: usize) -> Option<Literal<'a>> {
        let token = self.file.tokens.get(at).filter(|token| token.class == Class::Number)?;
        Literal::read(&self.file.text[token.span.clone()])
    }

    pub(super) fn numbers(&mut self) {
        for at in self.editable() {
            let Some(literal) = self.literal(at) else { continue };
            let value = literal.value;
            let bits =
                literal.bits.unwrap_or(Word::BITS - value.leading_zeros() + 1).min(Word::BITS);
            let flips = (0..bits).map(|bit| value ^ Word::ONE << bit);
            let steps = [value.wrapping_sub(Word::ONE), value.wrapping_add(Word::ONE)];
            if literal.is_pattern() {
                let moves = (1..bits).map(|bit| value ^ Word::new(0b11) << (bit - 1));
                let keeps_weight = |other: &Word| other.count_ones() == value.count_ones();
                let one_hot = (0..bits).map(|bit| Word::ONE << bit);
                self.offer_values(0.0, at, flips);
                self.offer_values(1.5, at, moves.filter(keeps_weight));
                self.offer_values(1.5, at, one_hot.filter(|_| value.count_ones() <= 1));
                self.offer_values(3.0, at, steps);
            } else {
                self.offer_values(0.0, at, steps);
                self.offer_values(2.5, at, flips);
            }
            match self.indexed_range(at) {
                Some(range) => self.offer_values(1.0, at, range.map(Word::from)),
                None if bits <= SMALL_BITS && self.statement.kind != Kind::Declaration => {
                    self.offer_values(2.5, at, (0..1_u32 << bits).map(Word::from));
                }
                None => {}
            }
        }
    }

    fn offer_values(&mut self, cost: f32, at: usize, values: impl IntoIterator<Item = Word>) {
        let values = values.into_iter().filter(|value| *value != Word::MAX);
        let drafts: Vec<_> = values.filter_map(|value| self.with_value(at, value)).collect();
        self.offer(cost, drafts);
    }

    fn with_value(&self, at: usize, value: Word) -> Option<Draft> {
        let text = self.literal(at)?.with(value)?;
        if let Some(range) = self.indexed_range(at) {
            let source = |at: usize| self.file.source(&(at..at + 1));
            let bit = format!("{}{}{text}{}", source(at - 2), source(at - 1), source(at + 1));
            let is_declared = u32::try_from(value).is_ok_and(|index| range.contains(&index));
            return is_declared.then(|| self.replaced(&(at - 2..at + 2), &bit));
        }
        Some(self.replaced(&(at..at + 1), &text))
    }

    /// The declared indices of `name`, if the token at `at` is the whole index in `name[3]`.
    fn indexed_range(&self, at: usize) -> Option<Range<u32>> {
        let name = &self.file.tokens[at.checked_sub(2)?].word;
        let (left, right) = self.file.range(&self.statement.unit, name)?;
        let range = left.min(right).try_into().ok()?..(left.max(right).min(512) + 1) as u32;
        (self.is(at - 1, "[ (") && self.is(at + 1, "] )")).then_some(range)
    }

    /// Moves a slice by a bit, or turns a declaration round.
    pub(super) fn ranges(&mut self) {
        for open in self.editable() {
            let bounds = inside(&self.file.tokens, open);
            let is_slice = self.is(open, "[ (") && bounds.len() == 3;
            let Some((left, right)) = self.file.indices(open).filter(|_| is_slice) else {
                continue;
            };
            let between = &self.file.text[self.file.tokens[bounds.start].span.end
                ..self.file.tokens[bounds.end - 1].span.start];
            let moved = [-1, 1].into_iter().filter(|step| left.min(right) + step >= 0);
            let mut texts: Vec<_> =
                moved.map(|step| format!("{}{between}{}", left + step, right + step)).collect();
            if self.statement.kind == Kind::Declaration {
                let other_way = if left > right { " to " } else { " downto " };
                texts.push(format!("{right}{}{left}", self.file.language.pick(between, other_way)));
            }
            let drafts: Vec<_> = texts.iter().map(|text| self.replaced(&bounds, text)).collect();
            self.offer(1.0, drafts);
        }
    }

    /// A mask that selects the terms of an XOR has a bit for each.
    pub(super) fn toggle_mask_bits(&mut self, difference: &Difference) {
        let bits = difference.iter().filter(|term| term.significance < Word::BITS);
        let flips = bits.fold(Word::ZERO, |flips, term| flips | Word::ONE << term.significance);
        let toggled = |at: usize| {
            let mask = self.literal(at).filter(|mask| mask.is_pattern() && mask.bits > Some(1))?;
            let mut draft = self.with_value(at, mask.value ^ flips)?;
            let (has, lacks): (Vec<_>, _) = difference
                .iter()
                .partition(|term| crate::code::word::bit(mask.value, term.significance));
            draft.slip = super::operands::mismatch(
                has.iter().map(|term| term.text.as_str()).collect(),
                lacks.iter().map(|term| term.text.as_str()).collect(),
            );
            Some(draft)
        };
        if difference.iter().all(|term| term.name == difference[0].name) {
            let drafts: Vec<_> = self.statement.value.clone().filter_map(toggled).collect();
            self.offer(SOLVED + 2.0 * difference.len().saturating_sub(2) as f32, drafts);
        }
    }
}

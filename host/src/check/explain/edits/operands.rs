//! Edits of the terms of an expression: one is wrong, missing, extra or out of order.

use std::ops::Range;

use super::{Difference, Draft, Editor, SOLVED, Splice};
use crate::check::explain::text::{Kind, after, inside, split};
use crate::phrase::quoted;

/// Either operand of these can go, and leave an expression.
const JOINERS: &str = "^ & | && || + - xor and or";
/// An XOR needs no parentheses between these.
const BOUNDARIES: &str = "( ) { } , ; = <= := ^ xor";

/// As in "has `a` in place of `b`".
pub fn mismatch(has: Vec<&str>, lacks: Vec<&str>) -> String {
    match (has.len(), lacks.len()) {
        (0, _) => format!("lacks {}", quoted(lacks)),
        (1, 0) => format!("has {}, which does not belong", quoted(has)),
        (_, 0) => format!("has {}, which do not belong", quoted(has)),
        _ => format!("has {} in place of {}", quoted(has), quoted(lacks)),
    }
}

impl Editor<'_> {
    /// The operands of the value that are in no other's index.
    pub(super) fn plain_operands(&self) -> Vec<Range<usize>> {
        let mut operands = self.operands_in(&self.statement.value);
        operands.dedup_by(|inner, outer| inner.end <= outer.end);
        operands
    }

    pub(super) fn operands(&mut self) {
        let plain = self.plain_operands();
        let mut all = self.operands_in(&self.statement.value);
        if self.statement.kind == Kind::Assignment {
            all.extend(self.operands_in(&self.statement.target).into_iter().skip(1));
        }
        for operand in &all {
            self.other_signals(operand);
            let is_in_index = !plain.contains(operand);
            let is_count = is_in_index || self.is(operand.start - 1, "<< >> < <= == = to");
            if is_count || self.statement.kind == Kind::Loop {
                self.off_by_one(operand, is_in_index);
            }
        }
        for at in self.editable() {
            self.without_term(at);
            self.reorder(at);
        }
        if self.statement.kind == Kind::Assignment {
            self.with_term(&plain);
            let pairs = plain.iter().enumerate().flat_map(|(index, one)| {
                plain[index + 1..].iter().take(8).map(move |other| (one, other))
            });
            let swaps = pairs.filter(|(one, other)| self.width(one) == self.width(other));
            let drafts: Vec<_> = swaps.map(|(one, other)| self.swapped(one, other)).collect();
            self.offer(2.0, drafts);
        }
    }

    /// The module's signals by name, each with its width.
    fn signals(&self) -> Vec<(&str, Option<u64>)> {
        let is_declaration = |kind| matches!(kind, Kind::Declaration | Kind::Constant | Kind::Loop);
        let declarations = self.neighbours().filter(|other| is_declaration(other.kind));
        let names = declarations.flat_map(|other| self.file.targets(other));
        let names = names.map(|name| name.start..name.start + 1);
        names.map(|name| (self.file.source(&name), self.width(&name))).collect()
    }

    fn other_signals(&mut self, operand: &Range<usize>) {
        let name = operand.start..operand.start + 1;
        let (own, width) = (self.file.source(&name), self.width(&name));
        let target = self.file.source(&self.statement.target);
        let is_clocked = self.statement.edge.is_some();
        let (mut alike, mut others) = (Vec::new(), Vec::new());
        for (other, other_width) in self.signals() {
            if other == own || other == target && !is_clocked {
                continue;
            }
            if other_width == width {
                let is_alike = strsim::normalized_levenshtein(own, other) >= 0.5;
                let list = if is_alike { &mut alike } else { &mut others };
                list.push(self.replaced(&name, other));
            } else if operand.len() > 1 && other_width == self.width(operand) {
                others.push(self.replaced(operand, other));
            }
        }
        self.offer(1.0, alike);
        self.offer(2.0, others);
    }

    fn off_by_one(&mut self, operand: &Range<usize>, is_in_index: bool) {
        let source = self.file.source(operand);
        let texts = ["-", "+"].map(|sign| match is_in_index {
            true => format!("{source} {sign} 1"),
            false => format!("({source} {sign} 1)"),
        });
        self.offer(1.0, texts.map(|text| self.replaced(operand, &text)));
    }

    /// The operand, number or group that starts at `at`, with any inversion.
    fn term_at(&self, at: usize) -> Range<usize> {
        let (start, end) = (at + usize::from(self.is(at, "~ ! not")), self.statement.whole.end);
        let operands = self.operands_in(&(start.min(end)..end));
        let operand = operands.first().filter(|operand| operand.start == start);
        at..operand.map_or_else(|| after(&self.file.tokens, start), |operand| operand.end).min(end)
    }

    /// Drops the term on either side of the operator at `at`.
    fn without_term(&mut self, at: usize) {
        if !self.is(at, JOINERS) || !self.ends_operand(at - 1) {
            return;
        }
        let (tokens, right) = (&self.file.tokens, self.term_at(at + 1));
        if right.is_empty() {
            return;
        }
        let dropped = |term: &Range<usize>, span| Draft {
            splices: vec![Splice { span, text: String::new() }],
            slip: mismatch(vec![self.file.source(term)], Vec::new()),
        };
        let mut drafts =
            vec![dropped(&right, tokens[at - 1].span.end..tokens[right.end - 1].span.end)];
        let mut terms = (self.statement.value.start..at).map(|start| self.term_at(start));
        if let Some(left) = terms.find(|term| term.end == at && !self.is(term.start - 1, JOINERS)) {
            drafts.push(dropped(&left, tokens[left.start].span.start..tokens[at + 1].span.start));
        }
        self.offer(1.5, drafts);
    }

    /// Swaps neighbours in a concatenation or the branches of a `?`, or turns a concatenation round.
    fn reorder(&mut self, at: usize) {
        let tokens = &self.file.tokens;
        let is_whole = at == self.statement.value.start;
        let parts = match self.file.language.pick(self.is(at, "{"), is_whole) {
            true if self.is(at, "{") => split(tokens, inside(tokens, at), ","),
            true => split(tokens, self.statement.value.clone(), "&"),
            false if self.is(at, "?") => split(tokens, at + 1..self.statement.whole.end, ":"),
            false => return,
        };
        let mut drafts: Vec<_> =
            parts.windows(2).map(|pair| self.swapped(&pair[0], &pair[1])).collect();
        if parts.len() > 2 {
            let mirrored = parts.iter().zip(parts.iter().rev());
            let splices = mirrored.map(|(part, other)| self.splice(part, self.file.source(other)));
            let slip = "has its parts in the reverse order".into();
            drafts.push(Draft { splices: splices.collect(), slip });
        }
        self.offer(1.0, drafts);
    }

    /// XORs one more bit of a vector that the statement reads, or ANDs or ORs one more signal.
    fn with_term(&mut self, plain: &[Range<usize>]) {
        let (file, value) = (self.file, &self.statement.value);
        let (open, close) = file.language.pick(('[', ']'), ('(', ')'));
        let mut bits = Vec::new();
        for operand in plain.iter().filter(|operand| operand.len() == 4) {
            let name = file.source(&(operand.start..operand.start + 1));
            let range = file.range(&self.statement.unit, &file.tokens[operand.start].word);
            let indices = range.into_iter().flat_map(|(a, b)| (a.min(b)..=a.max(b)).take(256));
            bits.extend(indices.map(|index| format!("{name}{open}{index}{close}")));
        }
        bits.sort();
        bits.dedup();
        let signals = self.signals().into_iter().filter(|(_, width)| *width == Some(1));
        let scalars: Vec<_> = signals.map(|(name, _)| name.to_owned()).collect();
        let joiners = file.language.pick(["^", "&", "& ~", "|"], ["xor", "and", "and not", "or"]);
        let appended = |joiner: &str, term: &String| {
            let joined = format!("{joiner} {term}").replace("~ ", "~");
            let text = format!("{} {joined}", file.source(value));
            Draft { splices: vec![self.splice(value, text)], slip: mismatch(vec![], vec![term]) }
        };
        let is_new = |term: &&String| {
            *term != file.source(&self.statement.target)
                && plain.iter().all(|operand| file.source(operand) != *term)
        };
        let xored: Vec<_> =
            bits.iter().filter(is_new).map(|term| appended(joiners[0], term)).collect();
        let mut gated = Vec::new();
        for term in scalars.iter().filter(is_new) {
            gated.extend(joiners.map(|joiner| appended(joiner, term)));
        }
        self.offer(2.0, xored);
        self.offer(2.5, gated);
    }

    /// Swaps what this statement assigns with what one of the next few does.
    pub(super) fn targets(&mut self) {
        let own = self.statement;
        let side = |statement: &super::Statement| match statement.kind {
            Kind::Connection => statement.value.clone(),
            _ => statement.target.clone(),
        };
        if !matches!(own.kind, Kind::Assignment | Kind::Connection) || side(own).is_empty() {
            return;
        }
        let later = self.neighbours().filter(|other| other.whole.start >= own.whole.end);
        let peers = later.filter(|other| other.kind == own.kind && !side(other).is_empty());
        let peers =
            peers.take(3).filter(|other| self.width(&side(other)) == self.width(&side(own)));
        let drafts: Vec<_> = peers.map(|other| self.swapped(&side(own), &side(other))).collect();
        self.offer(2.0, drafts);
        if own.kind == Kind::Assignment && own.guard.is_some() {
            self.other_signals(&own.target);
        }
    }

    /// In each XOR of the value, drops the terms of `difference` that it has, and adds the others.
    pub(super) fn toggle_terms(&mut self, difference: &Difference) {
        let mut chains: Vec<Vec<Range<usize>>> = Vec::new();
        for operand in self.plain_operands() {
            let is_list = |first: usize| {
                self.file.is_gate(self.statement)
                    || self.is(first - 1, "{") && self.is(first.wrapping_sub(2), "^")
            };
            let continues = |chain: &&mut Vec<Range<usize>>| {
                let joiners = if is_list(chain[0].start) { "," } else { "^ xor" };
                chain[chain.len() - 1].end + 1 == operand.start
                    && self.is(operand.start - 1, joiners)
            };
            match chains.last_mut().filter(continues) {
                Some(chain) => chain.push(operand),
                None => chains.push(vec![operand]),
            }
        }
        let whole = vec![self.statement.value.clone()];
        for (chain, cost) in chains.iter().map(|chain| (chain, SOLVED)).chain([(&whole, 3.0)]) {
            if let Some((draft, slips)) = self.toggled(chain, difference) {
                let is_lone_term = chain.len() == 1 && !draft.slip.contains("in place of");
                let surprise =
                    2.0 * (slips.min(3) - 1) as f32 + if is_lone_term { 3.0 } else { 0.0 };
                self.offer(cost + surprise, [draft]);
            }
        }
    }

    /// The edit, and how many terms it replaces, adds or drops.
    fn toggled(&self, chain: &[Range<usize>], difference: &Difference) -> Option<(Draft, usize)> {
        let (file, language) = (self.file, self.file.language);
        let key = |text: &str| language.fold(&text.replace(' ', ""));
        let own: Vec<_> = chain.iter().map(|term| file.source(term)).collect();
        let is_own = |text: &&str| own.iter().any(|term| key(term) == key(text));
        let (has, lacks): (Vec<_>, Vec<_>) =
            difference.iter().map(|term| term.text.as_str()).partition(is_own);
        let (mut added, mut dropped, mut terms) = (lacks.iter().copied(), has.clone(), Vec::new());
        for term in own {
            // Of a term that stands twice, one stays.
            let position = dropped.iter().position(|other| key(other) == key(term));
            let is_dropped = position.map(|at| dropped.swap_remove(at)).is_some();
            terms.extend(if is_dropped { added.next() } else { Some(term) });
        }
        terms.extend(added);

        let whole = chain[0].start..chain[chain.len() - 1].end;
        let is_bounded = self.is(whole.start - 1, BOUNDARIES) && self.is(whole.end, BOUNDARIES);
        let is_reduced = self.is(whole.start - 1, "^") && !self.ends_operand(whole.start - 2);
        let text = match chain {
            [first, second, ..] => {
                terms.join(&file.text[file.span(first).end..file.span(second).start])
            }
            _ if terms.len() == 1 || is_bounded || is_reduced => {
                terms.join(language.pick(" ^ ", " xor "))
            }
            _ => format!("({})", terms.join(language.pick(" ^ ", " xor "))),
        };
        let narrowed = narrowed(&file.text, self.splice(&whole, text));
        let slips = has.len().max(lacks.len());
        let draft = Draft { splices: vec![narrowed], slip: mismatch(has, lacks) };
        (!terms.is_empty()).then_some((draft, slips))
    }
}

/// The same change, without the words at either end that stay as they are.
fn narrowed(text: &str, Splice { span, text: new }: Splice) -> Splice {
    const GAPS: [char; 3] = [' ', '^', ','];
    let old = &text[span.clone()];
    let (old_words, new_words) = (old.split_inclusive(GAPS), new.split_inclusive(GAPS));
    let same = |(a, b): (&str, &str)| (a == b).then_some(a.len());
    let head: usize = old_words.zip(new_words).map_while(same).sum();
    let (old, new) = (&old[head..], &new[head..]);
    let ends = old.rsplit(GAPS).zip(new.rsplit(GAPS)).map_while(same).map(|length| length + 1);
    let tail = ends.sum::<usize>().min(old.len()).min(new.len());
    Splice { span: span.start + head..span.end - tail, text: new[..new.len() - tail].into() }
}

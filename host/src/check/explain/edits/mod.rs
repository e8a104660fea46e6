//! The small edits that could mend a statement, each with its cost.
//!
//! A cost is a surprise in bits. A kind of slip has one, and its alternatives share it: an index
//! that may be any of eight costs three bits more than an operator that has one other form.

mod arms;
mod literal;
mod numbers;
mod operands;
mod operators;
mod registers;

use std::ops::Range;

use super::text::{Class, File, Kind, Statement, StatementId, after};

/// A longer value is not quoted in a sentence. The patch shows it.
const QUOTED_CHARS: usize = 60;

/// The cost of an edit that was solved for, and not guessed.
const SOLVED: f32 = -4.0;

/// New text for some bytes of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Splice {
    pub span: Range<usize>,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub statement: StatementId,
    /// The first is the one to underline.
    pub splices: Vec<Splice>,
    /// What is wrong with the statement, as in "lacks `d[2]`".
    pub slip: String,
    pub cost: f32,
}

/// One bit of a signal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub name: String,
    /// How many bits lie below it.
    pub significance: u32,
    /// As the source would write it.
    pub text: String,
}

/// The terms whose XOR would turn a wrong bit into the right one. With none, it is inverted.
pub type Difference = Vec<Term>;

struct Editor<'a> {
    file: &'a File,
    id: StatementId,
    statement: &'a Statement,
    edits: Vec<Edit>,
}

/// An edit that has no cost yet.
struct Draft {
    splices: Vec<Splice>,
    slip: String,
}

pub fn propose(files: &[File], id: StatementId, differences: &[Difference]) -> Vec<Edit> {
    let file = &files[id.file];
    let mut editor = Editor { file, id, statement: &file.statements[id.index], edits: Vec::new() };
    // Each edit looks at the two tokens before a value, and only a broken file has none.
    if editor.statement.value.start < 2 {
        return Vec::new();
    }
    editor.numbers();
    editor.ranges();
    if editor.statement.kind == Kind::Declaration {
        return editor.edits;
    }
    editor.inversions(differences.contains(&Difference::new()));
    for difference in differences.iter().filter(|terms| !terms.is_empty()) {
        editor.toggle_terms(difference);
        editor.toggle_mask_bits(difference);
    }
    editor.operators();
    editor.operands();
    editor.targets();
    editor.missing_arms();
    editor.missing_defaults();
    editor.registers();
    editor.edits
}

/// `text`, with splices that do not overlap.
pub fn spliced(text: &str, splices: &[Splice]) -> String {
    let mut splices: Vec<_> = splices.iter().collect();
    splices.sort_by_key(|splice| (splice.span.start, splice.span.end));
    let (mut copy, mut done) = (String::new(), 0);
    for splice in splices {
        copy += &text[done..splice.span.start.max(done)];
        copy += &splice.text;
        done = splice.span.end.max(done);
    }
    copy + &text[done..]
}

/// What a sentence calls a statement.
pub fn subject(file: &File, statement: &Statement) -> String {
    let target = one_line(file.source(&statement.target));
    match statement.kind {
        Kind::Assignment | Kind::Constant if !target.is_empty() => format!("`{target}`"),
        Kind::Assignment | Kind::Constant => "the function's result".into(),
        Kind::Declaration => format!("the type of `{target}`"),
        Kind::Condition => "the condition".into(),
        Kind::Selector => "the `case`".into(),
        Kind::Label => "the label".into(),
        Kind::Loop => format!("the loop over `{target}`"),
        Kind::Connection if target.is_empty() => "the connection".into(),
        Kind::Connection => format!("the connection of `{target}`"),
    }
}

fn one_line(source: &str) -> String {
    source.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Edit {
    /// Whether it is one term, or one bit of a mask, that was solved for.
    pub fn is_solved(&self) -> bool {
        self.cost < SOLVED + 2.9
    }

    /// As in "`p2` should be `d[0] ^ d[2]`: it has `d[1]` in place of `d[2]`".
    pub fn sentence(&self, file: &File) -> String {
        let statement = &file.statements[self.statement.index];
        let (subject, value) = (subject(file, statement), file.span(&statement.value));
        let within_value = |splice: &Splice| {
            let start = splice.span.start.checked_sub(value.start)?;
            let is_inside = splice.span.end <= value.end && !splice.text.contains('\n');
            is_inside.then(|| Splice { span: start..start + splice.span.len(), ..splice.clone() })
        };
        let splices: Option<Vec<_>> = self.splices.iter().map(within_value).collect();
        let right = splices.map(|splices| spliced(&file.text[value.clone()], &splices));
        match right.filter(|right| right.len() <= QUOTED_CHARS && !right.contains('\n')) {
            Some(right) if self.slip.ends_with(&format!("in place of `{right}`")) => {
                format!("{subject} should be `{right}`, not `{}`", one_line(&file.text[value]))
            }
            Some(right) if statement.kind != Kind::Loop => {
                format!("{subject} should be `{right}`: it {}", self.slip)
            }
            _ => format!("{subject} {}", self.slip),
        }
    }
}

impl Editor<'_> {
    /// Adds the alternatives of one kind of slip.
    fn offer(&mut self, cost: f32, drafts: impl IntoIterator<Item = Draft>) {
        let changes = |splice: &Splice| self.file.text[splice.span.clone()] != splice.text;
        let drafts = drafts.into_iter().filter(|draft| draft.splices.iter().any(changes));
        let drafts: Vec<_> = drafts.collect();
        let (statement, cost) = (self.id, cost + (drafts.len() as f32).log2());
        let edit = |Draft { splices, slip }| Edit { statement, splices, slip, cost };
        self.edits.extend(drafts.into_iter().map(edit));
    }

    fn splice(&self, tokens: &Range<usize>, text: impl Into<String>) -> Splice {
        Splice { span: self.file.span(tokens), text: text.into() }
    }

    fn replaced(&self, tokens: &Range<usize>, text: &str) -> Draft {
        let slip = format!("has `{}` in place of `{text}`", one_line(self.file.source(tokens)));
        Draft { splices: vec![self.splice(tokens, text)], slip }
    }

    fn swapped(&self, one: &Range<usize>, other: &Range<usize>) -> Draft {
        let (first, second) = (self.file.source(one), self.file.source(other));
        let splices = vec![self.splice(one, second), self.splice(other, first)];
        Draft { splices, slip: format!("has `{first}` and `{second}` the wrong way round") }
    }

    /// Puts `lines` before the line that has `offset`, or before `offset` if it shares that line.
    fn insert_before(&self, offset: usize, lines: &str) -> Splice {
        let start = self.file.lines_around(&(offset..offset)).start;
        let indent = &self.file.text[start..offset];
        let gap = if indent.trim().is_empty() { format!("\n{indent}") } else { " ".into() };
        Splice { span: offset..offset, text: lines.replace('\n', &gap) + &gap }
    }

    fn is(&self, at: usize, words: &str) -> bool {
        self.file.tokens.get(at).is_some_and(|token| token.is(words))
    }

    /// The tokens that an edit may change: the value, and the indices of what is assigned.
    fn editable(&self) -> Vec<usize> {
        let is_assignment = self.statement.kind == Kind::Assignment;
        let target = self.statement.target.clone().skip(1).filter(|_| is_assignment);
        target.chain(self.statement.value.clone()).collect()
    }

    /// Each name in `within` with its members and indices. Those in an index are among them.
    fn operands_in(&self, within: &Range<usize>) -> Vec<Range<usize>> {
        let tokens = &self.file.tokens;
        let opens_index = self.file.language.pick("[", "(");
        let mut operands = Vec::new();
        for start in within.clone() {
            if tokens[start].class != Class::Name || self.is(start.wrapping_sub(1), ". :: '") {
                continue;
            }
            let mut end = start + 1;
            while end < within.end && self.is(end, &format!("{opens_index} . ::")) {
                end = if self.is(end, opens_index) { after(tokens, end) } else { end + 2 };
            }
            if end <= within.end && !self.is(end, "( '") {
                operands.push(start..end);
            }
        }
        operands
    }

    /// The statements of the same module.
    fn neighbours(&self) -> impl Iterator<Item = &Statement> {
        self.file.statements.iter().filter(|other| other.unit == self.statement.unit)
    }

    /// The bits of an operand, if its declaration or its index tells.
    fn width(&self, operand: &Range<usize>) -> Option<u64> {
        let (file, unit) = (self.file, &self.statement.unit);
        let name = &file.tokens[operand.start].word;
        let count = |(left, right): (i64, i64)| left.abs_diff(right) + 1;
        let is_range = |at| self.is(at, ": +: -: downto to");
        match operand.len() {
            1 if file.declaration(unit, name)?.value.clone().any(|at| self.is(at, "[ (")) => {
                file.range(unit, name).map(count)
            }
            _ if operand.clone().any(is_range) => file.indices(operand.start + 1).map(count),
            _ => Some(1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::text::Language::{self, Verilog, Vhdl};
    use super::super::text::tests::file;
    use super::*;

    /// The sentence of the cheapest edit that turns `wrong` into `right`.
    fn mends(language: Language, wrong: &str, right: &str) -> String {
        let files = [file(language, wrong)];
        let ids = (0..files[0].statements.len()).map(|index| StatementId { file: 0, index });
        let edits = ids.flat_map(|id| propose(&files, id, &[]));
        let edits = edits.filter(|edit| spliced(wrong, &edit.splices) == right);
        let best = edits.min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.unwrap_or_else(|| panic!("no edit gives {right}")).sentence(&files[0])
    }

    #[test]
    fn each_kind_of_slip_has_an_edit_and_a_sentence() {
        let slips = [
            (
                "p = d[0] ^ d[«1|2»];",
                "`p` should be `d[0] ^ d[2]`: it has `d[1]` in place of `d[2]`",
            ),
            ("p = d[0] «&|^» d[1];", "`p` should be `d[0] ^ d[1]`: it has `&` in place of `^`"),
            ("p = d[0]«| ^ d[3]»;", "`p` should be `d[0] ^ d[3]`: it lacks `d[3]`"),
            ("p = d[0]« ^ d[3]|»;", "`p` should be `d[0]`: it has `d[3]`, which does not belong"),
            ("«and|xor» (p, d[0], d[1]);", "`p` has `and` in place of `xor`"),
            ("p = «~|»d;", "`p` should be `d`: it has `~`, which does not belong"),
            ("p = «4'h1|4'h5»;", "`p` should be `4'h5`, not `4'h1`"),
            ("for (i = 0; i «<|<=» 3; i++);", "the loop over `i` has `<` in place of `<=`"),
            (
                "wire [«1|2»:0] s;",
                "the type of `s` should be `wire [2:0]`: it has `1` in place of `2`",
            ),
            ("case (d) 1: p = 1; «|2: p = 2; »endcase", "the `case` has no arm for `2`"),
        ];
        for (both, sentence) in slips {
            let parts: Vec<_> = both.split(['«', '|', '»']).collect();
            let [wrong, right] = [1, 2].map(|side| {
                format!("module m(input [3:0] d); {}{}{}", parts[0], parts[side], parts[3])
            });
            assert_eq!(mends(Verilog, &wrong, &right), sentence);
        }
        assert_eq!(
            mends(Vhdl, "p <= D(1) OR D(2);", "p <= D(1) XOR D(2);"),
            "`p` should be `D(1) XOR D(2)`: it has `OR` in place of `XOR`"
        );
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn any_text_can_be_edited(
            words in proptest::collection::vec(
                "module|case|endcase|if|for|when|is|port|map|function|signal|posedge|end|with|select\
                 |`define|a|b|1|2'b1|<=|=>|xor|[();:,=@#.'\"é^{}\\[\\]]",
                0..24,
            )
        ) {
            for language in [Verilog, Vhdl] {
                let files = [file(language, &words.join(" "))];
                for index in 0..files[0].statements.len() {
                    for edit in propose(&files, StatementId { file: 0, index }, &[]) {
                        assert_ne!(spliced(&files[0].text, &edit.splices), files[0].text);
                        assert!(!edit.sentence(&files[0]).is_empty());
                    }
                }
            }
        }
    }
}

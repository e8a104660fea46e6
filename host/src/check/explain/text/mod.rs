//! The user's files as statements, each with the names that it assigns and reads.
//!
//! This is no compiler. It has to find the statement around a place that a compiler gave, and the
//! tokens that an edit may change. What it misreads is at worst never edited.

mod tokens;
mod verilog;
mod vhdl;

use std::ops::Range;
use std::path::PathBuf;

pub use tokens::{Class, Language, Token, after, find, inside, is_among, split};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Assignment,
    /// Of a parameter, a generic, a constant or a macro.
    Constant,
    /// Its value is the type, with the range.
    Declaration,
    /// Of an `if`.
    Condition,
    /// What a `case` looks at.
    Selector,
    /// Of an arm of a `case`.
    Label,
    /// The header of a loop.
    Loop,
    /// Of one port or parameter of an instance.
    Connection,
}

/// The ranges count tokens.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: Kind,
    /// The module, entity or package.
    pub unit: String,
    pub whole: Range<usize>,
    /// What is assigned or declared; for a connection, the port. It may be empty.
    pub target: Range<usize>,
    pub value: Range<usize>,
    /// The label or the condition just above it.
    pub guard: Option<usize>,
    /// The instance of a connection, or the function around any other statement.
    pub owner: Option<String>,
    /// The clock's edge as it is written, if the statement runs on one.
    pub edge: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct File {
    pub path: PathBuf,
    pub language: Language,
    pub text: String,
    pub tokens: Vec<Token>,
    pub statements: Vec<Statement>,
}

/// A statement among several files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StatementId {
    pub file: usize,
    pub index: usize,
}

/// What both languages' readers keep as they go.
#[derive(Default)]
struct Reader<'a> {
    tokens: &'a [Token],
    statements: Vec<Statement>,
    unit: String,
    guard: Option<usize>,
    owner: Option<String>,
    edge: Option<Range<usize>>,
}

impl Reader<'_> {
    fn add(&mut self, kind: Kind, whole: Range<usize>, target: Range<usize>, value: Range<usize>) {
        let is_sound = |range: &Range<usize>| range.start <= range.end && range.end <= whole.end;
        if !value.is_empty()
            && whole.end <= self.tokens.len()
            && is_sound(&target)
            && is_sound(&value)
        {
            let (unit, owner, edge) = (self.unit.clone(), self.owner.clone(), self.edge.clone());
            let guard = self.guard;
            self.statements.push(Statement {
                kind,
                unit,
                whole,
                target,
                value,
                guard,
                owner,
                edge,
            });
        }
    }

    /// Adds a statement that is only an expression.
    fn add_bare(&mut self, kind: Kind, value: Range<usize>) {
        let is_guard = matches!(kind, Kind::Label | Kind::Condition) && !value.is_empty();
        self.add(kind, value.clone(), 0..0, value);
        self.guard = self.statements.len().checked_sub(1).filter(|_| is_guard);
    }

    fn is(&self, at: usize, words: &str) -> bool {
        self.tokens.get(at).is_some_and(|token| token.is(words))
    }

    fn word(&self, at: usize) -> String {
        self.tokens.get(at).map(|token| token.word.clone()).unwrap_or_default()
    }

    /// The next of `words` that is in no bracket.
    fn next(&self, from: usize, words: &str) -> usize {
        find(self.tokens, from..self.tokens.len(), words)
    }
}

impl File {
    /// `compiled` is the same text with no branch that a macro switches off.
    pub fn new(path: PathBuf, language: Language, text: String, compiled: &str) -> Self {
        let (mut dead, mut start) = (Vec::new(), 0);
        for (line, kept) in text.split('\n').zip(compiled.split('\n')) {
            if kept.trim().is_empty() && !line.trim().is_empty() {
                dead.push(start..start + line.len());
            }
            start += line.len() + 1;
        }
        let mut tokens = language.tokens(&text);
        tokens.retain(|token| !dead.iter().any(|line| line.contains(&token.span.start)));
        let statements = match language {
            Language::Verilog => verilog::statements(&tokens, &text),
            Language::Vhdl => vhdl::statements(&tokens),
        };
        Self { path, language, text, tokens, statements }
    }

    /// The bytes of some tokens.
    pub fn span(&self, tokens: &Range<usize>) -> Range<usize> {
        match &self.tokens[tokens.clone()] {
            [] => 0..0,
            all => all[0].span.start..all[all.len() - 1].span.end,
        }
    }

    pub fn source(&self, tokens: &Range<usize>) -> &str {
        &self.text[self.span(tokens)]
    }

    /// The line and the column of a byte, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
        (before.matches('\n').count() + 1, column + 1)
    }

    /// The bytes of the whole lines around `span`, without the last line end.
    pub fn lines_around(&self, span: &Range<usize>) -> Range<usize> {
        let start = self.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        start..self.text[span.end..].find('\n').map_or(self.text.len(), |at| span.end + at)
    }

    pub fn names(&self, tokens: &Range<usize>) -> impl Iterator<Item = &str> {
        let names = self.tokens[tokens.clone()].iter().filter(|token| token.class == Class::Name);
        names.map(|token| token.word.as_str())
    }

    /// The names that `statement` gives a value, without those in their indices.
    pub fn assigned(&self, statement: &Statement) -> Vec<&str> {
        let parts = self.targets(statement).into_iter();
        parts.map(|part| self.tokens[part.start].word.as_str()).collect()
    }

    /// Whether the value of `statement` is only signals, side by side.
    pub fn is_wiring(&self, statement: &Statement) -> bool {
        let marks = self.language.pick("[ ] : { } ,", "( ) downto to &");
        let is_plain =
            |token: &Token| matches!(token.class, Class::Name | Class::Number) || token.is(marks);
        !self.is_gate(statement)
            && self.tokens[statement.value.clone()].iter().all(is_plain)
            && self.names(&statement.value).count() > 0
    }

    /// Whether `statement` is a gate such as `xor (p, a, b)`, whose value is its inputs.
    pub fn is_gate(&self, statement: &Statement) -> bool {
        statement.kind == Kind::Assignment && self.tokens[statement.value.start - 1].is(",")
    }

    /// Whether `statement` has a bit such as `code[i]`.
    pub fn has_variable_index(&self, statement: &Statement) -> bool {
        let (open, close) = self.language.pick(("[", "]"), ("(", ")"));
        let is_variable = |four: &[Token]| {
            four[0].class == Class::Name
                && four[1].is(open)
                && four[2].class == Class::Name
                && four[3].is(close)
        };
        self.tokens[statement.whole.clone()].windows(4).any(is_variable)
    }

    /// The parts of a target such as `{a, b[1]}`.
    pub fn targets(&self, statement: &Statement) -> Vec<Range<usize>> {
        let target = statement.target.clone();
        let is_list = !target.is_empty() && self.tokens[target.start].is("{ (");
        split(&self.tokens, if is_list { inside(&self.tokens, target.start) } else { target }, ",")
    }

    /// The first and the last index of `[3]`, `[7:4]` or `(7 downto 4)`, if they are numbers.
    pub fn indices(&self, open: usize) -> Option<(i64, i64)> {
        let number = |token: &Token| token.word.parse().ok();
        match &self.tokens[inside(&self.tokens, open)] {
            [only] => Some((number(only)?, number(only)?)),
            [left, between, right] if between.is(": downto to") => {
                Some((number(left)?, number(right)?))
            }
            _ => None,
        }
    }

    pub fn declaration(&self, unit: &str, name: &str) -> Option<&Statement> {
        self.statements.iter().find(|statement| {
            statement.kind == Kind::Declaration
                && statement.unit == unit
                && self.assigned(statement).contains(&name)
        })
    }

    /// The left and the right index of a vector, if they are written as numbers.
    pub fn range(&self, unit: &str, name: &str) -> Option<(i64, i64)> {
        let mut type_tokens = self.declaration(unit, name)?.value.clone();
        self.indices(type_tokens.find(|&at| self.tokens[at].is("[ ("))?)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn file(language: Language, text: &str) -> File {
        File::new("core".into(), language, text.into(), text)
    }

    fn outline(language: Language, text: &str) -> Vec<String> {
        let file = file(language, text);
        let describe = |statement: &Statement| {
            let (target, value) = (file.source(&statement.target), file.source(&statement.value));
            format!("{:?} {target}|{value}", statement.kind)
        };
        file.statements.iter().map(describe).collect()
    }

    #[test]
    fn verilog_falls_into_statements() {
        let text = "module m #(parameter K = 4) (input [3:0] a, b, output reg y);
            wire p = a[0] ? b[1] : 1'b0; // y = 1;
            always @(posedge c) case (a) 4'h1, 2: y <= a <= b; default: if (p) y <= 0; endcase
            for (i = 0; i < K; i++) begin : g sub #(2) u (.x(a[i]), b); end endmodule";
        let expected = [
            "Constant K|4",
            "Declaration a, b|[3:0]",
            "Declaration y|reg",
            "Declaration p|wire",
            "Assignment p|a[0] ? b[1] : 1'b0",
            "Selector |a",
            "Label |4'h1, 2",
            "Assignment y|a <= b",
            "Condition |p",
            "Assignment y|0",
            "Loop i|0; i < K; i++",
            "Connection |2",
            "Connection x|a[i]",
            "Connection |b",
        ];
        assert_eq!(outline(Language::Verilog, text), expected);
    }

    #[test]
    fn vhdl_falls_into_statements() {
        let text = "entity E is port (A, B : in bit_vector(1 to 3); Y : out bit); end;
            architecture r of E is constant M : bit := '1'; begin
            p : process (A) begin for i in 1 to 3 loop if A(i) = '1' then Y <= M; end if; end loop;
            case A is when \"001\" => Y <= '0'; when others => null; end case; end process;
            u : entity work.sub port map (x => A(1)); end;";
        let expected = [
            "Declaration A, B|bit_vector(1 to 3)",
            "Declaration Y|bit",
            "Declaration M|bit",
            "Constant M|'1'",
            "Loop i|1 to 3",
            "Condition |A(i) = '1'",
            "Assignment Y|M",
            "Selector |A",
            "Label |\"001\"",
            "Assignment Y|'0'",
            "Connection x|A(1)",
        ];
        assert_eq!(outline(Language::Vhdl, text), expected);
    }
}

//! The compiler directives of a Verilog file.
//!
//! slang does the preprocessing. This only finds what a file may need from others, and which of its
//! text is certainly left out, so that no module there is taken for the core.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;
use std::path::Path;

use super::lexer::{Token, is_definition, tokens};
use super::paths::has_extension;
use super::project::{HEADERS, VERILOG};

/// slang and yosys both define it.
const SYNTHESIS: &str = "SYNTHESIS";
const PRAGMA_OWNERS: [&str; 4] = ["pragma", "synopsys", "synthesis", "xilinx"];

/// What is known of the macros of a whole project.
#[derive(Default)]
pub struct Macros {
    /// By the user, before any file.
    pub given: HashSet<String>,
    /// Some file defines or undefines these, so only the compiler knows their state.
    pub changed: HashSet<String>,
}

#[derive(Debug, Default)]
pub struct Directives {
    /// The text with spaces for the directives and the dead branches. Offsets stay the same.
    pub code: String,
    pub definitions: Vec<Definition>,
    /// The macros that a conditional asks about.
    pub tested: BTreeSet<String>,
    /// Each `` `ifdef NAME ``, `` `else ``, `` `endif `` and so on.
    pub conditionals: Vec<Range<usize>>,
    /// Whether the compiler may take a branch or leave it.
    pub has_open_choice: bool,
    pub references: Vec<Reference>,
    pub hidden: Vec<Hidden>,
}

/// A `` `define ``.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub span: Range<usize>,
    /// With the macro's arguments.
    pub body: Range<usize>,
}

/// A string that may name a file.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: String,
    /// With its quotes.
    pub string: Range<usize>,
    /// Where its `` `include `` starts, if it has one.
    pub include: Option<usize>,
}

/// Text that a simulator runs, and that synthesis is told to skip.
#[derive(Debug)]
pub struct Hidden {
    pub span: Range<usize>,
    /// The words that hide it, such as `translate_off`.
    pub marks: Vec<Range<usize>>,
}

/// An `` `ifdef `` whose `` `endif `` has not come yet.
#[derive(Default)]
struct Conditional {
    is_dead: bool,
    was_taken: bool,
    /// Its `SYNTHESIS`, if that is what it asks about.
    synthesis: Option<Range<usize>>,
    branch_start: usize,
}

impl Macros {
    /// Notes the macros that `tokens` may define or undefine.
    pub fn learn(&mut self, tokens: &[Token<'_>]) {
        for (at, token) in tokens.iter().enumerate() {
            if token.text == "`undef" {
                self.changed.extend(tokens.get(at + 1).map(|name| name.text.into()));
            } else if is_definition(token.text) {
                // A macro may define another.
                let inner = token.text.split("`define").skip(1);
                self.changed.extend(inner.map(|rest| first_word(rest).into()));
            }
        }
    }

    fn is_defined(&self, name: &str) -> Option<bool> {
        let is_the_tools = ["YOSYS", "("].contains(&name) || name.starts_with("__");
        let is_open = is_the_tools || self.changed.contains(name);
        (!is_open).then(|| name == SYNTHESIS || self.given.contains(name))
    }
}

impl Directives {
    pub fn of(source: &str, macros: &Macros) -> Self {
        let (tokens, mut found) = (tokens(source), Self::default());
        let (mut code, mut open) = (source.as_bytes().to_vec(), Vec::<Conditional>::new());
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let next = tokens.get(at + 1);
            let has_operand = matches!(token.text, "`ifdef" | "`ifndef" | "`elsif" | "`undef")
                || token.text == "`include" && next.is_some_and(|path| path.text.starts_with('"'));
            let operand = next.filter(|_| has_operand);
            let span = token.start..operand.unwrap_or(token).span().end;
            // What only `SYNTHESIS` leaves out may be the model of a memory, so it is kept for now.
            let is_dead = open.iter().any(|outer| outer.is_dead && outer.synthesis.is_none());
            if is_dead || has_operand || is_definition(token.text) {
                blank(&mut code[span.clone()]);
            }
            match token.text {
                "`ifdef" | "`ifndef" | "`elsif" | "`else" | "`endif" => {
                    blank(&mut code[span.clone()]);
                    found.branch(token, operand, &mut open, macros);
                    found.conditionals.push(span);
                }
                _ if is_dead => {}
                text if is_definition(text) => found.define(token),
                _ => found.references.extend(Reference::at(&tokens, at + usize::from(has_operand))),
            }
            at += 1 + usize::from(has_operand);
        }
        found.code = String::from_utf8_lossy(&code).into_owned();
        found.hidden.extend(translated_off(source, &tokens));
        found
    }

    /// Ends the branch before `directive`, and starts the next.
    fn branch(
        &mut self,
        directive: &Token<'_>,
        name: Option<&Token<'_>>,
        open: &mut Vec<Conditional>,
        macros: &Macros,
    ) {
        if directive.text.starts_with("`if") {
            open.push(Conditional::default());
        }
        let Some(conditional) = open.last_mut() else { return };
        if let Some(mark) = conditional.synthesis.clone().filter(|_| conditional.is_dead) {
            let span = conditional.branch_start..directive.start;
            self.hidden.push(Hidden { span, marks: vec![mark] });
        }
        conditional.branch_start = directive.span().end;
        conditional.is_dead = conditional.was_taken;
        if let Some(name) = name {
            let is_taken =
                macros.is_defined(name.text).map(|is| is != (directive.text == "`ifndef"));
            if is_taken == Some(false) && name.text != SYNTHESIS {
                conditional.synthesis = None;
            } else if name.text == SYNTHESIS && !conditional.was_taken {
                conditional.synthesis = Some(name.span());
            }
            conditional.is_dead |= is_taken == Some(false);
            conditional.was_taken |= is_taken == Some(true);
            self.has_open_choice |= is_taken.is_none();
            self.tested.insert(name.text.into());
        } else if directive.text == "`endif" {
            open.pop();
        }
    }

    fn define(&mut self, definition: &Token<'_>) {
        let rest = definition.text["`define".len()..].trim_start();
        let name = first_word(rest);
        let body = definition.span().end - rest.len() + name.len()..definition.span().end;
        let inner = tokens(&rest[name.len()..]);
        for mut reference in (0..inner.len()).filter_map(|at| Reference::at(&inner, at)) {
            reference.string =
                body.start + reference.string.start..body.start + reference.string.end;
            reference.include = None;
            self.references.push(reference);
        }
        self.definitions.push(Definition { name: name.into(), span: definition.span(), body });
    }
}

impl Reference {
    /// Any string that looks like a file's name counts, for a parameter may take it to `$readmemh`.
    fn at(tokens: &[Token<'_>], at: usize) -> Option<Self> {
        let token = tokens.get(at)?;
        let name = token.text.strip_prefix('"')?.strip_suffix('"')?;
        let before = |back| at.checked_sub(back).map(|at| tokens[at]);
        let include = before(1).filter(|word| word.text == "`include").map(|word| word.start);
        let is_read = before(2).is_some_and(|word| word.text.starts_with("$readmem"));
        let is_file_name = Path::new(name).extension().is_some() && !name.contains(['%', '=']);
        (include.is_some() || is_read || is_file_name).then(|| Self {
            name: name.replace("\\\\", "/").replace('\\', "/"),
            string: token.span(),
            include,
        })
    }

    /// Those of dead branches too.
    pub fn all_in(tokens: &[Token<'_>]) -> Vec<Self> {
        let mut found = Directives::default();
        for (at, token) in tokens.iter().enumerate() {
            match is_definition(token.text) {
                true => found.define(token),
                false => found.references.extend(Self::at(tokens, at)),
            }
        }
        found.references
    }

    /// Otherwise it names data.
    pub fn names_source(&self) -> bool {
        let path = Path::new(&self.name);
        self.include.is_some() || has_extension(path, &VERILOG) || has_extension(path, &HEADERS)
    }
}

/// The text between each `// synthesis translate_off` and its `translate_on`.
fn translated_off(source: &str, tokens: &[Token<'_>]) -> Vec<Hidden> {
    let mut marks: Vec<_> =
        ["translate_o", "synthesis_o"].iter().flat_map(|stem| source.match_indices(stem)).collect();
    marks.sort_unstable();
    let (mut hidden, mut opened) = (Vec::new(), None::<Range<usize>>);
    for (at, _) in marks {
        let word = first_word(&source[at..]);
        let earlier = tokens[..tokens.partition_point(|token| token.start <= at)].last();
        let is_comment = earlier.is_none_or(|token| token.span().end <= at);
        let has_owner = PRAGMA_OWNERS.iter().any(|owner| source[..at].trim_end().ends_with(owner));
        let mark = at..at + word.len();
        if !is_comment || !has_owner {
            continue;
        } else if word.ends_with("_off") {
            opened.get_or_insert(mark);
        } else if let Some(start) = opened.take() {
            hidden.push(Hidden { span: start.end..at, marks: vec![start, mark] });
        }
    }
    hidden
}

fn first_word(text: &str) -> &str {
    let mut parts = text.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    parts.next().unwrap_or_default()
}

/// Lines keep their numbers.
pub fn blank(text: &mut [u8]) {
    text.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

#[cfg(test)]
mod tests {
    use super::*;

    fn letters(text: &str) -> String {
        text.split_whitespace().filter(|word| word.len() == 1).collect()
    }

    #[test]
    fn only_a_macro_that_no_file_changes_decides() {
        let source = "`ifdef NO a `ifdef YES b `endif `elsif YES c `else d `endif \
                      `ifndef NO e `else f `endif `ifdef GIVEN i `else j `endif";
        let macros = Macros { given: ["GIVEN".into()].into(), changed: ["YES".into()].into() };
        let code = Directives::of(source, &macros).code;
        assert_eq!((letters(&code).as_str(), code.len()), ("cdei", source.len()));
    }

    #[test]
    fn a_conditional_in_a_macro_is_left_to_the_compiler() {
        let source = "`define M(q) \\\n`ifdef NO \\\n q \\\n`endif\n a `M(b)";
        let found = Directives::of(source, &Macros::default());
        assert!(found.conditionals.is_empty() && found.code.trim() == "a `M(b)");
        assert!(source[found.definitions[0].body.clone()].starts_with("(q) \\\n`ifdef NO"));
    }

    #[test]
    fn what_synthesis_skips_is_hidden() {
        let source = "a `ifndef SYNTHESIS b `else c `endif `ifdef SYNTHESIS d `else e `endif \
                      /* synopsys translate_off */ f // synopsys translate_on\n g";
        let hidden = Directives::of(source, &Macros::default()).hidden;
        let texts: Vec<_> = hidden.iter().map(|part| letters(&source[part.span.clone()])).collect();
        assert_eq!(texts, ["b", "e", "f"]);
    }
}

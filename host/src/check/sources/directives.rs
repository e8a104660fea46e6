//! The compiler directives of a Verilog file.
//!
//! slang does the preprocessing. This only finds what a file may need from others, and which of its
//! text is certainly left out, so that no module there is taken for the core.

use std::collections::{BTreeSet, HashMap, HashSet};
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
    /// The words, such as `translate_off`, that must not hide a model from the compiler.
    pub disarmed: Vec<Range<usize>>,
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

/// An `` `ifdef `` whose `` `endif `` has not come yet. `None` is for what only the compiler knows.
struct Conditional {
    is_live: Option<bool>,
    was_taken: Option<bool>,
}

/// Goes through a file as the preprocessor would.
struct Walk<'a> {
    macros: &'a Macros,
    models: &'a [Range<usize>],
    open: Vec<Conditional>,
    /// The state of the macros that the text so far may have changed.
    own: HashMap<&'a str, Option<bool>>,
    found: Directives,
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
}

impl<'a> Walk<'a> {
    fn is_live(&self) -> Option<bool> {
        // An unknown branch does not end the search, since a dead one decides.
        self.open.iter().map(|branch| branch.is_live).reduce(both).unwrap_or(Some(true))
    }

    fn is_defined(&mut self, name: &Token<'_>) -> Option<bool> {
        if name.text == SYNTHESIS {
            let is_model = self.models.iter().any(|model| model.contains(&name.start));
            self.found.disarmed.extend(is_model.then(|| name.span()));
            return Some(!is_model);
        }
        let is_the_tools = ["YOSYS", "("].contains(&name.text) || name.text.starts_with("__");
        let is_open = is_the_tools || self.macros.changed.contains(name.text);
        let at_start = (!is_open).then(|| self.macros.given.contains(name.text));
        self.own.get(name.text).copied().unwrap_or(at_start)
    }

    /// A `` `define `` or an `` `undef ``, in a branch that may be dead.
    fn change(&mut self, name: &'a str, is_defined: bool) {
        let is_live = self.is_live();
        let state = self.own.entry(name).or_insert(Some(self.macros.given.contains(name)));
        if is_live != Some(false) {
            *state = is_live.map(|_| is_defined);
        }
    }

    /// Ends the branch before `directive`, and starts the next.
    fn branch(&mut self, directive: &str, name: Option<&Token<'_>>) {
        let is_met = match name {
            Some(name) => self.is_defined(name).map(|is| is != (directive == "`ifndef")),
            None => Some(true),
        };
        self.found.has_open_choice |= is_met.is_none();
        self.found.tested.extend(name.map(|name| name.text.into()));
        if directive.starts_with("`if") {
            self.open.push(Conditional { is_live: is_met, was_taken: is_met });
        } else if let Some(earlier) = self.open.pop().filter(|_| directive != "`endif") {
            let not = |known: Option<bool>| known.map(|value| !value);
            let is_left = not(earlier.was_taken);
            let was_taken = not(both(is_left, not(is_met)));
            self.open.push(Conditional { is_live: both(is_left, is_met), was_taken });
        }
    }
}

/// "And", where either may be unknown.
fn both(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    if left == Some(false) || right == Some(false) { Some(false) } else { left.and(right) }
}

impl Directives {
    /// Reads `source` as synthesis does, except that `models` are read as a simulator does.
    pub fn of(source: &str, macros: &Macros, models: &[Range<usize>]) -> Self {
        let (mut tokens, mut code) = (tokens(source), source.as_bytes().to_vec());
        let (open, own, found) = Default::default();
        let mut walk = Walk { macros, models, open, own, found };
        let mut skipped = translated_off(source, &tokens);
        for Skipped { off, on } in skipped
            .extract_if(.., |part| models.iter().any(|model| model.contains(&part.off.start)))
        {
            walk.found.disarmed.extend([off, on]);
        }
        tokens.retain(|token| {
            let earlier = &skipped[..skipped.partition_point(|part| part.off.start < token.start)];
            let is_skipped = earlier.last().is_some_and(|part| token.start < part.on.start);
            if is_skipped {
                blank(&mut code[token.span()]);
            }
            !is_skipped
        });

        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let next = tokens.get(at + 1);
            let has_operand = matches!(token.text, "`ifdef" | "`ifndef" | "`elsif" | "`undef")
                || token.text == "`include" && next.is_some_and(|path| path.text.starts_with('"'));
            let operand = next.filter(|_| has_operand);
            let span = token.start..operand.unwrap_or(token).span().end;
            let is_dead = walk.is_live() == Some(false);
            let is_conditional =
                matches!(token.text, "`ifdef" | "`ifndef" | "`elsif" | "`else" | "`endif");
            if is_dead || has_operand || is_conditional || is_definition(token.text) {
                blank(&mut code[span.clone()]);
            }
            if is_conditional {
                walk.branch(token.text, operand);
                walk.found.conditionals.push(span);
            } else if is_definition(token.text) {
                walk.change(first_word(&token.text["`define".len()..]), true);
                if !is_dead {
                    walk.found.define(token);
                }
            } else if let Some(name) = operand.filter(|_| token.text == "`undef") {
                walk.change(name.text, false);
            } else if !is_dead {
                walk.found.references.extend(Reference::at(&tokens, at + usize::from(has_operand)));
            }
            at += 1 + usize::from(has_operand);
        }
        Self { code: String::from_utf8_lossy(&code).into_owned(), ..walk.found }
    }

    /// Whether a simulator may read `source` otherwise than synthesis does.
    pub fn may_hide(source: &str) -> bool {
        [SYNTHESIS, "translate_off", "synthesis_off"].iter().any(|word| source.contains(word))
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

/// The last words of a `// synthesis translate_off`, and of its `translate_on`.
struct Skipped {
    off: Range<usize>,
    on: Range<usize>,
}

fn translated_off(source: &str, tokens: &[Token<'_>]) -> Vec<Skipped> {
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
            hidden.push(Skipped { off: start, on: mark });
        }
    }
    hidden
}

fn first_word(text: &str) -> &str {
    let mut parts = text.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    parts.next().unwrap_or_default()
}

/// Lines keep their numbers.
fn blank(text: &mut [u8]) {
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
        let code = Directives::of(source, &macros, &[]).code;
        assert_eq!((letters(&code).as_str(), code.len()), ("cdei", source.len()));
    }

    #[test]
    fn a_conditional_in_a_macro_is_left_to_the_compiler() {
        let source = "`define M(q) \\\n`ifdef NO \\\n q \\\n`endif\n a `M(b)";
        let found = Directives::of(source, &Macros::default(), &[]);
        assert!(found.conditionals.is_empty() && found.code.trim() == "a `M(b)");
        assert!(source[found.definitions[0].body.clone()].starts_with("(q) \\\n`ifdef NO"));
    }

    #[test]
    fn a_model_is_read_as_a_simulator_does() {
        let source = "a `ifndef SYNTHESIS b `else c `define S\n`endif `ifdef S d `else e `endif \
                      /* synopsys translate_off */ f // synopsys translate_on\n g";
        let (macros, all) =
            (Macros { changed: ["S".into()].into(), ..Macros::default() }, 0..source.len());
        assert_eq!(letters(&Directives::of(source, &macros, &[]).code), "acdg");
        let Directives { code, disarmed, .. } = Directives::of(source, &macros, &[all]);
        assert_eq!((letters(&code).as_str(), disarmed.len()), ("abefg", 3));
    }
}

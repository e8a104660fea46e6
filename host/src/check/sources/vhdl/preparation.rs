//! Edits that make GHDL read a source as the vendors' tools do.

use std::ops::Range;

use super::lexer::group;
use crate::check::sources::lexer::Token;

/// Marks a name that GHDL would write bare, though Verilog reserves it.
pub const RESERVED: &str = "_reservedname";

/// Verilog's and SystemVerilog's keywords that are free in VHDL and likely as names.
const KEYWORDS: &str = "input output reg wire logic byte int module assign always initial edge \
    cell config design instance table task buf small large medium ref bind bins var do final \
    first_match dist cross expect matches packed priority unique static struct enum class \
    interface program super this let local global checker join fork repeat disable specify \
    primitive include parameter rand tri break continue extern export import inside solve soft \
    strong weak void genvar endcase posedge negedge";

const LIBRARIES: &str = "ieee std work";

/// Text to put in the place of a span.
pub type Edit = (Range<usize>, String);

/// Something in the source that GHDL must not be given.
#[derive(Debug, PartialEq, Eq)]
pub struct Refusal {
    pub offset: usize,
    pub construct: &'static str,
}

/// All the files are read into one library, `work`.
pub fn one_library(tokens: &[Token<'_>]) -> Vec<Edit> {
    let clauses = tokens.split(|token| token.text == ";").filter_map(<[_]>::split_first);
    let named = clauses.filter(|(first, _)| first.is("library")).flat_map(|(_, names)| names);
    let libraries: Vec<_> = named.filter(|name| name.text != "," && !name.is(LIBRARIES)).collect();

    let mut edits = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let is_prefix = tokens.get(index + 1).is_some_and(|next| next.text == ".");
        let is_library =
            |name: &&Token<'_>| name.start == token.start || is_prefix && token.is(name.text);
        if lacks_entity_word(&tokens[..index], &tokens[index..]) {
            // Quartus takes `u : work.adder port map`.
            edits.push((token.span(), "entity work".into()));
        } else if libraries.iter().any(is_library) {
            edits.push((token.span(), "work".into()));
        }
    }
    edits
}

/// What synthesis needs, and a simulation does not.
pub fn for_synthesis(tokens: &[Token<'_>]) -> Result<Vec<Edit>, Refusal> {
    let mut edits = true_guards(tokens)?;
    for (index, token) in tokens.iter().enumerate() {
        if token.is(KEYWORDS) && !is_console(&tokens[..index]) {
            edits.push((token.span(), format!("{}{RESERVED}", token.text)));
        }
    }
    Ok(edits)
}

/// No wire is ever 'U', but GHDL's synthesis drops a guard against that with all that it guards.
pub fn true_guards(tokens: &[Token<'_>]) -> Result<Vec<Edit>, Refusal> {
    let mut edits = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some(end) = guard_end(&tokens[index..]) {
            let construct = "a comparison with 'U', 'X' or 'Z', which no wire ever has";
            let start = operand_start(&tokens[..index])
                .ok_or(Refusal { offset: token.start, construct })?;
            edits.push((start..end, "true".into()));
        }
    }
    Ok(edits)
}

/// Whether the name after `before` is one of `std.textio`, such as `output`.
fn is_console(before: &[Token<'_>]) -> bool {
    matches!(before, [.., name, mark] if mark.is("( .") && name.is("writeline write flush textio"))
}

fn lacks_entity_word(before: &[Token<'_>], rest: &[Token<'_>]) -> bool {
    let follows_label = before.last().is_some_and(|it| it.text == ":");
    matches!(rest, [_, dot, _, _, map, ..] if follows_label && dot.text == "." && map.is("map"))
}

/// The end of `/= "UU"`, or of `/= (x'range => 'U')`, if `tokens` start with one.
fn guard_end(tokens: &[Token<'_>]) -> Option<usize> {
    let (_, rest) = tokens.split_first().filter(|(first, _)| first.text == "/=")?;
    match group(rest) {
        [.., arrow, element, close] if arrow.text == ">" && is_metavalue(element) => Some(close),
        _ => rest.first().filter(|it| is_metavalue(it)),
    }
    .map(|last| last.span().end)
}

fn is_metavalue(literal: &Token<'_>) -> bool {
    let digits = literal.text.trim_matches(['"', '\'']);
    digits.len() + 2 == literal.text.len()
        && digits.contains(['U', 'X', 'Z', 'W'])
        && digits.chars().all(|digit| "UXZW01".contains(digit))
}

/// Where the name at the end of `tokens` starts, if it is a whole operand.
fn operand_start(tokens: &[Token<'_>]) -> Option<usize> {
    let name = match tokens.last()?.text {
        ")" => tokens.iter().rposition(|token| token.text == "(")?.checked_sub(1)?,
        _ => tokens.len() - 1,
    };
    let opener = "if elsif when and or (";
    let is_whole = tokens[..name].last()?.is(opener) && !tokens[name].is(opener);
    is_whole.then_some(tokens[name].start)
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::*;
    use crate::check::sources::staging::edited;

    fn prepared(source: &str) -> Result<String, usize> {
        let mut edits = for_synthesis(&tokens(source)).map_err(|refusal| refusal.offset)?;
        edits.extend(one_library(&tokens(source)));
        Ok(edited(source, edits))
    }

    #[test]
    fn keywords_libraries_and_guards_are_rewritten() {
        let source = "library ecc; use ecc.p.all; if ecc(1) /= 'U' and\nInput /= \"01\" then";
        let copy = "library work; use work.p.all; if true and\nInput_reservedname /= \"01\" then";
        assert_eq!(prepared(source).as_deref(), Ok(copy));
        let instance = prepared("u : lib.e port map (a);");
        assert_eq!(instance.as_deref(), Ok("u : entity work.e port map (a);"));
        assert_eq!(prepared("if a & b /= \"UU\""), Err(9));
        let aggregate = prepared("if (x /= (x'range => 'U')) then");
        assert_eq!(aggregate.as_deref(), Ok("if (true) then"));
    }
}

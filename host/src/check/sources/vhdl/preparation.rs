//! The copy of a VHDL file that GHDL reads. Every line keeps its number.

use std::ops::Range;

use super::lexer::{group, tokens};
use crate::check::sources::lexer::Token;
use crate::check::sources::staging::edited;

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

/// It lacks `cuts`. The error is the offset of a comparison that GHDL would get wrong.
pub fn prepared(
    source: &str,
    cuts: impl IntoIterator<Item = Range<usize>>,
) -> Result<String, usize> {
    let tokens = tokens(source);
    let clauses = tokens.split(|token| token.text == ";").filter_map(|it| it.split_first());
    let named = clauses.filter(|(first, _)| first.is("library")).flat_map(|(_, names)| names);
    let libraries: Vec<_> = named.filter(|it| it.text != "," && !it.is(LIBRARIES)).collect();

    let mut edits: Vec<_> = cuts.into_iter().map(|span| (span, String::new())).collect();
    for (index, token) in tokens.iter().enumerate() {
        let (before, next) = (&tokens[..index], tokens.get(index + 1));
        let is_library = libraries.iter().any(|it| token.is(it.text))
            && (next.is_some_and(|it| it.text == ".")
                || libraries.iter().any(|it| it.start == token.start));
        if lacks_entity_word(before, &tokens[index..]) {
            // Quartus takes `u : work.adder port map`.
            edits.push((token.span(), "entity work".into()));
        } else if is_library {
            // All the files are read into one library.
            edits.push((token.span(), "work".into()));
        } else if token.is(KEYWORDS) {
            edits.push((token.span(), format!("{}{RESERVED}", token.text)));
        } else if let Some(end) = guard_end(&tokens[index..]) {
            // No wire is ever 'U', but GHDL drops such a guard with all that it guards.
            let start = operand_start(before).ok_or(token.start)?;
            edits.push((start..end, "true".into()));
        }
    }
    Ok(edited(source, edits))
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
    use super::*;

    #[test]
    fn keywords_libraries_and_guards_are_rewritten() {
        let source = "library ecc; use ecc.p.all; if ecc(1) /= 'U' and\nInput /= \"01\" then";
        let copy = "library work; use work.p.all; if true and\nInput_reservedname /= \"01\" then";
        assert_eq!(prepared(source, []).as_deref(), Ok(copy));
        let instance = prepared("u : lib.e port map (a);", []);
        assert_eq!(instance.as_deref(), Ok("u : entity work.e port map (a);"));
        assert_eq!(prepared("if a & b /= \"UU\"", []), Err(9));
        let aggregate = prepared("if (x /= (x'range => 'U')) then", []);
        assert_eq!(aggregate.as_deref(), Ok("if (true) then"));
    }
}

//! Edits that keep GHDL from losing a part of the design. None changes what the source means.

use std::collections::BTreeSet;
use std::ops::Range;

use super::lexer::text;
use super::preparation::{Edit, RESERVED};
use super::units::{Kind, Unit, region_begin};
use crate::check::sources::lexer::Token;

/// A signal that is always '0'.
const ZERO: &str = "ghdl_zero_bit";
/// GHDL stores a constant in words of this many bits.
const WORD: usize = 32;

/// GHDL 2 makes `x` of a signal that keeps its value in some branch, unless logic has already read
/// it. So each of `signals` gets a reader before all other statements.
pub fn early_readers(unit: &Unit<'_>, signals: &BTreeSet<String>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (at, _) in unit.tokens.iter().enumerate().filter(|(_, token)| token.is("signal")) {
        let is_parameter = unit.tokens[at - 1].text == "(";
        let names = unit.tokens[at + 1..].iter().take_while(|token| token.text != ":");
        for name in names.filter(|_| unit.kind == Kind::Architecture && !is_parameter) {
            let name = name.text.to_lowercase();
            let spellings = [format!("{name}{RESERVED}"), name];
            // A signal of a block or a generate has that label before its name.
            let is_lost = |name: &&String| signals.iter().any(|lost| lost.ends_with(name.as_str()));
            let Some(name) = spellings.iter().find(is_lost) else { continue };
            let Some(begin) = region_begin(&unit.tokens[at..]) else { continue };
            let reader = format!(
                " process ({name}) variable ghdl_reader : boolean; \
                 begin ghdl_reader := {name} = {name}; end process;"
            );
            edits.push(after(&unit.tokens[at + begin], reader));
        }
    }
    edits
}

/// Later versions lose the logic of a variable that keeps its value in some branch. So the process
/// around each of `lines` keeps its variables in signals, and GHDL makes latches of those.
pub fn kept_variables(unit: &Unit<'_>, lines: &[Range<usize>]) -> Vec<Edit> {
    let (tokens, mut edits) = (&unit.tokens, Vec::new());
    let marks: Vec<_> = (0..tokens.len()).filter(|&at| tokens[at].is("process")).collect();
    for pair in marks.chunks_exact(2) {
        let first = if tokens[pair[0] - 1].text == ":" { pair[0] - 2 } else { pair[0] };
        let (process, end) = (&tokens[first..pair[1]], &tokens[pair[1] - 1]);
        let last = tokens[pair[1]..].iter().find(|token| token.text == ";");
        let is_hit = lines.iter().any(|line| line.start < end.start && process[0].start < line.end);
        let (true, Some(begin), Some(last)) = (is_hit, region_begin(process), last) else {
            continue;
        };
        let (mut signals, mut loads, mut stores) = (String::new(), String::new(), String::new());
        for (name, subtype) in variables(&process[..begin]) {
            signals += &format!("signal {name}_kept : {subtype}; ");
            loads += &format!(" {name} := {name}_kept;");
            stores += &format!("{name}_kept <= {name}; ");
        }
        let start = process[0].start;
        edits.push((start..start, format!("ghdl_block_{first} : block {signals}begin ")));
        edits.push(after(&process[begin], loads));
        edits.push((end.start..end.start, stores));
        edits.push(after(last, " end block;".into()));
    }
    edits
}

/// The name and the subtype of each variable among `declarations`.
fn variables(declarations: &[Token<'_>]) -> Vec<(String, String)> {
    let mut variables = Vec::new();
    for declaration in declarations.split(|token| token.text == ";") {
        let Some(at) = declaration.iter().position(|token| token.is("variable")) else { continue };
        let mut parts = declaration[at + 1..].split(|token| token.text == ":");
        let (Some(names), Some(subtype)) = (parts.next(), parts.next()) else { continue };
        let names = names.iter().filter(|name| name.text != ",");
        variables.extend(names.map(|name| (name.text.into(), text(subtype))));
    }
    variables
}

/// GHDL 2 makes zero of a constant of whole words, if only its top word has ones. So the lowest bit
/// of each such literal in the statements becomes a signal.
pub fn split_literals(unit: &Unit<'_>) -> Vec<Edit> {
    let tokens = &unit.tokens;
    let Some(begin) = region_begin(tokens).filter(|_| unit.kind == Kind::Architecture) else {
        return Vec::new();
    };
    let mut edits = Vec::new();
    for at in begin + 1..tokens.len() {
        let has_base = tokens[at - 1].is("x b o") && tokens[at - 1].span().end == tokens[at].start;
        let first = at - usize::from(has_base);
        let base = if has_base { tokens[first].text } else { "b" };
        let Some(bits) = bits(base, tokens[at].text).filter(|bits| is_lost(bits)) else { continue };
        let statement =
            tokens[..first].rsplit(|token| token.is("; begin")).next().unwrap_or_default();
        let is_initial_value = statement.iter().any(|token| token.is("constant variable signal"));
        let is_value = tokens[first - 1].is("= else xor xnor and or")
            || tokens[first - 1].text == "/="
            || tokens.get(at + 1).is_some_and(|next| next.is("when xor xnor and or"));
        if is_value && !is_initial_value {
            let split = format!("(\"{}\" & {ZERO})", &bits[..bits.len() - 1]);
            edits.push((tokens[first].start..tokens[at].span().end, split));
        }
    }
    if !edits.is_empty() {
        edits.push(after(&tokens[4], format!(" signal {ZERO} : ieee.std_logic_1164.std_ulogic;")));
        edits.push(after(&tokens[begin], format!(" {ZERO} <= '0';")));
    }
    edits
}

fn after(token: &Token<'_>, text: String) -> Edit {
    (token.span().end..token.span().end, text)
}

/// The binary digits of a string or a bit string.
fn bits(base: &str, literal: &str) -> Option<String> {
    let width = match base {
        "x" | "X" => 4,
        "o" | "O" => 3,
        _ => 1,
    };
    let digits =
        literal.strip_prefix('"')?.strip_suffix('"')?.chars().filter(|&digit| digit != '_');
    digits.map(|digit| Some(format!("{:0width$b}", digit.to_digit(1 << width)?))).collect()
}

fn is_lost(bits: &str) -> bool {
    bits.len() > WORD
        && bits.len().is_multiple_of(WORD)
        && bits.rfind('1').is_some_and(|at| at < WORD)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_constant_of_whole_words_with_ones_in_the_top_word_alone_is_lost() {
        let is_lost = |digits| is_lost(&bits("x", &format!("\"{digits}\"")).unwrap());
        assert!(is_lost("00000001_00000000") && is_lost("80000000_00000000_00000000"));
        assert!(
            !["00000000_00000000", "00000000_80000000", "10_00000000", "80000000"]
                .into_iter()
                .any(is_lost)
        );
    }
}

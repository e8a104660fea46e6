//! The statements of VHDL.

use std::ops::Range;

use super::{Kind, Reader, Statement, Token, after, find, inside, split};

pub fn statements(tokens: &[Token]) -> Vec<Statement> {
    let mut reader = Reader { tokens, ..Reader::default() };
    let (mut at, mut label) = (0, String::new());
    while at < tokens.len() {
        if reader.is(at + 1, ":") {
            (label, at) = (reader.word(at), at + 2);
        } else {
            at = read(&mut reader, at, &label).max(at + 1);
        }
    }
    reader.statements
}

/// Reads what starts at `at`, and returns its end.
fn read(reader: &mut Reader<'_>, at: usize, label: &str) -> usize {
    let tokens = reader.tokens;
    let mut up_to = |kind: Kind, ends: &str| {
        let end = reader.next(at, ends);
        reader.add_bare(kind, at + 1..end);
        end + 1
    };
    match tokens[at].word.as_str() {
        "case" => up_to(Kind::Selector, "is"),
        "with" => up_to(Kind::Selector, "select"),
        "when" if tokens.get(at + 1).is_some_and(|next| next.is("others")) => {
            reader.guard = None;
            at + 3
        }
        "when" => up_to(Kind::Label, "=>"),
        "if" | "elsif" => {
            let end = reader.next(at, "then generate");
            if (at..end).any(|at| reader.is(at, "rising_edge falling_edge event")) {
                (reader.edge, reader.guard) = (Some(at + 1..end), None);
            } else {
                reader.add_bare(Kind::Condition, at + 1..end);
            }
            end + 1
        }
        "entity" | "architecture" | "package" if reader.next(at, "is") < reader.next(at, ";") => {
            let is = reader.next(at, "is");
            (reader.unit, reader.owner) = (reader.word(is - 1), None);
            is + 1
        }
        "component" if reader.next(at, "map") > reader.next(at, ";") => reader.next(at, "end"),
        "function" | "procedure" => {
            let end = reader.next(at, "is ;");
            reader.owner = reader.is(end, "is").then(|| reader.word(at + 1));
            end + 1
        }
        "port" | "generic" if reader.is(at + 1, "(") => {
            let is_constant = reader.is(at, "generic");
            for part in split(tokens, inside(tokens, at + 1), ";") {
                declare(reader, part, is_constant);
            }
            after(tokens, at + 1)
        }
        "signal" | "variable" | "constant" => {
            let end = reader.next(at, ";");
            declare(reader, at + 1..end, reader.is(at, "constant"));
            end + 1
        }
        "for" => {
            let end = reader.next(at, "loop generate ;");
            reader.add(Kind::Loop, at..end, at + 1..at + 2, at + 3..end);
            end + 1
        }
        "while" => reader.next(at, "loop") + 1,
        "process" if reader.is(at + 1, "(") => after(tokens, at + 1),
        "end" => {
            reader.guard = None;
            if !reader.is(at + 1, "if loop case") {
                (reader.edge, reader.owner) = (None, None);
            }
            reader.next(at, ";") + 1
        }
        "else" => {
            reader.guard = None;
            at + 1
        }
        "begin" | "process" | "block" | "is" | "pure" | "impure" | ";" => at + 1,
        _ => plain(reader, at, label),
    }
}

/// What runs up to a semicolon: an assignment, a `return` or an instance.
fn plain(reader: &mut Reader<'_>, at: usize, label: &str) -> usize {
    let (tokens, end) = (reader.tokens, reader.next(at, ";"));
    let arrow = find(tokens, at..end, "<= :=");
    if reader.is(at, "return") {
        reader.add(Kind::Assignment, at..end, 0..0, at + 1..end);
    } else if arrow < end && !reader.is(at, "assert") {
        reader.add(Kind::Assignment, at..end, at..arrow, arrow + 1..end);
    }
    for map in at..end {
        if !reader.is(map, "map") {
            continue;
        }
        reader.owner = Some(label.into());
        for part in split(tokens, inside(tokens, map + 1), ",") {
            let (port, value) = match find(tokens, part.clone(), "=>") {
                arrow if arrow < part.end => (part.start..arrow, arrow + 1..part.end),
                _ => (0..0, part.clone()),
            };
            reader.add(Kind::Connection, part, port, value);
        }
        reader.owner = None;
    }
    end + 1
}

fn declare(reader: &mut Reader<'_>, whole: Range<usize>, is_constant: bool) {
    let colon = find(reader.tokens, whole.clone(), ":");
    let equals = find(reader.tokens, whole.clone(), ":=");
    let names = whole.start..colon;
    let type_start = colon + 1 + usize::from(reader.is(colon + 1, "in out inout buffer"));
    reader.add(Kind::Declaration, whole.start..equals, names.clone(), type_start..equals);
    if is_constant {
        reader.add(Kind::Constant, whole.clone(), names, equals + 1..whole.end);
    }
}

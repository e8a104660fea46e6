//! The statements of Verilog and SystemVerilog.

use std::ops::Range;

use super::{Class, Kind, Reader, Statement, Token, after, find, inside, is_among, split};

const ASSIGNS: &str = "= <= ^= |= &= += -=";
const GATES: &str = "and or xor xnor nand nor not buf";
const DIRECTIONS: &str = "input output inout";

pub fn statements(tokens: &[Token], text: &str) -> Vec<Statement> {
    let mut reader = Reader { tokens, ..Reader::default() };
    let mut at = 0;
    while at < tokens.len() {
        at = read(&mut reader, at, text).max(at + 1);
    }
    reader.statements
}

/// Reads what starts at `at`, and returns its end.
fn read(reader: &mut Reader<'_>, at: usize, text: &str) -> usize {
    let tokens = reader.tokens;
    let (group, after_group) = (inside(tokens, at + 1), after(tokens, at + 1));
    match tokens[at].word.as_str() {
        "module" | "package" | "interface" => {
            (reader.unit, reader.edge, reader.owner) = (reader.word(at + 1), None, None);
            header(reader, at)
        }
        "function" | "task" => {
            let name = reader.next(at, "( ;") - 1;
            reader.owner = Some(reader.word(name));
            declare(reader, at + 1..name + 1);
            header(reader, at)
        }
        "endfunction" | "endtask" => {
            reader.owner = None;
            at + 1
        }
        "always" | "always_comb" | "always_ff" | "always_latch" | "initial" | "assign" => {
            (reader.edge, reader.guard) = (None, None);
            at + 1
        }
        "@" => {
            let first = group.start..find(tokens, group, ", or");
            reader.edge = reader.is(first.start, "posedge negedge").then_some(first);
            after_group
        }
        "if" | "case" | "casez" | "casex" => {
            let kind = if reader.is(at, "if") { Kind::Condition } else { Kind::Selector };
            reader.add_bare(kind, group);
            after_group
        }
        "for" => {
            let equals = find(tokens, group.clone(), "=");
            reader.add(Kind::Loop, at..after_group, equals - 1..equals, equals + 1..group.end);
            after_group
        }
        word if is_among(word, GATES) => gates(reader, at),
        "while" => after_group,
        "else" | "end" | "endcase" | "default" => {
            reader.guard = None;
            at + 1
        }
        // The name of a block. The arm after `default:` never starts with such a pair.
        ":" if at > 0 && !reader.is(at - 1, "default") => at + 2,
        "return" => {
            let end = reader.next(at, ";");
            reader.add(Kind::Assignment, at..end, 0..0, at + 1..end);
            end + 1
        }
        "`define" | "`timescale" | "`include" | "`default_nettype" => {
            let start = tokens[at].span.start;
            let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
            let end = tokens.partition_point(|token| token.span.start < line_end);
            if reader.is(at, "`define") {
                reader.add(Kind::Constant, at..end, at + 1..at + 2, at + 2..end);
            }
            end
        }
        "`ifdef" | "`ifndef" | "`elsif" => at + 2,
        "begin" | "generate" | "unique" | "priority" | "inside" | "`else" | "`endif" | ":"
        | ";" => at + 1,
        word if word.starts_with("end") && tokens[at].class == Class::Keyword => at + 1,
        _ => plain(reader, at),
    }
}

/// The parameters and the ports of a module or a function.
fn header(reader: &mut Reader<'_>, at: usize) -> usize {
    let (tokens, end) = (reader.tokens, reader.next(at, ";"));
    let mut open = find(tokens, at..end, "(");
    while open < end {
        let list = inside(tokens, open);
        if reader.is(open - 1, "#") {
            split(tokens, list, ",").into_iter().for_each(|part| assign(reader, part, true));
        } else {
            let mut start = find(tokens, list.clone(), DIRECTIONS);
            while start < list.end {
                let next = find(tokens, start + 1..list.end, DIRECTIONS);
                declare(reader, start..next - usize::from(next < list.end));
                start = next;
            }
        }
        open = find(tokens, after(tokens, open)..end, "(");
    }
    end + 1
}

/// A label, or what runs up to a semicolon: assignments, a declaration or an instance.
fn plain(reader: &mut Reader<'_>, at: usize) -> usize {
    let (tokens, end) = (reader.tokens, reader.next(at, ";"));
    let equals = find(tokens, at..end, ASSIGNS);
    let colon = find(tokens, at..equals, ":");
    if colon < equals {
        reader.add_bare(Kind::Label, at..colon);
        return colon + 1;
    }
    let is_constant = reader.is(at, "parameter localparam");
    if equals < end {
        if name_before(reader, at..equals) > at && !is_constant {
            reader.edge = None;
            declare(reader, at..equals);
        }
        split(tokens, at..end, ",").into_iter().for_each(|part| assign(reader, part, is_constant));
    } else if tokens[at].class == Class::Name && reader.is(end - 1, ")") {
        instance(reader, at..end);
    } else {
        declare(reader, at..end);
    }
    let is_in_block = |guard: &usize| {
        let end = reader.statements[*guard].whole.end;
        reader.is(end + 1, "begin")
    };
    reader.guard = reader.guard.filter(is_in_block);
    end + 1
}

/// Where the name starts that ends `within`, with any indices and members after it.
fn name_before(reader: &Reader<'_>, within: Range<usize>) -> usize {
    let (mut at, mut name) = (within.start, within.start);
    while at < within.end {
        let is_member = at > 0 && reader.is(at - 1, ".");
        if reader.tokens[at].class == Class::Name && !is_member {
            name = at;
        }
        at = after(reader.tokens, at);
    }
    name
}

fn assign(reader: &mut Reader<'_>, part: Range<usize>, is_constant: bool) {
    let equals = find(reader.tokens, part.clone(), ASSIGNS);
    let name = name_before(reader, part.start..equals);
    let kind = if is_constant { Kind::Constant } else { Kind::Assignment };
    reader.add(kind, name..part.end, name..equals, equals + 1..part.end);
}

fn declare(reader: &mut Reader<'_>, whole: Range<usize>) {
    let end = find(reader.tokens, whole.clone(), "=");
    let first = name_before(reader, whole.start..find(reader.tokens, whole.start..end, ","));
    let start = whole.start + usize::from(reader.is(whole.start, DIRECTIONS));
    // `input a` has nothing but its direction.
    let value = if start < first { start..first } else { whole.start..first };
    reader.add(Kind::Declaration, whole.start..end, first..end, value);
}

/// `xor (p, a, b);` assigns `a, b` to `p`. One keyword may stand before several gates.
fn gates(reader: &mut Reader<'_>, at: usize) -> usize {
    let (tokens, end) = (reader.tokens, reader.next(at, ";"));
    for gate in split(tokens, at..end, ",") {
        let pins = inside(tokens, find(tokens, gate.clone(), "("));
        let comma = find(tokens, pins.clone(), ",");
        reader.add(Kind::Assignment, gate, pins.start..comma, comma + 1..pins.end);
    }
    end + 1
}

fn instance(reader: &mut Reader<'_>, whole: Range<usize>) {
    let tokens = reader.tokens;
    let name = reader.word(name_before(reader, whole.clone()));
    let function = reader.owner.replace(name);
    let mut open = find(tokens, whole.clone(), "(");
    while open < whole.end {
        for part in split(tokens, inside(tokens, open), ",") {
            let (port, value) = match reader.is(part.start, ".") && part.len() > 2 {
                true => (part.start + 1..part.start + 2, inside(tokens, part.start + 2)),
                false => (0..0, part.clone()),
            };
            reader.add(Kind::Connection, part, port, value);
        }
        open = find(tokens, after(tokens, open)..whole.end, "(");
    }
    reader.owner = function;
}

//! Mends the Verilog that GHDL writes, and gives it the VHDL's own names and lines.
//!
//! GHDL writes one operation in a statement, each from a fixed template. So a wrong template is
//! known by its words, whichever version wrote it.

use std::collections::{BTreeSet, HashMap};

use super::latches::mend_latches;
use super::preparation::RESERVED;
use crate::check::sources::lexer::tokens;
use crate::check::sources::staging::{edited, staged_name};
use crate::check::sources::{Place, Sources};

/// The VHDL that was converted.
pub struct Origin<'a> {
    pub sources: &'a Sources,
    /// The name that the last module gets.
    pub top: String,
    /// Where its entity is declared.
    pub home: Place,
    /// The user's spelling of each word in lower case.
    pub spellings: HashMap<String, &'a str>,
}

/// A line of GHDL's, with the place that the comment above it gives.
pub struct Line {
    pub place: Place,
    pub text: String,
}

/// `netlist` is the same design as VHDL, if the Verilog may lack its `default`s.
pub fn repaired(log: &str, netlist: &str, origin: &Origin<'_>) -> String {
    let defaults = defaults(netlist);
    let lines: Vec<_> = log.lines().skip_while(|line| !line.starts_with("module ")).collect();
    let mut text = String::new();
    for module in lines.split_inclusive(|line| *line == "endmodule") {
        if module.last() != Some(&"endmodule") {
            continue;
        }
        let mut lines = placed(module, origin);
        for line in &mut lines {
            let text = sized_literals(&line.text);
            line.text = arithmetic(&text).unwrap_or(text);
        }
        restore_defaults(&mut lines, &defaults);
        mend_initial_values(&mut lines);
        place_declarations(&mut lines, &origin.home);
        mend_latches(&mut lines, origin.sources);
        for Line { place, text: line } in lines {
            text += &format!("`line {} \"{}\" 0\n{line}\n", place.line, staged_name(place.file));
        }
    }
    renamed(&text, origin)
}

/// The signals that are `x` throughout.
pub fn undefined_signals(log: &str) -> BTreeSet<String> {
    let undefined = |line: &str| {
        let (assignment, _) =
            line.split_once("; // (signal)").or(line.split_once("; // (isignal)"))?;
        let (_, digits) = assignment.split_once("'b")?;
        digits.chars().all(|digit| digit == 'X').then(|| target(line).map(String::from))?
    };
    log.lines().filter_map(undefined).collect()
}

/// The places of the operations that have lost an operand.
pub fn unassigned(log: &str, sources: &Sources) -> Vec<Place> {
    let (mut place, mut places) = (None, Vec::new());
    for line in log.lines() {
        place = sources.locate(line).map(|(own, _)| own).or(place);
        places.extend(place.clone().filter(|_| line.contains("<unassigned>")));
    }
    places
}

fn placed(module: &[&str], origin: &Origin<'_>) -> Vec<Line> {
    let (mut place, mut lines) = (origin.home.clone(), Vec::new());
    for line in module.iter().filter(|line| !line.trim().is_empty()) {
        if !line.trim_start().starts_with("/*") {
            lines.push(Line { place: place.clone(), text: (*line).into() });
        } else if let Some((own, _)) = origin.sources.locate(line) {
            place = own;
        }
    }
    lines
}

/// GHDL 2 quotes a constant of over 32 bits, which Verilog would read as ASCII.
fn sized_literals(line: &str) -> String {
    let strings = tokens(line).into_iter().filter(|token| is_bit_string(token.text));
    edited(line, strings.map(|token| (token.span(), literal(token.text))).collect())
}

/// The right statement for a signed operation that GHDL writes as unsigned, or in VHDL.
fn arithmetic(line: &str) -> Option<String> {
    let words: Vec<_> = line.split([' ', ';']).filter(|word| !word.is_empty()).collect();
    let (net, value) = match words[..] {
        ["assign", net, "=", a, "%", b, "//", "smod"] => {
            let remainder = format!("($signed({a}) % $signed({b}))");
            let has_wrong_sign =
                format!("{remainder} != 0 && ($signed({a}) < 0) != ($signed({b}) < 0)");
            (net, format!("{has_wrong_sign} ? {remainder} + $signed({b}) : {remainder}"))
        }
        ["assign", net, "=", a, operator, b, "//", "srem" | "sdiv" | "smul"] => {
            (net, format!("$signed({a}) {operator} $signed({b})"))
        }
        ["assign", net, "=", a, ">>", b] if a.starts_with("$signed") => {
            (net, format!("{a} >>> {b}"))
        }
        [net, "<=", "std_logic_vector(abs", a] => {
            let a = a.strip_suffix(')')?;
            (net, format!("{a} < 0 ? -{a} : {a}"))
        }
        [net, "<=", a, "when", left, operator, right, "else", b] => {
            (net, format!("{left} {operator} {right} ? {a} : {b}"))
        }
        _ => return None,
    };
    Some(format!("  assign {net} = {value};"))
}

/// GHDL 2 leaves out `when others` (ghdl/ghdl#2041).
fn restore_defaults(lines: &mut [Line], defaults: &HashMap<&str, String>) {
    for at in 1..lines.len() {
        let arm = &lines[at - 1].text;
        if lines[at].text.trim() == "endcase"
            && !arm.trim_start().starts_with("default:")
            && let Some((net, value)) = target(arm).and_then(|net| defaults.get_key_value(net))
        {
            lines[at].text = format!("default: {net} <= {value}; endcase");
        }
    }
}

/// A signal's initial value is its register's. GHDL gives it to both, or only to the signal if the
/// register has an asynchronous reset.
fn mend_initial_values(lines: &mut [Line]) {
    for at in 1..lines.len().saturating_sub(1) {
        if lines[at].text.trim() != "initial" {
            continue;
        }
        lines[at + 1].text = lines[at + 1].text.replace(" <= ", " = ");
        if !lines[at - 1].text.ends_with("// (isignal)") {
            continue;
        }
        let [driver, start] =
            [at - 1, at + 1].map(|at| value(&lines[at].text).unwrap_or_default().to_owned());
        let assignment = lines.iter().position(|line| target(&line.text) == Some(&driver));
        lines[at].text.clear();
        lines[at + 1].text.clear();
        match assignment {
            Some(found) if found > 1 && lines[found - 2].text.contains(" or posedge ") => {
                lines[at].text = format!("  initial {driver} = {start};");
            }
            // GHDL writes z for the bits that are never assigned, and so keep their first value.
            Some(found) if is_zero(&start) => {
                lines[found].text = lines[found].text.replace("'bZ", "'b0")
            }
            _ => {}
        }
    }
}

fn is_zero(literal: &str) -> bool {
    literal.split_once("'b").is_some_and(|(_, digits)| digits.chars().all(|digit| digit == '0'))
}

/// GHDL gives a declaration no place. It gets that of the statement that assigns to it.
fn place_declarations(lines: &mut [Line], home: &Place) {
    let assigned: HashMap<_, _> = lines
        .iter()
        .filter_map(|line| Some((target(&line.text)?.to_owned(), line.place.clone())))
        .collect();
    for (index, line) in lines.iter_mut().enumerate() {
        let mut words = line.text.split([' ', '(', ')', ';', ',']).filter(|word| !word.is_empty());
        match (words.next(), words.next_back()) {
            // All ports get the entity's line, so their columns have to keep their order.
            (Some("input" | "output" | "inout"), _) => line.text.insert_str(0, &" ".repeat(index)),
            (Some("wire" | "reg"), Some(name)) => {
                line.place = assigned.get(name).unwrap_or(home).clone()
            }
            _ => {}
        }
    }
}

/// What a line assigns to.
pub fn target(line: &str) -> Option<&str> {
    let (left, _) = line.split_once(" = ").or(line.split_once(" <= "))?;
    left.split_whitespace().last()
}

/// What a line assigns.
pub fn value(line: &str) -> Option<&str> {
    let (_, right) = line.split_once(" = ").or(line.split_once(" <= "))?;
    Some(right.split_once(';')?.0.trim())
}

/// The value of each selected assignment for `others`, as Verilog. Net names are unique.
fn defaults(netlist: &str) -> HashMap<&str, String> {
    let (mut defaults, mut selected) = (HashMap::new(), "");
    for line in netlist.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["with", _, "select", name, "<="] => selected = name,
            [ref value @ .., "when", "others;"] => {
                defaults.insert(selected, literal(&value.join(" ")));
            }
            _ => {}
        }
    }
    defaults
}

fn literal(value: &str) -> String {
    let digits = value.trim_matches(['"', '\'']);
    match value.split('\'').collect::<Vec<_>>()[..] {
        _ if digits.len() + 2 == value.len() => format!("{}'b{digits}", digits.len()),
        // As in `(3 downto 0 => 'X')`.
        [_, digit, ")"] => {
            match value[1..].split(' ').next().and_then(|top| top.parse::<usize>().ok()) {
                Some(top) => format!("{}'b{}", top + 1, digit.repeat(top + 1)),
                None => value.into(),
            }
        }
        _ => value.into(),
    }
}

/// Each conversion has its own copy of the entities that it uses, so those get names of their own.
/// Other names are made the same in every version.
fn renamed(verilog: &str, Origin { top, spellings, .. }: &Origin<'_>) -> String {
    let tokens = tokens(verilog);
    let declared = tokens.windows(2).filter(|pair| pair[0].text == "module");
    let modules: Vec<_> = declared.map(|pair| pair[1].text).collect();
    let mut edits = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let before = index.checked_sub(1).map(|at| tokens[at].text);
        let is_instance =
            before != Some(".") && tokens.get(index + 2).is_some_and(|next| next.text == "(");
        let is_module = modules.contains(&token.text) && (before == Some("module") || is_instance);
        let bare = token.name().replace(RESERVED, "");
        let name = match spellings.get(&bare.to_lowercase()) {
            _ if is_module && modules.last() == Some(&token.text) => top.clone(),
            _ if is_module => format!("\\{top}_uses_{bare} "),
            Some(spelling) if bare != token.text => format!("\\{spelling} "),
            Some(spelling) if is_name(token.text) && before != Some("'") => (*spelling).into(),
            // GHDL 6 calls a field of a record `o[data]`, and a net `n42`.
            None if bare.len() > 1 && bare.ends_with(']') => {
                format!("\\{} ", bare.replace('[', "_").replace(']', ""))
            }
            None if bare.strip_prefix('n').is_some_and(|rest| rest.parse::<u32>().is_ok()) => {
                bare + "_o"
            }
            None if token.text.contains(RESERVED) => format!("\\{bare} "),
            _ => continue,
        };
        edits.push((token.span(), name));
    }
    edited(verilog, edits)
}

fn is_bit_string(token: &str) -> bool {
    let digits = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    digits.is_some_and(|digits| {
        !digits.is_empty() && digits.chars().all(|digit| "01XZ".contains(digit))
    })
}

/// Whether it is a name of the user's, and no word that both languages have.
fn is_name(word: &str) -> bool {
    let shared = "module input output inout wire reg assign always initial case endcase default \
        begin end if else or posedge negedge localparam endmodule signed unsigned";
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && !shared.split(' ').any(|own| own == word)
}

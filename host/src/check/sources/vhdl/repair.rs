//! Mends the Verilog that GHDL writes, and gives it the VHDL's own names and lines.

use std::collections::HashMap;

use super::preparation::RESERVED;
use crate::check::sources::lexer::tokens;
use crate::check::sources::staging::edited;

type Place = (String, usize);

/// `netlist` is the same design as VHDL. The last module becomes `top`, which is declared at `home`.
pub fn repaired(
    log: &str,
    netlist: &str,
    top: &str,
    home: Place,
    spellings: &HashMap<String, &str>,
) -> String {
    let defaults = defaults(netlist);
    let lines: Vec<_> = log.lines().skip_while(|line| !line.starts_with("module ")).collect();
    let mut text = String::new();
    for module in lines.split_inclusive(|line| *line == "endmodule") {
        let module = match module.last() {
            Some(&"endmodule") => module,
            _ => continue,
        };
        let statements = statements(module, &home);
        let assigned: HashMap<_, _> =
            statements.iter().filter_map(|(place, line)| Some((target(line)?, place))).collect();
        let (zeros, mut selected) = (start_at_zero(&statements), None);
        for (index, (place, line)) in statements.iter().enumerate() {
            let words: Vec<_> = line.split_whitespace().collect();
            let declared = words.last().map(|name| name.trim_end_matches([';', ',', ')']));
            let is_declaration = target(line).is_none() && place == &home;
            let (file, number) = declared
                .filter(|_| is_declaration && !is_port(line))
                .and_then(|it| assigned.get(it).copied())
                .unwrap_or(place);
            let mut line = (*line).to_owned();
            match words[..] {
                ["default:", ..] => selected = None,
                [_, name, "<=", ..] if words[0].ends_with(':') => selected = Some(name),
                // GHDL 2.0 leaves out `when others` (ghdl/ghdl#2041).
                ["endcase"] => {
                    if let Some((name, value)) =
                        selected.take().and_then(|it| defaults.get_key_value(it))
                    {
                        line = format!("default: {name} <= {value}; endcase");
                    }
                }
                // A signal's initial value is its register's, and GHDL gives it to both.
                ["initial"] if is_signal_start(&statements[..index]) => {
                    line = "if (0) initial".into()
                }
                // GHDL writes z for the bits that are never assigned, and so keep their first value.
                ["assign", name, ..] if zeros.contains(&name) => {
                    line = line.replace("'bZ", "'b0");
                }
                // All ports get the entity's line, so their columns have to keep their order.
                _ if is_port(&line) => line.insert_str(0, &" ".repeat(index)),
                _ => {}
            }
            text += &format!("`line {number} \"{file}\" 0\n{line}\n");
        }
    }
    renamed(&text, top, spellings)
}

fn is_port(line: &str) -> bool {
    ["input ", "output ", "inout "]
        .iter()
        .any(|it| line.trim_start_matches([' ', '(']).starts_with(it))
}

fn is_signal_start(before: &[(Place, &str)]) -> bool {
    before.last().is_some_and(|(_, line)| line.ends_with("// (isignal)"))
}

/// The nets that drive a signal whose initial value is zero.
fn start_at_zero<'a>(statements: &[(Place, &'a str)]) -> Vec<&'a str> {
    let net = |lines: &[(Place, &'a str)]| {
        let net = lines[0].1.strip_suffix("; // (isignal)")?.split_whitespace().last()?;
        lines[2].1.split_once("'b")?.1.chars().all(|it| "0;".contains(it)).then_some(net)
    };
    statements.windows(3).filter_map(net).collect()
}

/// Each line with the place that the comment above it gives.
fn statements<'a>(module: &[&'a str], home: &Place) -> Vec<(Place, &'a str)> {
    let (mut place, mut statements) = (home.clone(), Vec::new());
    for line in module {
        match line.trim().strip_prefix("/* ").map(|it| it.split(':').collect::<Vec<_>>()).as_deref()
        {
            Some([file, number, _]) if file.starts_with("user_") => {
                place = ((*file).into(), number.parse().unwrap_or(1));
            }
            _ if line.trim().is_empty() => {}
            _ => statements.push((place.clone(), *line)),
        }
    }
    statements
}

fn target(line: &str) -> Option<&str> {
    let (left, _) = line.split_once(" = ").or(line.split_once(" <= "))?;
    left.split_whitespace().last()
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
        [_, digit, ")"] => format!("{{1024{{1'b{digit}}}}}"),
        _ => value.into(),
    }
}

/// Each conversion has its own copy of the entities that it uses, so those get names of their own.
fn renamed(verilog: &str, top: &str, spellings: &HashMap<String, &str>) -> String {
    let tokens = tokens(verilog);
    let declared = tokens.windows(2).filter(|pair| pair[0].text == "module");
    let modules: Vec<_> = declared.map(|pair| pair[1].text).collect();
    let mut edits = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) =
            (index.checked_sub(1).map(|it| tokens[it].text), tokens.get(index + 2));
        let is_module = modules.contains(&token.text)
            && (before == Some("module")
                || before != Some(".") && after.is_some_and(|it| it.text == "("));
        let bare = token.text.replace(RESERVED, "");
        let name = match spellings.get(&bare.to_lowercase()) {
            // GHDL 2.0 quotes a constant of over 32 bits, which Verilog would read as ASCII.
            _ if is_bit_string(token.text) => literal(token.text),
            _ if is_module && modules.last() == Some(&token.text) => top.into(),
            _ if is_module => format!("{top}_uses_{bare}"),
            Some(spelling) if bare != token.text => format!("\\{spelling} "),
            Some(spelling) if is_name(token.text) && before != Some("'") => (*spelling).into(),
            _ => continue,
        };
        edits.push((token.span(), name));
    }
    edited(verilog, edits)
}

fn is_bit_string(token: &str) -> bool {
    let digits = token.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    digits.is_some_and(|it| !it.is_empty() && it.chars().all(|digit| "01XZ".contains(digit)))
}

/// Whether it is a name of the user's, and no word that both languages have.
fn is_name(word: &str) -> bool {
    let shared = "module input output inout wire reg assign always initial case endcase default \
        begin end if else or posedge negedge localparam endmodule signed unsigned";
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && !shared.split(' ').any(|it| it == word)
}

//! Verilog that a simulator runs in one way and synthesis builds in another.
//!
//! Neither slang nor yosys reports these, so they are found in the text.

use std::collections::BTreeSet;

use super::lexer::{Token, after_group, after_statement, is_identifier};
use crate::check::findings::Id;
use crate::phrase::quoted;

/// Each finding's ID, its offset and its sentence.
pub fn lints_in(module: &[Token<'_>]) -> Vec<(Id, usize, String)> {
    let module = without_subroutines(module);
    let (signals, mut lints) = (signals(&module), Vec::new());
    let reads = |tokens: &[Token<'_>]| {
        BTreeSet::from_iter(tokens.iter().filter_map(|it| signals.get(it.text).copied()))
    };
    let mut procedural_until = 0;
    for (index, token) in module.iter().enumerate() {
        let rest = &module[index + 1..];
        let (list, body) = match (token.text, rest.first().map(|it| it.text)) {
            ("always" | "always_ff", Some("@")) => {
                let body = after_group(&rest[1..], "(", ")");
                let body =
                    if body.first().is_some_and(|it| it.text == "*") { &body[1..] } else { body };
                (&rest[1..rest.len() - body.len()], body)
            }
            ("always_comb" | "initial", _) => (&rest[..0], rest),
            ("reg" | "logic" | "bit", _) if index >= procedural_until => {
                let declaration = rest.split(|it| it.text == ";").next().unwrap_or_default();
                let is_variable =
                    index > 0 && [";", "end", "endgenerate"].contains(&module[index - 1].text);
                let read = declaration.split(|it| it.text == "=").nth(1).map(|value| {
                    reads(value.split(|it| it.text == ",").next().unwrap_or_default())
                });
                let read = read.filter(|it| is_variable && !it.is_empty());
                lints.extend(read.map(|read| once(token, read)));
                continue;
            }
            _ => continue,
        };
        let body = &body[..body.len() - after_statement(body).len()];
        procedural_until = index + 1 + list.len() + body.len();
        let writes: Vec<_> = (0..body.len()).filter(|&at| is_assigned(body, at)).collect();
        let written: BTreeSet<_> = writes.iter().map(|&at| body[at].text).collect();
        let inputs = &reads(body) - &written;
        let lists = |word: &str| list.iter().any(|it| it.text == word);
        if token.text == "initial" {
            let is_check = body.iter().any(|it| ["#", "@", "wait"].contains(&it.text));
            lints.extend(
                (!inputs.is_empty() && !written.is_empty() && !is_check)
                    .then(|| once(token, inputs)),
            );
            continue;
        } else if lists("posedge") || lists("negedge") {
            continue;
        }
        let missing = &inputs - &reads(list);
        if !list.is_empty() && !lists("*") && !missing.is_empty() {
            let (names, cure) = (quoted(missing), "write `always @*`");
            let text = format!(
                "the sensitivity list lacks {names}, so a simulator gives stale values; {cure}"
            );
            lints.push((Id::SensitivityList, token.start, text));
        }
        for name in written.iter().filter(|name| signals.contains(**name)) {
            let first = body.iter().position(|it| it.text == *name).unwrap_or(0);
            let is_blocking = |&at: &usize| body[at].text == *name && operator(body, at) == "=";
            if !writes.contains(&first) && writes.iter().any(is_blocking) {
                let text = format!(
                    "`{name}` is read before it is assigned, so a simulator uses its previous value"
                );
                lints.push((Id::ReadBeforeAssignment, body[first].start, text));
            }
        }
    }
    lints
}

fn once(token: &Token<'_>, read: BTreeSet<&str>) -> (Id, usize, String) {
    let fact = "a simulator reads that once, at time 0; use `assign` or `always`";
    (
        Id::InitialiserReadsSignal,
        token.start,
        format!("an initial value reads {}, and {fact}", quoted(read)),
    )
}

fn without_subroutines<'a>(module: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut is_inside = false;
    let is_kept = |token: &&Token<'_>| match token.text {
        "function" | "task" | "endfunction" | "endtask" => {
            is_inside = !token.text.starts_with("end");
            false
        }
        _ => !is_inside,
    };
    module.iter().filter(is_kept).copied().collect()
}

/// The names of the ports, nets and variables.
fn signals<'a>(module: &[Token<'a>]) -> BTreeSet<&'a str> {
    let (mut names, mut is_declaring, mut is_value, mut rest) =
        (BTreeSet::new(), false, false, module);
    while let [token, after @ ..] = rest {
        let next = after.first().map_or("", |it| it.text);
        match token.text {
            "[" | "{" | "(" if is_declaring => {
                let close =
                    [("[", "]"), ("{", "}"), ("(", ")")].iter().find(|it| it.0 == token.text);
                rest = after_group(rest, token.text, close.map_or("", |it| it.1));
                continue;
            }
            "parameter" | "localparam" | "typedef" => (is_declaring, is_value) = (false, true),
            "input" | "output" | "inout" => (is_declaring, is_value) = (true, false),
            "wire" | "reg" | "logic" | "bit" => is_declaring |= !is_value,
            ";" | ")" => (is_declaring, is_value) = (false, false),
            "=" | "," if is_declaring => is_value = token.text == "=",
            name if is_declaring && !is_value && is_identifier(name) && ",;)=[".contains(next) => {
                names.extend((name != "signed").then_some(name));
            }
            _ => {}
        }
        rest = after;
    }
    names
}

/// What follows the name at `index` and its selects: `=`, `<=`, or something else.
fn operator(body: &[Token<'_>], index: usize) -> &'static str {
    let mut rest = &body[index + 1..];
    loop {
        rest = match Vec::from_iter(rest.iter().take(2).map(|it| it.text))[..] {
            ["[", _] => after_group(rest, "[", "]"),
            [".", _] => &rest[2..],
            // Inside a concatenation, the operator follows its closing brace.
            [",", _] | ["}", _] => {
                match rest.iter().position(|it| ["}", ";", "{"].contains(&it.text)) {
                    Some(end) if rest[end].text == "}" => &rest[end + 1..],
                    _ => return "",
                }
            }
            ["=", next] if next != "=" => return "=",
            ["<", "="] => return "<=",
            _ => return "",
        }
    }
}

fn is_assigned(body: &[Token<'_>], index: usize) -> bool {
    let depth = |open, close| {
        let statement = body[..index].rsplit(|it| it.text == ";").next().unwrap_or_default();
        statement
            .iter()
            .map(|it| i32::from(it.text == open) - i32::from(it.text == close))
            .sum::<i32>()
    };
    let is_declared = index > 0 && ["reg", "logic", "bit", "]"].contains(&body[index - 1].text);
    is_identifier(body[index].text)
        && depth("[", "]") == 0
        && (is_declared
            || operator(body, index) == "="
            || operator(body, index) == "<=" && depth("(", ")") <= 0)
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::*;

    fn ids(body: &str) -> Vec<&'static str> {
        let source = format!(
            "module m #(parameter W = 2) (input [W:0] a, b, output reg y); reg [1:0] s, t; {body} endmodule"
        );
        lints_in(&tokens(&source)).into_iter().map(|lint| lint.0.name()).collect()
    }

    #[test]
    fn each_difference_is_found() {
        assert_eq!(ids("always @(a) if (a) y = 1; else y = b;"), ["sensitivity-list"]);
        assert_eq!(ids("always @* begin y = s; s = a; end"), ["read-before-assignment"]);
        assert_eq!(ids("always @* begin if (s) y = 1; s = a; end"), ["read-before-assignment"]);
        assert_eq!(ids("logic [1:0] p = a ^ b;"), ["initialiser-reads-signal"]);
        assert_eq!(ids("initial begin s = a; end"), ["initialiser-reads-signal"]);
    }

    #[test]
    fn sound_blocks_are_left_alone() {
        let blocks = [
            "always @(a or b) begin s = a; y = s[W] ^ b; end always @(*) t = a;",
            "always @(posedge a) begin y = s; s = b; end",
            "always_comb begin {s, t} = a; for (int i = 0; i < W; i++) s[i] = s[i] ^ t[0]; end",
            "always @(a) begin logic [1:0] p; p = a; y = p; end",
            "wire [1:0] p = a ^ b; reg q = W, r = 0; initial s = W; localparam logic Z = W;",
            "function f(input x); reg q = x; f = q; endfunction",
        ];
        for block in blocks {
            assert_eq!(ids(block), [""; 0], "{block}");
        }
    }
}

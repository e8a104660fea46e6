//! Edits for what a simulator runs and synthesis passes over, where slang would refuse it.

use super::lexer::{Token, after_group, after_statement};
use super::staging::Edit;

/// The starts of the tasks that print, write a file or control the simulator. No gate needs them.
const TASKS: [&str; 19] = [
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$fdisplay",
    "$fwrite",
    "$fstrobe",
    "$fmonitor",
    "$fclose",
    "$fflush",
    "$dump",
    "$fsdb",
    "$vcdplus",
    "$finish",
    "$stop",
    "$system",
    "$timeformat",
    "$printtimescale",
    "$assert",
];
/// Functions that give zero when there is no file, and no argument on the command line.
const QUERIES: [&str; 3] = ["$fopen", "$test$plusargs", "$value$plusargs"];
const RANDOM: [&str; 3] = ["$random", "$urandom", "$urandom_range"];
/// A random number stands for a value at power-up, on which nothing may rely.
const UNKNOWN: &str = "32'bx";

/// `is_model` says whether an offset lies in the simulation model of a module.
pub fn edits(tokens: &[Token<'_>], is_model: impl Fn(usize) -> bool) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let rest = &tokens[at..];
        if token.text == "initial" {
            let block = &rest[..rest.len() - after_statement(&rest[1..]).len()];
            edits.extend(in_initial_block(block));
        } else if RANDOM.contains(&token.text) && is_model(token.start) {
            edits.push(replace(call(rest), UNKNOWN));
        } else if QUERIES.contains(&token.text) {
            edits.push(replace(call(rest), "0"));
        } else if token.text.starts_with('$')
            && TASKS.iter().any(|task| token.text.starts_with(task))
        {
            let is_value = at > 0 && matches!(tokens[at - 1].text, "=" | "(");
            edits.push(replace(call(rest), if is_value { "0" } else { "" }));
        }
    }
    edits
}

fn in_initial_block(block: &[Token<'_>]) -> Vec<Edit> {
    let (mut edits, mut has_effect, mut is_in_value) = (Vec::new(), false, false);
    let mut depth = 0;
    for (at, token) in block.iter().enumerate() {
        let next = block.get(at + 1).map_or("", |next| next.text);
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            ";" => is_in_value = false,
            "=" if depth == 0 => (has_effect, is_in_value) = (true, true),
            // At time zero, `<=` gives the same initial value as `=`.
            "<" if depth == 0 && next == "=" && !is_in_value => edits.push(replace(&[*token], " ")),
            name if RANDOM.contains(&name) => edits.push(replace(call(&block[at..]), UNKNOWN)),
            "$readmemb" | "$readmemh" => has_effect = true,
            _ => {}
        }
        has_effect |= depth == 0 && may_call_task(&block[..=at], next);
    }
    // A block that only checks and prints may read signals, which have no value yet.
    if has_effect { edits } else { vec![replace(block, "initial ;")] }
}

/// Whether the last of `tokens` starts a statement, and is no keyword and no system task.
fn may_call_task(tokens: &[Token<'_>], next: &str) -> bool {
    let [.., before, name] = tokens else { return false };
    let is_word =
        name.text.starts_with(|first: char| first.is_alphabetic() || "_`".contains(first));
    let keywords = ["if", "for", "while", "repeat", "case", "wait", "assert", "assume", "else"];
    is_word
        && !keywords.contains(&name.text)
        && (matches!(next, "(" | ";" | "+" | "-") || name.text.starts_with('`'))
        && before.text != "@"
}

/// The name at the start of `tokens`, with its arguments.
fn call<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let after = after_group(&tokens[1..], "(", ")");
    // With no closing bracket, the compiler should see the mistake.
    &tokens[..if after.is_empty() { 1 } else { tokens.len() - after.len() }]
}

fn replace(tokens: &[Token<'_>], text: &str) -> Edit {
    (tokens[0].start..tokens[tokens.len() - 1].span().end, text.into())
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::super::staging::edited;
    use super::*;

    fn after_edits(source: &str) -> String {
        edited(source, edits(&tokens(source), |_| false))
    }

    #[test]
    fn only_the_assignment_of_an_initial_block_becomes_blocking() {
        let source = "initial if (a <= b) x[i <= 1] <= c <= d; always y <= 0;";
        assert_eq!(after_edits(source), source.replace("] <= c", "]  = c"));
    }

    #[test]
    fn no_task_that_writes_a_file_is_left() {
        let source = "initial begin f = $fopen(\"a\", \"w\"); $writememh(\"b\", m); end
            always @* if (a) $fwrite(f, (a)); else $system(\"ls\");";
        assert_eq!(after_edits(source).matches(['$', '"']).count(), 0);
    }

    #[test]
    fn a_block_goes_only_if_it_sets_nothing() {
        assert_eq!(after_edits("initial if (a == 1) $error(\"x\"); b;"), "initial ; b;");
        for kept in ["initial fill(m);", "initial `FILL", "initial $readmemh(F, m);"] {
            assert_eq!(after_edits(kept), kept);
        }
    }
}

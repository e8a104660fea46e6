//! Just enough of Verilog's lexical rules to find names outside comments and strings.

use std::ops::Range;

/// A word, a directive with its backtick, a whole `` `define ``, a string with its quotes, or one
/// other character.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl<'a> Token<'a> {
    /// Its text, less the backslash of an escaped name.
    pub fn name(&self) -> &'a str {
        self.text.strip_prefix('\\').unwrap_or(self.text)
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let after_first = &rest[first.len_utf8()..];
        let until = |stop: fn(char) -> bool| {
            first.len_utf8() + after_first.find(stop).unwrap_or(after_first.len())
        };
        let (length, is_token) = match first {
            '/' if after_first.starts_with('/') => (until(|c| c == '\n'), false),
            '/' if after_first.starts_with('*') => {
                (rest[2..].find("*/").map_or(rest.len(), |end| end + 4), false)
            }
            '`' if is_definition(rest) => (definition_length(rest), true),
            '"' => (string_length(rest), true),
            '\\' => (until(char::is_whitespace), true),
            _ if first == '`' || is_word_part(first) => (until(|c| !is_word_part(c)), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then_some(Token { text: &rest[..length], start }));
        start += length;
    }
    tokens
}

/// Whether `text` is an identifier that needs no escape, in Verilog or in a yosys script.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(is_word_part)
}

/// Skips a bracketed group at the start of `tokens`, if there is one.
pub fn after_group<'t, 'a>(tokens: &'t [Token<'a>], open: &str, close: &str) -> &'t [Token<'a>] {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        if depth == 0 && (index > 0 || token.text != open) {
            return &tokens[index..];
        }
        depth += i32::from(token.text == open) - i32::from(token.text == close);
    }
    &[]
}

/// Skips the procedural statement at the start of `tokens`.
pub fn after_statement<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let (mut rest, mut depth) = (tokens, 0);
    while let [token, after @ ..] = rest {
        rest = if token.text == "(" { after_group(rest, "(", ")") } else { after };
        let is_closing =
            matches!(token.text, "end" | "endcase" | "join" | "join_any" | "join_none");
        if is_closing && rest.first().is_some_and(|colon| colon.text == ":") {
            rest = rest.get(2..).unwrap_or_default();
        }
        depth += i32::from(matches!(token.text, "begin" | "case" | "casez" | "casex" | "fork"));
        depth -= i32::from(is_closing);
        let has_ended = depth <= 0 && (is_closing || token.text == ";");
        if has_ended && rest.first().is_none_or(|next| next.text != "else") {
            break;
        }
    }
    rest
}

fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

pub fn is_definition(text: &str) -> bool {
    text.strip_prefix("`define").is_some_and(|rest| rest.starts_with([' ', '\t']))
}

/// A definition ends with the first line that has no backslash at its end, and no open comment.
fn definition_length(text: &str) -> usize {
    let (mut length, mut is_in_comment) = (0, false);
    for line in text.split('\n') {
        let code = if is_in_comment { line } else { line.split("//").next().unwrap_or(line) };
        is_in_comment = match (code.rfind("/*"), code.rfind("*/")) {
            (None, None) => is_in_comment,
            (opening, closing) => opening > closing && !code.contains('"'),
        };
        length += line.len() + 1;
        if !is_in_comment && !line.trim_end().ends_with('\\') {
            break;
        }
    }
    length - 1
}

/// A string that is never closed ends with its line.
fn string_length(text: &str) -> usize {
    let mut escaped = false;
    for (index, c) in text.char_indices().skip(1) {
        if !escaped && (c == '"' || c == '\n') {
            return index + 1;
        }
        escaped = !escaped && c == '\\';
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_strings_hide_their_words() {
        let source = "`include \"a \\\" b\" // module x\n/* é module */ y[0]<=é /* open";
        let texts: Vec<_> = tokens(source).iter().map(|token| token.text).collect();
        assert_eq!(texts, ["`include", "\"a \\\" b\"", "y", "[", "0", "]", "<", "=", "é"]);
    }
}

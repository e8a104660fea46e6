//! Just enough of VHDL's lexical rules to find names outside comments and literals.

use super::super::lexer::{Token, after_group};

/// Words, literals with their quotes, `/=`, and single other characters.
pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start) = (Vec::<Token<'_>>::new(), 0);
    let is_word_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let through = |skip: usize, end: &str| {
            rest[skip..].find(end).map_or(rest.len(), |at| skip + at + end.len())
        };
        // After a name, a tick starts an attribute or a qualified expression: `bit'('1')`.
        let is_character = rest.as_bytes().get(2) == Some(&b'\'')
            && !(rest.starts_with("'('") && source[..start].ends_with(is_word_part));
        let (length, is_token) = match first {
            '-' if rest.starts_with("--") => (through(2, "\n"), false),
            '/' if rest.starts_with("/*") => (through(2, "*/"), false),
            '/' if rest.starts_with("/=") => (2, true),
            '"' => (through(1, "\"").min(through(1, "\n")), true),
            '\'' if is_character => (3, true),
            _ if is_word_part(first) => {
                (rest.find(|c| !is_word_part(c)).unwrap_or(rest.len()), true)
            }
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then_some(Token { text: &rest[..length], start }));
        start += length;
    }
    tokens
}

/// The parenthesised group at the start of `tokens`, with its parentheses. It may be empty.
pub fn group<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    &tokens[..tokens.len() - after_group(tokens, "(", ")").len()]
}

/// `tokens` on one line, with a space wherever the source has a gap.
pub fn text(tokens: &[Token<'_>]) -> String {
    let mut text = String::new();
    for (at, token) in tokens.iter().enumerate() {
        if at > 0 && tokens[at - 1].span().end < token.start {
            text.push(' ');
        }
        text += token.text;
    }
    text
}

impl Token<'_> {
    /// Whether it is one of `words`, in any case.
    pub fn is(&self, words: &str) -> bool {
        words.split(' ').any(|word| self.text.eq_ignore_ascii_case(word))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tick_is_told_from_a_character() {
        let source = "clk'event -- é\n x /= bit'('\"') /* a */ \"--\"";
        let texts: Vec<_> = tokens(source).iter().map(|token| token.text).collect();
        assert_eq!(texts, ["clk", "'", "event", "x", "/=", "bit", "'", "(", "'\"'", ")", "\"--\""]);
    }
}

//! Keeps a source from writing files and from calling foreign code.
//!
//! GHDL opens any file that a source names, with the user's rights, and even in synthesis. VHDL has
//! three words for that: `file`, `file_open` and `foreign`. Each is first spoilt wherever it stands
//! in the text, so that nothing depends on our reading the text as GHDL does. The uses that we
//! understand are then written again, with the file's name passed through a package of ours.

use std::ops::Range;

use super::preparation::{Edit, Refusal};
use crate::check::sources::lexer::Token;

/// Each with a harmless word of the same length.
const SPOILT: [(&str, &str); 3] =
    [("file", "fi1e"), ("file_open", "fi1e_open"), ("foreign", "f0reign")];
/// What is written to a file goes here.
const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };
/// The package says this, and then the name, if a file may not be read.
pub const UNREADABLE: &str = "no such file among the sources: ";

/// The package that stands between a source and the files.
pub struct Gate {
    /// It is random, so no source can declare its own package in its place.
    name: String,
}

/// A file that a source may read.
pub struct DataFile {
    /// As the source spells it.
    pub name: String,
    pub copy: String,
}

impl Gate {
    pub fn new() -> Self {
        Self { name: format!("files_{:016x}", fastrand::u64(..)) }
    }

    /// Its VHDL. Unless `is_confined`, a source may also read any file by its full path.
    pub fn package(&self, readable: &[DataFile], is_confined: bool) -> String {
        let choice = |DataFile { name, copy }: &DataFile| {
            format!("if name = \"{name}\" then return \"{copy}\"; end if;\n")
        };
        include_str!("files.vhd.in")
            .replace("@package@", &self.name)
            .replace("@null@", NULL_DEVICE)
            .replace("@unreadable@", UNREADABLE)
            .replace("@is_confined@", &is_confined.to_string())
            .replace("@copies@", &readable.iter().map(choice).collect::<String>())
    }

    /// The edits that give the spoilt text its files back.
    pub fn edits(&self, tokens: &[Token<'_>]) -> Result<Vec<Edit>, Refusal> {
        let mut edits = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            let refusal = |construct| Refusal { offset: token.start, construct };
            let is_attribute = at > 0 && tokens[at - 1].is("attribute");
            if token.is("foreign") && is_attribute {
                return Err(refusal("a `foreign` subprogram or architecture, which is never run"));
            } else if token.is("file_open") {
                let start = match &tokens[..at] {
                    [.., library, _, package, _] if package.is("textio") => library.start,
                    _ => token.start,
                };
                edits.push((start..token.span().end, format!("work.{}.open_text", self.name)));
            } else if token.is("file") {
                let declaration = self.declaration(&tokens[at..]);
                edits.push(declaration.ok_or(refusal("a file declaration of this form"))?);
            }
        }
        Ok(edits)
    }

    /// `tokens` start with `file`.
    fn declaration(&self, tokens: &[Token<'_>]) -> Option<(Range<usize>, String)> {
        if tokens.get(1)?.is("of") {
            return Some((tokens[0].start..tokens[1].span().end, " file of ".into()));
        }
        let (words, end) = plain_words(tokens)?;
        let position = |word| words.iter().position(|token| token.is(word));
        let text = match position("is") {
            // A parameter, or a file that `file_open` opens later.
            None => joined(words),
            Some(is) => {
                let open = position("open").filter(|&open| open < is);
                let (mode, name) = match (open, &words[is + 1..]) {
                    (Some(open), name) => (joined(&words[open + 1..is]), name),
                    // VHDL-87 has `is in "name"`.
                    (None, [mode, name @ ..]) if mode.is("out") => ("write_mode".into(), name),
                    (None, [mode, name @ ..]) if mode.is("in") => ("read_mode".into(), name),
                    (None, name) => ("read_mode".into(), name),
                };
                let (head, name) = (joined(&words[..open.unwrap_or(is)]), joined(name));
                // The mode is fixed here, since an expression could differ on its second reading.
                let mode = if mode.eq_ignore_ascii_case("read_mode") { "read" } else { "write" };
                let gate = format!("work.{}", self.name);
                format!("{head} open {gate}.to_{mode} is {gate}.path({name}, {gate}.to_{mode})")
            }
        };
        Some((tokens[0].start..end.span().end, format!(" {text} {}", end.text)))
    }
}

/// The tokens before the `;` or the `)` that ends a declaration, and that token. They must be such
/// that no lexer could read them in another way.
fn plain_words<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(&'t [Token<'a>], Token<'a>)> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(1) {
        let is_word = |text: &str| text.starts_with(|first: char| first.is_ascii_alphanumeric());
        let is_plain = match token.text {
            ";" | ")" if depth == 0 => return Some((&tokens[..at], *token)),
            "(" | ")" => {
                depth += if token.text == "(" { 1 } else { -1 };
                true
            }
            "'" => tokens.get(at + 1).is_some_and(|next| is_word(next.text) && next.text.len() > 1),
            "," | ":" | "." | "&" | "+" | "-" => true,
            text => string(text).is_some() || is_word(text) && !token.is("file file_open foreign"),
        };
        if !is_plain {
            return None;
        }
    }
    None
}

fn joined(tokens: &[Token<'_>]) -> String {
    Vec::from_iter(tokens.iter().map(|token| token.text)).join(" ")
}

/// What a string literal holds, if that is printable ASCII.
pub fn string(literal: &str) -> Option<&str> {
    let text = literal.strip_prefix('"')?.strip_suffix('"')?;
    text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"').then_some(text)
}

/// `source`, of the same length, without the three words. Comments and strings lose them too.
pub fn spoilt(source: &str) -> String {
    let is_word_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut text = String::with_capacity(source.len());
    for piece in source.split_inclusive(|c| !is_word_part(c)) {
        let word = piece.trim_end_matches(|c| !is_word_part(c));
        match SPOILT.iter().find(|(harmful, _)| word.eq_ignore_ascii_case(harmful)) {
            Some((_, harmless)) => text.extend([harmless, &piece[word.len()..]]),
            None => text += piece,
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::*;
    use crate::check::sources::staging::edited;

    fn guarded(source: &str) -> Option<String> {
        let edits = Gate { name: "g".into() }.edits(&tokens(source)).ok()?;
        let text = edited(&spoilt(source), edits).replace("work.g.", "");
        Some(Vec::from_iter(text.split_whitespace()).join(" "))
    }

    #[test]
    fn every_name_of_a_file_goes_through_the_package() {
        for (source, copy) in [
            (r#"FILE f : text is "a";"#, r#"FILE f : text open to_read is path("a", to_read) ;"#),
            ("file f : t is out n;", "file f : t open to_write is path(n, to_write) ;"),
            ("file f : t open m is d & n;", "file f : t open to_write is path(d & n, to_write) ;"),
            ("p(file f : text) is", "p( file f : text ) is"),
            ("std.textio.File_Open(f, n); -- file", "open_text(f, n); -- fi1e"),
        ] {
            assert_eq!(guarded(source).as_deref(), Some(copy));
        }
    }

    #[test]
    fn what_is_not_understood_never_reaches_ghdl() {
        assert_eq!(guarded(r#"attribute Foreign of f : function is "VHPIDIRECT f";"#), None);
        assert_eq!(guarded("file f : text is %a%;"), None);
        // GHDL ends a comment at a form feed, and we do not.
        assert_eq!(guarded("--\x0cfile f : text is n;").unwrap(), "-- fi1e f : text is n;");
    }
}

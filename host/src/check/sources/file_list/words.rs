//! The words of a `.f` list: comments, quotes, variables and wildcards.

use std::path::{Path, PathBuf};

#[derive(Debug, PartialEq, Eq)]
pub struct Word {
    pub text: String,
    pub line: usize,
}

/// A comment starts only where a word could, so `a//b.v` and `rtl/*.v` are paths.
pub fn split(text: &str) -> Vec<Word> {
    let (mut words, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if first == '#' || rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").map_or(rest.len(), |end| end + 4)
        } else {
            let (text, length) = word(rest);
            words.extend((!text.is_empty()).then_some(Word { text, line }));
            length
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    words
}

/// The word at the start of `text`, and how long it is there.
fn word(text: &str) -> (String, usize) {
    let (mut word, mut open_quote) = (String::new(), None);
    let mut characters = text.char_indices().peekable();
    while let Some((at, character)) = characters.next() {
        let after = &text[at + character.len_utf8()..];
        match (character, open_quote) {
            ('\n', _) => return (word, at),
            ('\\', _) if after.split('\n').next().is_some_and(|rest| rest.trim().is_empty()) => {
                return (word, at + 1);
            }
            // Any other backslash is that of a Windows path.
            ('\\', _) if after.starts_with([' ', '"']) => {
                word.extend(characters.next().map(|(_, escaped)| escaped));
            }
            (_, Some(quote)) if character == quote => {
                open_quote = None;
                word.extend((quote == '"' && word.contains("=\"")).then_some(quote));
            }
            (_, Some(_)) => word.push(character),
            // After `=`, the quotes belong to a Verilog string.
            ('"', None) => {
                open_quote = Some(character);
                word.extend(word.ends_with('=').then_some(character));
            }
            // Inside a word, it is that of a number such as 8'hff.
            ('\'', None) if word.is_empty() || word.ends_with('=') && after.starts_with('"') => {
                open_quote = Some(character);
            }
            _ if character.is_whitespace() => return (word, at),
            _ => word.push(character),
        }
    }
    (word, text.len())
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)`. One that has no value stays as it is.
pub fn expanded(word: &str, value_of: impl Fn(&str) -> Option<String>) -> String {
    let (mut text, mut rest) = (String::new(), word);
    while let Some((before, after)) = rest.split_once('$') {
        let bracket = usize::from(after.starts_with(['{', '(']));
        let mut parts = after[bracket..].split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let name = parts.next().unwrap_or_default();
        text += before;
        match (value_of(name), after.get(name.len() + 2 * bracket..)) {
            (Some(value), Some(remainder)) => (text, rest) = (text + &value, remainder),
            _ => (text, rest) = (text + "$", after),
        }
    }
    text + rest
}

/// The paths under `base` that fit `pattern`, in which `*` and `?` stand for parts of a name.
pub fn matching(base: &Path, pattern: &Path, may_list: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let mut paths = vec![base.to_owned()];
    for part in pattern.components() {
        let wanted = part.as_os_str().as_encoded_bytes();
        if !wanted.contains(&b'*') && !wanted.contains(&b'?') {
            paths.iter_mut().for_each(|path| path.push(part));
            continue;
        }
        let mut found = Vec::new();
        for directory in paths.iter().filter(|directory| may_list(directory)) {
            let entries = Path::new(".").join(directory).read_dir().into_iter().flatten().flatten();
            let names = entries.map(|entry| entry.file_name());
            let names = names.filter(|name| fits(name.as_encoded_bytes(), wanted));
            found.extend(names.map(|name| directory.join(name)));
        }
        paths = found;
    }
    paths.retain(|path| path.exists());
    paths.sort();
    paths
}

fn fits(name: &[u8], pattern: &[u8]) -> bool {
    // For each length, whether that much of the name fits the pattern so far.
    let mut reached = vec![false; name.len() + 1];
    reached[0] = true;
    for &wanted in pattern {
        if wanted == b'*' {
            (1..reached.len()).for_each(|length| reached[length] |= reached[length - 1]);
        } else {
            for (at, &byte) in name.iter().enumerate().rev() {
                reached[at + 1] = reached[at] && (wanted == b'?' || wanted == byte);
            }
            reached[0] = false;
        }
    }
    reached[name.len()] && !name.starts_with(b".")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(list: &str) -> Vec<String> {
        split(list).into_iter().map(|word| word.text).collect()
    }

    #[test]
    fn comments_and_continued_lines_leave_no_word() {
        let list = "//$PROJ/x.v\na.v \\\n/* b.v\n c.v */ rtl/*.v # d.v\ne//f.v\\ \n// g.v";
        assert_eq!(texts(list), ["a.v", "rtl/*.v", "e//f.v"]);
        assert_eq!(split(list).last().unwrap().line, 5);
    }

    #[test]
    fn quotes_join_a_path_and_stay_around_a_string() {
        let list = r#""my lab/a.v" my\ lab\b.v -GM=8'hff -GS="x" -GS='"x"' '-GS="x"' -GS=\"x\""#;
        let string = "-GS=\"x\"";
        let words = ["my lab/a.v", "my lab\\b.v", "-GM=8'hff", string, string, string, string];
        assert_eq!(texts(list), words);
    }

    #[test]
    fn a_variable_may_stand_anywhere_in_a_word() {
        let value_of = |name: &str| (name == "A").then(|| "x".to_owned());
        assert_eq!(expanded("$A/${A}_rtl/$(A).v", value_of), "x/x_rtl/x.v");
        assert_eq!(expanded("$B/${A/$", value_of), "$B/x$");
    }

    #[test]
    fn wildcards_fit_whole_names() {
        assert!(fits(b"enc.sv", b"*.sv") && fits(b"enc.v", b"e?c*"));
        assert!(!fits(b"enc.svh", b"*.sv") && !fits(b"._enc.v", b"*.v"));
    }
}

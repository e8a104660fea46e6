//! A line as cells, and what a cell looks like.

use crate::code::literal::Literal;

/// What can separate cells, the least likely to be part of one first. Otherwise spaces do.
pub const DELIMITERS: [char; 4] = ['|', '\t', ';', ','];
/// A line is cut into at most one cell more than this, and is then refused.
pub const MOST_CELLS: usize = 100_000;
/// Words between the values of a row that are no cells.
const CONNECTIVES: [&str; 7] = ["->", "=>", "→", "fs", "ps", "ns", "us"];

pub type Cells<'a> = Vec<&'a str>;

/// The cells before any comment, and what separates them, unless that is spaces.
pub fn split(text: &str) -> (Cells<'_>, Option<char>) {
    // A table's own marks, such as a `#` that heads a column, are no comments.
    let is_table = text.trim_start().starts_with(['|', '#']);
    let text = &text[..comment_start(text).filter(|_| !is_table).unwrap_or(text.len())];
    for delimiter in DELIMITERS.into_iter().filter(|&delimiter| text.contains(delimiter)) {
        let cells = between(text, delimiter);
        if are_groups_of_bit_names(&cells) {
            break;
        }
        if filled(&cells).nth(1).is_some() {
            return (cells, Some(delimiter));
        }
    }
    // `@10` sets the address in a memory file.
    let is_cell = |word: &&str| !word.starts_with('@') && !CONNECTIVES.contains(word);
    (words(text).filter(is_cell).take(MOST_CELLS + 1).collect(), None)
}

/// As in `d3 d2 d1 d0 | c6 c5 …`, where the bar only groups the cells.
fn are_groups_of_bit_names(cells: &[&str]) -> bool {
    let is_bit_name = |word: &str| {
        let stem = word.trim_end_matches(['[', ']']).trim_end_matches(is_digit);
        let letters = stem.trim_end_matches(['[', '_']);
        stem.len() < word.len() && !letters.is_empty() && letters.chars().all(char::is_alphabetic)
    };
    cells.iter().any(|cell| cell.contains(' '))
        && cells.iter().flat_map(|cell| words(cell)).all(is_bit_name)
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || DELIMITERS.contains(&c));
    words.map(bare).filter(|word| !word.is_empty())
}

pub fn between(text: &str, delimiter: char) -> Cells<'_> {
    let text = text.trim().strip_prefix('|').filter(|_| delimiter == '|').unwrap_or(text);
    let (has_pairs, mut is_quoted) = (text.matches('"').count().is_multiple_of(2), false);
    let cells = text.split(|c| {
        is_quoted ^= has_pairs && c == '"';
        c == delimiter && !is_quoted
    });
    cells.map(|cell| bare(unquoted(cell.trim()))).take(MOST_CELLS + 1).collect()
}

pub fn filled<'a>(cells: &[&'a str]) -> impl Iterator<Item = &'a str> {
    cells.iter().copied().filter(|cell| !cell.is_empty())
}

fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(cell)
}

/// A cell without Markdown's emphasis, or the punctuation of an array in source code.
fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '`' | '*' | '{' | '}' | ',' | ';'))
}

/// Where a comment that runs to the end of the line starts.
pub fn comment_start(text: &str) -> Option<usize> {
    let starts_here = |&index: &usize| {
        let (before, rest) = text.split_at(index);
        // `#N/A` is a spreadsheet's error, and `--` can be a cell.
        let stands_apart = before.ends_with([' ', '\t']);
        let is_marked = rest.starts_with('#') || rest.starts_with("-- ") || rest.starts_with("% ");
        rest.starts_with("//") || rest.starts_with("# ") || is_marked && stands_apart
    };
    let marks = text.bytes().enumerate().filter(|(_, it)| matches!(it, b'/' | b'#' | b'-' | b'%'));
    marks.map(|(index, _)| index).find(starts_here)
}

/// Whether `cell` is a number, and could not be a name as `add` and `d1` could.
pub fn is_number(cell: &str) -> bool {
    let literal = Literal::of(cell);
    literal.is_plausible() && (literal.base.is_some() || literal.digits.starts_with(is_digit))
}

/// Whether `cell` could be meant for a value, with or without a slip in it.
pub fn could_be_value(cell: &str) -> bool {
    let literal = Literal::of(cell);
    let is_date = || cell.contains(['-', '/', ':', '.']);
    let is_mostly_digits = || 2 * cell.matches(is_digit).count() >= cell.len();
    literal.is_plausible()
        || literal.is_dont_care()
        || is_plainly_a_word(cell)
        || (cell.starts_with(is_digit) || is_mostly_digits()) && !is_date()
}

/// Whether `cell` is a word of bits, such as prose rarely has. `O` and `l` are typed for 0 and 1.
pub fn is_plainly_a_word(cell: &str) -> bool {
    let literal = Literal::of(cell);
    let digits = &literal.digits;
    let is_bits = digits.contains(is_digit) && digits.chars().all(|c| "01oil".contains(c));
    literal.base.is_some() && literal.is_plausible() || is_bits && digits.len() >= 4
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

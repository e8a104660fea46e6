//! The cells of one matrix as they are printed, and the bits that they stand for.

use super::{on_line, tokens};
use crate::error::CodeError;

/// What a file says that a matrix is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Generator,
    Checks,
    Offset,
    /// The P of `G = [I | P]`.
    ParityPart,
}

impl Label {
    /// That of a name such as `G`, `H_sys` or `code.H`, or of a title such as "The generator matrix".
    pub fn of(words: &[&str]) -> Option<Self> {
        let lower = words.join(" ").to_lowercase();
        let parts = lower.split(|c: char| !c.is_alphabetic()).filter(|part| !part.is_empty());
        let parts: Vec<_> = parts.collect();
        let has = |names: &[&str]| parts.iter().any(|part| names.contains(part));
        // Within a sentence a lone letter counts only as a capital, as it would not in "e.g.".
        let has_letter = |capital: &str, names: &[&str]| {
            words.contains(&capital) || words.len() == 1 && has(names)
        };
        let is_about_matrix = has(&["matrix"]) || parts.len() <= 2;
        let is_generator = has_letter("G", &["g", "gt", "gen", "genmat"])
            || is_about_matrix && has(&["generator"]);
        let is_checks = has_letter("H", &["h", "ht", "parmat"])
            || has(&["matrix"]) && has(&["check"])
            || !is_generator && has(&["matrix"]) && has(&["parity"])
            || !parts.is_empty()
                && parts.iter().all(|part| ["parity", "check", "checks"].contains(part));
        match (is_generator, is_checks) {
            (true, false) => Some(Self::Generator),
            (false, true) => Some(Self::Checks),
            (true, true) => None,
            _ if parts.len() <= 2 && has(&["offset", "invert", "inverted"]) => Some(Self::Offset),
            _ => (words == ["P"]).then_some(Self::ParityPart),
        }
    }
}

#[derive(Default)]
pub struct Block {
    pub label: Option<Label>,
    /// Whether it follows any `name =`.
    pub is_named: bool,
    pub rows: Vec<Row>,
    /// From the last heading such as "Columns 14 through 15": its line, and the last column.
    pub announced_width: Option<(usize, usize)>,
}

#[derive(Default)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    pub has_bar: bool,
    pub has_comma: bool,
}

impl Row {
    /// Whether it could be whole rows side by side, as in `1101000 0110100`.
    fn has_words_of_one_length(&self) -> bool {
        let length = self.cells[0].len();
        let is_word = |cell: &String| tokens::bits(cell).is_some_and(|bits| bits.len() == length);
        self.cells.len() > 1 && length > 4 && !self.has_bar && self.cells.iter().all(is_word)
    }
}

impl Block {
    /// As `k = 11` is.
    pub fn is_scalar(&self) -> bool {
        let is_number = |cell: &String| cell.len() <= 3 && cell.parse::<u32>().is_ok();
        let is_one_number =
            matches!(&self.rows[..], [row] if row.cells.len() == 1 && is_number(&row.cells[0]));
        self.is_named && self.label.is_none() && is_one_number
    }

    /// Rows of one length, each with its leftmost bit first.
    pub fn bits(mut self) -> Result<Vec<Vec<bool>>, CodeError> {
        self.drop_headings();
        let mut matrix: Vec<Vec<bool>> = Vec::new();
        for row in &self.rows {
            let bits = |cell: &String| tokens::bits(cell).ok_or_else(|| not_a_bit(row.line, cell));
            let words = row.cells.iter().map(bits).collect::<Result<Vec<_>, _>>()?;
            let rows = match row.has_words_of_one_length() {
                false => vec![words.concat()],
                true if self.rows.len() == 1 || row.has_comma => words,
                true => {
                    let doubt = "this could be several rows, or the parts of one; \
                        put each row on a line of its own, and `|` between its parts";
                    return Err(on_line(row.line, doubt));
                }
            };
            let width = rows[0].len();
            if let Some(above) = matrix.first().map(Vec::len).filter(|&above| above != width) {
                let fault = format!("this row has {width} bits, but the first row has {above}");
                return Err(on_line(row.line, fault));
            }
            matrix.extend(rows);
        }
        match self.announced_width {
            Some((line, last)) if last != matrix[0].len() => {
                let width = matrix[0].len();
                Err(on_line(line, format!("this calls for {last} columns, but there are {width}")))
            }
            _ => Ok(matrix),
        }
    }

    /// A spreadsheet may number the columns, and may number or name the rows.
    fn drop_headings(&mut self) {
        let top = self.rows[0].cells.iter().skip_while(|cell| is_name(cell));
        if self.rows.len() > 1 && counts_up(top) {
            self.rows.remove(0);
        }
        let left = || self.rows.iter().map(|row| &row.cells[0]);
        let has_headings = counts_up(left()) || left().all(|cell| is_name(cell));
        if has_headings && self.rows.len() > 1 && self.rows.iter().all(|row| row.cells.len() > 1) {
            for row in &mut self.rows {
                row.cells.remove(0);
            }
        }
    }
}

/// From 0 or 1, and far enough to be no bits.
fn counts_up<'a>(cells: impl Iterator<Item = &'a String>) -> bool {
    let numbers: Option<Vec<usize>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        matches!(numbers[..], [0 | 1, .., last] if last > 1)
            && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1])
    })
}

/// As `p1` and `row` are, and neither `l` nor `b1101`.
fn is_name(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
        && tokens::bits(cell).is_none()
        && !cell.chars().all(|c| "01OolI".contains(c))
        && cell.matches(['0', '1']).count() < 4
}

pub fn not_a_bit(line: usize, cell: &str) -> CodeError {
    let shown: String = cell.chars().filter(|c| !c.is_control()).take(40).collect();
    let mut strangers = cell.chars().filter(|c| !matches!(c, '0' | '1'));
    let fault = match strangers.next() {
        _ if cell.contains("..") || cell.contains(['…', '⋮', '⋯']) || cell.ends_with("dots") => {
            "stands for bits that were left out; print the whole matrix".into()
        }
        Some(letter @ ('O' | 'o' | 'l' | 'I')) if strangers.all(|c| "OolI".contains(c)) => {
            format!("has the letter {letter} in place of a digit")
        }
        _ => "is not 0 or 1; write the matrix out in full, and put # before a remark".into(),
    };
    on_line(line, format!("`{shown}` {fault}"))
}

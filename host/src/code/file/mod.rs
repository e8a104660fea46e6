//! A code from a file: JSON as `check` saves it, or a G or H matrix as text.

mod block;
mod json;
mod printed;
#[cfg(test)]
mod tests;
mod tokens;

use std::fmt::Display;

use self::block::Label;
use super::family::MAX_DATA_BITS;
use super::{LinearCode, matrix, word};
use crate::Word;
use crate::error::CodeError;
use crate::io::{text, workbook};
use crate::phrase::list;

pub const MAX_CODE_BITS: u32 = 192;
const MAX_SHEET_BYTES: usize = 1 << 20;

/// The text of a file. A spreadsheet has a line for each row, and its sheets one after another.
pub fn text_of(bytes: &[u8]) -> Result<String, String> {
    if !workbook::starts(bytes) {
        return text::decode(bytes).ok_or("it is neither text nor a spreadsheet".into());
    }
    let mut text = String::new();
    for sheet in workbook::read(bytes)? {
        let mut next_row = 0;
        for (row, line) in sheet.lines() {
            text.extend(["\n".repeat((row - next_row).min(1000) as usize), line, "\n".into()]);
            next_row = row.saturating_add(1);
            if text.len() > MAX_SHEET_BYTES {
                return Err("it has far more cells than a matrix".into());
            }
        }
        text.push('\n');
    }
    Ok(text)
}

pub fn parse(text: &str) -> Result<LinearCode, CodeError> {
    usable(if json::is_ours(text) { json::parse(text)? } else { of_matrices(text)? })
}

/// `code`, if it is within the limits and can correct an error.
pub fn usable(code: LinearCode) -> Result<LinearCode, CodeError> {
    require_size(code.code_bits(), code.data_bits())?;
    let groups = code.weak_bits().iter().take(3);
    let columns = groups.map(|it| list("column", it)).collect::<Vec<_>>().join("; ");
    let reason = match code.distance() {
        0 => "its rows are not independent".into(),
        1 => format!("no check covers {columns}"),
        2 => format!("these have the same syndrome: {columns}"),
        _ => return Ok(code),
    };
    Err(CodeError::Distance { distance: code.distance(), reason })
}

fn require_size(n: u32, k: u32) -> Result<(), CodeError> {
    let fits = (1..=MAX_DATA_BITS).contains(&k) && (k + 1..=MAX_CODE_BITS).contains(&n);
    fits.then_some(()).ok_or(CodeError::Limit {
        n,
        k,
        most_n: MAX_CODE_BITS,
        most_k: MAX_DATA_BITS,
    })
}

fn malformed(reason: impl Into<String>) -> CodeError {
    CodeError::Malformed(reason.into())
}

fn on_line(line: usize, reason: impl Display) -> CodeError {
    malformed(format!("line {line}: {reason}"))
}

fn of_matrices(text: &str) -> Result<LinearCode, CodeError> {
    let (mut generator, mut checks, mut offset, mut n) = (None, None, None, None);
    for block in printed::blocks(text)? {
        let (label, line) = (block.label, block.rows[0].line);
        let (width, rows) = upright(&block.bits()?)?;
        let (place, name) = match label.map_or_else(|| likeliest(width, &rows), Ok)? {
            Label::Generator => (&mut generator, "G"),
            Label::Checks => (&mut checks, "H"),
            Label::Offset if rows.len() == 1 => (&mut offset, "offset"),
            Label::Offset => return Err(on_line(line, "an offset has one row")),
            Label::ParityPart => {
                return Err(on_line(line, "P is only a part of a matrix; give the whole G or H"));
            }
        };
        let first_width = *n.get_or_insert(width);
        if first_width != width {
            let fault = format!("this matrix has {width} columns, but the first has {first_width}");
            return Err(on_line(line, fault));
        }
        // A session at a prompt may show a matrix twice.
        if *place.get_or_insert_with(|| rows.clone()) != rows {
            return Err(on_line(line, format!("this reads as a second {name}; keep only one")));
        }
    }
    let n = n.unwrap_or_default();
    let code = match (generator, checks) {
        (Some(generator), None) => LinearCode::new(n, Word::ZERO, generator),
        (None, Some(checks)) => {
            LinearCode::passing(n, &checks).ok_or(malformed("the rows of H are not independent"))?
        }
        (Some(generator), Some(checks)) => (LinearCode::new(n, Word::ZERO, generator)
            .with_checks(&checks))
        .ok_or(malformed("H is not a parity-check matrix of G"))?,
        (None, None) => return Err(malformed("it has no rows of 0 and 1")),
    };
    Ok(code.inverted(offset.map_or(Word::ZERO, |rows| rows[0])))
}

/// The width and the rows. Some books print a matrix on its side.
fn upright(rows: &[Vec<bool>]) -> Result<(u32, Vec<Word>), CodeError> {
    let (height, width) = (rows.len() as u32, rows[0].len() as u32);
    if height.max(width) > MAX_CODE_BITS {
        require_size(height.max(width), height.min(width))?;
    }
    let words: Vec<_> = rows.iter().map(|row| word::from_bits(row.iter().copied())).collect();
    let columns = || (0..width).map(|bit| matrix::column(&words, bit)).collect();
    Ok(if height > width { (height, columns()) } else { (width, words) })
}

/// A Hamming code has more data bits than check bits, unless it is tiny.
fn likeliest(n: u32, rows: &[Word]) -> Result<Label, CodeError> {
    let as_generator = Some(LinearCode::new(n, Word::ZERO, rows.to_vec()));
    let corrects =
        |code: Option<LinearCode>| code.filter(|it| it.distance() >= 3 && it.data_bits() > 0);
    let count = rows.len() as u32;
    match (corrects(as_generator), corrects(LinearCode::passing(n, rows))) {
        (Some(a), Some(b)) if 2 * count == n && a != b => {
            Err(CodeError::TwoReadings { n, rows: count })
        }
        (Some(_), None) if n <= 5 => Ok(Label::Generator),
        (None, Some(_)) if n <= 7 => Ok(Label::Checks),
        _ if 2 * count >= n => Ok(Label::Generator),
        _ => Ok(Label::Checks),
    }
}

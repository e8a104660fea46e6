//! The sheet and the cell of a refusal or of a mismatch, if the table is in a spreadsheet.

use std::collections::BTreeMap;

use super::layout::{self, Item, RowOfCells};
use super::reader::Reader;
use super::text::source::Source;
use super::{Column, values};
use crate::error::{TableError, TableFault};
use crate::sweep::Failure;

impl Source {
    /// `error`, with its place.
    pub fn locate(&self, error: TableError) -> TableError {
        let Some(line) = error.line.filter(|_| self.places.is_spreadsheet()) else { return error };
        let cell = match &*error.fault {
            TableFault::Cell { text, .. } => error.cell.map(|(number, _)| (number, text)),
            TableFault::LongRow { cell, text, .. } => Some((*cell, text)),
            _ => None,
        };
        let row = self.lines().nth(line - 1).and_then(Result::ok).unwrap_or_default().1;
        let column =
            cell.and_then(|(number, text)| column_of(&row, number - 1, text.trim_matches('`')));
        TableError { place: self.places.name(line, column), ..error }
    }
}

/// The column of cell `index` of a row, which has `text`. The reader may not count empty cells.
fn column_of(row: &str, index: usize, text: &str) -> Option<usize> {
    row.split('\t')
        .enumerate()
        .skip(index)
        .find(|(_, cell)| cell.trim() == text)
        .map(|(column, _)| column)
}

impl Reader {
    /// Gives each of `failures` that comes from this table its place.
    pub fn locate(&self, failures: &mut [Failure]) {
        let places = &self.source.places;
        if !places.is_spreadsheet() {
            return;
        }
        let lines: Vec<_> = failures.iter().filter_map(|failure| failure.line).collect();
        let rows = self.source.lines().flatten().filter(|(line, _)| lines.contains(line));
        let rows: BTreeMap<_, _> = rows.collect();
        // This pass has been made before, without an error.
        let _ = layout::scan(&self.source, self.given.as_ref(), self.dut.widths, |item| {
            let Item::Row(row) = item else { return Ok(()) };
            for failure in failures.iter_mut().filter(|failure| failure.line == Some(row.line)) {
                let cell = expecting_cell(&row, failure);
                let column =
                    cell.and_then(|index| column_of(&rows[&row.line], index, row.cells[index]));
                failure.place = places.name(row.line, column);
            }
            Ok(())
        });
    }
}

/// The cell with the first value that `failure` did not get, if that is one cell.
fn expecting_cell(row: &RowOfCells<'_>, failure: &Failure) -> Option<usize> {
    let (wrong, _) = failure.expected.0.iter().find(|value| !failure.got.0.contains(value))?;
    let columns: &[Column] = match wrong.name {
        "codeword" => &[Column::Codeword],
        "data" => &[Column::Decoded, Column::Data],
        "corrected" => &[Column::Corrected, Column::Codeword],
        "syndrome" => &[Column::Syndrome],
        _ => &[Column::Status],
    };
    let [table] = values::tables(row.header, &row.cells).collect::<Vec<_>>()[..] else {
        return None;
    };
    let field =
        columns.iter().find_map(|&column| table.iter().find(|field| field.column == column))?;
    match field.cells[..] {
        [index] if index < row.cells.len() => Some(index),
        _ => None,
    }
}

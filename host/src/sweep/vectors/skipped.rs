//! The lines and the columns of a table that no verdict covers.

use super::layout::Header;
use super::text::source::Source;
use super::text::workbook::Places;
use crate::error::{TableError, TableFault};
use crate::phrase;

/// Of any more lines, or columns, a report gives only the number.
const MOST_LISTED: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Skipped {
    pub lines: Vec<usize>,
    /// Each by its name in backticks, or else by its number.
    pub columns: Vec<String>,
    has_more_columns: bool,
    places: Places,
    /// Whether there is a column that the caller did not ask to have skipped.
    has_unasked_column: bool,
    /// For each cell below the present header, whether its column has been dealt with.
    is_seen: Vec<bool>,
}

impl Skipped {
    /// Nothing yet, but what never became text.
    pub fn of(source: &Source) -> Self {
        Self { places: source.places.clone(), ..Self::default() }
    }

    pub fn add_line(&mut self, line: usize) {
        if self.lines.last() != Some(&line) {
            self.lines.push(line);
        }
    }

    /// Adds the columns of `header` that are not checked, if they have a name or a value.
    pub fn add_columns(&mut self, header: &Header, cells: &[&str], is_first_row: bool) {
        if is_first_row {
            self.is_seen = (0..header.len()).map(|index| header.checks(index)).collect();
        }
        let count = if is_first_row { header.len() } else { header.len().min(cells.len()) };
        for index in 0..count {
            let is_filled = cells.get(index).is_some_and(|cell| !cell.is_empty());
            if !self.is_seen[index]
                && (is_filled || is_first_row && header.name_of(index).is_some())
            {
                self.is_seen[index] = true;
                let name = header.name_of(index).unwrap_or_else(|| (index + 1).to_string());
                self.add_column(name, header.is_given());
            }
        }
    }

    pub fn add_column(&mut self, name: String, is_asked: bool) {
        self.has_unasked_column |= !is_asked;
        match self.columns.contains(&name) {
            true => (),
            false if self.columns.len() < MOST_LISTED => self.columns.push(name),
            false => self.has_more_columns = true,
        }
    }

    /// As in `line 3` and ``column `note` ``.
    pub fn list(&self) -> Vec<String> {
        let columns = self.columns.iter().map(|name| format!("column {name}"));
        let more_columns = self.has_more_columns.then(|| "more columns".into());
        let name = |&line| self.places.name(line, None).unwrap_or_else(|| format!("line {line}"));
        let lines = self.lines.iter().take(MOST_LISTED).map(name);
        let more = self.lines.len().saturating_sub(MOST_LISTED);
        let more_lines = (more > 0).then(|| format!("{more} more lines"));
        let left_out = self.places.left_out.iter().cloned();
        left_out.chain(columns).chain(more_columns).chain(lines).chain(more_lines).collect()
    }

    pub fn refuse_any(&self) -> Result<(), TableError> {
        match self.lines.is_empty() && !self.has_unasked_column && self.places.left_out.is_empty() {
            true => Ok(()),
            false => Err(TableFault::Unchecked { what: phrase::joined(self.list()) }.into()),
        }
    }
}

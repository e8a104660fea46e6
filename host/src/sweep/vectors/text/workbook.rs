//! A spreadsheet as tab-separated text, with a line for each row and one sheet after another.

use std::io::Write;

use super::quoted;
use crate::error::{TableError, TableFault};
use crate::io::workbook::{self, cell_name};
use crate::sweep::vectors::MAX_BYTES;

/// So many empty rows keep their lines. A row below a longer gap would use up the limit of lines.
const LONGEST_GAP: u32 = 1000;

/// Where in a spreadsheet the lines of its text come from. A text file has nothing here.
#[derive(Clone, Debug, Default)]
pub struct Places {
    runs: Vec<Run>,
    /// Hidden sheets and stray cells.
    pub left_out: Vec<String>,
}

/// Lines that are rows of one sheet, one after another.
#[derive(Clone, Debug)]
struct Run {
    first_line: usize,
    first_row: u32,
    /// Its name, quoted.
    sheet: String,
}

impl Places {
    pub fn is_spreadsheet(&self) -> bool {
        !self.runs.is_empty()
    }

    /// As in ``sheet `Lab`, cell B7``, or with `row 7` if there is no `column`.
    pub fn name(&self, line: usize, column: Option<usize>) -> Option<String> {
        let run = self.runs[..self.runs.partition_point(|run| run.first_line <= line)].last()?;
        let row = run.first_row.saturating_add((line - run.first_line) as u32);
        Some(match column {
            Some(column) => format!("sheet {}, cell {}", run.sheet, cell_name(row, column as u32)),
            None => format!("sheet {}, row {}", run.sheet, u64::from(row) + 1),
        })
    }
}

pub fn write_as_text(bytes: &[u8], text: &mut impl Write) -> Result<Places, TableError> {
    let sheets = workbook::read(bytes).map_err(|cause| TableFault::Workbook { cause })?;
    let (mut places, mut lines, mut length) = (Places::default(), 0, 0);
    for sheet in sheets {
        let name = quoted(&sheet.name);
        places.left_out.extend(sheet.is_hidden.then(|| format!("the hidden sheet {name}")));
        if let Some(first) = sheet.strays.first() {
            let more = if sheet.strays.len() > 1 { " and others as far right" } else { "" };
            let cell = cell_name(first.row, first.column);
            places.left_out.push(format!("cell {cell}{more} of sheet {name}"));
        }
        let mut next_row = 0;
        places.runs.push(Run { first_line: lines + 1, first_row: 0, sheet: name.clone() });
        for (row, line) in sheet.lines() {
            let mut gap = row - next_row;
            if gap > LONGEST_GAP {
                places.runs.push(Run {
                    first_line: lines + 1,
                    first_row: row,
                    sheet: name.clone(),
                });
                gap = 0;
            }
            let line = "\n".repeat(gap as usize) + &line + "\n";
            (next_row, lines) = (row.saturating_add(1), lines + gap as usize + 1);
            length += line.len() as u64;
            if length > MAX_BYTES {
                let limit = (MAX_BYTES >> 20) as usize;
                return Err(TableFault::OverLimit { limit, unit: "MiB of text" }.into());
            }
            text.write_all(line.as_bytes())?;
        }
    }
    Ok(places)
}

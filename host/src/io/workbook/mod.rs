//! The cells of a spreadsheet. Only those with a value take memory, however far apart they are.

mod excel;
mod open_document;

use std::collections::BTreeSet;

use calamine::Dimensions;

/// What the cells of a file may take in all, with a byte for each to part it from the next.
const MOST_TEXT: usize = 64 << 20;
/// A cell that is this many empty columns to the right of all the others is in no table.
const WIDEST_GAP: u32 = 100;
/// A spreadsheet keeps 15 digits of a number, and makes the others zero.
const LEAST_ROUNDED: f64 = 1e15;

/// Whether a file starts as .xlsx and .ods do, or as .xls does.
pub fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The sheets, or why they cannot be read.
pub fn read(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut book = Book::default();
    match open_document::is_one(bytes) {
        true => open_document::read(bytes, &mut book),
        false => excel::read(bytes, &mut book),
    }
    .map_err(|cause| cause.to_string())?;
    book.end_sheet().map_err(|cause| cause.to_string())?;
    Ok(book.sheets)
}

type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Default)]
pub struct Sheet {
    pub name: String,
    /// It then has no cells here.
    pub is_hidden: bool,
    /// In the order of reading. A merged cell stands in each row that it covers.
    cells: Vec<Cell>,
    /// Those that are far from the others, and left out.
    pub strays: Vec<Cell>,
}

/// Rows and columns count from 0.
#[derive(Clone)]
pub struct Cell {
    pub row: u32,
    pub column: u32,
    pub text: Box<str>,
}

/// As in `B7`.
pub fn cell_name(row: u32, column: u32) -> String {
    let (mut name, mut rest) = ((u64::from(row) + 1).to_string(), Some(column));
    while let Some(column) = rest {
        name.insert(0, char::from(b'A' + (column % 26) as u8));
        rest = (column / 26).checked_sub(1);
    }
    name
}

impl Sheet {
    /// Each row that has a value: its index, and its cells with tabs between them.
    pub fn lines(&self) -> impl Iterator<Item = (u32, String)> {
        let width = self.cells.iter().map(|cell| cell.column as usize + 1).max().unwrap_or(0);
        self.cells.chunk_by(|left, right| left.row == right.row).map(move |row| {
            let mut texts = vec![""; width];
            row.iter().for_each(|cell| texts[cell.column as usize] = &cell.text);
            (row[0].row, texts.join("\t"))
        })
    }
}

/// The sheets so far. A reader adds to the last.
#[derive(Default)]
struct Book {
    sheets: Vec<Sheet>,
    merged: Vec<Dimensions>,
    text_bytes: usize,
}

impl Book {
    fn start_sheet(&mut self, name: &str, is_hidden: bool) -> Fallible {
        self.end_sheet()?;
        self.sheets.push(Sheet { name: name.into(), is_hidden, ..Sheet::default() });
        Ok(())
    }

    fn add(&mut self, row: u32, column: u32, text: &str) -> Fallible {
        let sheet = self.sheets.last_mut().filter(|sheet| !sheet.is_hidden && !text.is_empty());
        let Some(sheet) = sheet else { return Ok(()) };
        // The bookkeeping of a short cell outweighs its text.
        self.text_bytes += text.len().max(7) + 1;
        if self.text_bytes > MOST_TEXT {
            return Err(format!("it is over the limit of {} MiB of text", MOST_TEXT >> 20).into());
        }
        let text = text.replace(|c: char| c.is_control() || c == '|', " ");
        // A quote that stays open would take the next cells with it.
        let text = if text.matches('"').count() % 2 == 1 { text.replace('"', "”") } else { text };
        sheet.cells.push(Cell { row, column, text: text.into() });
        Ok(())
    }

    fn end_sheet(&mut self) -> Fallible {
        let merged = std::mem::take(&mut self.merged);
        let Some(sheet) = self.sheets.last_mut() else { return Ok(()) };
        sheet.cells.sort_by_key(|cell| (cell.row, cell.column));
        let columns: BTreeSet<_> = sheet.cells.iter().map(|cell| cell.column).collect();
        let mut neighbours = columns.iter().zip(columns.iter().skip(1));
        if let Some((_, &far)) = neighbours.find(|(left, right)| *right - *left > WIDEST_GAP) {
            sheet.strays = sheet.cells.extract_if(.., |cell| cell.column >= far).collect();
        }

        let rows: BTreeSet<_> = sheet.cells.iter().map(|cell| cell.row).collect();
        let place = |cell: &Cell| (cell.row, cell.column);
        let find = |start| sheet.cells.binary_search_by_key(&start, place).ok();
        let filled =
            merged.iter().filter_map(|area| Some((area, sheet.cells[find(area.start)?].clone())));
        for (area, first) in filled.collect::<Vec<_>>() {
            // A title spans the columns below it, but only a number is their value.
            let is_number =
                first.text.starts_with(|c: char| c.is_ascii_digit()) && !first.text.contains(' ');
            let last_column = if is_number { area.end.1.max(first.column) } else { first.column };
            for &row in rows.range(first.row..=area.end.0.max(first.row)) {
                for &column in columns.range(first.column..=last_column) {
                    self.add(row, column, &first.text)?;
                }
            }
        }
        // The sort is stable, so a copy comes after any value that the merge hides, and wins.
        self.sheets.last_mut().into_iter().for_each(|sheet| sheet.cells.sort_by_key(place));
        Ok(())
    }
}

fn number(value: f64) -> String {
    if value >= LEAST_ROUNDED { format!("{value:E}").replace('E', "E+") } else { value.to_string() }
}

/// In place of a date, which would otherwise pass for its number of days.
const DATE: &str = "(a date)";

#[cfg(test)]
mod tests {
    #[test]
    fn cells_have_the_names_that_a_spreadsheet_shows() {
        let names = [0, 25, 26, 701, 702, 16383].map(|column| super::cell_name(6, column));
        assert_eq!(names, ["A7", "Z7", "AA7", "ZZ7", "AAA7", "XFD7"]);
    }
}

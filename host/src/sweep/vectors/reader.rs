//! The rows of a table, one at a time.

use std::sync::Arc;

use super::cases::Dut;
use super::inference::{self, Cell, Evidence, Hints};
use super::joined::{self, Joined};
use super::layout::{self, Header, Item, RowOfCells};
use super::skipped::Skipped;
use super::text::quoted;
use super::text::source::Source;
use super::values::{self, Spelling};
use super::{Column, Radix, Row};
use crate::error::{TableError, TableFault};

/// What the caller knows about a table, and what it asks of one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The radix of numbers with no prefix, if it is not to be told from the file.
    pub radix: Option<Radix>,
    /// The name of each column, in place of any in the file. `-` is one that is not to be checked.
    pub columns: Option<Vec<String>>,
    /// Whether to refuse a table of which a line or a column would be skipped.
    pub strict: bool,
}

/// How the rows below one header are written.
struct Notation {
    columns: [Spelling; Column::COUNT],
    joined: Option<joined::Notation>,
}

/// What the first pass gathers from the rows below one header.
#[derive(Default)]
struct Survey {
    rows: usize,
    columns: [Evidence; Column::COUNT],
    joined: Option<Joined>,
    words: joined::Tally,
}

pub struct Reader {
    pub(super) source: Source,
    pub(super) dut: Arc<Dut>,
    pub(super) given: Option<Header>,
    /// One for each header that has rows.
    notations: Vec<Notation>,
}

impl Reader {
    /// Makes the first pass.
    pub(super) fn new(source: Source, dut: Dut, options: &ReadOptions) -> Result<Self, TableError> {
        let (widths, hints) =
            (dut.widths, Hints { given: options.radix, likely: source.likely_radix });
        let given = options.columns.as_ref().map(|it| Header::given(it, widths)).transpose()?;
        let (mut notations, mut survey) = (Vec::new(), Survey::default());
        layout::scan(&source, given.as_ref(), widths, |item| {
            let Item::Row(row) = item else { return Ok(()) };
            if row.is_first {
                let next = Survey { joined: Joined::of(row.header, widths), ..Survey::default() };
                notations.extend(std::mem::replace(&mut survey, next).conclude(&dut, hints)?);
            }
            survey.add(&row, &dut)
        })
        .map_err(|error| source.locate(error))?;
        notations.extend(survey.conclude(&dut, hints).map_err(|error| source.locate(error))?);
        Ok(Self { source, dut: dut.into(), given, notations })
    }

    /// Shows `visit` each row in turn. There is at least one, and each checks something.
    pub(super) fn rows(
        &self,
        mut visit: impl FnMut(&Row, &mut Skipped) -> Result<(), TableError>,
    ) -> Result<Skipped, TableError> {
        let (widths, mut skipped) = (self.dut.widths, Skipped::of(&self.source));
        let (mut tables, mut joined, mut has_vectors) = (0, None, false);
        layout::scan(&self.source, self.given.as_ref(), widths, |item| {
            let row = match item {
                Item::Row(row) => row,
                Item::Skipped { line } => {
                    skipped.add_line(line);
                    return Ok(());
                }
            };
            if row.is_first {
                (tables, joined) = (tables + 1, Joined::of(row.header, widths));
            }
            let notation = &self.notations[tables - 1];
            let parts = parts(&row, joined.as_ref(), notation.joined)?;
            let cells = cells_or_parts(&row, &parts);
            values::require_length(row.header, row.line, &cells)?;
            skipped.add_columns(row.header, &cells, row.is_first);
            // A simulator prints `x` for every signal until the first stimulus.
            if row.header.checked(&cells).all(is_unknown) && !row.header.fields().is_empty() {
                skipped.add_line(row.line);
                return Ok(());
            }

            for fields in values::tables(row.header, &cells) {
                let mut vector = Row::empty(row.line);
                for field in fields {
                    let (spelling, bits) =
                        (notation.columns[field.column as usize], widths.of(field.column));
                    vector.set(
                        field.column,
                        values::of_field(field, row.line, &cells, spelling, bits)?,
                    );
                }
                let is_sound =
                    vector.apply_mask(&*self.dut.reference).and_then(|()| vector.require_a_check());
                is_sound.map_err(|fault| fault.on_line(row.line))?;
                visit(&vector, &mut skipped)?;
                has_vectors = true;
            }
            Ok(())
        })
        .map_err(|error| self.source.locate(error))?;
        if has_vectors { Ok(skipped) } else { Err(TableFault::NoVectors.into()) }
    }
}

fn is_unknown(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|c| "xXzZuU".contains(c))
}

/// The columns of a row that has them run together.
fn parts(
    row: &RowOfCells<'_>,
    joined: Option<&Joined>,
    notation: Option<joined::Notation>,
) -> Result<Option<Vec<String>>, TableError> {
    let Some(joined) = joined else { return Ok(None) };
    match (joined.regroup(&row.cells), &row.cells[..], notation) {
        (None, [word], Some(notation)) => joined
            .cut(word, notation)
            .map(Some)
            .map_err(|fault| TableFault::JoinedRow { text: quoted(word), fault }.on_line(row.line)),
        (parts, ..) => Ok(parts),
    }
}

fn cells_or_parts<'a>(row: &RowOfCells<'a>, parts: &'a Option<Vec<String>>) -> Vec<&'a str> {
    parts.as_ref().map_or_else(|| row.cells.clone(), |it| it.iter().map(String::as_str).collect())
}

impl Survey {
    fn add(&mut self, row: &RowOfCells<'_>, dut: &Dut) -> Result<(), TableError> {
        self.rows += 1;
        let parts = parts(row, self.joined.as_ref(), None)?;
        let cells = cells_or_parts(row, &parts);
        if let (Some(joined), [word]) = (&self.joined, &cells[..]) {
            joined.count(word, &mut self.words);
            return Ok(());
        }
        values::require_length(row.header, row.line, &cells)?;
        for field in values::tables(row.header, &cells).flatten() {
            // A status and a single bit are read without a radix.
            if let ([index], None) = (&field.cells[..], field.radix)
                && field.column != Column::Status
                && !is_unknown(cells[*index])
            {
                let (index, column) = (*index, field.column);
                let cell = Cell { line: row.line, index, column, text: cells[index] };
                self.columns[column as usize].add(cell, dut.widths.of(column));
            }
        }
        Ok(())
    }

    fn conclude(self, dut: &Dut, hints: Hints) -> Result<Option<Notation>, TableError> {
        if self.rows == 0 {
            return Ok(None);
        }
        let lengths = self.columns.each_ref().map(|it| it.usual_length);
        let mut columns =
            inference::infer(self.columns, hints)?.map(|radix| Spelling { radix, hex_length: 0 });
        for (column, (spelling, length)) in Column::each().zip(columns.iter_mut().zip(lengths)) {
            let length = length.unwrap_or(dut.widths.of(column).div_ceil(4) as usize);
            spelling.hex_length = length.try_into().unwrap_or(u8::MAX);
        }
        let joined = self.joined.and_then(|joined| joined.infer(&self.words, self.rows, hints));
        Ok(Some(Notation { columns, joined }))
    }
}

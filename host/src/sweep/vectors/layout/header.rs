//! The columns of a table, and the cells that hold them.

use super::super::column::Widths;
use super::super::text::cells::{self, Cells, comment_start};
use super::super::text::quoted;
use super::super::{Column, Radix};
use super::bits;
use super::title::{self, Title};
use crate::error::{CellFault, TableError, TableFault};

/// Nobody lines more columns than this up with tabs.
const MOST_ALIGNED: usize = 64;
/// What the caller may call a column that is not to be checked.
const UNCHECKED_NAMES: [&str; 5] = ["-", "_", "", "skip", "time"];

/// Where the names come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Implied,
    Given,
    Line,
    Comment,
    Labels,
}

/// One column of one table.
#[derive(Clone)]
pub struct Field {
    pub column: Column,
    /// The index of its cell, or of a cell for each bit from bit 0 up.
    pub cells: Vec<usize>,
    /// As in `data (hex)`.
    pub radix: Option<Radix>,
}

#[derive(Clone)]
pub struct Header {
    pub origin: Origin,
    line: usize,
    pub delimiter: Option<char>,
    titles: Vec<Title>,
    fields: Vec<Field>,
    /// How many fields each of the tables that stand side by side has.
    period: usize,
    /// For each title, whether a field has its cell.
    is_checked: Vec<bool>,
}

impl Header {
    pub fn new(
        origin: Origin,
        line: usize,
        delimiter: Option<char>,
        mut titles: Vec<Title>,
        widths: Widths,
    ) -> Self {
        title::settle_vague(&mut titles);
        let fields = bits::fields(&titles, widths);
        let repeat = fields.iter().skip(1).position(|it| it.column == fields[0].column);
        let period = repeat.map_or(fields.len().max(1), |index| index + 1);
        let mut is_checked = vec![false; titles.len()];
        fields.iter().flat_map(|it| &it.cells).for_each(|&index| is_checked[index] = true);
        Self { origin, line, delimiter, titles, fields, period, is_checked }
    }

    /// Data, then codeword.
    pub fn implied(widths: Widths) -> Self {
        Self::new(Origin::Implied, 0, None, ["data", "codeword"].map(Title::of).into(), widths)
    }

    pub fn given(names: &[String], widths: Widths) -> Result<Self, TableError> {
        let titles = names.iter().map(|name| Title::of(name.trim())).collect();
        let header = Self::new(Origin::Given, 0, None, titles, widths);
        let is_unknown = |(index, name): &(usize, &String)| {
            !header.checks(*index) && !UNCHECKED_NAMES.contains(&name.trim())
        };
        match names.iter().enumerate().find(is_unknown) {
            Some((_, name)) => Err(TableFault::UnknownColumn { name: quoted(name) }.into()),
            None => header.validate().map(|()| header),
        }
    }

    pub fn of_labels(line: usize, names: &[String], widths: Widths) -> Self {
        Self::new(
            Origin::Labels,
            line,
            None,
            names.iter().map(|it| Title::of(it)).collect(),
            widths,
        )
    }

    pub fn has_labels(&self, names: &[String]) -> bool {
        self.origin == Origin::Labels && self.titles.iter().map(|it| &it.text).eq(names)
    }

    /// These names, for the rows below `found`.
    pub fn in_place_of(&self, found: &Self) -> Self {
        Self { delimiter: found.delimiter, ..self.clone() }
    }

    /// The number of cells in a row.
    pub fn len(&self) -> usize {
        self.titles.len()
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The fields of each of the tables that stand side by side.
    pub fn tables(&self) -> impl Iterator<Item = &[Field]> {
        self.fields.chunks(self.period)
    }

    pub fn checks(&self, index: usize) -> bool {
        self.is_checked.get(index) == Some(&true)
    }

    pub fn checked<'a>(&self, cells: &[&'a str]) -> impl Iterator<Item = &'a str> {
        cells.iter().zip(&self.is_checked).filter(|(_, is_checked)| **is_checked).map(|it| *it.0)
    }

    /// Whether its one name is `corrected`, which a row can have too, as its status.
    pub fn is_status(&self) -> bool {
        self.fields.iter().all(|field| field.column == Column::Corrected)
    }

    pub fn is_given(&self) -> bool {
        self.origin == Origin::Given
    }

    pub fn is_delimited(&self, text: &str) -> bool {
        self.delimiter.is_some_and(|delimiter| text.contains(delimiter))
    }

    /// The title of a cell, quoted, if the file gives it one.
    pub fn name_of(&self, index: usize) -> Option<String> {
        let title = self.titles.get(index).filter(|it| !it.text.is_empty() && !self.is_given());
        title.map(|title| quoted(&title.text))
    }

    /// Whether the last column is one of remarks, which may have the delimiter in them.
    pub fn ends_in_remark(&self) -> bool {
        let last = self.titles.iter().rposition(|title| !title.text.is_empty());
        last.is_some_and(|index| !self.checks(index))
    }

    /// What a row should have, as a clause.
    pub fn expectation(&self) -> String {
        let names = self.tables().next().unwrap_or_default().iter().map(|it| it.column.name());
        let names = names.collect::<Vec<_>>().join(", ");
        match self.origin {
            Origin::Implied => format!("with no header a row is {names}"),
            Origin::Given => format!("the columns are given as {names}"),
            _ => format!("the header on line {} calls for {names}", self.line),
        }
    }

    /// The cells of a row, at the indices that their titles have, where that can be told.
    pub fn cells_of<'a>(&self, text: &'a str) -> Cells<'a> {
        let Some(delimiter) = self.delimiter.filter(|_| self.is_delimited(text)) else {
            let mut cells = cells::split(text).0;
            if cells.len() != self.len() {
                cells.retain(|cell| !cell.is_empty());
            }
            // As in `0 0 0 1 | 0 0 0 0 1 1 1`, below a name for each bit.
            let words = || cells.iter().flat_map(|cell| cells::words(cell));
            if cells.len() < self.len() && words().count() == self.len() {
                return words().collect();
            }
            return cells;
        };
        let mut cells = cells::between(text, delimiter);
        // A column of remarks may hold anything; elsewhere a comment ends the row.
        let mut open = (0..cells.len()).filter(|&index| index >= self.len() || self.checks(index));
        if let Some((index, start)) = open.find_map(|it| Some((it, comment_start(cells[it])?))) {
            cells.truncate(index + 1);
            cells[index] = cells[index][..start].trim_end();
        }
        // Tabs that line columns up come in any number.
        let is_named = |title: &Title| !title.text.is_empty();
        if delimiter == '\t'
            && cells.len() != self.len()
            && self.len() <= MOST_ALIGNED
            && cells::filled(&cells).count() == self.titles.iter().filter(|it| is_named(it)).count()
        {
            let mut filled = cells::filled(&cells);
            let below =
                |title| is_named(title).then(|| filled.next()).flatten().unwrap_or_default();
            return self.titles.iter().map(below).collect();
        }
        cells
    }

    /// Refuses a header with which a column would go unchecked by mistake.
    pub fn validate(&self) -> Result<(), TableError> {
        let refuse = |index: usize, column: Column, fault| {
            let fault = TableFault::Cell { text: quoted(&self.titles[index].text), fault };
            let line = (!self.is_given()).then_some(self.line);
            Err(TableError { line, cell: Some((index + 1, column.name())), ..fault.into() })
        };
        let first = self.tables().next().unwrap_or_default();
        for table in self.tables() {
            for (place, field) in table.iter().enumerate() {
                let is_repeated = table[..place].iter().any(|it| it.column == field.column);
                let is_out_of_step =
                    table.len() < first.len() || field.column != first[place].column;
                if is_repeated || is_out_of_step || first.len() == 1 && self.fields.len() > 1 {
                    let at = if is_repeated { field } else { &table[0] };
                    return refuse(at.cells[0], at.column, CellFault::Repeated);
                }
            }
        }
        for (index, title) in self.titles.iter().enumerate().filter(|(it, _)| !self.checks(*it)) {
            let is_missing = |meant: &Column| first.iter().all(|it| it.column != *meant);
            if let Some(meant) = Column::misspelt_as(&title.key).filter(is_missing) {
                return refuse(index, meant, CellFault::Misspelt);
            }
        }
        Ok(())
    }
}

//! What is wrong with a table of vectors, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::InputError;

/// Why a table of vectors cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub struct TableError {
    /// The file, unless the table was text in memory.
    pub path: Option<PathBuf>,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The cell of that line, from 1, and the name of its column.
    pub cell: Option<(usize, &'static str)>,
    /// In a spreadsheet, the sheet and the cell or the row.
    pub place: Option<String>,
    /// What is wrong.
    pub fault: Box<TableFault>,
}

/// What is wrong with a table. The user's text comes shortened, and in backticks.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields are")]
pub enum TableFault {
    #[error("it is not text")]
    NotText,
    #[error("it is not text, nor a spreadsheet that can be read: {cause}")]
    Workbook { cause: String },
    #[error("it is over the limit of {limit} {unit}")]
    OverLimit { limit: usize, unit: &'static str },
    #[error("its temporary copy failed: {0}")]
    Spool(io::Error),
    #[error("this /* comment never ends")]
    OpenComment,
    #[error("there are no vectors in it")]
    NoVectors,
    #[error("{name} is not the name of a column, nor one of a full set of bits")]
    UnknownColumn { name: String },
    #[error("{text} {fault}")]
    Cell { text: String, fault: CellFault },
    #[error("the row ends after {last}, but {expected}")]
    ShortRow { last: String, expected: String },
    #[error("column {cell}, {text}, is one too many: {expected}")]
    LongRow { cell: usize, text: String, expected: String },
    #[error("column 1, {text}, {fault}")]
    JoinedRow { text: String, fault: CellFault },
    #[error("the row checks nothing")]
    ChecksNothing,
    #[error("the row expects a decoder's outputs, but has no received word")]
    NoReceivedWord,
    #[error("the received word is not the codeword XOR the mask")]
    MaskDisagrees,
    #[error("{what} would go unchecked")]
    Unchecked { what: String },
}

/// What is wrong with one cell. Each message completes a sentence about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields are")]
pub enum CellFault {
    #[error("names a column for the second time")]
    Repeated,
    #[error("seems misspelt")]
    Misspelt,
    #[error("is not a number")]
    NotANumber,
    #[error("is not 0 or 1")]
    NotABit,
    #[error("is not a status")]
    NotAStatus,
    #[error("is not {radix}, as its column is")]
    NotInRadix { radix: &'static str },
    #[error("is not a word in {radix}")]
    NotAWord { radix: &'static str },
    #[error("could be {one} or {other}")]
    Ambiguous { one: &'static str, other: &'static str },
    #[error("has been rounded by a spreadsheet")]
    Rounded,
    #[error("does not fit its own {bits} bits")]
    WiderThanItsSize { bits: u32 },
    #[error("is too wide{} for the {bits} bits of its column", radix.map_or(String::new(), |it| format!(" as {it}")))]
    TooWide { bits: u32, radix: Option<&'static str> },
    #[error("is short of the {digits} digits that its columns take")]
    TooShort { digits: usize },
}

impl TableFault {
    pub(crate) fn on_line(self, line: usize) -> TableError {
        TableError { line: Some(line), ..self.into() }
    }
}

impl TableError {
    pub(crate) fn in_file(self, path: Option<&Path>) -> InputError {
        InputError::Table(Box::new(Self { path: path.map(Into::into), ..self }))
    }
}

impl From<TableFault> for TableError {
    fn from(fault: TableFault) -> Self {
        Self { path: None, line: None, cell: None, place: None, fault: fault.into() }
    }
}

impl From<io::Error> for TableError {
    fn from(cause: io::Error) -> Self {
        TableFault::Spool(cause).into()
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(place) = &self.place {
            let column = self.cell.map(|(_, name)| format!(" ({name})")).unwrap_or_default();
            return write!(f, "{place}{column}: {}", self.fault);
        }
        match (self.line, self.cell) {
            (Some(line), Some((cell, name))) => write!(f, "line {line}, column {cell} ({name}): ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => (),
        }
        self.fault.fmt(f)
    }
}

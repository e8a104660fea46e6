//! Tables of stimuli and expected values, as people really have them; see `docs/vectors.md`.
//!
//! A file is read by its form alone. The model is never asked which reading would pass.
//!
//! ```
//! use hamming_hil::Code;
//! use hamming_hil::sweep::vectors::{Column, ReadOptions, Table};
//!
//! let text = "0001_0000111 // one\n1011_1010101\n";
//! let table = Table::from_text(text, Code::Hamming7_4, &ReadOptions::default())?;
//! let last = &table.rows()[1];
//! assert_eq!((last.line, last.get(Column::Data)), (2, Some(0xb)));
//! assert_eq!(last.get(Column::Codeword), Some(0x55));
//! # Ok::<(), hamming_hil::Error>(())
//! ```

// A table goes down these steps a line at a time, so memory does not grow with the file.

// 1. A file becomes lines of cells.
mod text;
// 2. Each line is a header, a row or prose, and each cell of a row belongs to a column.
mod layout;
// 3. One pass learns how the numbers are written, and a second reads them.
mod inference;
mod joined;
mod reader;
mod values;
// 4. Each row becomes up to two cases.
mod cases;
mod coverage;
mod suite;

mod column;
mod diagnosis;
mod job;
mod places;
mod radix;
mod row;
mod skipped;
mod table;
mod write;

pub use column::Column;
pub use job::{TableDetails, VectorsJob};
pub use radix::Radix;
pub use reader::ReadOptions;
pub(crate) use reader::Reader;
pub use row::Row;
pub(crate) use suite::TableSuite;
pub use table::Table;
pub use write::{Sheet, Style};

/// The size of the largest file that is read or written.
pub const MAX_BYTES: u64 = 64 << 20;
/// The most lines that it may have.
pub const MAX_LINES: usize = 1_000_000;

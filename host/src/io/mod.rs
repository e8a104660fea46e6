//! Text as people save it, and output files that appear whole or not at all.

mod access;
mod claim;
mod kind;
pub mod output;
pub(crate) mod scratch;
mod seal;
pub(crate) mod spool;
pub(crate) mod text;
pub(crate) mod workbook;

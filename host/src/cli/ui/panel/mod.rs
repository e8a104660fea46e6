//! The switch panel in a terminal.

pub mod drawing;
pub mod screen;

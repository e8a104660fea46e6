//! The terminal: progress, errors with their advice, signals, and the panel.

pub mod advice;
pub mod help;
pub mod panel;
pub mod problem;
pub mod progress;
pub mod signals;
pub mod terminal;

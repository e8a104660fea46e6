//! Vector files: reading them in the library, and running and writing them from the command line.

mod command_line;
mod layouts;
mod reading;
mod refusals;
mod spreadsheets;

//! Results go to standard output; progress and notes to standard error. Neither may panic.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use console::style;
use indicatif::HumanCount;

use crate::cli::ui::problem::Problem;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
}

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);

pub fn has_printed() -> bool {
    HAS_PRINTED.load(Ordering::Relaxed)
}

/// Writes results. A reader that has seen enough, as `head` has, is no error.
pub fn print(text: impl Display) -> Result<(), Problem> {
    HAS_PRINTED.store(true, Ordering::Relaxed);
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Problem::cannot_write("to standard output", cause))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<(), Problem> {
    print(serde_json::to_string_pretty(value).map_err(Problem::system)? + "\n")
}

pub fn note(text: impl Display) {
    // In one write, since the commands of a pipeline share the terminal.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn error(text: impl Display) {
    note(format!("{} {text}", style("error:").for_stderr().red().bold()));
}

pub fn help(text: impl Display) {
    note(format!("{} {text}", style("help:").for_stderr().cyan().bold()));
}

/// Standard output that holds half a line back until it is dropped, so that no note lands inside it.
pub struct WholeLines(io::Stdout);

impl WholeLines {
    pub fn new() -> Self {
        Self(io::stdout())
    }
}

impl Write for WholeLines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    /// Standard output itself passes each whole line on.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for WholeLines {
    fn drop(&mut self) {
        let _ = self.0.flush();
    }
}

/// As in "1 row" and "1,024 rows".
pub fn counted(count: u64, noun: &str) -> String {
    let noun = match (count, noun.strip_suffix("ry")) {
        (1, _) => noun.into(),
        (_, Some(stem)) => format!("{stem}ries"),
        _ => format!("{noun}s"),
    };
    format!("{} {noun}", HumanCount(count))
}

/// `text` as one word of a shell command.
pub fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:=,+@".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Lines up `rows` in columns. Those named in `numeric` are aligned to the right.
pub fn table(rows: &[Vec<String>], numeric: &[usize]) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| console::measure_text_width(cell)).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            let right = numeric.contains(&column);
            let side = if right { console::Alignment::Right } else { console::Alignment::Left };
            console::pad_str(cell, width(column), side, None)
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

//! Results go to standard output; progress and notes to standard error. Neither may panic.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

use console::style;
use hamming_hil::gateware::Toolchain;
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::problem::Problem;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
}

/// Writes results. A reader that has seen enough, as `head` has, is no error.
pub fn print(text: impl Display) -> Result<(), Problem> {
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

/// A bar with rate and time left, which clears itself. It draws only on a terminal.
pub fn progress_bar(vectors: u128) -> ProgressBar {
    let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}", HumanCount(state.per_sec() as u64));
    };
    let template = "{wide_bar} {percent:>3}%  {rate} vectors/s  {eta} left";
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(vectors.try_into().unwrap_or(u64::MAX))
        .with_style(style.with_key("rate", rate))
        .with_finish(ProgressFinish::AndClear)
}

/// The user's toolchain, saying what it is doing: a spinner on a terminal, else a line a stage.
///
/// The spinner goes when the value is dropped.
pub fn toolchain() -> Toolchain {
    let shown = Mutex::new((None, None));
    Toolchain::for_user().observed(move |stage| {
        let Ok(mut shown) = shown.lock() else { return };
        let (last_stage, spinner) = &mut *shown;
        if last_stage.replace(stage) == Some(stage) {
            return;
        }
        if io::stderr().is_terminal() {
            let spinner: &mut ProgressBar = spinner.get_or_insert_with(|| self::spinner(""));
            spinner.set_message(stage.to_string());
        } else {
            note(format!("{stage}..."));
        }
    })
}

/// A spinner with the time so far, which clears itself. It draws only on a terminal.
pub fn spinner(message: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {msg}");
    let spinner = ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_message(message)
        .with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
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

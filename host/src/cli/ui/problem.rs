//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::error::InputError;
use crate::{Error, Target, gateware};

use super::{advice, signals};
use crate::cli::ui::terminal;

/// The end of a command that did its job: exit status 0 or 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
}

impl Verdict {
    pub fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

/// The end of a command that could not do its job.
#[derive(Clone, Debug)]
pub struct Problem {
    pub status: u8,
    pub message: String,
    pub advice: Option<String>,
}

impl Problem {
    fn new(status: u8, message: impl Display) -> Self {
        Self { status, message: message.to_string(), advice: None }
    }

    /// Bad arguments or a bad input file.
    pub fn input(message: impl Display) -> Self {
        Self::new(2, message)
    }

    /// A failure of the board, the link, a tool or the machine.
    pub fn system(message: impl Display) -> Self {
        Self::new(3, message)
    }

    /// Ctrl-C, with the status that shells give it.
    pub fn interrupted() -> Self {
        Self::new(130, "interrupted")
    }

    /// SIGTERM, likewise.
    pub fn terminated() -> Self {
        Self::new(143, "terminated")
    }

    pub fn is_signal(&self) -> bool {
        self.status > 128
    }

    /// `error`, with the advice that suits the board that it came from.
    pub fn at(target: Option<&Target>, error: &Error) -> Self {
        let problem = match error {
            Error::Stopped => return signals::caught(),
            _ if error.is_bad_input() => Self::input(error),
            _ => Self::system(error),
        };
        Self { advice: advice::for_error(error, target), ..problem }
    }

    pub fn cannot_read(path: &Path, cause: io::Error) -> Self {
        InputError::CannotRead { path: path.into(), cause }.into()
    }

    pub fn cannot_create(path: &Path, cause: io::Error) -> Self {
        InputError::CannotCreate { path: path.into(), cause }.into()
    }

    pub fn cannot_write(name: impl Display, cause: io::Error) -> Self {
        Self::system(format!("cannot write {name}: {cause}")).advise("check that the disk has room")
    }

    pub fn advise(self, advice: impl Display) -> Self {
        Self { advice: Some(advice.to_string()), ..self }
    }

    /// What `--format json` prints in place of a report.
    pub fn show_as_json(&self) {
        let error = serde_json::json!({"message": self.message, "help": self.advice});
        let _ = terminal::print_json(
            &serde_json::json!({"schema": 1, "passed": false, "error": error}),
        );
    }

    /// Returns the exit status.
    pub fn show(self) -> u8 {
        terminal::error(self.message);
        if let Some(advice) = self.advice {
            terminal::help(advice);
        }
        self.status
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::at(None, &error)
    }
}

impl From<InputError> for Problem {
    fn from(error: InputError) -> Self {
        Error::from(error).into()
    }
}

impl From<gateware::Error> for Problem {
    fn from(error: gateware::Error) -> Self {
        Error::from(error).into()
    }
}

//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use hamming_hil::{Error, Target, gateware};

use crate::{advice, terminal};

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
#[derive(Debug)]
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

    /// `error`, with the advice that suits the board that it came from.
    pub fn at(target: &Target, error: Error) -> Self {
        match advice::for_target(target, &error) {
            Some(advice) => Self::from(error).advise(advice),
            None => error.into(),
        }
    }

    pub fn cannot_read(path: &Path, cause: io::Error) -> Self {
        Self::input(format!("cannot read {}: {cause}", path.display())).advise("check the path")
    }

    pub fn cannot_create(path: &Path, cause: io::Error) -> Self {
        // The system's own words would name the temporary file.
        let why = match cause.kind() {
            io::ErrorKind::NotFound => "there is no such directory".into(),
            kind => kind.to_string(),
        };
        let problem = Self::input(format!("cannot create {}: {why}", path.display()));
        problem.advise("give a file in a directory that exists and that you may write to")
    }

    pub fn cannot_write(name: impl Display, cause: io::Error) -> Self {
        Self::system(format!("cannot write {name}: {cause}")).advise("check that the disk has room")
    }

    pub fn advise(self, advice: impl Display) -> Self {
        Self { advice: Some(advice.to_string()), ..self }
    }

    pub fn show(self) -> ExitCode {
        terminal::error(self.message);
        if let Some(advice) = self.advice {
            terminal::help(advice);
        }
        self.status.into()
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let problem = match error {
            Error::Input(_)
            | Error::Gateware(gateware::Error::Bitstream(_) | gateware::Error::Pins(_)) => {
                Self::input(&error)
            }
            _ => Self::system(&error),
        };
        Self { advice: advice::for_error(&error).map(String::from), ..problem }
    }
}

impl From<gateware::Error> for Problem {
    fn from(error: gateware::Error) -> Self {
        Error::from(error).into()
    }
}

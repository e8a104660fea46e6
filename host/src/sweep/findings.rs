//! What a job has to say besides its counts.

use std::fmt;

use serde::Serialize;

/// How much a finding weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// It fails the job.
    Fault,
    /// It fails only a strict job.
    Note,
}

/// Something that is wrong, or worth a look.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, such as `valid-early`. IDs stay the same in later releases.
    pub id: &'static str,
    /// Whether it fails the job.
    pub severity: Severity,
    /// One sentence.
    pub message: String,
    /// The user's file that it is about.
    pub file: Option<String>,
    /// The line of that file, from 1.
    pub line: Option<usize>,
    /// Whether the user accepts it as intended. It is then a note, and fails no job.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub allowed: bool,
    /// The clocks that show it: a row for each signal, with its name first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub timing: Vec<Vec<String>>,
    /// Whether every data word was seen to come out right in spite of it.
    #[serde(skip)]
    pub(crate) leaves_data_right: bool,
}

impl Finding {
    pub(crate) fn new(severity: Severity, id: &'static str, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            id,
            severity,
            message,
            file: None,
            line: None,
            allowed: false,
            timing: Vec::new(),
            leaves_data_right: false,
        }
    }

    /// Whether it fails a job, which may be `strict`.
    pub(crate) fn fails(&self, strict: bool) -> bool {
        !self.allowed && (strict || self.severity == Severity::Fault)
    }
}

/// The message, after its file and line.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(file), Some(line)) = (&self.file, self.line) {
            write!(f, "{file}:{line}: ")?;
        }
        f.write_str(&self.message)
    }
}

//! What a job has to say besides its counts.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use serde::Serialize;

use crate::io::output::{self, Kind};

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
    /// The statements that could be the cause, the likeliest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<Excerpt>,
    /// More sentences of this ID that have the same cause.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub symptoms: Vec<String>,
    /// Whether it has the cause of the first finding, which has the places and the fix.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub same_cause: bool,
    /// Edits after which the whole check passes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
    /// Whether every data word was seen to come out right in spite of it.
    #[serde(skip)]
    pub(crate) leaves_data_right: bool,
}

/// A part of the user's source, and what is wrong with it. Lines and characters count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Excerpt {
    /// The file, as the user gave it.
    pub file: String,
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line of its last character.
    pub end_line: usize,
    /// The column after its last character.
    pub end_column: usize,
    /// The whole lines from `line` to `end_line`.
    pub source: String,
    /// One sentence, in the user's own names.
    pub message: String,
}

/// Edits of the user's source, after which the whole check has passed on a copy.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// One for each mistake.
    pub edits: Vec<Excerpt>,
    /// All of them as a unified diff, with plain line ends.
    pub diff: String,
    /// Whether `git apply` can take it. It cannot for a file in UTF-16, or for a pipe.
    pub applies: bool,
    /// The diff in the files' own encoding and line ends.
    #[serde(skip)]
    pub(crate) bytes: Vec<u8>,
}

impl Excerpt {
    /// The bytes of [`Excerpt::source`] to underline.
    pub fn span(&self) -> Range<usize> {
        let offset = |start: usize, column: usize| {
            let before = self.source[start..].chars().take(column - 1);
            start + before.map(char::len_utf8).sum::<usize>()
        };
        offset(0, self.column)
            ..offset(self.source.rfind('\n').map_or(0, |at| at + 1), self.end_column)
    }
}

impl Fix {
    /// Writes a patch for `git apply` in the working directory. It replaces only an earlier one.
    pub fn save(&self, path: &Path) -> crate::Result<()> {
        output::save_bytes_as(path, Kind::Patch, &self.bytes)
    }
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
            places: Vec::new(),
            symptoms: Vec::new(),
            same_cause: false,
            fix: None,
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

//! Command lines that are ready to paste.

use std::fmt::Display;
use std::path::PathBuf;

use crate::Error;
use crate::error::{Choice, DutError, LinkError};

use super::Args;
use crate::cli::ui::problem::Problem;
use crate::cli::ui::terminal::shell_word;

const SHOWN_CHOICES: usize = 6;
const WITH_NO_BOARD: &str = "add --quick, which needs no board and takes seconds";

impl Args {
    /// The command as far as it names the sources.
    pub fn sources_command(&self) -> String {
        self.reading(&self.files).join(" ")
    }

    /// The command as far as it names the core, and what is asked of it.
    pub fn command(&self, choice: &Choice) -> String {
        let mut words = self.reading(choice.files.as_ref().unwrap_or(&self.files));
        words.extend(flags("--top", choice.top.as_ref().or(self.top.as_ref())));
        words.extend(flags("--encoder", choice.encoder.as_ref().or(self.encoder.as_ref())));
        words.extend(flags("--decoder", choice.decoder.as_ref().or(self.decoder.as_ref())));
        words.extend(flags("--param", &self.parameters));
        words.extend(flags("--bind", &self.binds));
        words.extend(flags("--tie", &self.ties));
        words.extend(flags("--code", self.code));
        words.extend(flags("--contract", self.contract.iter().map(|path| path.display())));
        words.extend(flags("--corrects", self.corrects));
        words.extend(flags("--allow", &self.allowed));
        words.join(" ")
    }

    fn reading(&self, files: &[PathBuf]) -> Vec<String> {
        let path = |path: &PathBuf| match path.to_string_lossy() {
            like_an_option if like_an_option.starts_with('-') => format!("./{like_an_option}"),
            path => path.into(),
        };
        let mut words = vec!["hamming-hil check".to_owned()];
        words.extend(files.iter().map(|file| shell_word(&path(file))));
        words.extend(flags("-I", self.include_directories.iter().map(path)));
        words.extend(flags("-D", &self.defines));
        words
    }

    /// Offers the other ways to read the sources, where there are any.
    pub fn problem(&self, error: Error) -> Problem {
        let choices = match &error {
            Error::Dut(DutError::Ambiguous { choices, .. } | DutError::Compile { choices, .. }) => {
                choices.clone()
            }
            _ => Vec::new(),
        };
        let has_no_board = matches!(error, Error::Link(LinkError::NoBoard));
        let mut problem = self.common.target.problem(error);
        if has_no_board {
            problem.advice = problem.advice.map(|usual| format!("{WITH_NO_BOARD}\nor {usual}"));
        }
        if choices.is_empty() {
            return problem;
        }
        let place = if self.quick { " --quick".into() } else { self.common.target.as_flags() };
        let line = |choice: &Choice| {
            let obstacle = choice.obstacle.as_ref().map(|it| format!("\n    (but {it})"));
            format!("\n  {}{place}{}", self.command(choice), obstacle.unwrap_or_default())
        };
        let lines: String = choices.iter().take(SHOWN_CHOICES).map(line).collect();
        let usual =
            problem.advice.as_ref().filter(|_| choices.iter().any(|it| it.obstacle.is_some()));
        let otherwise = usual.map(|it| format!("\nor {it}")).unwrap_or_default();
        problem.advise(format!("choose one of these; the likeliest is first:{lines}{otherwise}"))
    }
}

fn flags(flag: &str, values: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    values.into_iter().map(|value| format!("{flag} {}", shell_word(&value.to_string()))).collect()
}

//! `check --init`.

use std::path::Path;

use crate::check::Request;
use crate::io::output::save;

use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::progress;
use crate::cli::ui::terminal::{self, shell_word};

/// `command` checks the core without the adapter.
pub fn write_adapter(request: &Request, path: &Path, command: &str) -> Result<Verdict, Problem> {
    if path.exists() {
        let problem = Problem::input(format!("{} already exists", path.display()));
        return Err(problem.advise("delete it, or name another file with -o"));
    }
    save(path, &request.template(&progress::toolchain())?)?;

    let path = shell_word(&path.to_string_lossy());
    terminal::print(format!("Wrote {path}. Fill it in, then run:\n  {command} {path} --quick\n"))?;
    Ok(Verdict::Passed)
}

//! Workflow commands, with which GitHub shows each finding on its line.

use std::path::Path;

use super::excerpts;
use crate::cli::ui::problem::Problem;
use crate::cli::ui::terminal::{self, Format};
use crate::sweep::{Finding, Severity};

/// Does nothing, unless this is a step of a GitHub workflow. Beside JSON it uses standard error.
pub fn annotate(findings: &[Finding], format: Format) -> Result<(), Problem> {
    match (std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true"), format) {
        (true, Format::Text) => return terminal::print(commands(findings)),
        (true, Format::Json) => commands(findings).lines().for_each(terminal::note),
        (false, _) => {}
    }
    Ok(())
}

fn commands(findings: &[Finding]) -> String {
    let mut text = String::new();
    for finding in findings.iter().filter(|finding| !finding.same_cause && !finding.allowed) {
        let level = if finding.severity == Severity::Fault { "error" } else { "warning" };
        let title = format!("title=hamming-hil%3A {}", finding.id);
        for cause in excerpts::causes(finding) {
            let mut place = format!("file={},line={}", file(&cause.file), cause.line);
            place += &match cause.end_line == cause.line {
                true => format!(",col={},endColumn={}", cause.column, cause.end_column - 1),
                false => format!(",endLine={}", cause.end_line),
            };
            let message = escaped(&format!("{}\n{}", cause.message, finding.message));
            text += &format!("::{level} {place},{title}::{message}\n");
        }
        let place = finding.file.as_ref().zip(finding.line);
        let place = place.map(|(path, line)| format!("file={},line={line},", file(path)));
        if finding.places.is_empty() && (place.is_some() || finding.severity == Severity::Fault) {
            let (place, message) = (place.unwrap_or_default(), escaped(&finding.message));
            text += &format!("::{level} {place}{title}::{message}\n");
        }
    }
    text
}

/// GitHub wants the path from the root of the checkout, whatever the step's directory.
fn file(path: &str) -> String {
    let root =
        std::env::var_os("GITHUB_WORKSPACE").and_then(|root| Path::new(&root).canonicalize().ok());
    let inside =
        |root| Some(Path::new(path).canonicalize().ok()?.strip_prefix(root).ok()?.to_owned());
    let path =
        root.and_then(inside).map_or(path.into(), |path| path.to_string_lossy().replace('\\', "/"));
    escaped(&path).replace(':', "%3A").replace(',', "%2C")
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

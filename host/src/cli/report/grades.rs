//! What `grade` writes: a spreadsheet, the pages, and Gradescope's results.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use console::strip_ansi_codes;
use serde_json::json;

use super::html::grades::{class_page, feedback_page};
use super::{findings, mismatch};
use crate::Result;
use crate::check::grade::{Grade, GradeJob};
use crate::error::InputError;
use crate::io::output::{self, Kind};
use crate::phrase::count;

/// The output directory of a job.
pub struct Sheets {
    directory: PathBuf,
    is_for_gradescope: bool,
}

impl Sheets {
    /// Shows a directory that cannot be used before the class is marked.
    pub fn claim(directory: &Path, job: &GradeJob) -> Result<Self> {
        let feedback = directory.join("feedback");
        // It would be marked as a student.
        let parent =
            std::path::absolute(directory).ok().and_then(|it| it.parent()?.canonicalize().ok());
        if [parent, directory.canonicalize().ok()]
            .contains(&job.submissions.canonicalize().ok().or(Some(feedback.clone())))
        {
            return Err(InputError::OutputClash { path: directory.into() }.into());
        }
        std::fs::create_dir_all(&feedback)
            .map_err(|cause| InputError::CannotCreate { path: feedback, cause })?;
        for (name, kind) in [
            ("grades.csv", Kind::Grades),
            ("results.json", Kind::Grades),
            ("class.html", Kind::Html),
        ] {
            kind.may_replace(&directory.join(name))?;
        }
        Ok(Self { directory: directory.into(), is_for_gradescope: job.is_single })
    }

    pub fn save(&self, class: &[Grade]) -> Result<()> {
        let save = |name: &str, kind, text: String| {
            output::save_as(&self.directory.join(name), kind, &text)
        };
        let pages = page_names(class);
        save("grades.csv", Kind::Grades, spreadsheet(class, &pages))?;
        save("class.html", Kind::Html, class_page(class, &pages))?;
        for (grade, page) in class.iter().zip(&pages) {
            save(page, Kind::Html, feedback_page(grade))?;
        }
        let only = class.first().filter(|_| self.is_for_gradescope);
        only.map_or(Ok(()), |grade| save("results.json", Kind::Grades, gradescope(grade)))
    }
}

pub fn summary(class: &[Grade], directory: &Path) -> String {
    let mut text = String::new();
    for grade in class {
        let name = grade.submission.replace(char::is_control, " ");
        let line = format!(
            "{:>5.1}  {name:24}  {}",
            grade.score,
            first_reason(grade).replace(char::is_control, " ")
        );
        _ = writeln!(text, "{}", console::truncate_str(line.trim_end(), 140, "…"));
    }
    let count = count(class.len(), "submission");
    text + &format!(
        "\nMarked {count}. See grades.csv, class.html and feedback/ in {}.\n",
        directory.display()
    )
}

/// The first fault, or else the first problem.
pub fn first_reason(grade: &Grade) -> String {
    let fault = grade.findings.iter().find(|it| it.severity == crate::sweep::Severity::Fault);
    let reason = fault.map(|fault| &fault.message).or(grade.problems.first());
    reason.and_then(|text| text.lines().next()).unwrap_or_default().into()
}

/// A file for each student, with a name that is safe in a path and in a link.
fn page_names(class: &[Grade]) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let name = |grade: &Grade| {
        let letters = grade.submission.chars().take(60);
        let stem: String =
            letters.map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        let free =
            [stem.clone()].into_iter().chain(numbered).find(|it| taken.insert(it.to_lowercase()));
        format!("feedback/{}.html", free.unwrap_or_default())
    };
    class.iter().map(name).collect()
}

fn spreadsheet(class: &[Grade], pages: &[String]) -> String {
    let parts = class.iter().take(1).flat_map(|grade| &grade.marks);
    let parts: String = parts.map(|mark| format!("{},", cell(&mark.part))).collect();
    let mut text = format!("submission,score,{parts}reason,feedback\r\n");
    for (grade, page) in class.iter().zip(pages) {
        let marks: String = grade.marks.iter().map(|mark| format!("{},", mark.score)).collect();
        let (name, reason) = (cell(&grade.submission), cell(&first_reason(grade)));
        _ = write!(text, "{name},{},{marks}{reason},{page}\r\n", grade.score);
    }
    text
}

/// A spreadsheet runs a cell that starts like a formula, even in quotes.
fn cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = format!("{guard}{}", text.replace(char::is_control, " "));
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn gradescope(grade: &Grade) -> String {
    let failures = grade
        .failures
        .iter()
        .map(|it| format!("{}\n{}", mismatch::heading(it), mismatch::bits(it)));
    let output =
        grade.problems.iter().cloned().chain([findings::faults(&grade.findings)]).chain(failures);
    let output = strip_ansi_codes(&Vec::from_iter(output).join("\n")).into_owned();
    let tests = grade
        .marks
        .iter()
        .map(|it| json!({"name": it.part, "score": it.score, "max_score": it.max_score}));
    let tests = Vec::from_iter(tests);
    format!(
        "{:#}\n",
        json!({"score": grade.score, "tests": tests, "output": output, "output_format": "text"})
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_text() {
        assert_eq!(cell("=1+1"), "'=1+1");
        assert_eq!(cell("Li, \"Bo\"\n"), r#""Li, ""Bo"" ""#);
    }
}

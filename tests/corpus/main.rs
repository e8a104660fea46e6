//! The corpus: each row of each table in this folder is one run of `check --quick`, and one test.
//!
//! A row is `VERDICT | ARGUMENTS | ID | TEXT`. In the arguments, `@` is `tests/cores/` and `%` is
//! `examples/cores/`. The last two cells may be left out.
//!
//! | Verdict | Means | ID and text |
//! |---|---|---|
//! | `clean` | Passes `--strict` | Text in the report |
//! | `passes` | Exit 0 | Those of a note |
//! | `flagged` | Exit 0, but fails `--strict` | Those of a note |
//! | `fails` | Exit 1 | Those of the first fault |
//! | `refused` | Exit 2 | Text in the error |

#[path = "../support/mod.rs"]
mod support;

use std::fs;

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;
use support::cli::hil;
use support::repository;

struct Case {
    verdict: String,
    arguments: String,
    id: String,
    text: String,
}

impl Case {
    fn parse(row: &str) -> Self {
        let mut cells = row.splitn(4, '|').map(|cell| cell.trim().to_owned());
        let mut next = || cells.next().unwrap_or_default();
        Self { verdict: next(), arguments: next(), id: next(), text: next() }
    }

    fn report(&self, options: &str, status: i32) -> Value {
        let arguments = self.arguments.replace('%', "examples/cores/").replace('@', "tests/cores/");
        hil(&format!("check --quick --format json {arguments} {options}")).exits(status).json()
    }

    fn describes(&self, finding: &Value) -> bool {
        finding["id"] == *self.id && finding["message"].as_str().unwrap().contains(&self.text)
    }

    fn run(&self) {
        let report = match &*self.verdict {
            "clean" => self.report("--strict", 0),
            "passes" => self.report("", 0),
            "flagged" => {
                self.report("--strict", 1);
                self.report("", 0)
            }
            "fails" => self.report("", 1),
            "refused" => self.report("", 2),
            other => panic!("`{other}` is no verdict"),
        };
        let mut findings = report["findings"].as_array().into_iter().flatten();
        let holds = match &*self.verdict {
            "fails" => findings
                .find(|finding| finding["severity"] == "fault")
                .map_or(self.id.is_empty(), |first| self.describes(first)),
            _ if self.id.is_empty() => report.to_string().contains(&self.text),
            _ => findings.any(|finding| self.describes(finding)),
        };
        assert!(holds, "no [{}] {:?} in {:#}", self.id, self.text, report["findings"]);
    }
}

fn main() {
    let mut trials = Vec::new();
    for entry in fs::read_dir(repository("tests/corpus")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "txt") {
            continue;
        }
        let table = path.file_stem().unwrap().to_string_lossy().into_owned();
        let rows = fs::read_to_string(&path).unwrap();
        for row in rows.lines().filter(|row| !row.is_empty() && !row.starts_with('#')) {
            let case = Case::parse(row);
            trials.push(Trial::test(format!("{table}: {}", case.arguments), move || {
                case.run();
                Ok(())
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

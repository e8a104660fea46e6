//! `check`, on cores of every shape and with every fault.

mod adapters;
mod all_time;
mod boards;
mod contracts;
mod faults;
mod files;
mod fixes;
mod forms;
mod library;
mod options;
mod pitfalls;
mod shapes;
mod testbench;
mod time;
mod vhdl;

use serde_json::Value;

use crate::support::cli::{Hil, hil};

/// `check` with `words`, in which `%` is `examples/cores/` and `@` is `tests/cores/`.
fn check(words: &str) -> Hil {
    hil(&format!("check {}", words.replace('%', "examples/cores/").replace('@', "tests/cores/")))
}

/// The JSON report of `check --quick`.
#[track_caller]
fn quick(words: &str, status: i32) -> Value {
    let report = check(&format!("--quick --format json {words}")).exits(status).json();
    assert_eq!(report["passed"], status == 0);
    report
}

/// The IDs of a report's findings of one severity.
fn ids<'a>(report: &'a Value, severity: &str) -> Vec<&'a str> {
    let findings = report["findings"].as_array().unwrap().iter();
    findings.filter(|it| it["severity"] == severity).map(|it| it["id"].as_str().unwrap()).collect()
}

/// Asserts that `words` fails, first of all with `id` and `cause`.
#[track_caller]
fn is_caught(words: &str, id: &str, cause: &str) -> Value {
    let report = quick(words, 1);
    assert_eq!(ids(&report, "fault")[0], id, "{words}");
    assert!(report["diagnosis"][0].as_str().unwrap().contains(cause), "{}", report["diagnosis"]);
    report
}

/// The data and the error of the smallest failure.
fn first_failure(report: &Value) -> [&Value; 2] {
    ["data", "error"].map(|key| &report["results"][0]["failures"][0][key])
}

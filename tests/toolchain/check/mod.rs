//! `check`, on cores of every shape and with every fault.

mod adapters;
mod boards;
mod faults;
mod files;
mod pitfalls;
mod shapes;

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

/// The data and the error of the smallest failure.
fn first_failure(report: &Value) -> [&Value; 2] {
    ["data", "error"].map(|key| &report["results"][0]["failures"][0][key])
}

//! The library's folders are layers: each uses only those below it.

use std::fs;
use std::path::Path;

use regex_lite::Regex;

use crate::support::repository;

/// From the bottom up. `compat` is beside them all, and `check` re-exports what it keeps.
const LAYERS: [&str; 16] = [
    "phrase",
    "threads",
    "error",
    "io",
    "code",
    "generate",
    "job",
    "board",
    "design",
    "gates",
    "proof",
    "sweep",
    "coprocessor",
    "check",
    "layout",
    "cli",
];

/// What the crate's root re-exports, by layer.
const AT_THE_ROOT: [(&str, &str); 3] = [
    ("job", "Session|Progress|Verdict"),
    ("board", "Board|BoardKind|Options|Target"),
    ("code", "Code|Decoded|Status|Word"),
];

fn uses(code: &str, layer: &str) -> bool {
    let names =
        AT_THE_ROOT.iter().find(|(owner, _)| *owner == layer).map_or(layer, |(_, names)| names);
    let path = Regex::new(&format!(r"crate::(\{{([^;]*[ ,])?)?({layer}|{names})\b")).unwrap();
    path.is_match(code)
}

#[test]
fn a_name_from_the_root_counts_as_a_use() {
    assert!(
        uses("use crate::{Error, Session};", "job") && uses("use crate::job::Progress;", "job")
    );
    assert!(!uses("use crate::{Error, SweepOptions};", "board"));
}

fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code_in(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn no_layer_uses_one_above_it() {
    let mut upward = Vec::new();
    for (index, layer) in LAYERS.iter().enumerate() {
        let folder = repository(&format!("host/src/{layer}"));
        let code = code_in(&if folder.exists() { folder } else { folder.with_extension("rs") });
        let used = LAYERS[index + 1..].iter().filter(|it| uses(&code, it));
        upward.extend(used.map(|above| format!("{layer} uses {above}")));
    }
    assert_eq!(upward, [""; 0]);
}

//! The library's folders are layers: each uses only those below it.

use std::fs;
use std::path::Path;

use crate::support::repository;

/// From the bottom up. `compat` is beside them all, and `check` re-exports what it keeps.
const LAYERS: [&str; 16] = [
    "phrase",
    "threads",
    "error",
    "io",
    "code",
    "generate",
    "board",
    "job",
    "design",
    "gates",
    "proof",
    "sweep",
    "coprocessor",
    "check",
    "layout",
    "cli",
];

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
        let used = LAYERS[index + 1..].iter().filter(|it| code.contains(&format!("crate::{it}::")));
        upward.extend(used.map(|above| format!("{layer} uses {above}")));
    }
    assert_eq!(upward, [""; 0]);
}

//! The RTL, constraints, flow scripts and proofs that this crate carries.

use std::collections::BTreeMap;

use include_dir::{Dir, include_dir};

/// Text files by relative path, with `/` between the parts.
pub type Files = BTreeMap<String, String>;

static DIRECTORIES: [(&str, Dir<'_>); 4] = [
    ("rtl", include_dir!("$CARGO_MANIFEST_DIR/rtl")),
    ("constraints", include_dir!("$CARGO_MANIFEST_DIR/constraints")),
    ("flow", include_dir!("$CARGO_MANIFEST_DIR/flow")),
    ("formal", include_dir!("$CARGO_MANIFEST_DIR/formal")),
];

/// The embedded files whose paths start with one of `prefixes`, such as `rtl/ecc/`.
pub fn select(prefixes: &[&str]) -> Files {
    let mut files = Files::new();
    let mut pending: Vec<_> = DIRECTORIES.iter().map(|(root, tree)| (root, tree)).collect();
    while let Some((root, directory)) = pending.pop() {
        pending.extend(directory.dirs().map(|child| (root, child)));
        for file in directory.files() {
            let path = format!("{root}/{}", file.path().display()).replace('\\', "/");
            if prefixes.iter().any(|prefix| path.starts_with(prefix)) {
                files.extend(file.contents_utf8().map(|text| (path, text.to_owned())));
            }
        }
    }
    files
}

/// The SystemVerilog files among `files`, packages first, as both yosys and Verilator need them.
pub fn reading_order(files: &Files) -> Vec<&str> {
    let mut paths: Vec<_> =
        files.keys().map(String::as_str).filter(|p| p.ends_with(".sv")).collect();
    paths.sort_by_key(|path| !path.ends_with("_pkg.sv"));
    paths
}

/// The yosys command that reads the SystemVerilog and the RTLIL among `files`.
pub fn read_commands(files: &Files) -> String {
    let mut script = format!("read_verilog -sv -defer {}\n", reading_order(files).join(" "));
    for path in files.keys().filter(|path| path.ends_with(".il")) {
        script += &format!("read_rtlil {path}\n");
    }
    script
}

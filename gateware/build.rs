//! `include_dir!` cannot tell Cargo what it read.

fn main() {
    for directory in ["rtl", "constraints", "flow", "formal"] {
        println!("cargo::rerun-if-changed={directory}");
    }
}

//! The manual pages.

use std::fs;

use crate::support::cli::hil;

#[test]
fn each_command_has_a_page_with_its_options() {
    let directory = tempfile::tempdir().unwrap();
    hil("man -o").arg(directory.path().join("man1")).exits(0);
    let page = |name| fs::read_to_string(directory.path().join("man1").join(name)).unwrap();
    assert!(page("hamming-hil.1").contains(r"hamming\-hil\-check(1)"));
    assert!(page("hamming-hil-check.1").contains(r"\-\-bind"));
}

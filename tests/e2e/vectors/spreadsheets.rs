//! Spreadsheets: what their reader sees on the screen is what is run.

use serde_json::json;

use crate::support::cli::{Hil, hil};

fn vectors(name: &str) -> Hil {
    hil(&format!("vectors --virtual --code hamming-7-4 tests/fixtures/tables/{name}"))
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    for name in ["merged.xlsx", "merged.xls", "merged.ods"] {
        let report = vectors(name).arg("--format=json").exits(1).json();
        assert_eq!(report["mismatched_lines"], json!([3, 4, 5, 6, 7, 8]), "{name}");
    }
}

#[test]
fn a_hidden_sheet_is_left_out_and_named() {
    vectors("hidden-sheet.xlsx").exits(0).prints("16 vectors").prints("the hidden sheet `old`");
    vectors("hidden-sheet.xlsx").arg("--strict").exits(2).says("the hidden sheet `old`");
    vectors("merged.ods").exits(1).prints("7 vectors").prints("the hidden sheet `Old & wrong`");
}

#[test]
fn a_place_is_a_sheet_and_a_cell() {
    vectors("merged.ods").exits(1).prints("sheet `Lab`, cell B3: hamming-7-4 decoder");
    vectors("slip.xlsx").exits(2).says("sheet `Second`, cell D4 (codeword): `00110O1`");
}

/// With room for every cell up to these, the first takes 2 GB and the second 500 GB.
#[test]
fn a_stray_cell_is_left_out_and_named() {
    vectors("stray-cell.xlsx").exits(0).prints("Not checked: cell ZZ100000 of sheet `S0`");
    vectors("merged.ods").exits(1).prints("cell XFD1048009");
}

#[test]
fn a_matrix_may_be_in_a_spreadsheet() {
    let report =
        hil("codes --format json --code tests/fixtures/tables/matrix.xlsx").exits(0).json();
    assert_eq!(report["codes"][0]["generator"], json!(["0xb", "0x16", "0x27", "0x45"]));
}

//! Tables as people really keep them. Each is run or refused, and none is misread in silence.

use std::fs;

use serde_json::{Value, json};

use crate::support::cli::{Hil, hil};
use crate::support::repository;

fn vectors(words: &str) -> Hil {
    hil(&format!(
        "vectors --virtual --code hamming-7-4 {}",
        words.replace('@', "tests/fixtures/tables/")
    ))
}

fn report(words: &str, status: i32) -> Value {
    vectors(&format!("--format json {words}")).exits(status).json()
}

const WHOLE: [&str; 7] = [
    "bits-with-a-bar.txt",
    "column-per-bit.csv",
    "monitor.txt",
    "monitor-finish.txt",
    "pdf.txt",
    "side-by-side.md",
    "table.xlsx",
];

#[test]
fn each_layout_gives_all_sixteen_words() {
    for name in WHOLE {
        let result = &report(&format!("@{name}"), 0)["results"][0];
        assert_eq!(
            (&result["encoded"], &result["exhaustive"]),
            (&json!(16), &json!(true)),
            "{name}"
        );
    }
    assert_eq!(report("@error-mask.csv", 0)["results"][0]["decoded"], 3);
}

#[test]
fn no_changed_digit_of_a_text_passes_in_silence() {
    let directory = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for name in &WHOLE[..6] {
        let text = fs::read(repository(&format!("tests/fixtures/tables/{name}"))).unwrap();
        // The last digit of a line that has a whole codeword.
        let is_row = |line: &[u8]| line.iter().filter(|it| b"01".contains(it)).count() >= 11;
        let mut lines: Vec<_> =
            text.split_inclusive(|it| *it == b'\n').map(<[u8]>::to_vec).collect();
        let rows: Vec<_> = (0..lines.len()).filter(|&it| is_row(&lines[it])).collect();
        let row = &mut lines[random.choice(rows).unwrap()];
        *row.iter_mut().rfind(|it| b"01".contains(it)).unwrap() ^= 1;
        fs::write(directory.path().join(name), lines.concat()).unwrap();
        vectors("").arg(directory.path().join(name)).exits(1);
    }
}

#[test]
fn a_wrong_value_is_not_hidden_by_a_comment_mark_or_a_name() {
    assert_eq!(report("@hash-row.csv", 1)["mismatched_lines"], json!([2]));
    assert_eq!(report("@other-names.csv", 1)["results"][0]["mismatches"], 16);
}

#[test]
fn what_is_skipped_is_in_every_report_and_a_strict_run_refuses_it() {
    let junit = tempfile::NamedTempFile::new().unwrap();
    vectors("@pdf.txt --junit").arg(junit.path()).exits(0).prints("Not checked: line 1, line 11.");
    assert!(fs::read_to_string(&junit).unwrap().contains("line 11"));
    assert_eq!(report("@pdf.txt", 0)["unchecked"], json!(["line 1", "line 11"]));
    vectors("@pdf.txt --strict").exits(2);
}

#[test]
fn any_other_layout_is_named_by_the_user() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "0000111 a 0001\n1010101 b 1011\n").unwrap();
    vectors("").arg(file.path()).exits(2).says("--columns");
    vectors("--columns codeword,-,data").arg(file.path()).exits(0).prints("2 vectors");
}

#[test]
fn a_format_that_cannot_be_written_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    hil("vectors --code hamming-7-4 --write").arg(directory.path().join("table.xlsx")).exits(2);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
}

#[test]
fn every_skipped_line_is_counted() {
    let table = "0001 0000111\n".to_owned() + &"// 0010 0011001\n".repeat(500);
    vectors("-").stdin(table.clone()).exits(0).prints("line 9 and 492 more.");
    vectors("- --strict").stdin(table).exits(2).says("line 9 and 492 more would go unchecked");
}

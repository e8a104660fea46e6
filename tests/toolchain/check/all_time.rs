//! What becomes of a proof over time. The verdicts on cores are in `tests/corpus/all_time.txt`.

use super::{check, quick};
use crate::support::waves;

const STREAM: &str = "@all_time/encoder.v @all_time/stream.v";

#[test]
fn a_proof_with_no_time_claims_nothing_and_fails_nothing() {
    let report =
        quick(&format!("{STREAM} --param K=4 --param N=8 --strict --proof-timeout 0.001"), 0);
    let remarks = report["remarks"].to_string();
    quick(&format!("{STREAM} --param K=4 --param N=8 --require-proof --proof-timeout 0.001"), 1);
    quick(&format!("{STREAM} --param K=4 --param N=8 --require-proof"), 0);
    assert!(
        remarks.contains("did not finish") && !remarks.contains("is proved for all time"),
        "{remarks}"
    );
}

#[test]
fn only_the_proof_finds_one_value_in_a_stall_and_its_run_is_traced() {
    quick(&format!("{STREAM} --param FAULT=2 --no-proof"), 0);
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("run.vcd");
    let faulty = check(&format!("--quick {STREAM} --param FAULT=2 --trace")).arg(&path);
    faulty.exits(1).prints("the proof over time found a failing run").prints("deadbeef");
    let rare = format!("{:b}", 0xdead_beef_u32);
    assert!(waves::read(&path).values().any(|values| values.contains(&rare)));
}

/// The run takes several requests.
#[test]
fn a_long_failing_run_is_repeated_whole_on_the_bitstream() {
    let words = format!("--virtual {STREAM} --param K=4 --param N=8 --param FAULT=1");
    let output = check(&words).exits(1).prints("word 4096").stdout();
    let (before, _) = output.split_once(" failing clocks were repeated on the board").unwrap();
    assert!(before.rsplit(' ').next().unwrap().parse::<u32>().unwrap() > 4096);
}

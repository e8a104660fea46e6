//! The whole flow: place and route, the bitstream, and the virtual board that decodes it.

use super::{check, first_failure};

#[test]
fn a_clocked_core_passes_on_the_bitstream() {
    let directory = tempfile::tempdir().unwrap();
    let trace = directory.path().join("check.vcd");
    let report =
        check("--virtual --format json @sound/pipelined.v --trace").arg(&trace).exits(0).json();
    assert_eq!(
        (&report["board"]["kind"], &report["results"][0]["vectors"]),
        (&"virtual".into(), &144.into())
    );
    assert!(std::fs::read_to_string(trace).unwrap().contains("$scope module decoder"));
}

#[test]
fn a_39_32_core_that_fails_for_one_word_is_caught_and_replayed() {
    let report = check("--virtual --format json @faulty/one_word.sv %secded.sv").exits(1).json();
    assert_eq!(report["board"]["kind"], "virtual");
    assert_eq!(first_failure(&report)[0], "0xdeadbeef");
    assert_eq!(report["results"][0]["failures"][0]["got"]["data"], "0xdeadbeee");
}

#[test]
fn a_pipelined_core_takes_a_word_at_every_clock_on_the_chip() {
    check("--on-chip --virtual @sound/pipelined.v").exits(0).prints("4 lanes").prints("exhaustive");
}

#[test]
fn a_failure_on_the_chip_is_explained() {
    check("--on-chip --virtual %encoder.v %broken_decoder.v")
        .exits(1)
        .prints("an error in bit 6 is never corrected")
        .prints("FAILED on a virtual board");
}

#[test]
fn a_missing_board_is_reported_before_the_build() {
    let ran = check("@sound/ranges.v --port /dev/no-such-port").exits(3).says("there is no port");
    assert!(!ran.stderr().contains("synthesising"));
}

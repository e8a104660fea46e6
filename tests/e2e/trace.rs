//! `--trace`, read back by another crate than the one that writes it.

use crate::support::cli::hil;
use crate::support::waves;

#[test]
fn a_sweep_has_one_step_for_each_vector() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("sweep.vcd");
    hil("sweep --virtual --code hamming-7-4 --trace").arg(&path).exits(0);

    let waves = waves::read(&path);
    assert_eq!(waves["hamming_hil.mismatch"], ["0"; 144]);
    let at =
        |step: usize, name: &str| waves[&format!("hamming_hil.hamming_7_4_{name}")][step].clone();
    assert_eq!([at(0xb, "encoder.data"), at(0xb, "encoder.codeword")], ["1011", "1010101"]);

    // After the 16 encodings: data 0xb, with bit 4 flipped.
    let decoder = ["received", "data", "syndrome", "expected_syndrome", "status", "corrected"]
        .map(|name| at(16 + 0xb * 8 + 5, &format!("decoder.{name}")));
    assert_eq!(decoder, ["1000101", "1011", "101", "101", "01", "1010101"]);
}

#[test]
fn an_output_that_may_be_anything_is_expected_as_x() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("stream.vcd");
    hil("sweep --virtual --lab stream --shard 1/24 --trace").arg(&path).exits(0);

    let waves = waves::read(&path);
    assert_eq!(waves["hamming_hil.stream.o_valid"][..2], ["0", "1"]);
    assert_eq!(waves["hamming_hil.stream.expected_o_data"][0], "xxxxxxxx");
}

//! `encode`, `decode`, `correct` and `noise` on pipes and on single words.

use hamming_hil::Code;
use serde_json::json;

use super::{HEADER_BYTES, container, flipped};
use crate::support::cli::{hil, serve_pty};

const TEXT: &[u8] = b"The purpose of computing is insight, not numbers.\n";

#[test]
fn a_text_is_damaged_and_restored_in_a_pipeline() {
    let stored = hil("encode --virtual").stdin(TEXT).exits(0);
    let stored = stored.says("encoded 7 secded-72-64 words on a virtual board").0.stdout;
    let noisy = hil("noise --rate 0.005 --seed 1").stdin(&stored[..]).exits(0).0.stdout;
    assert_ne!(noisy, stored);

    let decoded = hil("decode --virtual").stdin(&noisy[..]).exits(0);
    assert_eq!(decoded.says("5 clean, 2 corrected, 0 uncorrectable").0.stdout, TEXT);
    assert_eq!(hil("correct --virtual - -o -").stdin(noisy).exits(0).0.stdout, stored);
}

#[test]
fn a_board_behind_a_serial_port_does_the_work() {
    let directory = tempfile::tempdir().unwrap();
    let (_server, port) = serve_pty(directory.path());
    let ran = hil("encode --code secded-13-8 --port").arg(&port).stdin(TEXT).exits(0).says(&port);
    assert_eq!(ran.0.stdout, container(Code::Secded13_8, TEXT));
}

#[test]
fn software_is_never_a_silent_fallback() {
    hil("encode --port tests/no-such-port").exits(3).says("--software");
    hil("encode --software --virtual").exits(2);
    let ran = hil("encode --software").env("HAMMING_HIL_PORT", "tests/no-such-port").exits(0);
    ran.says("in software");
}

#[test]
fn single_words_are_reported_as_a_table_or_as_json() {
    for engine in ["--virtual", "--software"] {
        let run = |words: &str| hil(&format!("{words} {engine} --code hamming-7-4")).exits(0);
        let encoded = run("encode --word 0b1011 --word 1 --format json").json();
        let words =
            json!([{"data": "0xb", "codeword": "0x55"}, {"data": "0x1", "codeword": "0x7"}]);
        assert_eq!((&encoded["schema"], &encoded["words"]), (&json!(1), &words));

        let word = json!({
            "received": "0x45", "corrected": "0x55", "data": "0xb", "syndrome": "0x5",
            "status": "corrected",
        });
        assert_eq!(run("decode --word 0x45 --format json").json()["words"], json!([word]));
        run("correct --word 0x45 0x55")
            .prints("1000101 0x45  1010101 0x55  1011 0xb  101 0x5   corrected")
            .says("1 clean, 1 corrected, 0 uncorrectable");
    }
    hil("decode --software --word 3").exits(1).prints("uncorrectable");
}

#[test]
fn bad_arguments_are_refused_before_any_board_is_sought() {
    hil("encode --code hamming-7-4 --word 16").exits(2).says("0x10 has 5 bits");
    hil("decode --code hamming-7-4 --word 0x80").exits(2).says("0x80 has 8 bits");
    hil("encode --word 0x10000000000000000").exits(2).says("65 bits");
    hil("encode --word eleven").exits(2).says("is not a word");
    hil("encode tests/no-such-file").exits(2).says("cannot read tests/no-such-file");
    hil("encode tests").exits(2).says("is a directory");
    hil("encode -o tests/no/such/file").exits(2).says("cannot create");
    for rate in ["1.5", "-0.1", "nan"] {
        hil("noise --rate").arg(rate).exits(2).says("from 0 to 1");
    }
}

#[test]
fn raw_words_take_whole_bytes_low_end_first() {
    let raw = |words: &str, input: &[u8]| hil(&format!("{words} --raw --virtual")).stdin(input);
    assert_eq!(raw("encode --code hamming-7-4", &[0xb1]).exits(0).0.stdout, [0x07, 0x55]);
    assert_eq!(raw("decode --code hamming-12-8", &[0x88, 0xf8]).exits(0).0.stdout, [0x80]);
    assert_eq!(raw("correct --code hamming-7-4", &[0xc5]).exits(0).0.stdout, [0x55]);
    raw("decode --code hamming-7-4", &[0x55]).exits(1).says("cut off at byte 1");
    let padded = raw("encode", b"abc").exits(0).says("filled with 5 zero bytes");
    assert_eq!(raw("decode", &padded.0.stdout).exits(0).0.stdout, b"abc\0\0\0\0\0");
}

#[test]
fn damage_is_exit_1_and_another_kind_of_file_is_exit_2() {
    let stored = container(Code::Secded72_64, TEXT);
    let decode = |input: &[u8]| hil("decode --software").stdin(input);
    decode(&flipped(&stored, HEADER_BYTES + 9, 0b11))
        .exits(1)
        .says("6 clean, 0 corrected, 1 uncorrectable")
        .says("at byte 45 (byte 8 of the data)")
        .says("--salvage");
    decode(&flipped(&stored, HEADER_BYTES, 0b1011)).exits(1).says("checksum");
    decode(&stored[..100]).exits(1).says("cut off at byte 100");
    decode(TEXT).exits(2).says("not a hamming-hil container").says("--raw");
    decode(&stored).arg("--code=secded-8-4").exits(2).says("is in secded-72-64");
    let ran = decode(&[0b11; 40]).arg("--raw").arg("--code=secded-8-4").exits(1);
    ran.says("and 30 more uncorrectable words");
}

//! An output replaces nothing of another kind, and exposes nothing.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::support::cli::{Hil, hil};

#[test]
fn a_source_file_is_not_taken_for_an_output() {
    let directory = tempfile::tempdir().unwrap();
    let source = directory.path().join("decoder.v");
    fs::write(&source, "module decoder; endmodule").unwrap();
    for words in [
        "check --quick examples/cores/encoder.v --junit",
        "check --quick examples/cores/encoder.v --trace",
        "sweep --virtual --junit",
        "sweep --virtual --record",
        "vectors --code hamming-7-4 --write",
        "encode --software LICENSE -o",
        "noise --rate 0.1 LICENSE -o",
        "bitstream -o",
    ] {
        hil(words).arg(&source).exits(2).says(".v");
        assert_eq!(fs::read(&source).unwrap(), b"module decoder; endmodule", "{words}");
    }
}

#[test]
fn a_users_work_is_replaced_only_by_force() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name| directory.path().join(name);
    hil("encode --software LICENSE -o").arg(path("text.hil")).exits(0);
    let decode = || hil("decode --software").arg(path("text.hil")).arg("-o").arg(path("a.v"));
    let write = || hil("vectors --code hamming-7-4 --radix 10 --write").arg(path("lab.csv"));
    let generate = || hil("generate --code hamming-7-4 -o").arg(directory.path());
    let commands: [(&dyn Fn() -> Hil, _); 3] =
        [(&decode, "a.v"), (&write, "lab.csv"), (&generate, "hamming_7_4_decoder.sv")];
    for (command, name) in commands {
        command().exits(0);
        command().exits(0);
        let written = fs::read_to_string(path(name)).unwrap();
        let edited = format!("// mine\n{written}");
        fs::write(path(name), &edited).unwrap();
        command().exits(2).says("would be lost").says("--force");
        assert_eq!(fs::read_to_string(path(name)).unwrap(), edited);
        command().arg("--force").exits(0);
        assert_eq!(fs::read_to_string(path(name)).unwrap(), written);
    }
    generate().arg("--stages=2").exits(0);
}

#[test]
fn the_file_of_a_code_is_no_output() {
    let directory = tempfile::tempdir().unwrap();
    let code = directory.path().join("code");
    let text = r#"{"n": 7, "generator": [7, 25, 42, 75]}"#;
    fs::write(&code, text).unwrap();
    for words in [
        "check --quick examples/cores/encoder.v --save-code",
        "encode --software LICENSE --force -o",
        "decode --software LICENSE -o",
        "vectors --force --write",
    ] {
        hil(words).arg(&code).arg("--code").arg(&code).exits(2).says("also an input");
        assert_eq!(fs::read_to_string(&code).unwrap(), text, "{words}");
    }
}

#[test]
fn a_byte_order_mark_does_not_hide_what_a_file_is() {
    let directory = tempfile::tempdir().unwrap();
    let text = "\u{feff}<?xml version=\"1.0\"?><html>Mine</html>";
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()] {
        for (option, name) in [("--html", "mine.html"), ("--junit", "mine.xml")] {
            let path = directory.path().join(name);
            fs::write(&path, &bytes).unwrap();
            hil("sweep --virtual").arg(option).arg(&path).exits(2).says("would be lost");
            assert_eq!(fs::read(&path).unwrap(), bytes);
        }
    }
}

#[test]
fn a_secret_stays_one() {
    let directory = tempfile::tempdir().unwrap();
    let [secret, stored] = ["secret", "secret.hil"].map(|name| directory.path().join(name));
    fs::write(&secret, "word").unwrap();
    fs::set_permissions(&secret, Permissions::from_mode(0o600)).unwrap();
    // Only root may give a file away. For anyone else the owner is the same in any case.
    let _ = std::os::unix::fs::chown(&secret, Some(1234), None);
    let owner = fs::metadata(&secret).unwrap().uid();
    for output in [&stored, &secret] {
        hil("encode --software").arg(&secret).arg("-o").arg(output).exits(0);
        assert_eq!(fs::metadata(output).unwrap().mode() & 0o777, 0o600);
    }
    assert_eq!(fs::metadata(&secret).unwrap().uid(), owner);
}

#[test]
fn a_word_of_zeros_and_ones_is_binary() {
    for word in ["0010", "010", "0b10", "4'b0010", "4'h2", "2"] {
        hil("encode --software --code hamming-7-4 --word").arg(word).exits(0).prints("0x19");
    }
    hil("decode --software --code hamming-7-4 --word 0000111").exits(0).prints("clean");
}

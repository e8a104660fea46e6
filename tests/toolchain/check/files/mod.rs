//! Files as people save them, and arguments as they mistype them.

mod confinement;
mod lists;
mod projects;
mod verilog;

use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use tempfile::TempDir;

use super::{check, ids, quick};
use crate::support::cli::{Hil, hil};
use crate::support::repository;

const ENCODER: &str = "module enc (input [3:0] m, output [6:0] w);
  assign w = {^(m & 4'he), ^(m & 4'hd), ^(m & 4'hb), m};
endmodule
";
/// It is sound if `TOP` is 7.
const DECODER: &str = "module dec (input [6:0] w, output [3:0] m);
  wire [2:0] s = {^(w & 7'h4e), ^(w & 7'h2d), ^(w & 7'h1b)};
  assign m = w[3:0] ^ {s == TOP, s == 6, s == 5, s == 3};
endmodule
";

/// A decoder that is sound if `top_syndrome` comes to 7.
fn decoder(top_syndrome: &str) -> String {
    DECODER.replace("TOP", top_syndrome)
}

/// A user's directory.
struct Project(TempDir);

impl Project {
    fn of(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// `check --quick` with `words`, in the directory.
    fn check(&self, words: &str) -> Hil {
        let mut hil = hil(&format!("check --quick {words}"));
        hil.command.current_dir(self.0.path());
        hil
    }

    #[track_caller]
    fn report(&self, words: &str, status: i32) -> Value {
        self.check(&format!("--format json {words}")).exits(status).json()
    }
}

#[test]
fn however_a_file_is_saved_the_result_is_the_same() {
    let clean = quick("%encoder.v %broken_decoder.v", 1);
    let text = fs::read_to_string(repository("examples/cores/broken_decoder.v")).unwrap();
    let windows = format!("// Se\u{f1}al\n{text}").replace('\n', "\r\n");
    let saved: [Vec<u8>; 3] = [
        format!("\u{feff}{windows}").into(),
        windows.chars().map(|c| c as u8).collect(),
        format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("lab 3; \"d\u{e9}codeur\" $HOME #1.v");
    for bytes in saved {
        fs::write(&path, bytes).unwrap();
        let report = check("--quick --format json")
            .arg(&path)
            .arg("examples/cores/encoder.v")
            .exits(1)
            .json();
        for key in ["results", "binding", "code", "diagnosis"] {
            assert_eq!(report[key], clean[key]);
        }
    }
}

#[test]
fn an_included_module_may_also_be_given_and_a_missing_include_has_advice() {
    let directory = tempfile::tempdir().unwrap();
    let bench = directory.path().join("bench.v");
    fs::write(&bench, "`include \"encoder.v\"\n`include \"decoder.v\"\nmodule bench; endmodule\n")
        .unwrap();
    check("--quick %decoder.v").arg(&bench).exits(0);
    check("--quick -I examples/cores").arg(&bench).exits(0);
    check("--quick").arg(&bench).exits(2).says("bench.v:1: ").says("with -I");
    check("--quick @sound/ranges.v").arg(&bench).exits(0);
}

#[test]
fn an_empty_file_is_named_when_a_module_is_missing() {
    let empty = tempfile::NamedTempFile::new().unwrap();
    check("--quick %encoder.v").arg(empty.path()).exits(2).says("is empty");
    check("--quick %encoder.v %decoder.v").arg(empty.path()).exits(0);
}

#[test]
fn bad_arguments_name_their_cause() {
    let refusals = [
        ("missing.v", "cannot read missing.v"),
        ("gateware/images/bridge.fs.gz", "is not text"),
        ("LICENSE", "no module with ports"),
        ("core.vhd", "cannot read core.vhd"),
        (
            "@faulty/latch.v @faulty/loop.v --decoder dec",
            "`dec` is defined at tests/cores/faulty/latch.v:2 and at",
        ),
        ("%secded.sv --encoder enc", "there are `secded_decoder` and `secded_encoder`"),
        ("%secded.sv --param WIDTH=8", "`WIDTH` is not a parameter"),
        ("%secded.sv --param K=8;stat", "is not NAME=VALUE"),
        ("%encoder.v %decoder.v --only 0,3", "promises nothing for the error 0x3"),
        ("%encoder.v %decoder.v --junit %encoder.v", "is also an input"),
    ];
    for (words, cause) in refusals {
        check(&format!("--quick {words}")).exits(2).says(cause);
    }
}

#[test]
fn a_source_may_come_through_a_pipe() {
    let decoder = fs::read(repository("examples/cores/broken_decoder.v")).unwrap();
    check("--quick %encoder.v /dev/stdin")
        .stdin(decoder)
        .exits(1)
        .prints("bit 6 is never corrected");
}

//! Contract files, the test plan, and what must not change a verdict.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use tempfile::TempDir;

use super::{check, is_caught, quick};
use crate::support::cli::hil;
use crate::support::repository;

fn saved(words: &str) -> (TempDir, PathBuf) {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("core.toml");
    quick(&format!("{words} --save-contract {}", path.display()), 0);
    (directory, path)
}

#[test]
fn a_saved_contract_gives_the_same_plan() {
    for (files, options) in [
        ("%secded.sv", "--param K=8"),
        ("@labs/panel.v", ""),
        ("@projects/three_stage_decoder.sv", ""),
        ("@shapes/serial_pair.v", ""),
        ("@styles/pipeline.sv", ""),
    ] {
        let (_directory, path) = saved(&format!("{files} {options}"));
        let held = quick(&format!("{files} --contract {}", path.display()), 0);
        assert_eq!(held["plan"], quick(&format!("{files} {options}"), 0)["plan"], "{files}");
    }
}

#[test]
fn a_missing_port_is_a_fault_and_a_bad_line_is_named() {
    let (directory, path) = saved("%encoder.v %decoder.v");
    let text = fs::read_to_string(repository("examples/cores/decoder.v")).unwrap();
    let decoder = directory.path().join("decoder.v");
    fs::write(&decoder, text.replace("error", "oops")).unwrap();
    let words = format!("%encoder.v {} --contract {}", decoder.display(), path.display());
    is_caught(&words, "missing-port", "`decoder` has no output `error`");

    fs::write(
        &path,
        fs::read_to_string(&path).unwrap().replace("format = 1", "format = 1\nalow = []"),
    )
    .unwrap();
    check(&format!("--quick {words}")).exits(2).says("line 4: unknown field `alow`");
}

#[test]
fn a_sample_is_no_proof() {
    let sampled = "%secded.sv --param K=128 --proof-timeout 0.001";
    assert_eq!(quick(sampled, 0)["conclusion"], "bounded");
    quick(&format!("{sampled} --require-proof"), 1);
    assert_eq!(quick("%secded.sv --param K=16 --require-proof", 0)["conclusion"], "passed");
}

#[test]
fn the_profile_of_a_decoder_is_that_of_its_code() {
    let report = quick("%secded.sv --param K=4 --profile", 0);
    let code = hil("codes --profile --format json --code secded-8-4").exits(0).json();
    // The later rows are of neighbouring bits, and this core has its bits in another order.
    (0..4).for_each(|row| assert_eq!(report["profile"][row], code["profile"][row]));

    // This decoder calls every odd syndrome a single error, though some name no bit.
    let triples = &quick("%secded.sv --param K=16 --profile", 0)["profile"][2];
    assert_eq!((&triples["patterns"], &triples["detected"]), (&1540.into(), &0.into()));
}

#[test]
fn order_clutter_and_a_wrapper_change_no_verdict() {
    let clutter = [
        "module counter(input clk, output reg [3:0] n); always @(posedge clk) n <= n + 1; endmodule",
        "module data_gen(input [3:0] a, output [6:0] b); assign b = a * 5; endmodule",
        "module draft(input a, output b); assign b = ; endmodule",
        "module tb; initial $display(1); endmodule",
        "module video_encoder(input [7:0] p, output [9:0] q); assign q = {2'b10, p + 8'd16}; endmodule",
    ];
    let mut random = fastrand::Rng::with_seed(24);
    for (decoder, status) in
        [("decoder", 0), ("broken_decoder", 1), ("decoder", 0), ("broken_decoder", 1)]
    {
        let read =
            |name| fs::read_to_string(repository(&format!("examples/cores/{name}.v"))).unwrap();
        let wrapper = format!(
            "module shell(input [6:0] w, output [3:0] m); {decoder} d(.code(w), .data(m)); endmodule"
        );
        let mut texts = vec![read("encoder"), read(decoder)];
        texts.extend(
            clutter.map(String::from).into_iter().chain([wrapper]).filter(|_| random.bool()),
        );
        random.shuffle(&mut texts);
        let directory = tempfile::tempdir().unwrap();
        for (number, text) in texts.iter().enumerate() {
            fs::write(directory.path().join(format!("{number}.v")), text).unwrap();
        }
        let report: Value = quick(&directory.path().display().to_string(), status);
        assert_eq!(report["results"].as_array().unwrap().len(), 1, "{texts:?}");
        assert_eq!(report["results"][0]["mismatches"], 16 * status, "{texts:?}");
    }
}

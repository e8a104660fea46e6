//! Sound cores pass with no help, and are bound and named as they should be.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use super::{check, quick};
use crate::support::repository;
use crate::support::verilator::succeed;

/// Passes `words`, and asserts the code's description and some `role: port` pairs.
#[track_caller]
fn passes(words: &str, code: &str, roles: &[&str]) -> Value {
    let report = quick(words, 0);
    assert_eq!(report["code"]["description"], code);
    assert_eq!(report["diagnosis"], json!([]));
    let sides =
        ["encoder", "decoder"].map(|side| report["binding"][side]["ports"].as_array().unwrap());
    let describe = |port: &Value| format!("{}: {}", port["role"], port["port"]).replace('"', "");
    let found: Vec<_> = sides.into_iter().flatten().map(describe).collect();
    for role in roles {
        assert!(found.contains(&role.to_string()), "no {role:?} in {found:#?}");
    }
    report
}

#[test]
fn plain_vectors() {
    let report =
        passes("%encoder.v %decoder.v", "(7,4), distance 3: hamming-7-4", &["error flag: error"]);
    assert_eq!(report["code"]["generator"], json!(["0x7", "0x19", "0x2a", "0x4b"]));
    assert_eq!(report["board"]["kind"], "netlist");
    let result = &report["results"][0];
    assert_eq!((&result["exhaustive"], &result["vectors"]), (&json!(true), &json!(144)));
    check("--quick %encoder.v %decoder.v")
        .exits(0)
        .prints("PASSED on the synthesised netlist only");
}

#[test]
fn ranges_from_one_and_a_decoder_that_returns_the_codeword() {
    let code = "(7,4), distance 3: hamming-7-4 in another bit order";
    passes("@sound/ranges.v", code, &["corrected codeword: fixed[1:7]"]);
}

#[test]
fn packages_structs_includes_and_inverted_check_bits() {
    let code = "(13,8), distance 4: secded-13-8 in another bit order, with bits 1 and 3 inverted";
    let report =
        passes("@sound/inverted.sv @sound/types_pkg.sv", code, &["error flags: err_o[1:0]"]);
    assert_eq!(report["code"]["offset"], "0xa");
    assert_eq!(report["results"][0]["decoded"], 256 * (1 + 13 + 13 * 12 / 2));
}

#[test]
fn clocks_resets_enables_and_latency() {
    let roles = [
        "reset, active high: rst",
        "reset, active low: reset",
        "enable: en",
        "input is valid: valid_in",
        "error flag, active low: err_n",
    ];
    let report = passes("@sound/pipelined.v", "(7,4), distance 3: hamming-7-4-systematic", &roles);
    assert_eq!(["encoder", "decoder"].map(|side| &report["binding"][side]["latency"]), [1, 2]);
}

#[test]
fn check_bits_only_and_split_ports() {
    let roles = [
        "codeword: {ecc[3:0], wdata[3:0]}",
        "received word: {stored_ecc[3:0], rdata[3:0]}",
        "clock, falling edge: clk",
        "held low: clk",
        "any-error flag: any_error",
    ];
    passes("@sound/checks_only.v", "(8,4), distance 4: secded-8-4 in another bit order", &roles);
}

#[test]
fn scalar_ports() {
    passes("@sound/scalars.v", "(7,4), distance 3: hamming-7-4", &["syndrome: {s4, s2, s1}"]);
}

#[test]
fn numbered_ports_follow_the_indices_of_a_vector() {
    let words = "@sound/scalars.v @sound/ranges.v --encoder ham_enc --decoder second";
    passes(
        words,
        "(7,4), distance 3: hamming-7-4 in another bit order",
        &["data: {q1, q2, q3, q4}"],
    );
}

#[test]
fn an_unflagged_parity_bit_is_a_note_and_the_outer_pair_is_chosen() {
    let words = "@sound/quiet_parity.v %encoder.v %decoder.v";
    let report = passes(words, "(8,4), distance 4: secded-8-4", &["double-error flag: err_2bit"]);
    assert!(report["notes"][0].as_str().unwrap().contains("a flip of bit 7, the overall parity"));
}

#[test]
fn a_testbench_a_display_and_a_keyword_as_a_name() {
    passes("@sound/with_testbench.v %encoder.v", "(7,4), distance 3: hamming-7-4", &[]);
}

#[test]
fn a_state_machine_is_read_when_it_says_so_and_may_count_positions_from_zero() {
    let roles = ["result is ready: done", "start: start", "syndrome: error_index[2:0]"];
    let report =
        passes("@sound/state_machine.v %encoder.v", "(7,4), distance 3: hamming-7-4", &roles);
    assert_eq!(report["binding"]["decoder"]["latency"], Value::Null);
}

#[test]
fn a_state_machine_bars_the_lanes() {
    let words = "--on-chip --virtual @sound/state_machine.v %encoder.v";
    check(words).exits(2).says("a new word at every clock");
}

#[test]
fn a_sample_is_proved_up_to_128_data_bits() {
    let report = passes("%secded.sv --param K=128", "(137,128), distance 4: a SECDED code", &[]);
    assert_eq!(["exhaustive", "proved"].map(|key| &report["results"][0][key]), [false, true]);
    check("--quick %secded.sv --param K=129").exits(2).says("over the limit of 128 data bits");
}

#[test]
fn a_sample_with_no_proof_is_called_one() {
    for (option, note) in
        [("--no-proof", "[unproved]"), ("--proof-timeout 0.001", "only sampled: the proof")]
    {
        check(&format!("--quick %secded.sv --param K=128 {option}"))
            .exits(0)
            .prints(" sampled ")
            .prints(note);
    }
}

#[test]
fn a_built_in_code_can_be_demanded() {
    quick("%encoder.v %decoder.v --code hamming-7-4", 0);
    let report = quick("@sound/ranges.v --code hamming-7-4", 1);
    assert_eq!(
        report["diagnosis"],
        json!(["the encoder is not hamming-7-4: data 0x1 gives 0x69, not 0x7"])
    );
    check("--quick %encoder.v %decoder.v --code secded-8-4").exits(1).prints("its code is (7,4)");
}

#[test]
fn the_sound_cores_pass_the_lint() {
    let directories = ["examples/cores", "tests/cores/sound", "tests/cores/adapted"];
    let entries = directories.into_iter().flat_map(|name| fs::read_dir(repository(name)).unwrap());
    let mut cores: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    // Two are untidy on purpose, and two have a module with the name of another example.
    cores.retain(|path| {
        path.extension().is_some_and(|it| it == "v" || it == "sv")
            && !path.ends_with("with_testbench.v")
            && !path.ends_with("early_done.v")
            && !path.ends_with("wrong_term.v")
            && !path.ends_with("two_halves_adapter.v")
    });
    cores.sort_by_key(|path| !path.ends_with("types_pkg.sv"));

    let mut lint = Command::new("verilator");
    lint.current_dir(repository("")).args(["--lint-only", "-Wall", "-Itests/cores/sound/include"]);
    // Several modules to a file, and ranges such as [1:7], are among the shapes under test.
    succeed(lint.args(["-Wno-DECLFILENAME", "-Wno-MULTITOP", "-Wno-LITENDIAN"]).args(cores));
}

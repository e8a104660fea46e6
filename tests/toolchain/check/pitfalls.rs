//! Where a faulty core could slip through, or a sound one be refused.

use std::fs;

use super::check;
use crate::support::cli::Ran;

/// Declares the syndrome `s` and the corrected data `right` of `examples/cores/encoder.v`'s code.
const DECODING: &str = "wire [2:0] s = {^(c[6:0] & 7'h78), ^(c[6:0] & 7'h66), ^(c[6:0] & 7'h55)};
    wire [3:0] right = {c[6:4], c[2]} ^ {s == 7, s == 6, s == 5, s == 3};";

/// Checks `source`, in which `DECODING` stands for that text, beside the example's encoder.
#[track_caller]
fn beside_the_encoder(source: &str, status: i32) -> Ran {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("core.v");
    fs::write(&path, source.replace("DECODING", DECODING)).unwrap();
    fs::write(directory.path().join("masks.hex"), "0 0 0 1 0 2 4 8").unwrap();
    fs::write(directory.path().join("endless.vh"), "`include \"endless.vh\"").unwrap();
    check("--quick %encoder.v").arg(path).exits(status)
}

/// A decoder with `ports` besides `c`, and `body` after `DECODING`.
#[track_caller]
fn decoder(ports: &str, body: &str, status: i32) -> Ran {
    beside_the_encoder(
        &format!("module dec(input [6:0] c, {ports}); DECODING {body} endmodule"),
        status,
    )
}

/// The same around an overall parity bit that is `parity`, with two flags that are `flags`.
#[track_caller]
fn secded(parity: &str, flags: &str, status: i32) -> Ran {
    let source = format!(
        "module enc8(input [3:0] d, output [7:0] c); encoder u(d, c[6:0]); assign c[7] = {parity}; endmodule
         module dec8(input [7:0] c, output [3:0] d, output single_error, output double_error);
           DECODING assign {{d, single_error, double_error}} = {{right, {flags}}};
         endmodule"
    );
    beside_the_encoder(&source, status)
}

const SOUND: &str =
    "module corrector(input [6:0] c, output [3:0] d); DECODING assign d = right; endmodule";

#[test]
fn a_sound_part_does_not_stand_in_for_a_decoder_that_cannot_be_connected() {
    let wrapper = "module decoder(input [6:0] c, output [2:0] d); corrector u(c, d); endmodule";
    let rival = "module decoder(input [6:0] c, output [2:0] d); assign d = 0; endmodule";
    for other in [wrapper, rival] {
        let doubt = beside_the_encoder(&format!("{SOUND}\n{other}"), 2);
        doubt.says("--decoder corrector").says("the decoder has no output of 4");
    }
}

#[test]
fn accessories_and_dead_branches_are_left_out() {
    let others =
        "module clk_gen(input clk, output reg o); initial forever #5 o = $random; endmodule
        module seg_decoder(input [3:0] d, output [6:0] segments); assign segments = d; endmodule
        `ifdef OLD
        module dec_old(input [6:0] c, output [3:0] d); assign d = 0; endmodule
        `endif";
    beside_the_encoder(&format!("{SOUND}\n{others}"), 0).prints("encoder + corrector");
}

#[test]
fn an_unknown_value_is_not_taken_for_the_right_one() {
    decoder("output [3:0] d", "assign d = s == 4 ? 4'bx : right;", 1).prints("bit 3");
    decoder("output [3:0] d", "assign d = right ^ c[7];", 1).prints("even with no error");
    decoder("output [3:0] d, output error", "assign d = right, error = s ? 1'b1 : 1'bz;", 1)
        .prints("`error` is raised for a clean word");
    decoder("input en, output [3:0] d", "assign d = en ? right : 4'bz;", 0);
}

#[test]
fn an_overall_parity_bit_has_to_work_and_only_that_bit_is_excused() {
    secded("^c[6:0]", "^c, ~^c && s != 0", 0);
    secded("^c[6:1]", "s != 0 || ^c[7:1], 1'b0", 1).prints("its distance is only 3");
    secded("^c[6:0]", "^c && s != 1, ~^c && s != 0", 1).prints("not raised for an error in bit 0");
}

#[test]
fn controls_are_found_by_their_wiring_when_names_do_not_help() {
    let body = "always @(posedge takt) if (anfang) d <= 0; else if (schreiben) d <= right;";
    decoder("input takt, input anfang, input schreiben, output reg [3:0] d", body, 0);
    let body = "always @(posedge clk) if (!reset) d <= 0; else if (!enable) d <= right;";
    decoder("input clk, input reset, input enable, output reg [3:0] d", body, 0);
    let body = "always @(posedge clk) d <= rst_n ? 0 : right;";
    decoder("input clk, input rst_n, output reg [3:0] d", body, 0)
        .prints("though its name says low");
}

#[test]
fn two_clocked_blocks_on_one_variable_are_a_fault_and_no_doubt() {
    let body = "always @(posedge clk) d <= right; always @(posedge rst) d <= 0;";
    decoder("input clk, input rst, output reg [3:0] d", body, 1).prints("conflicting drivers");
}

#[test]
fn an_output_that_is_not_checked_is_named_in_the_notes() {
    let body = "assign d = right, err_bits = right ^ {c[6:4], c[2]};";
    decoder("output [3:0] d, output [3:0] err_bits", body, 0)
        .prints("note: not checked in `dec`: `err_bits[3:0]`");
}

#[test]
fn a_table_is_read_from_beside_the_source_and_an_endless_include_is_refused() {
    let body =
        r#"reg [3:0] m[0:7]; initial $readmemh("masks.hex", m); assign d = {c[6:4], c[2]} ^ m[s];"#;
    decoder("output [3:0] d", body, 0);
    beside_the_encoder(&format!("`include \"endless.vh\"\n{SOUND}"), 2).says("endless.vh:1");
}

#[test]
fn a_shard_is_proved_too_and_a_parameter_has_one_value() {
    check("--quick %secded.sv @faulty/one_word.sv --shard 2/2")
        .exits(1)
        .prints("a SAT solver found");
    check("--quick %secded.sv --param K=8 --param K=16").exits(2).says("set twice");
}

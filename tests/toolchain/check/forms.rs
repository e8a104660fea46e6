//! Cores that are not two Verilog modules, and projects as they lie.

use std::fs;

use serde_json::json;

use super::{check, ids, is_caught, quick};
use crate::support::repository;

const SOUND: [&str; 10] = [
    "@shapes/both_halves.v",
    "@shapes/decoder_alone.v",
    "@shapes/deep_ram.v",
    "@shapes/encoder_alone.v",
    "@shapes/serial_pair.v",
    "@shapes/vhdl_plain.vhd",
    "%both_ways.v",
    "%encoder.v @sound/two_halves.v",
    "gateware/rtl/labs/serial_link.sv",
    "gateware/rtl/labs/stream_corrector.sv",
];

#[test]
fn a_sound_core_of_each_shape_passes() {
    let others = [
        "@shapes/escaped_name.v",
        "@shapes/vhdl_guard_u.vhd",
        "@shapes/vhdl_keyword_port.vhd",
        "@shapes/vhdl_open_latch.vhd",
        "@shapes/vhdl_shared_helper.vhd",
        "@shapes/vhdl_wide_masks.vhd --code hamming-46-40-data-first",
        "@shapes/gated_read_ram.v",
        "@shapes/serial_watched.v",
        "gateware/rtl/labs/panel.sv gateware/rtl/labs/seven_segment.sv",
    ];
    SOUND.into_iter().chain(others).for_each(|words| drop(quick(words, 0)));
}

#[test]
fn a_core_of_each_shape_runs_on_the_virtual_board() {
    for words in &SOUND[..8] {
        check(&format!("--virtual {words}")).exits(0).prints("PASSED on a virtual board");
    }
}

#[test]
fn faults_that_only_the_whole_shape_shows() {
    is_caught("@shapes/detect_only_mode.v", "other-mode", "with `watch_only` held high");
    is_caught("@shapes/top_miswired.v", "top-miswired", "`top` joins them wrongly");
    is_caught("@shapes/writeback_race.v", "write-lost", "lost to the repair of the old word");
}

#[test]
fn one_half_says_what_it_cannot_show() {
    assert_eq!(quick("%encoder.v", 0)["unchecked"], json!(["a decoder"]));
    assert_eq!(quick("%decoder.v --code hamming-7-4", 0)["unchecked"], json!(["an encoder"]));
    quick("%decoder.v --code hamming-7-4-systematic", 1);
    quick("%broken_decoder.v", 1);
}

#[test]
fn a_wide_encoder_alone_is_proved() {
    let report = quick("%secded.sv --param K=32 --top secded_encoder", 0);
    assert_eq!(report["results"][0]["proved"], true);
}

#[test]
fn a_directory_or_a_list_may_hold_much_else() {
    let project = tempfile::tempdir().unwrap();
    let path = |name: &str| project.path().join(name);
    fs::create_dir_all(path("lab.sim")).unwrap();
    for (from, to) in [
        ("encoder", "e.v"),
        ("decoder", "d.v"),
        ("decoder", "copy.v"),
        ("broken_decoder", "lab.sim/d.v"),
    ] {
        fs::copy(repository(&format!("examples/cores/{from}.v")), path(to)).unwrap();
    }
    fs::write(path("uart.v"), "module uart(input a, output b); assign b = ; endmodule").unwrap();
    fs::write(path("core.f"), "// the core\ne.v\nd.v\n").unwrap();

    let whole = check("--quick --format json").arg(project.path()).exits(0).json();
    assert_eq!(
        (ids(&whole, "note"), &whole["unchecked"]),
        (vec!["skipped-module"], &json!(["module `uart`"]))
    );
    check("--quick --strict").arg(path("core.f")).exits(0);
}

#[test]
fn a_package_may_lie_in_a_header() {
    let project = tempfile::tempdir().unwrap();
    let encoder = "module enc import p::*; (input [3:0] d, output [6:0] c);
        assign c = {checks(d), d}; endmodule";
    let package = "package p; function automatic [2:0] checks(input [3:0] d);
        return {^(d & 4'hE), ^(d & 4'hD), ^(d & 4'hB)}; endfunction endpackage";
    fs::write(project.path().join("enc.sv"), encoder).unwrap();
    fs::write(project.path().join("p.svh"), package).unwrap();
    check("--quick").arg(project.path()).exits(0);
}

#[test]
fn an_empty_template_may_lie_beside_its_solution() {
    let project = tempfile::tempdir().unwrap();
    let template = "module encoder (input [3:0] data, output [6:0] code);\n// to do\nendmodule";
    fs::write(project.path().join("a_template.v"), template).unwrap();
    fs::copy(repository("examples/cores/encoder.v"), project.path().join("e.v")).unwrap();
    check("--quick").arg(project.path()).exits(0);
}

#[test]
fn a_generic_with_no_default_takes_the_value_of_the_testbench() {
    let remarks = quick("@shapes/vhdl_generic.vhd", 0)["remarks"].to_string();
    assert!(remarks.contains("the files use INVERTED=0"), "{remarks}");
    quick("@shapes/vhdl_generic.vhd --param INVERTED=1 --code hamming-7-4-systematic", 1);
}

#[test]
fn the_last_architecture_is_tested() {
    let unchecked = &quick("@shapes/vhdl_two_architectures.vhd", 0)["unchecked"];
    assert_eq!(*unchecked, json!(["a decoder", "architecture `draft` of `enc`"]));
}

#[test]
fn a_macro_chooses_what_is_tested() {
    let file = tempfile::Builder::new().suffix(".v").tempfile().unwrap();
    let text = "`ifdef OLD\n`include \"broken_decoder.v\"\n`else\n`include \"decoder.v\"\n`endif\n";
    fs::write(&file, text).unwrap();
    check("--quick %encoder.v -I examples/cores").arg(file.path()).exits(0);
    check("--quick %encoder.v -I examples/cores -D OLD").arg(file.path()).exits(1);
}

//! Clocked cores, clock by clock. Their verdicts and causes are in the corpus.

use std::fs;

use super::{check, ids, is_caught, quick};
use crate::support::repository;

#[test]
fn a_sequential_fault_has_a_table_and_nothing_is_called_proved() {
    let report = is_caught("@time/backpressure.v", "lost-in-stall", "while `out_ready` holds");
    assert_eq!(report["findings"][0]["timing"][0][0], "clock");
    assert_eq!(["exhaustive", "proved"].map(|key| &report["results"][0][key]), [false; 2]);
}

#[test]
fn a_doubt_is_a_note_with_its_line_and_fails_only_a_strict_job() {
    for (file, id) in [
        ("blocking_order", "read-before-assignment"),
        ("missing_reset", "missing-reset"),
        ("position_reversed", "position-reversed"),
        ("sensitivity", "sensitivity-list"),
    ] {
        let report = quick(&format!("@time/{file}.v"), 0);
        assert_eq!(ids(&report, "note"), [id]);
        assert!(report["findings"][0]["line"].as_u64() > Some(1));
        quick(&format!("@time/{file}.v --strict --allow {id}"), 0);
    }
}

#[test]
fn a_sound_core_of_each_interface_passes_a_strict_job() {
    for (file, interface) in [
        ("axi_stream", "valid and ready"),
        ("clock_enable", "a fixed latency, with a clock enable"),
        ("done_level", "start and done"),
        ("done_pulse", "start and done"),
        ("elastic", "valid and ready"),
        ("fifo", "valid and ready"),
        ("four_phase", "start held until done"),
        ("valid", "valid"),
    ] {
        let report = quick(&format!("@clocked/{file}.v @clocked/secded84.v --strict"), 0);
        assert_eq!(report["binding"]["decoder"]["interface"], interface, "{file}");
    }
}

#[test]
fn the_clocks_are_repeated_on_the_bitstream() {
    check("--virtual @clocked/axi_stream.v @clocked/secded84.v")
        .exits(0)
        .prints("repeated on the board");
}

#[test]
fn a_side_signal_has_to_stay_with_its_word() {
    let sound = fs::read_to_string(repository("tests/cores/clocked/axi_stream.v")).unwrap();
    let file = tempfile::Builder::new().suffix(".v").tempfile().unwrap();
    fs::write(&file, sound.replace("skidded ? spare_last : ", "")).unwrap();
    let words = format!("{} @clocked/secded84.v", file.path().display());
    is_caught(&words, "out-of-step", "`m_axis_tlast` gets out of step");
}

#[test]
fn a_trace_has_the_ports_at_each_clock() {
    let file = tempfile::Builder::new().suffix(".vcd").tempfile().unwrap();
    check("--quick @time/done_early.v --trace").arg(file.path()).exits(1);
    let waves = wellen::simple::read(file.path()).unwrap();
    let hierarchy = waves.hierarchy();
    let names: Vec<_> = hierarchy.iter_vars().map(|it| it.full_name(hierarchy)).collect();
    assert!(names.contains(&"hamming_hil.clocks_of_dec.done".into()), "{names:?}");
}

#[test]
fn the_sound_cores_pass_the_lint() {
    let cores =
        fs::read_dir(repository("tests/cores/clocked")).unwrap().map(|it| it.unwrap().path());
    for core in cores.filter(|it| !it.ends_with("secded84.v")) {
        let mut lint = std::process::Command::new("verilator");
        lint.args(["--lint-only", "-Wall", "-Wno-DECLFILENAME", "-Wno-MULTITOP", "-v"]);
        let library = repository("tests/cores/clocked/secded84.v");
        crate::support::verilator::succeed(lint.arg(library).arg(core));
    }
}

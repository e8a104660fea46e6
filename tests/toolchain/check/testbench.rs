//! The exported testbench, in simulators that share no code with ours.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::{check, ids};
use crate::support::repository;

/// A directory with copies of a core's files, and a testbench.
struct Project {
    directory: TempDir,
    sources: Vec<PathBuf>,
    bench: PathBuf,
}

impl Project {
    /// `files` lie below `tests/cores`. `check` has to end with `status`.
    #[track_caller]
    fn exported(files: &[&str], extension: &str, status: i32) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let copy = |file: &&str| {
            let from = repository(&format!("tests/cores/{file}"));
            let to = directory.path().join(from.file_name().unwrap());
            fs::copy(from, &to).unwrap();
            to
        };
        let sources: Vec<_> = files.iter().map(copy).collect();
        let bench = directory.path().join(format!("core_tb.{extension}"));
        let run = check("--quick --no-proof --format json --testbench").arg(&bench);
        let report = sources.iter().fold(run, |run, source| run.arg(source)).exits(status).json();
        assert!(!ids(&report, "note").contains(&"no-testbench"), "{}", report["notes"]);
        Self { directory, sources, bench }
    }

    #[track_caller]
    fn edit(&self, old: &str, new: &str) -> &Self {
        let has_text = |source: &&PathBuf| fs::read_to_string(source).unwrap().contains(old);
        let source = self.sources.iter().find(has_text).unwrap_or_else(|| panic!("no {old}"));
        fs::write(source, fs::read_to_string(source).unwrap().replacen(old, new, 1)).unwrap();
        self
    }

    /// Asserts that the shell command, with the files as its arguments, prints `line`.
    #[track_caller]
    fn prints_in(&self, simulator: &str, line: &str) -> &Self {
        let mut shell = Command::new("sh");
        shell.args(["-c", simulator, "sh"]).args(&self.sources).arg(&self.bench);
        let output = shell.current_dir(&self.directory).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(text.contains(line), "no {line} in {text}");
        assert_eq!(output.status.success(), line.starts_with("PASSED"), "{text}");
        self
    }

    #[track_caller]
    fn prints(&self, line: &str) -> &Self {
        self.prints_in(if self.bench.extension().unwrap() == "vhd" { GHDL } else { ICARUS }, line)
    }
}

const ICARUS: &str = r#"iverilog -g2012 -s core_tb -o sim "$@" && vvp sim"#;
const VERILATOR: &str = r#"verilator --binary -Wno-fatal -MAKEFLAGS OPT_FAST=-O0 \
    --top-module core_tb "$@" && obj_dir/Vcore_tb"#;
const GHDL: &str = r#"ghdl -a --std=08 "$@" && ghdl --elab-run --std=08 core_tb"#;

/// Passes on the sound core, and fails with `old` replaced.
#[track_caller]
fn tells_twins_apart(files: &[&str], old: &str, new: &str) {
    let extension = if files[0].ends_with(".vhd") { "vhd" } else { "v" };
    let project = Project::exported(files, extension, 0);
    project.prints("PASSED").edit(old, new).prints("FAILED: ");
    assert!(fs::read_to_string(&project.bench).unwrap().lines().count() < 400);
}

#[test]
fn a_pipeline_with_an_enable() {
    let files = ["clocked/clock_enable.v", "clocked/secded84.v"];
    tells_twins_apart(&files, "if (ce) middle <=", "middle <=");
}

#[test]
fn a_stream() {
    let files = ["clocked/elastic.v", "clocked/secded84.v"];
    tells_twins_apart(&files, "in_ready = !loaded || moves", "in_ready = 1");
}

#[test]
fn a_command() {
    let files = ["clocked/done_pulse.v", "clocked/secded84.v"];
    tells_twins_apart(&files, "done <= !rst && fixing", "done <= !rst && finding");
}

#[test]
fn a_serial_pair() {
    tells_twins_apart(&["shapes/serial_pair.v"], "s == 7, s == 6", "s == 6, s == 7");
}

#[test]
fn a_ram_whose_stored_bits_are_flipped() {
    tells_twins_apart(&["shapes/deep_ram.v"], "s == 7, s == 6", "s == 6, s == 7");
}

#[test]
fn vhdl_with_records_and_integers() {
    tells_twins_apart(&["vhdl/record_ports.vhd"], "s /= 0;", "s > 1;");
}

#[test]
fn a_stream_in_vhdl() {
    tells_twins_apart(&["vhdl/stream.vhd"], "if moves = '1' then", "if true then");
}

#[test]
fn the_failing_word_comes_first_and_the_fixed_core_passes() {
    let files = ["../../examples/cores/encoder.v", "../../examples/cores/broken_decoder.v"];
    let project = Project::exported(&files, "v", 1);
    project.prints("FAILED: broken_decoder, word 1000000: data[3:0] is 1000, not 0000");
    let text = fs::read_to_string(&project.bench).unwrap();
    assert!(text.find("The case that fails").unwrap() < text.find("No error").unwrap());
    fs::copy(repository("examples/cores/decoder.v"), &project.sources[1]).unwrap();
    project.edit("module decoder", "module broken_decoder").prints("PASSED");
}

#[test]
fn a_fault_in_time_is_repeated() {
    for core in ["time/backpressure.v", "time/done_early.v", "time/stale_mask.v"] {
        Project::exported(&[core], "sv", 1).prints("FAILED: ");
    }
}

#[test]
fn verilator_runs_it_too() {
    let project = Project::exported(&["clocked/elastic.v", "clocked/secded84.v"], "sv", 0);
    project.prints_in(VERILATOR, "PASSED");
}

#[test]
fn a_name_that_cannot_be_a_testbench_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    for name in ["tb.txt", "my-tb.v", "encoder.v"] {
        let run = check("--quick %encoder.v --testbench").arg(directory.path().join(name));
        assert!(run.exits(2).stderr().contains("cannot be a testbench"));
    }
}

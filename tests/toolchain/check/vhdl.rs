//! VHDL, with whichever GHDL is on the PATH.

use std::fs;
use std::process::Command;

use hamming_hil::Session;
use hamming_hil::check::{CheckJob, Confinement};
use serde_json::Value;
use tempfile::TempDir;

use super::{check, ids};
use crate::support::cli::Ran;
use crate::support::repository;

/// A core of `tests/cores/vhdl`, in a directory of its own, with one text replaced.
struct Twin(TempDir);

impl Twin {
    #[track_caller]
    fn of(core: &str, old: &str, new: &str) -> Self {
        let source =
            fs::read_to_string(repository(&format!("tests/cores/vhdl/{core}.vhd"))).unwrap();
        assert!(source.contains(old), "{core} has no {old}");
        let twin = Self(tempfile::tempdir().unwrap());
        fs::write(twin.0.path().join("core.vhd"), source.replace(old, new)).unwrap();
        twin
    }

    #[track_caller]
    fn exits(&self, status: i32) -> Ran {
        check("--quick --format json").arg(self.0.path().join("core.vhd")).exits(status)
    }

    #[track_caller]
    fn fails(&self, id: &str) -> Value {
        let report = self.exits(1).json();
        assert_eq!(ids(&report, "fault")[0], id);
        report
    }
}

fn ghdl_version() -> String {
    let text = String::from_utf8(Command::new("ghdl").arg("--version").output().unwrap().stdout);
    text.unwrap().split(' ').nth(1).unwrap().into()
}

#[test]
fn a_source_reads_the_file_beside_it_and_writes_none() {
    let elsewhere = tempfile::tempdir().unwrap();
    let (kept, absent) = (elsewhere.path().join("notes.txt"), elsewhere.path().join("new.txt"));
    fs::write(&kept, "my notes").unwrap();
    for log in [&kept, &absent] {
        let twin = Twin::of("file_access", "LOG", log.to_str().unwrap());
        assert!(twin.exits(2).stdout().contains("it reads `file_access.txt`"));
        fs::write(twin.0.path().join("file_access.txt"), "1011\n1101\n1110\n").unwrap();
        twin.exits(0);
    }
    assert_eq!(fs::read_to_string(kept).unwrap(), "my notes");
    assert!(!absent.exists());
}

#[test]
fn foreign_code_is_refused() {
    let foreign =
        "procedure p is begin end; attribute foreign of p : procedure is \"VHPIDIRECT p\";";
    let twin = Twin::of("wide_case", "signal flip", &format!("{foreign} signal flip"));
    assert!(twin.exits(2).stdout().contains("a `foreign` subprogram"));
}

#[test]
fn a_latch_of_any_form_is_a_latch_at_its_line() {
    const PROCESS: &str = "begin\n    if s /= \"000\" then q <= f(7) & f(6) & f(5) & f(3); end if;";
    for process in [
        PROCESS,
        "begin q(1 downto 0) <= f(5) & f(3);\n if s /= \"000\" then q(3 downto 2) <= f(7 downto 6); end if;",
        "begin\n case s is when \"000\" => null; when others => q <= f(7 downto 5) & f(3); end case;",
        "variable v : std_logic_vector(3 downto 0); begin
            if s /= \"000\" then v := f(7 downto 5) & f(3); end if; q <= v;",
    ] {
        let latch = &Twin::of("latched_output", PROCESS, process).fails("latch")["findings"][0];
        assert_eq!(latch["line"], 28, "{process}");
        assert!(latch["message"].as_str().unwrap().contains("`data"), "{latch}");
    }
    Twin::of("latched_output", "f(3); end if;", "f(3); else q <= f(7 downto 5) & f(3); end if;")
        .exits(0);
    Twin::of("complete_elsif", " or s = \"100\"", "").fails("latch");
}

#[test]
fn the_twin_of_each_mended_conversion_gets_the_other_verdict() {
    Twin::of("negative_mod", " mod 7", " rem 7 + 6").fails("not-corrected");
    Twin::of("wide_case", "x\"4000", "x\"2000").fails("not-corrected");
    Twin::of("ram_init", r#""0100" when "101", "0010" when"#, r#""0010" when "101", "0100" when"#)
        .exits(0);
}

#[test]
fn a_limit_of_ghdl_is_no_mistake_in_the_source() {
    let run = check("--quick @vhdl/elaboration_helper.vhd");
    if ghdl_version().starts_with("2.") {
        let error = run.exits(2).stderr();
        assert!(error.contains("helper.vhd:9: GHDL cannot") && error.contains("GHDL 3 and later"));
    } else {
        run.exits(0);
    }
}

#[test]
fn a_syntax_error_in_another_entity_of_the_file_stops_nothing() {
    let draft =
        "entity uart is port (tx : out bit) end; architecture a of uart is begin tx <= ; end;";
    let twin = Twin::of(
        "wide_case",
        "entity lane_decoder is",
        &format!("{draft} library ieee; use ieee.std_logic_1164.all; entity lane_decoder is"),
    );
    assert_eq!(ids(&twin.exits(0).json(), "note"), ["skipped-module"]);
}

#[test]
fn doctor_gives_the_version() {
    crate::support::cli::hil("doctor --virtual")
        .exits(0)
        .prints(&format!("GHDL: {}", ghdl_version()));
}

#[test]
fn a_difference_from_the_simulator_that_the_source_causes_is_a_note() {
    let twin = Twin::of("complete_elsif", "process (code, s)", "process (s)");
    let report = twin.exits(0).json();
    assert_eq!(ids(&report, "note"), ["sensitivity-list"]);
    assert_eq!(report["findings"][0]["line"], 16);

    let hidden = "  f(3) <= '0'; -- synthesis translate_on\n  data <= f(7)";
    let twin = Twin::of(
        "complete_elsif",
        "  data <= f(7)",
        &format!("-- synthesis translate_off\n{hidden}"),
    );
    assert_eq!(ids(&twin.exits(0).json(), "note"), ["simulation-differs"]);
}

#[test]
fn a_wrong_conversion_is_no_verdict() {
    // GHDL 2 makes this constant zero, and no workaround reaches it.
    let twin = Twin::of("wide_case", "x\"1000000000000000\"", "(60 => '1', others => '0')");
    if ghdl_version().starts_with("2.") {
        assert!(twin.exits(2).stdout().contains("in one way and synthesises it in another"));
    } else {
        twin.exits(0);
    }
}

#[test]
fn a_confined_source_reads_nothing_outside() {
    let outside = repository("tests/cores/vhdl/file_access.txt");
    let twin = Twin::of("file_access", "file_access.txt", outside.to_str().unwrap());
    twin.exits(0);
    let mut job = CheckJob::new([twin.0.path()]);
    (job.quick, job.request.confinement) = (true, Some(Confinement::to([twin.0.path()])));
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let error = runtime.block_on(job.run(&Session::default())).err().unwrap();
    assert!(error.to_string().contains("which is not beside the sources"), "{error}");
}

//! Report files, when something else goes wrong.

use std::fs::{self, File};

use rustix::process::Signal;

use crate::support::cli::{Hil, Ran, hil, signal};
use crate::support::rig::{bridge, on_tcp, watched};

fn sweep() -> Hil {
    hil("sweep --virtual --code hamming-7-4")
}

#[test]
fn a_full_disk_under_one_report_does_not_lose_the_others() {
    let directory = tempfile::tempdir().unwrap();
    let junit = directory.path().join("report.xml");
    let is_written = || fs::read_to_string(&junit).unwrap().contains(r#"name="hamming-7-4""#);

    sweep().arg("--trace=/dev/full").arg("--junit").arg(&junit).exits(3).prints("144 vectors");
    assert!(is_written());

    let mut command = sweep().arg("--junit").arg(&junit).command;
    let status = command.stdout(File::create("/dev/full").unwrap()).output().unwrap().status;
    assert!(status.code() == Some(3) && is_written());
}

#[test]
fn a_run_that_ends_early_leaves_no_earlier_pass_behind() {
    let directory = tempfile::tempdir().unwrap();
    let [junit, html, trace] = ["r.xml", "r.html", "r.vcd"].map(|name| directory.path().join(name));
    let reporting = |command: Hil| {
        command.arg("--junit").arg(&junit).arg("--html").arg(&html).arg("--trace").arg(&trace)
    };
    for (command, status) in [
        ("sweep --port /dev/no-such-port", 3),
        ("vectors no-such.csv --code hamming-7-4", 2),
        ("check no-such.v", 2),
        ("sweep --virtual --code hamming-9-9", 2),
        ("sweep --no-such-option", 2),
        ("check examples/cores/encoder.v --save-code LICENSE", 2),
    ] {
        reporting(sweep()).exits(0);
        reporting(hil(command)).exits(status);
        assert!(fs::read_to_string(&junit).unwrap().contains(r#"errors="1""#), "{command}");
        assert!(!fs::read_to_string(&html).unwrap().contains("PASSED"), "{command}");
        assert!(!trace.exists(), "{command}");
    }
}

#[test]
fn a_mistyped_command_leaves_the_results_of_other_tools_alone() {
    let directory = tempfile::tempdir().unwrap();
    for (option, text) in [("--trace", "$date today $end"), ("--junit", "<testsuite/>")] {
        let path = directory.path().join("theirs");
        fs::write(&path, text).unwrap();
        sweep().arg(option).arg(&path).arg("second-match-of-a-glob").exits(2);
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

/// The attributes are those of `junit-10.xsd`, which Jenkins's xUnit plugin validates against.
#[test]
fn the_root_of_a_junit_report_has_only_what_jenkins_allows() {
    let xml = sweep().arg("--junit=/dev/stdout").exits(0).stdout();
    let attributes = |tag: &str| -> Vec<&str> {
        let inside = xml.split_once(tag).unwrap().1.split_once('>').unwrap().0;
        inside.split(' ').map(|attribute| attribute.split('=').next().unwrap()).collect()
    };
    assert_eq!(attributes("<testsuites "), ["name", "tests", "failures", "errors"]);
    assert!(attributes("<testsuite ").contains(&"skipped"));
}

#[test]
fn two_reports_cannot_share_a_file_under_two_names() {
    let directory = tempfile::tempdir().unwrap();
    fs::create_dir(directory.path().join("sub")).unwrap();
    let [junit, trace] = ["a", "sub/../a"].map(|name| directory.path().join(name));
    sweep().arg("--junit").arg(junit).arg("--trace").arg(trace).exits(2).says("file of its own");
}

#[test]
fn a_report_to_standard_output_does_not_replace_the_log_behind_it() {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "earlier\n").unwrap();
    let mut command = sweep().arg("--junit=/dev/stdout").command;
    assert!(
        command
            .stdout(File::options().append(true).open(&log).unwrap())
            .status()
            .unwrap()
            .success()
    );
    let text = fs::read_to_string(&log).unwrap();
    assert!(text.starts_with("earlier\n") && text.contains("PASSED") && text.contains("<testcase"));
}

#[test]
fn ctrl_c_ends_a_run_that_is_blocked_on_a_pipe() {
    let directory = tempfile::tempdir().unwrap();
    let pipe = directory.path().join("pipe");
    rustix::fs::mkfifoat(rustix::fs::CWD, &pipe, rustix::fs::Mode::RWXU).unwrap();
    let (board, under_way) = watched(bridge(), 10_000);
    let sweep = hil("sweep --words all --port").arg(on_tcp(board)).arg("--junit").arg(pipe).spawn();
    under_way.recv().unwrap();
    signal(&sweep, Signal::INT);
    Ran::of(sweep, 130).prints("INCOMPLETE");
}

#[test]
fn a_page_replaces_an_earlier_report_but_no_other_page() {
    let page = tempfile::Builder::new().suffix(".html").tempfile().unwrap();
    (0..2).for_each(|_| drop(sweep().arg("--html").arg(page.path()).exits(0)));
    assert!(fs::read_to_string(page.path()).unwrap().contains("<title>PASSED: hamming-7-4"));

    fs::write(page.path(), "<!DOCTYPE html><title>My lab report</title>").unwrap();
    sweep().arg("--html").arg(page.path()).exits(2).says("an HTML report");
    assert!(fs::read_to_string(page.path()).unwrap().contains("My lab report"));
}

#[test]
fn the_verdict_has_only_the_counts_that_apply() {
    sweep().exits(0).prints("PASSED on a virtual board: 144 vectors, 0 wrong.\n");
    sweep().arg("--words=2").exits(0).prints("0 wrong, seed 1.\n");
    let (board, _under_way) = watched(bridge(), 1);
    let remote = hil("sweep --code hamming-7-4 --port").arg(on_tcp(board));
    remote.exits(0).prints("0 wrong, 0 link retries.\n");
}

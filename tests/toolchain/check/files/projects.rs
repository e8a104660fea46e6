//! Whole directories. What lies beside a core cannot stop it, and nothing vanishes without a word.

use std::os::unix::fs::symlink;
use std::process::Command;

use super::{ENCODER, Project, decoder, ids};

const CLUTTER: [(&str, &str); 8] = [
    ("bench/env.sv", "class env; virtual no_such_if bus; endclass\n`include \"uvm_macros.svh\""),
    ("bench/tb.v", "`define INJECT\nmodule tb; dec d (); initial $finish; endmodule"),
    ("a_draft.v", "module uart_draft (input a, output b); assign b = ;"),
    ("b_open.v", "`ifdef NEVER_CLOSED\n/* nor this"),
    ("pkg.sv", "package unused_pkg; typedef oops; endpackage\nparameter m = ;"),
    ("old/rtl/enc.v", ENCODER),
    ("template/dec.v", "module dec (input [6:0] w, output [3:0] m); endmodule"),
    ("video.sv", "module video_encoder (input a, output b); no_such_cell c (a, b); endmodule"),
];

#[test]
fn clutter_changes_no_verdict() {
    let mut random = fastrand::Rng::with_seed(24);
    for (top_syndrome, status) in [("`ifdef INJECT 4 `else 7 `endif", 0), ("4", 1)] {
        let project = Project::of(&[("rtl/enc.v", ENCODER), ("rtl/dec.v", &decoder(top_syndrome))]);
        let alone = project.report(".", status);
        let mut clutter = CLUTTER;
        random.shuffle(&mut clutter);
        for half in clutter.chunks(4) {
            half.iter().for_each(|(name, text)| project.write(name, text));
            let report = project.report(".", status);
            assert_eq!([&report["binding"], &report["code"]], [&alone["binding"], &alone["code"]]);
        }
    }
}

#[test]
fn a_module_uses_the_nearest_version_of_its_parts() {
    let outer = "module ecc_decoder (input [6:0] w, output [3:0] m); dec d (w, m); endmodule";
    let project = Project::of(&[
        ("lab1/enc.v", ENCODER),
        ("lab1/outer.v", outer),
        ("lab1/dec.v", &decoder("7")),
        ("lab2/dec.v", &decoder("4")),
    ]);
    let chosen = ". --encoder enc --decoder ecc_decoder";
    project.check(chosen).exits(0).prints("`dec@1` is the version at ./lab1/dec.v:1");
    project.check(". --encoder enc --decoder dec@2").exits(1).prints("lab2/dec.v");
    std::fs::rename(project.path("lab1/outer.v"), project.path("lab2/outer.v")).unwrap();
    project.check(chosen).exits(1);
    std::fs::rename(project.path("lab2/outer.v"), project.path("outer.v")).unwrap();
    project.check(chosen).exits(2).says("`dec` is defined at ./lab1/dec.v:1 and at ./lab2/dec.v:1");
}

#[test]
fn copies_that_include_different_headers_are_two_versions() {
    let text = format!("`include \"last.vh\"\n{}", decoder("`LAST"));
    let project = Project::of(&[
        ("enc.v", ENCODER),
        ("a/dec.v", &text),
        ("a/last.vh", "`define LAST 7"),
        ("b/dec.v", &text),
        ("b/last.vh", "`define LAST 7"),
    ]);
    project.check(". --strict").exits(0);
    project.write("b/last.vh", "`define LAST 4");
    project.check(". --decoder dec@1").exits(0);
    project.check(". --decoder dec@2").exits(1);
}

#[test]
fn a_source_that_is_not_read_is_named() {
    let project = Project::of(&[("core/enc.v", ENCODER), ("core/dec.v", &decoder("7"))]);
    project.write("core/binary.v", "module a;\0 endmodule // and some more text");
    project.write("core/large.sv", " ".repeat(5 << 20));
    project.write("core/.old/dec.v", decoder("4"));
    symlink("gone.v", project.path("core/link.v")).unwrap();
    assert!(Command::new("mkfifo").arg(project.path("core/x.vh")).status().unwrap().success());
    let report = project.report("core", 0);
    assert_eq!(ids(&report, "note"), ["unread-file"; 4]);
    let causes = [
        "binary.v was not read: it is not text",
        "large.sv was not read: it is over the limit of 4 MiB",
        "link.v was not read: it is a link to nothing",
        "x.vh was not read: it is not a regular file",
        "hidden or made by a tool: core/.old",
    ];
    causes.iter().for_each(|cause| assert!(report["notes"].to_string().contains(cause), "{cause}"));
    project.write("core/dec.v", format!("`include \"x.vh\"\n{}", decoder("7")));
    project.check("core").exits(2).says("dec.v:1: cannot read 'x.vh': it is not a regular file");
}

#[test]
fn a_link_to_a_directory_is_followed_once() {
    let project = Project::of(&[("core/enc.v", ENCODER), ("shared/dec.v", &decoder("4"))]);
    symlink("../shared", project.path("core/shared")).unwrap();
    symlink(".", project.path("core/again")).unwrap();
    assert_eq!(ids(&project.report("core", 1), "note"), ["reads-outside"]);
}

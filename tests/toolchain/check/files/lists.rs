//! `.f` lists, as people write them for Verilator, slang and Icarus.

use super::{ENCODER, Project, decoder};

fn with_parameter() -> String {
    decoder("LAST").replace("module dec", "module dec #(parameter LAST = 7)")
}

#[test]
fn a_list_sets_parameters_and_the_command_line_comes_first() {
    let project = Project::of(&[("enc.v", ENCODER), ("dec.v", &with_parameter())]);
    for option in ["-GLAST=4", "-G LAST=4", "-pvalue+LAST=4", "-Pdec.LAST=4", "-GLAST=7 -GLAST=4"] {
        project.write("core.f", format!("enc.v dec.v {option}"));
        project.check("core.f").exits(1).prints("bit 3 is never corrected");
    }
    project.check("core.f --param LAST=7").exits(0);
    project.write("core.f", "enc.v dec.v -GLOST=4");
    project.check("core.f").exits(2).says("`LOST` is not a parameter");
}

#[test]
fn the_top_of_a_list_chooses_the_core_unless_it_is_a_testbench() {
    let draft = decoder("4").replace("module dec", "module dec_draft");
    let project = Project::of(&[("a.v", &decoder("7")), ("b.v", &draft), ("enc.v", ENCODER)]);
    project.write("tb.v", "module tb; parameter SEED = 1; endmodule");
    for (option, module) in [("--top-module dec", "dec"), ("--top=enc", "enc")] {
        project.write("core.f", format!("*.v {option}"));
        assert_eq!(project.report("core.f", 0)["results"][0]["name"], module);
    }
    project.write("core.f", "a.v enc.v tb.v --top-module tb -GSEED=2");
    project.check("core.f --strict").exits(0).prints("files: `--top-module tb`, `-GSEED=2`");
}

#[test]
fn every_entry_of_a_list_is_used_or_named() {
    let list = "//$CORE/draft.v
        /* draft.v
           gone.v */ +define+LAST=7+OTHER \\
        --Mdir obj_dir -Wall ${CORE}_rtl/enc.v waivers.vlt # draft.v
        +incdir+gone -F lists/more.f
        my lab/dec.v";
    let project = Project::of(&[
        ("core.f", list),
        ("lists/more.f", "--timescale=1ns/1ps main.cpp"),
        ("ecc_rtl/enc.v", ENCODER),
        ("my lab/dec.v", &decoder("`LAST")),
        ("ecc/draft.v", &decoder("4")),
    ]);
    let ignored =
        "`--Mdir obj_dir`, `-Wall`, `waivers.vlt`, `-I gone`, `--timescale=1ns/1ps`, `main.cpp`";
    project.check("core.f --strict").env("CORE", "ecc").exits(0).prints(ignored);
    project.check("core.f").exits(2).says("core.f:4: cannot follow `${CORE}_rtl/enc.v`");
    project.write("loop.f", "-f loop.f");
    project.check("loop.f").exits(2).says("loop.f:1: cannot follow `loop.f`");
}

#[test]
fn a_library_gives_only_the_modules_that_are_used() {
    let other = decoder("4").replace("module dec", "module old_dec");
    let project = Project::of(&[
        ("tb.v", "module tb; enc e (); dec d (); endmodule"),
        ("lib/enc.v", ENCODER),
        ("lib/dec.v", &decoder("7")),
        ("lib/old_dec.v", &other),
        ("later/dec.v", &decoder("4")),
        ("sound.f", "tb.v -y lib -y later +libext+.v"),
        ("faulty.f", "tb.v -y later -v lib/enc.v -v lib/old_dec.v"),
    ]);
    project.check("sound.f --strict").exits(0).prints("enc + dec");
    project.check("faulty.f").exits(1).prints("enc + dec");
}

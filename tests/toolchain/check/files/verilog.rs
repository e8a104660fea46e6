//! What a simulator compiles, `check` compiles. What never ends is refused.

use super::{ENCODER, Project, decoder, ids};

/// The decoder, with `more` before its end.
fn decoder_with(top_syndrome: &str, more: &str) -> String {
    decoder(top_syndrome).replace("endmodule", &format!("{more}\nendmodule"))
}

#[test]
fn a_case_may_have_hundreds_of_arms() {
    let encode = |m: u32| {
        let parity = |mask: u32| (m & mask).count_ones() % 2;
        m | parity(0xb) << 4 | parity(0xd) << 5 | parity(0xe) << 6
    };
    let arm = |word: u32| {
        let nearest = (0..16).min_by_key(|&m| (encode(m) ^ word & 0x7f).count_ones()).unwrap();
        format!("9'd{word}: m = {nearest};\n")
    };
    let decoder = format!(
        "module dec (input [6:0] w, output reg [3:0] m);
        always @* case ({{w[1:0], w}}) {} default: m = 0; endcase endmodule",
        (0..512).map(arm).collect::<String>()
    );
    Project::of(&[("enc.v", ENCODER), ("dec.v", &decoder)]).check(". --strict").exits(0);
}

#[test]
fn a_declaration_or_a_macro_may_lie_in_any_file() {
    let project = Project::of(&[("enc.v", ENCODER)]);
    let homes = [
        ("`LAST", "`define LAST (`HALF + N)\nmodule other (input a); oops endmodule"),
        ("LAST", "parameter LAST = `HALF + N;"),
        ("b_pkg::LAST", "package b_pkg; localparam LAST = `HALF + N; endpackage"),
        ("LAST", "package c_pkg; localparam LAST = `HALF + N; endpackage import c_pkg::*;"),
    ];
    project.write("y.vh", "`define HALF 3");
    for (usage, home) in homes {
        project.write("dec.sv", decoder(usage));
        for (rest, status) in [("4", 0), ("1", 1)] {
            project.write("z.sv", home.replace("+ N", &format!("+ {rest}")));
            project.check(". --encoder enc --decoder dec").exits(status);
        }
    }
}

#[test]
fn a_header_serves_every_module_that_follows_it() {
    let encoder = ENCODER.replace("  assign", "`include \"last.vh\"\n  assign");
    let project = Project::of(&[("last.vh", "`define LAST 7"), ("k.vh", "parameter K = 7;")]);
    project.write("one.v", encoder + &decoder("`LAST"));
    project.check("one.v --strict").exits(0);
    let outer = "module ecc_decoder (input [K-1:0] w, output [3:0] m); dec d (w, m); endmodule";
    project.write("outer.sv", format!("`include \"k.vh\"\n{outer}"));
    project.write("dec.sv", format!("`include \"k.vh\"\n{}", decoder("K")));
    project.check("outer.sv dec.sv --top ecc_decoder").exits(0);
}

#[test]
fn a_model_stands_in_for_a_black_box() {
    let cell = "module cell_of (input [3:0] a, output [3:0] y);
        `ifdef SYNTHESIS
          `define USE_VENDOR
        `endif
        `ifdef USE_VENDOR vendor_buffer b (.a(a), .y(y)); `else assign y = a; `endif endmodule";
    let user =
        decoder_with("7", "wire [3:0] low; cell_of c (w[3:0], low);").replace("= w[3:0]", "= low");
    let project = Project::of(&[("enc.v", ENCODER), ("dec.v", &user), ("cell.v", cell)]);
    assert_eq!(ids(&project.report(".", 0), "note"), ["simulation-model"]);
    // If synthesis can build the module, then that is what counts.
    let vendor = "module vendor_buffer (input [3:0] a, output [3:0] y); assign y = ~a; endmodule";
    project.write("vendor.v", vendor);
    project.check(".").exits(1);
}

#[test]
fn a_parameter_may_name_the_file_of_a_table() {
    let table =
        "parameter FILE = \"last.hex\"; reg [2:0] last [0:0]; initial $readmemh(FILE, last);";
    let project = Project::of(&[("enc.v", ENCODER), ("dec.v", &decoder_with("last[0]", table))]);
    for (contents, status) in [("7", 0), ("4", 1)] {
        project.write("data/last.hex", contents);
        project.check(".").exits(status);
    }
}

#[test]
fn no_source_writes_a_file_or_calls_foreign_code() {
    let project = Project::of(&[("enc.v", ENCODER), ("notes.txt", "kept")]);
    let notes = project.path("notes.txt").display().to_string();
    let tasks = format!(
        "integer f; reg [1:0] words [0:1];
        initial begin f = $fopen(\"{notes}\", \"w\"); $fwrite(f, \"lost\"); $fclose(f); end
        initial begin $writememh(\"{notes}\", words); $dumpfile(\"{notes}\"); $dumpvars; end
        initial $system(\"echo lost > {notes}\");"
    );
    project.write("dec.sv", decoder_with("7", &tasks));
    project.check(".").exits(0);
    project.write("dec.sv", decoder_with("abs(7)", "import \"DPI-C\" function int abs(int x);"));
    project.check(".").exits(2).says("dec.sv:");
    assert_eq!(std::fs::read_to_string(notes).unwrap(), "kept");
}

#[test]
fn what_never_ends_is_refused_with_its_line() {
    let project =
        Project::of(&[("enc.v", ENCODER), ("twice.vh", &"`include \"twice.vh\"\n".repeat(2))]);
    let endless = [
        (
            "genvar i; for (i = 0; i < 100000000; i = i + 1) begin : g wire x = w[0]; end",
            "dec.v:4: generate loop",
        ),
        ("`include \"twice.vh\"", "twice.vh:1: 'twice.vh' includes itself without end"),
    ];
    for (text, cause) in endless {
        project.write("dec.v", decoder_with("7", text));
        project.check(".").exits(2).says(cause);
    }
}

//! What `generate` writes is clean, passes its testbench and `check`, and is small.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use hamming_hil::Code;
use hamming_hil::design::area;
use hamming_hil::gateware::Toolchain;
use hamming_hil::gateware::netlist::Netlist;
use hamming_hil::generate::{GenerateJob, Language};
use tempfile::TempDir;

use crate::support::cli::hil;
use crate::support::verilator::succeed;

const CODES: [(&str, u32); 4] = [
    ("hamming-15-11", 0),
    ("hsiao-22-16-inverted", 1),
    ("tests/fixtures/codes/teletext.txt", 3),
    ("secded-4-1", 0),
];

/// The directory, and its files in order. Odd numbers of stages come with the corrected codeword.
fn generate(code: &str, language: &str, stages: u32) -> (TempDir, Vec<PathBuf>) {
    let directory = tempfile::tempdir().unwrap();
    let corrected = if stages % 2 == 1 { "--corrected" } else { "" };
    let ran =
        hil(&format!("generate --code {code} --lang {language} --stages {stages} {corrected} -o"))
            .arg(directory.path())
            .exits(0);
    let files = ran.stdout().lines().map(|it| it.trim_start_matches("Wrote ").into()).collect();
    (directory, files)
}

fn passes_its_testbench(language: &str, directory: &TempDir, files: &[PathBuf]) -> bool {
    let (last, command) = (files.last().unwrap(), |program| {
        let mut command = Command::new(program);
        command.current_dir(directory);
        command
    });
    let top = last.file_stem().unwrap();
    let ran = match language {
        "vhdl" => {
            succeed(command("ghdl").args(["-a", "--std=93", "--warn-error"]).args(files));
            command("ghdl").args(["-r", "--std=93"]).arg(top).output()
        }
        "c" => {
            succeed(
                command("gcc")
                    .args(["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-pedantic"])
                    .arg(last),
            );
            Command::new(directory.path().join("a.out")).output()
        }
        _ => {
            let standard = if language == "sv" { "-g2012" } else { "-g2005" };
            succeed(command("iverilog").args([standard, "-Wall"]).args(files));
            command("vvp").args(["-n", "a.out"]).output()
        }
    };
    let ran = ran.unwrap();
    ran.status.success() && String::from_utf8_lossy(&ran.stdout).contains("PASS")
}

#[test]
fn each_testbench_passes_and_fails_on_a_broken_copy() {
    for (language, sound, broken) in [
        ("sv", "word[2] ^", "word[2] |"),
        ("verilog", "word[2] ^", "word[2] |"),
        ("vhdl", "word(2) xor", "word(2) or"),
        ("c", "word[i] ^= suspects", "word[i] |= suspects"),
    ] {
        for (index, (code, stages)) in CODES.into_iter().enumerate() {
            let (directory, files) =
                generate(code, language, if language == "c" { 0 } else { stages });
            assert!(passes_its_testbench(language, &directory, &files), "{code} in {language}");
            files.iter().for_each(|it| {
                fs::write(it, fs::read_to_string(it).unwrap().replace(sound, broken)).unwrap()
            });
            assert!(
                index > 1 || !passes_its_testbench(language, &directory, &files),
                "{code} in {language}"
            );
        }
    }
}

#[test]
fn check_passes_each_and_infers_the_same_code() {
    for (language, (code, stages)) in ["sv", "verilog", "vhdl"]
        .into_iter()
        .flat_map(|it| CODES[..3].iter().map(move |code| (it, *code)))
    {
        let (directory, files) = generate(code, language, stages);
        if language != "vhdl" {
            let standard = if language == "sv" { "1800-2017" } else { "1364-2005" };
            let mut lint = Command::new("verilator");
            lint.args(["--lint-only", "-Wall", "-Wno-MULTITOP", "--language", standard]);
            succeed(lint.args(&files[..files.len() - 1]));
        }
        let saved = directory.path().join("code.json");
        hil(&format!("check --quick --strict --code {code} --save-code"))
            .arg(&saved)
            .arg(directory.path())
            .exits(0);
        let [original, read] = [
            hil(&format!("codes --format json --code {code}")),
            hil("codes --format json --code").arg(&saved),
        ]
        .map(|it| it.exits(0).json()["codes"][0]["generator"].clone());
        assert_eq!(original, read);
    }
}

#[test]
fn the_c_header_is_right_for_wide_words_and_with_any_compiler() {
    for code in ["secded-72-64", "hamming-71-64-inverted", "hsiao-137-128", "hamming-38-32"] {
        let (directory, files) = generate(code, "c", 0);
        let header = fs::read_to_string(&files[0]).unwrap();
        let portable = header.replace("__GNUC__", "ABSENT").replace("__BYTE_ORDER__", "ABSENT");
        for text in [header, portable] {
            fs::write(&files[0], text).unwrap();
            assert!(passes_its_testbench("c", &directory, &files), "{code}");
        }
    }
}

/// The LUTs of the encoder and the decoder.
fn sizes(job: &GenerateJob) -> Vec<usize> {
    let luts = |(name, text): (String, String)| {
        let top = name.trim_end_matches(".sv").to_owned();
        let netlist = Netlist::synthesise([(name, text)].into(), &top, "", &Toolchain::for_user());
        netlist.unwrap().luts.len()
    };
    job.files().unwrap().into_iter().take(2).map(luts).collect()
}

#[test]
fn cores_are_no_larger_than_the_built_in_ones() {
    let built_in = area::of_standard_units(&Toolchain::for_user()).unwrap();
    for &code in Code::ALL {
        let mut job = GenerateJob::new(code.into(), Language::SystemVerilog);
        let plain = sizes(&job);
        job.gives_corrected = true;
        let ours = [plain[0], plain[1], sizes(&job)[1]];
        println!("{code}: {ours:?} LUTs");
        for (unit, luts) in ["encoder", "decoder (data only)", "decoder"].into_iter().zip(ours) {
            let theirs =
                built_in.iter().find(|area| area.name == format!("{code} {unit}")).unwrap();
            assert!((1..=theirs.luts).contains(&luts), "{luts} LUTs, beside {theirs:?}");
        }
    }
}

#[test]
fn hsiao_cores_are_no_larger_than_opentitans() {
    for (code, limits) in [("hsiao-39-32", [36, 92]), ("hsiao-72-64", [70, 169])] {
        let ours = sizes(&GenerateJob::new(code.parse().unwrap(), Language::SystemVerilog));
        println!("{code}: {ours:?} LUTs");
        assert!(ours.iter().zip(limits).all(|(luts, most)| (1..=most).contains(luts)), "{ours:?}");
    }
}

#[test]
fn an_inverted_core_flags_both_stuck_words() {
    for code in ["secded_39_32_inverted", "hsiao_39_32_inverted"] {
        let (directory, files) = generate(&code.replace('_', "-"), "verilog", 0);
        let bench = format!(
            "module stuck; wire [1:0] caught;
               {code}_decoder zeros (.code_i(39'd0), .double_error_o(caught[0]));
               {code}_decoder ones (.code_i(~39'd0), .double_error_o(caught[1]));
               initial #1 if (caught === 2'b11) $display(\"PASS\");
             endmodule"
        );
        fs::write(files.last().unwrap(), bench).unwrap();
        assert!(passes_its_testbench("verilog", &directory, &files), "{code}");
    }
}

#[test]
fn a_file_of_the_users_is_not_replaced() {
    let (directory, files) = generate("hamming-7-4", "sv", 0);
    fs::write(&files[0], "module mine; endmodule").unwrap();
    hil("generate --code hamming-7-4 -o").arg(directory.path()).exits(2).says("would be lost");
}

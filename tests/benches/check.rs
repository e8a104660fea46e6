//! The time of `check`: beside Icarus after an edit, for its proofs, and beside the tools it runs.
//!
//! Name `edit`, `proofs` or `flow` to run only that part.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use hamming_hil::check::{Request, Subject};
use hamming_hil::gateware::{Image, Toolchain};
use support::cli::{cold_cache, hil};
use support::repository;
use support::usage::cpu_seconds;
use support::verilator::succeed;
use tempfile::{NamedTempFile, TempDir};

const CORES: [(&str, &[&str], u32); 3] = [
    ("(7,4)", &["encoder.v", "decoder.v"], 4),
    ("(39,32)", &["secded.sv"], 32),
    ("(72,64)", &["secded.sv"], 64),
];

const WORDS_PROVED: &str = "right for every data word";

fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

fn joined(files: &[&str], data_bits: u32) -> NamedTempFile {
    let read = |name| fs::read_to_string(repository(&format!("examples/cores/{name}"))).unwrap();
    let (text, file) = (files.iter().map(read).collect::<String>(), NamedTempFile::new().unwrap());
    fs::write(&file, text.replace("K = 32", &format!("K = {data_bits}"))).unwrap();
    file
}

fn check(place: &str, core: &NamedTempFile, cache: &TempDir) -> Duration {
    let command = hil("check").arg(place).arg(core.path()).env("HAMMING_HIL_CACHE", cache.path());
    timed(|| drop(command.exits(0)))
}

fn main() {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, part) in [("edit", edit as fn()), ("proofs", proofs), ("flow", flow)] {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            part();
        }
    }
}

/// The processor time of `check --quick` with nothing in the cache. It has to print `proof`.
fn after_an_edit(words: &str, core: &Path, proof: &str) -> f64 {
    let cache = cold_cache();
    let command = hil(&format!("check --quick {words}")).arg(core);
    let command = command.env("HAMMING_HIL_CACHE", cache.path());
    cpu_seconds(|| drop(command.exits(0).prints(proof)))
}

/// The processor time that Icarus takes to compile and run a ready testbench.
fn icarus(core: &Path) -> f64 {
    // One run is too short for the system's clock.
    const RUNS: u32 = 25;
    let program = NamedTempFile::new().unwrap();
    let testbench = repository("tests/fixtures/lab_testbench.v");
    let run = || {
        succeed(Command::new("iverilog").arg("-o").args([program.path(), &testbench, core]));
        assert!(succeed(Command::new("vvp").arg(program.path())).starts_with(b"0 wrong"));
    };
    cpu_seconds(|| (0..RUNS).for_each(|_| run())) / f64::from(RUNS)
}

fn median(mut rounds: [f64; 5]) -> f64 {
    rounds.sort_by(f64::total_cmp);
    rounds[2]
}

fn edit() {
    let (lab, wide) = (joined(CORES[0].1, 4), joined(&["secded.sv"], 32));
    let rounds =
        [(); 5].map(|()| (after_an_edit("", lab.path(), "exhaustive"), icarus(lab.path())));
    let (ours, theirs) = (median(rounds.map(|round| round.0)), median(rounds.map(|round| round.1)));
    let ratio = ours / theirs;
    println!("(7,4): {ours:.2} s, which is {ratio:.1} times the {theirs:.3} s of Icarus");
    let plain = median([(); 5].map(|()| after_an_edit("", wide.path(), WORDS_PROVED)));
    println!("(39,32) with its proof: {plain:.2} s");
    let bch = NamedTempFile::new().unwrap();
    fs::write(&bch, bch_31_21()).unwrap();
    let bch = after_an_edit("", bch.path(), WORDS_PROVED);
    println!("(31,21) BCH with its proof: {bch:.2} s");
    assert!(ratio <= 25.0, "the target is 25 times Icarus");
    assert!(plain <= 1.5, "the target for (39,32) is 1.5 s");
    assert!(bch <= 60.0, "the target for BCH is 60 s");
}

fn proofs() {
    for (code, target) in [("hsiao-39-32", 30.0), ("hsiao-72-64", 120.0)] {
        let directory = tempfile::tempdir().unwrap();
        let core = directory.path().join("core");
        hil(&format!("generate --code {code} --stages 2 -o")).arg(&core).exits(0);
        let seconds = after_an_edit("--require-proof --proof-timeout 120", &core, "for all time");
        println!("{code} with two stages, proved for all time: {seconds:.2} s");
        assert!(seconds <= target, "the target is {target} s");
    }
}

/// A code that corrects two errors, by a table of its 497 syndromes.
fn bch_31_21() -> String {
    const GENERATOR: u32 = 0b111_0110_1001;
    let reduce = |word: u32, bit: u32| word ^ ((word >> bit & 1) * (GENERATOR << (bit - 10)));
    let syndrome = |word: u32| (10..31).rev().fold(word, reduce);
    let (mut checks, mut syndromes, mut table) = (String::new(), String::new(), String::new());
    for row in 0..10 {
        let mask: u32 = (0..31).map(|bit| (syndrome(1 << bit) >> row & 1) << bit).sum();
        checks += &format!("assign code[{row}] = ^(data & 21'd{});\n", mask >> 10);
        syndromes += &format!("assign s[{row}] = ^(code & 31'd{mask});\n");
    }
    for error in (0..31).flat_map(|high| (0..=high).map(move |low| 1 << high | 1 << low)) {
        table += &format!("{}: e = {error};\n", syndrome(error));
    }
    format!(
        "module bch_enc(input [20:0] data, output [30:0] code);
           assign code[30:10] = data; {checks}
         endmodule
         module bch_dec(input [30:0] code, output [20:0] data, output error);
           wire [9:0] s; reg [30:0] e; {syndromes}
           always @* case (s) {table} default: e = 0; endcase
           assign data = code[30:10] ^ e[30:10];
           assign error = |s;
         endmodule\n"
    )
}

fn flow() {
    for (name, files, data_bits) in CORES {
        let cache = cold_cache();
        let toolchain = Toolchain::in_directory(cache.path());
        let core = joined(files, data_bits);
        let tools = timed(|| {
            let subject = Subject::read(&Request::new([core.path()]), &toolchain).unwrap();
            let build = subject.core().design().build(&toolchain).unwrap();
            Image::decode(build.bitstream, &toolchain).unwrap();
        });
        // The tools' results are now in the cache, so this is all that `check` adds to them. Two
        // whole builds would differ by more than that from chance alone.
        let added = check("--virtual", &core, &cache);
        let unchanged = check("--virtual", &core, &cache);

        let ratio = (tools + added).as_secs_f64() / tools.as_secs_f64();
        println!(
            "{name}: the tools take {tools:.1?} and check --virtual {ratio:.2} times that; \
             unchanged {unchanged:.1?}"
        );
        assert!(ratio <= 1.25, "the target is 1.25 times");
        assert!(name != "(7,4)" || unchanged <= Duration::from_secs(3), "the target is 3 s");
    }
}

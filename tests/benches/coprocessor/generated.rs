//! The C header of `generate` beside a plain loop over 64-bit masks, both under `gcc -O2`.

use std::fs;
use std::process::Command;

use hamming_hil::Code;
use hamming_hil::generate::{GenerateJob, Language};

use crate::support::verilator::succeed;
use crate::verdict;

pub fn run() -> bool {
    let (directory, code) = (tempfile::tempdir().unwrap(), Code::Secded72_64);
    GenerateJob::new(code.into(), Language::C).save(directory.path()).unwrap();
    let masks: Vec<_> = (64..72).map(|bit| format!("{:#x}u", code.linear().column(bit))).collect();
    let race = include_str!("generated.c").replace("MASKS", &masks.join(", "));
    fs::write(directory.path().join("race.c"), race).unwrap();
    succeed(Command::new("gcc").args(["-O2", "race.c"]).current_dir(&directory));

    let printed =
        String::from_utf8(succeed(&mut Command::new(directory.path().join("a.out")))).unwrap();
    let speeds: Vec<f64> = printed.split_whitespace().map(|speed| speed.parse().unwrap()).collect();
    let (ours, plain) = (speeds[0], speeds[1]);
    let is_met = ours >= plain;
    println!(
        "\nThe generated C encodes {ours:.0} MB/s, and a plain loop {plain:.0}  {}",
        verdict(is_met)
    );
    is_met
}

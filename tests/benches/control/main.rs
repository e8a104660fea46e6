//! How many faults in control logic `check` catches. Icarus Verilog says which mutants misbehave.
//! To fail or refuse any other is a false alarm.
//!
//! `cargo bench --bench control -- [MUTANTS_PER_CORE [SEED [CORE]]]`

mod mutation;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{fs, thread};

const TARGET: f64 = 0.98;

/// Each core, what it promises, and its connections in the order of its ports.
const CORES: [(&str, &str, &str); 8] = [
    ("clock_enable", "FIXED", "clk, offer, code ^ error, got, single, double"),
    ("valid", "VALID", "clk, !rst, offer, code ^ error, valid, got, single, double"),
    ("elastic", "READY", "clk, rst, offer, take, code ^ error, ready, valid, got, single, double"),
    (
        "axi_stream",
        "READY LAST",
        "clk, !rst, offer, last, take, code ^ error, ready, valid, got_last, got, single, double",
    ),
    ("fifo", "READY", "clk, rst, offer, take, code ^ error, ready, valid, got, single, double"),
    ("done_pulse", "PULSE", "clk, rst, offer, code ^ error, busy, valid, got, single, double"),
    ("done_level", "LEVEL", "clk, rst, offer, code ^ error, busy, valid, got, single, double"),
    ("four_phase", "FOUR_PHASE", "clk, rst, offer, code ^ error, valid, got, single, double"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Passed,
    /// It fails `--strict`.
    Caught,
    /// It is a sound core of another protocol, and fails only the contract of the original.
    CaughtByContract,
    Refused,
}

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// What Icarus holds against the core at `path`, if anything.
fn misbehaviour(path: &Path, promise: &str, ports: &str) -> Option<String> {
    let program = path.with_extension("vvp");
    let mut compile = Command::new("iverilog");
    compile.args(["-g2012", "-s", "judge", "-o"]).arg(&program).arg(format!("-DPORTS={ports}"));
    compile.args(promise.split(' ').map(|it| format!("-D{it}"))).arg(path);
    compile
        .args(["tests/benches/control/judge.v", "tests/cores/clocked/secded84.v"].map(repository));
    assert!(compile.status().expect("iverilog is installed").success());
    // A combinational loop may never settle.
    let run = Command::new("timeout").args(["20", "vvp", "-n"]).arg(&program).output().unwrap();
    let said = String::from_utf8_lossy(&run.stdout).lines().next().unwrap_or("it hangs").to_owned();
    (said != "SOUND").then_some(said)
}

fn check(path: &Path, options: &[&OsStr]) -> Verdict {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hamming-hil"));
    command.args(["check", "--quick", "--strict"]).args(options).arg(path);
    let output = command.arg(repository("tests/cores/clocked/secded84.v")).output().unwrap();
    match output.status.code() {
        Some(0) => Verdict::Passed,
        Some(1) => Verdict::Caught,
        _ => Verdict::Refused,
    }
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1).filter(|it| it != "--bench");
    let mut number = |default| arguments.next().map_or(default, |it| it.parse().expect("a number"));
    let (count, seed, only) = (number(60) as usize, number(1), arguments.next());
    let mut by_contract = 0;
    let (mut faulty, mut caught, mut harmless, mut alarms) = (0, 0, 0, 0);
    for (name, promise, ports) in
        CORES.into_iter().filter(|it| only.as_ref().is_none_or(|only| only == it.0))
    {
        let original = repository(&format!("tests/cores/clocked/{name}.v"));
        let source = fs::read_to_string(&original).unwrap();
        let home = tempfile::tempdir().unwrap();
        let contract = home.path().join("contract.toml");
        let saved = check(&original, &["--save-contract".as_ref(), contract.as_ref()]);
        assert_eq!(saved, Verdict::Passed, "{name} is sound");
        let held_to_contract =
            |path: &Path| check(path, &["--contract".as_ref(), contract.as_ref()]);
        assert_eq!(held_to_contract(&original), Verdict::Passed, "{name} keeps its contract");
        let judge = |text: &str| {
            let directory = tempfile::tempdir().unwrap();
            let path = directory.path().join("mutant.v");
            fs::write(&path, text).unwrap();
            let (reason, verdict) = (misbehaviour(&path, promise, ports), check(&path, &[]));
            let is_missed = reason.is_some() && verdict == Verdict::Passed;
            let breaks_contract = is_missed && held_to_contract(&path) == Verdict::Caught;
            (reason, if breaks_contract { Verdict::CaughtByContract } else { verdict })
        };
        assert_eq!(judge(&source), (None, Verdict::Passed), "{name} is sound");

        let mut mutants = mutation::mutants(&source);
        fastrand::Rng::with_seed(seed).shuffle(&mut mutants);
        mutants.truncate(count);
        let workers = thread::available_parallelism().map_or(1, usize::from);
        let results: Vec<_> = thread::scope(|scope| {
            let work =
                |part: &[(String, String)]| part.iter().map(|it| judge(&it.1)).collect::<Vec<_>>();
            let parts = mutants.chunks(mutants.len().div_ceil(workers));
            let threads: Vec<_> = parts.map(|part| scope.spawn(move || work(part))).collect();
            threads.into_iter().flat_map(|it| it.join().unwrap()).collect()
        });
        for ((change, _), (reason, verdict)) in mutants.iter().zip(results) {
            let is_caught = usize::from(verdict == Verdict::Caught);
            by_contract += usize::from(verdict == Verdict::CaughtByContract);
            match reason {
                Some(_) => (faulty, caught) = (faulty + 1, caught + is_caught),
                None => {
                    (harmless, alarms) =
                        (harmless + 1, alarms + usize::from(verdict != Verdict::Passed))
                }
            }
            if verdict != reason.as_ref().map_or(Verdict::Passed, |_| Verdict::Caught) {
                println!(
                    "{name}:{change}  Icarus: {}; check: {verdict:?}",
                    reason.as_deref().unwrap_or("sound")
                );
            }
        }
    }
    let score = caught as f64 / faulty as f64;
    println!("caught {caught} of {faulty} mutants that misbehave: {:.1} %", score * 100.0);
    println!("caught {by_contract} more with the contract of the original");
    println!("false alarms: {alarms} of the {harmless} mutants in which Icarus saw nothing");
    if score >= TARGET && alarms == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

//! How long `check` takes over a deep RAM, and how many faults in RAMs and FIFOs it catches.
//! Icarus Verilog says which mutants misbehave.
//!
//! `cargo bench --bench memory -- [MUTANTS_PER_CORE [SEED [CORE]]]`

#[path = "../control/mutation.rs"]
mod mutation;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use serde_json::Value;

const TARGET: f64 = 0.98;
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// Sound RAMs, as arguments of `check` in `tests/cores`.
const DEEP: [&str; 2] = ["memory/sound/scrub_wrong_address.v", "shapes/deep_ram.v"];

/// A sound core in `tests/cores/memory`, the module that judges it, and the macro that says which
/// ports it has.
struct Core {
    name: &'static str,
    judge: &'static str,
    kind: &'static str,
}

const CORES: [Core; 5] = [
    Core { name: "dual_port", judge: "ram_judge", kind: "COUNTS" },
    Core { name: "scrubbed", judge: "ram_judge", kind: "SCRUBS" },
    Core { name: "byte_lanes", judge: "ram_judge", kind: "LANES" },
    Core { name: "stream_fifo", judge: "fifo_judge", kind: "STREAM" },
    Core { name: "flag_fifo", judge: "fifo_judge", kind: "FLAGS" },
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Clean,
    /// It passes, and `--strict` would not.
    Flagged,
    /// A fault, or the note for a register that only a simulator starts as x.
    Caught,
    Refused,
}

#[derive(Default)]
struct Score {
    faulty: usize,
    caught: usize,
    flagged: usize,
    harmless: usize,
    alarms: usize,
}

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

impl Core {
    /// Without the faults that its macros turn on.
    fn source(&self) -> String {
        let path = repository(&format!("tests/cores/memory/{}.v", self.name));
        let text = Command::new("iverilog").args(["-E", "-o", "-"]).arg(path).output();
        String::from_utf8(text.expect("iverilog is installed").stdout).unwrap()
    }

    /// What Icarus holds against `text`, if anything, and what `check` says.
    fn judge(&self, text: &str) -> (Option<String>, Verdict) {
        let directory = tempfile::tempdir().unwrap();
        let (path, program) = (directory.path().join("mutant.v"), directory.path().join("judge"));
        fs::write(&path, text).unwrap();
        let files = [path, repository("tests/cores/memory/ecc.v")];
        let mut compile = Command::new("iverilog");
        compile.args(["-g2012", "-s", self.judge, "-D", self.kind, "-o"]).arg(&program);
        compile.args(&files).arg(repository(&format!("tests/benches/memory/{}.v", self.judge)));
        assert!(compile.status().unwrap().success());
        // A combinational loop may never settle.
        let run = Command::new("timeout").args(["20", "vvp", "-n"]).arg(&program).output().unwrap();
        let said = String::from_utf8_lossy(&run.stdout);
        let said = said.lines().next().unwrap_or("it hangs");
        ((said != "SOUND").then(|| said.into()), check(&files))
    }
}

fn check(files: &[PathBuf]) -> Verdict {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hamming-hil"));
    let output =
        command.args(["check", "--quick", "--format", "json"]).args(files).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let findings = report["findings"].as_array().map_or(&[][..], Vec::as_slice);
    match output.status.code() {
        Some(0) if findings.is_empty() => Verdict::Clean,
        Some(0) if findings.iter().all(|finding| finding["id"] != "missing-reset") => {
            Verdict::Flagged
        }
        Some(0 | 1) => Verdict::Caught,
        _ => Verdict::Refused,
    }
}

fn is_in_time(file: &str) -> bool {
    let start = Instant::now();
    assert_eq!(check(&[repository(&format!("tests/cores/{file}"))]), Verdict::Clean, "{file}");
    println!("{file}: {:.1?}", start.elapsed());
    start.elapsed() <= TIME_LIMIT
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let mut number =
        |default| arguments.next().map_or(default, |text| text.parse().expect("a number"));
    let (count, seed, only) = (number(40) as usize, number(1), arguments.next());
    let is_quick = DEEP.map(is_in_time) == [true; 2];

    let mut score = Score::default();
    for core in CORES.iter().filter(|core| only.as_ref().is_none_or(|only| only == core.name)) {
        let source = core.source();
        assert_eq!(core.judge(&source), (None, Verdict::Clean), "{} is sound", core.name);
        let mut mutants = mutation::mutants(&source);
        fastrand::Rng::with_seed(seed).shuffle(&mut mutants);
        for (change, text) in mutants.iter().take(count) {
            let (reason, verdict) = core.judge(text);
            if reason.is_some() {
                score.faulty += 1;
                score.caught += usize::from(verdict == Verdict::Caught);
                score.flagged += usize::from(verdict == Verdict::Flagged);
            } else {
                score.harmless += 1;
                score.alarms += usize::from(matches!(verdict, Verdict::Caught | Verdict::Refused));
            }
            if verdict != if reason.is_some() { Verdict::Caught } else { Verdict::Clean } {
                let reason = reason.as_deref().unwrap_or("sound");
                println!("{}:{change}  Icarus: {reason}; check: {verdict:?}", core.name);
            }
        }
    }
    let Score { faulty, caught, flagged, harmless, alarms } = score;
    println!(
        "of {faulty} mutants that misbehave, {caught} fail, and {flagged} more fail `--strict`"
    );
    println!("of {harmless} in which Icarus saw nothing, {alarms} do not pass");
    let is_thorough = (caught + flagged) as f64 >= TARGET * faulty as f64;
    if is_quick && is_thorough && alarms == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

//! The virtual board beside Verilator, and beside the release, which ran one board at a time.

mod pair;
#[path = "../../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use hamming_hil::gateware::Instructions;
use support::cli::hil;
use support::usage::{cpu_seconds, peak_mib};
use support::verilator::succeed;

const RELEASE: &str = "ea80ac4";
/// No error, and each of 39 single ones.
const PATTERNS: u64 = 40;
const MOST_MIB: f64 = 256.0;

fn main() {
    against_verilator();
    against_the_release();
}

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

/// The shortest time of each, as they take turns.
fn best_of<const N: usize>(rounds: usize, runs: [&dyn Fn() -> f64; N]) -> [f64; N] {
    (0..rounds).fold([f64::MAX; N], |best, _| std::array::from_fn(|it| best[it].min(runs[it]())))
}

fn against_verilator() {
    let directory = tempfile::tempdir().unwrap();
    let verilated = pair::build(directory.path());
    let sweep =
        |words: u64| hil(&format!("sweep --on-chip --virtual --code secded-39-32 --words {words}"));
    // The image is built once, and cached.
    sweep(16).exits(0);

    let (our_words, their_words) = (1 << 27, 1 << 22);
    let verilate = || succeed(Command::new(&verilated).arg(their_words.to_string()));
    let mut ratios = Vec::new();
    for (name, _) in Instructions::available() {
        // One thread each, since two that share a core are each counted in full.
        let ours = || sweep(our_words).arg("--jobs=1").env("HAMMING_HIL_INSTRUCTIONS", name);
        let [ours, theirs] = best_of(
            2,
            [&|| cpu_seconds(|| drop(ours().exits(0))) / (our_words * PATTERNS) as f64, &|| {
                cpu_seconds(|| assert_eq!(verilate(), b"0")) / (their_words * PATTERNS) as f64
            }],
        );
        let (ours, theirs, ratio) = (1e-6 / ours, 1e-6 / theirs, theirs / ours);
        println!(
            "{name}: {ours:.0} M vectors a CPU second, Verilator {theirs:.1} M, {ratio:.1} times"
        );
        ratios.push(ratio);
    }
    let peak = peak_mib(sweep(our_words / 8));
    println!("On the chip, with every core: {peak:.0} MiB");
    assert!(ratios[0] >= 8.0, "the target is 8 times");
    assert!(peak < MOST_MIB);
}

fn build_release() -> PathBuf {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let sources = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    if !sources.exists() {
        succeed(Command::new("git").args(["clone", "--no-checkout"]).args([&checkout, &sources]));
    }
    succeed(Command::new("git").current_dir(&sources).args(["checkout", RELEASE]));
    let build = ["build", "--release", "--locked", "--target-dir", "target"];
    succeed(Command::new(env!("CARGO")).current_dir(&sources).args(build));
    sources.join("target/release/hamming-hil")
}

fn against_the_release() {
    let release = build_release();
    for (words, rounds, target) in
        [("sweep --virtual", 3, 1.0), ("sweep --virtual --code secded-22-16 --words all", 1, 6.0)]
    {
        let [now, before] = best_of(
            rounds,
            [&|| seconds(|| drop(hil(words).exits(0))), &|| {
                seconds(|| drop(succeed(Command::new(&release).args(words.split(' ')))))
            }],
        );
        let (ratio, peak) = (before / now, peak_mib(hil(words)));
        println!("{words}: {now:.2} s, the release {before:.2} s, {ratio:.1} times; {peak:.0} MiB");
        assert!(ratio >= target, "the target is {target} times");
        assert!(peak < MOST_MIB);
    }
}

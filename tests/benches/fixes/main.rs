//! How often a single slip in a sound core gets its true line, and a proved fix.
//!
//! `cargo bench --bench fixes -- [MUTANTS [SEED [SECONDS [STYLE]]]]` tries that many faulty mutants
//! of each style, and searches for that long.

mod mutation;
#[path = "../../support/mod.rs"]
mod support;

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use hamming_hil::Session;
use hamming_hil::check::{CheckDetails, CheckJob, FIX_TIME};
use hamming_hil::sweep::JobReport;
use mutation::{Mutant, mutate};
use support::repository;

const STYLES: [&str; 7] = [
    "tests/cores/styles/equations.v",
    "tests/cores/styles/loops.v",
    "tests/cores/styles/masks.sv",
    "tests/cores/styles/instances.v",
    "tests/cores/styles/pipeline.sv",
    "examples/cores/hamming74.vhd",
    "tests/cores/styles/process.vhd",
];
const TRUE_LINE_PERCENT: usize = 90;
const FIXED_PERCENT: usize = 80;

struct Outcome {
    /// Whether the true line came first before the search, and after it.
    located: bool,
    first: bool,
    fixed: bool,
    line_time: Duration,
    fix_time: Duration,
}

async fn check(path: &Path) -> Option<JobReport<CheckDetails>> {
    let mut job = CheckJob::new([path]);
    job.quick = true;
    job.run(&Session::default()).await.ok()
}

/// `None` if the mutant is sound, or is no core.
async fn explain(mutant: &Mutant, path: &Path, budget: Duration) -> Option<Outcome> {
    fs::write(path, &mutant.text).unwrap();
    let mut report = check(path).await.filter(|report| !report.passed())?;
    let line = |report: &JobReport<_>| {
        let fault = &report.findings[0];
        fault.places.first().map(|place| place.line).or(fault.line)
    };
    let is_true = |line: Option<usize>| line.is_some_and(|line| mutant.lines.contains(&line));
    let (session, started) = (Session::default(), Instant::now());
    report.locate(&session).await.unwrap();
    let (located, line_time) = (line(&report), started.elapsed());
    let fixed = report.find_fix(budget, &session).await.unwrap().is_some();
    let (first, fix_time) = (line(&report), started.elapsed());
    if !(is_true(located) && is_true(first) && fixed) {
        let (truth, Mutant { kind, change, .. }) = (&mutant.lines, mutant);
        println!(
            "  {kind} in {truth:?}: {change}\n    at first {located:?}, then {first:?}, fixed: {fixed}"
        );
    }
    Some(Outcome { located: is_true(located), first: is_true(first), fixed, line_time, fix_time })
}

fn percent(outcomes: &[Outcome], holds: fn(&Outcome) -> bool) -> usize {
    100 * outcomes.iter().filter(|outcome| holds(outcome)).count() / outcomes.len()
}

fn print_row(name: &str, outcomes: &[Outcome]) {
    let median = |time: fn(&Outcome) -> Duration| {
        let mut times: Vec<_> = outcomes.iter().map(time).collect();
        times.sort();
        times[times.len() / 2]
    };
    println!(
        "{name}: {} mutants; true line first {} % ({} % without the search); fixed {} %; \
         median {:.1?} to the line, {:.1?} to the fix",
        outcomes.len(),
        percent(outcomes, |outcome| outcome.first),
        percent(outcomes, |outcome| outcome.located),
        percent(outcomes, |outcome| outcome.fixed),
        median(|outcome| outcome.line_time),
        median(|outcome| outcome.fix_time),
    );
}

#[tokio::main]
async fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let number =
        |index: usize, default| words.get(index).map_or(default, |word| word.parse().unwrap());
    let (count, seed) = (number(0, 20) as usize, number(1, 1));
    let budget = Duration::from_secs(number(2, FIX_TIME.as_secs()));
    let (directory, mut all) = (tempfile::tempdir().unwrap(), Vec::new());
    for style in STYLES.iter().filter(|style| words.get(3).is_none_or(|part| style.contains(part)))
    {
        let (sound, name) = (repository(style), style.rsplit('/').next().unwrap());
        assert!(check(&sound).await.is_some_and(|report| report.passed()), "{style} is not sound");
        let (text, mut random) =
            (fs::read_to_string(sound).unwrap(), fastrand::Rng::with_seed(seed));
        let (mut seen, mut outcomes) = (HashSet::from([text.clone()]), Vec::new());
        while outcomes.len() < count {
            let mutant = mutate(&text, &mut random);
            if seen.insert(mutant.text.clone()) {
                outcomes.extend(explain(&mutant, &directory.path().join(name), budget).await);
            }
        }
        print_row(name, &outcomes);
        all.extend(outcomes);
    }
    print_row("all", &all);
    assert!(percent(&all, |outcome| outcome.first) >= TRUE_LINE_PERCENT, "too few true lines");
    assert!(percent(&all, |outcome| outcome.fixed) >= FIXED_PERCENT, "too few fixes");
}

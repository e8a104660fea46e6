use std::time::Duration;

use hamming_hil_gateware::Toolchain;

use super::*;
use crate::Word;
use crate::gates::{Builder, HIGH, LOW, Signal};

const STALL: usize = 0;
const DATA: usize = 2;

/// A register that has to keep its word in a stall. `loses` gives the net that clears it, from the
/// stored word and a count of the stalled clocks.
fn register(loses: impl Fn(&mut Builder, &[Net], &[Net]) -> Net) -> Problem {
    let mut builder = Builder::default();
    let (stall, watch) = (builder.input("stall", 1)[0], builder.input("watch", 1)[0]);
    let (data, moves) = (builder.input("data", 12), builder.not(stall));
    let stalled = builder.counter(63);
    builder.count(&stalled, stall, moves);
    let stored: Vec<_> = data.iter().map(|_| builder.register(false)).collect();
    let clear = loses(&mut builder, &stored, &stalled);
    let mut differs = LOW;
    for (&bit, &input) in stored.iter().zip(&data) {
        let kept = builder.and_not(bit, clear);
        let next = builder.mux(stall, input, kept);
        builder.feed(bit, next);
        let expected = builder.sampled(input, moves);
        let difference = builder.xor(bit, expected);
        differs = builder.or(differs, difference);
    }
    let is_watched = builder.sampled(watch, moves);
    let outputs = [builder.and(is_watched, differs), is_watched, builder.or(is_watched, watch)];
    let machine = builder.finish(outputs.map(|net| Signal::new("", [net])).into());
    Problem { machine, controls: vec![STALL], watch: 1 }
}

/// None of these needs ABC, so there is no toolchain in the directory.
fn with_budget<T>(work: impl FnOnce(Budget<'_>) -> T) -> T {
    let directory = tempfile::tempdir().unwrap();
    work(Budget::new(Duration::from_secs(600), &Toolchain::in_directory(directory.path())))
}

fn solve(problem: &Problem) -> Answer {
    with_budget(|budget| problem.solve(budget).unwrap())
}

#[test]
fn a_sound_register_is_proved() {
    assert_eq!(solve(&register(|_, _, _| LOW)), Answer::Proved);
}

#[test]
fn a_fault_that_needs_one_word_and_a_long_stall_is_found_in_the_fewest_clocks() {
    let problem = register(|builder, stored, stalled| {
        let conditions = [builder.equals(stored, 0xace), builder.equals(stalled, 40)];
        builder.all(conditions)
    });
    let Answer::Refuted(trace) = solve(&problem) else { panic!("it passed") };
    assert_eq!((trace.len(), trace[0][DATA]), (43, Word::new(0xace)));
}

#[test]
fn a_random_run_finds_a_long_stall_and_is_shrunk_to_it() {
    let problem = register(|builder, _, stalled| builder.equals(stalled, 50));
    let machine = problem.machine.giving(&[problem.net(output::BAD)]);
    let trace = with_budget(|budget| random::run(&problem, &machine, random::SHORT, budget));
    let trace = shrink::shrink(&problem, trace.unwrap());
    let stalls = trace.iter().filter(|inputs| inputs[STALL] == 1).count();
    assert_eq!((trace.len(), stalls), (53, 51));
}

#[test]
fn a_search_with_no_time_claims_nothing() {
    let problem = register(|_, _, _| HIGH);
    let exploration = with_budget(|budget| {
        symbolic::explore(&problem, Budget::new(Duration::ZERO, budget.toolchain))
    });
    assert_eq!(exploration.unwrap().status, Status::NotWithin(0));
}

//! The virtual board beside Verilator, on the same gates and the same traffic.

#[path = "../support/mod.rs"]
mod support;

use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use hamming_hil::Code;
use hamming_hil::gateware::Prebuilt;
use hamming_hil::sweep::{Coverage, Suite, Sweep, Words};
use support::rig::{self, bridge, virtual_board};
use support::verilator::{Verilated, gates};

const ROUNDS: usize = 3;
const FAST_VERILATOR: [&str; 6] =
    ["-O3", "--x-assign", "fast", "-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O2", "-Wno-fatal"];

/// What the host sends in a short sweep of all eight codes.
async fn traffic() -> Vec<u8> {
    let (mut board, (record, sent)) = (bridge(), std::sync::mpsc::channel());
    let recorder = move |bytes: &[u8]| {
        record.send(bytes.to_vec()).unwrap();
        board(bytes)
    };
    let mut coverage = Coverage::default();
    coverage.words = Words::Count(4);
    let suites = Code::ALL.iter().map(|&code| Suite::of_code(code, &coverage).unwrap());
    let mut sweep = Sweep::new(suites.collect(), None).unwrap();
    sweep.run(&mut [rig::open(recorder).await], &mut |_| ()).await.unwrap();
    sent.try_iter().flatten().collect()
}

fn timed<T>(best: &mut Duration, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *best = started.elapsed().min(*best);
    result
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let (traffic, directory) = (traffic().await, tempfile::tempdir().unwrap());
    let gates = gates(&Prebuilt::Bridge.image().unwrap().netlist().unwrap());
    let verilated = Verilated::build(directory.path(), &gates, "gates", &FAST_VERILATOR);

    for baud in [3_000_000, 1_000_000] {
        let ([mut ours, mut theirs], mut cycles) = ([Duration::MAX; 2], 0);
        for _ in 0..ROUNDS {
            let mut board = virtual_board();
            board.set_baud(NonZeroU32::new(baud).unwrap());
            let heard = timed(&mut ours, || board.exchange(&traffic));
            assert!(heard == timed(&mut theirs, || verilated.exchange(&[(baud, traffic.clone())])));
            assert!(heard.len() * 10 > traffic.len() * 9, "the board has to answer");
            cycles = board.cycles();
        }
        let rate = |time: Duration| cycles as f64 / time.as_secs_f64() / 1e6;
        let ratio = rate(ours) / rate(theirs);
        println!(
            "{baud} baud: virtual board {:.2}, Verilator {:.2} M cycles/s: {ratio:.1} times",
            rate(ours),
            rate(theirs)
        );
        assert!(ratio >= 3.0, "the target is 3 times");
    }
}

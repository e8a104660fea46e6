//! The vectors that the widest lanes take in each clock. Their first build takes some minutes.

#[path = "../support/mod.rs"]
mod support;

use std::sync::{Arc, Mutex};

use hamming_hil::Code;
use hamming_hil::design::Core;
use hamming_hil::gateware::VirtualBoard;
use hamming_hil::sweep::on_chip::{OnChip, Plan};
use hamming_hil::sweep::{Coverage, Words};
use support::lanes::{image, lanes};
use support::rig;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let rate = vectors_per_clock(Code::Secded39_32).await;
    println!("secded-39-32: {rate:.2} vectors in each clock; the target is 16");
    assert!(rate >= 16.0);
}

/// Counted between the first polls of a sweep of every word.
async fn vectors_per_clock(code: Code) -> f64 {
    let mut coverage = Coverage::default();
    coverage.words = Words::All;
    let lanes = lanes(Core::built_in(code));
    let board = Arc::new(Mutex::new(VirtualBoard::new(&image(&lanes.design())).unwrap()));
    let wired = board.clone();
    let mut boards = [rig::open(move |bytes: &[u8]| wired.lock().unwrap().exchange(bytes)).await];

    // Each poll leaves the board at the same point of a request, so whole polls lie between two.
    let (polls, enough) = (Mutex::new(Vec::new()), tokio::sync::Notify::new());
    let observer = |vectors| {
        let mut polls = polls.lock().unwrap();
        polls.push((vectors, board.lock().unwrap().cycles()));
        if polls.len() == 6 {
            enough.notify_one();
        }
    };
    let mut sweep = OnChip::new("core", &code, &lanes, Plan::new(&code, &coverage, None).unwrap());
    tokio::select! {
        () = enough.notified() => {}
        ended = sweep.run(&mut boards, &observer) => panic!("{ended:?}"),
    }
    assert_eq!(sweep.report(&boards).results[0].mismatches, 0);

    let polls = polls.lock().unwrap();
    let vectors: u64 = polls[1..].iter().map(|(vectors, _)| vectors).sum();
    let cycles = polls[polls.len() - 1].1 - polls[0].1;
    vectors as f64 / cycles as f64
}

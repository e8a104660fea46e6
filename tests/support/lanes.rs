//! Images for a sweep on the chip, and their speed.

use std::sync::{Arc, Mutex};

use hamming_hil::Code;
use hamming_hil::design::Core;
use hamming_hil::gateware::{Design, Image, Toolchain, VirtualBoard};
use hamming_hil::sweep::on_chip::{Lanes, OnChip, Plan};
use hamming_hil::sweep::{Coverage, Words};

use super::rig;

pub fn lanes(core: Core) -> Lanes {
    Lanes::fitting(core, &Toolchain::for_user()).unwrap()
}

/// A build that misses timing is an error.
pub fn image(design: &Design) -> Image {
    let toolchain = Toolchain::for_user();
    Image::decode(design.build(&toolchain).unwrap().bitstream, &toolchain).unwrap()
}

/// Counted between the first polls of a sweep of every word.
pub async fn vectors_per_clock(code: Code) -> f64 {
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

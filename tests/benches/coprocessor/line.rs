//! The share of the line rate that is data, with `secded-72-64` on the virtual board.
//!
//! The link is paced in real time, at a rate that the virtual board can keep up with.

use std::time::{Duration, Instant};

use hamming_hil::coprocessor::{Coprocessor, Job};
use hamming_hil::{Board, BoardKind, Code};

use crate::support::rig::{bridge, paced, patient};
use crate::{random_bytes, verdict};

const BAUD: u32 = 115_200;
const LATENCY: Duration = Duration::from_millis(16);
const DATA_BYTES: usize = 64 << 10;
const TARGET: f64 = 80.0;

#[tokio::main(flavor = "current_thread")]
pub async fn run() -> bool {
    println!("\n% of the line rate that is data, at {BAUD} baud with {LATENCY:?} of latency");
    println!("{:<22}{:>8}{:>10}{:>8}", "", "by time", "by bytes", "target");
    let link = paced(bridge(), BAUD, LATENCY);
    let board = Board::over(link, BoardKind::Virtual, patient().baud(BAUD)).await.unwrap();
    let mut coprocessor = Coprocessor::from(board);
    let sent = |coprocessor: &Coprocessor| coprocessor.board().unwrap().stats().bytes_sent;

    let (code, data, mut all_met) = (Code::Secded72_64, random_bytes(DATA_BYTES), true);
    let mut input = data.clone();
    for (name, job) in [("encode", Job::encode(code)), ("decode", Job::decode())] {
        let (start, sent_before, mut output) = (Instant::now(), sent(&coprocessor), Vec::new());
        coprocessor.run(job, &input[..], &mut output).await.unwrap();
        let share = |line_bytes: f64| 100.0 * DATA_BYTES as f64 / line_bytes;
        let by_time = share(start.elapsed().as_secs_f64() * f64::from(BAUD) / 10.0);
        let by_bytes = share((sent(&coprocessor) - sent_before) as f64);
        let verdict = verdict(by_time >= TARGET);
        println!("{code:<14}{name:<8}{by_time:>8.1}{by_bytes:>10.1}{TARGET:>8.1}  {verdict}");
        all_met &= by_time >= TARGET;
        input = output;
    }
    assert!(input == data, "the data does not round-trip");
    all_met
}

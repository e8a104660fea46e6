//! One sweep in shards, and on several boards.

use std::collections::BTreeSet;

use hamming_hil::Code;
use hamming_hil::sweep::{Coverage, Suite, Sweep, Words};

use crate::support::cli::{Ran, hil, signal};
use crate::support::rig::{self, bridge, on_tcp, on_tcp_until, watched};

#[tokio::test]
async fn shards_cover_a_sample_once() {
    let (mut boards, mut coverage) = ([rig::open(bridge()).await], Coverage::default());
    coverage.words = Words::Count(13);
    let mut cases_of = async |shard: Option<String>| {
        let suite = Suite::of_code(Code::Secded22_16, &coverage).unwrap();
        let mut sweep = Sweep::new(vec![suite], shard.map(|it| it.parse().unwrap())).unwrap();
        let mut cases = Vec::new();
        sweep
            .run(&mut boards, &mut |it| cases.push((it.unit.number, it.case.inputs[0])))
            .await
            .unwrap();
        cases
    };
    let mut together = Vec::new();
    for index in 1..=5 {
        together.extend(cases_of(Some(format!("{index}/5"))).await);
    }
    together.sort();
    let whole: BTreeSet<_> = cases_of(None).await.into_iter().collect();
    assert_eq!(whole.len(), 13 * 24);
    assert_eq!(together, Vec::from_iter(whole));
}

#[test]
fn a_shard_never_calls_itself_exhaustive() {
    let report =
        hil("sweep --virtual --code hamming-7-4 --shard 1/1 --format json").exits(0).json();
    assert_eq!(
        (&report["results"][0]["exhaustive"], &report["results"][0]["vectors"]),
        (&false.into(), &144.into())
    );
    hil("sweep --virtual --lab panel --shard 2/8")
        .exits(0)
        .prints("shard 2/8")
        .prints("512 vectors");
}

#[test]
fn a_board_that_dropped_out_is_named_though_the_others_have_not_finished() {
    let (survivor, under_way) = watched(bridge(), 40_000);
    let ports = format!("--port {} --port {}", on_tcp_until(500, bridge()), on_tcp(survivor));
    let sweep = hil(&format!("sweep --code secded-39-32 --words all {ports}")).spawn();
    under_way.recv().unwrap();
    signal(&sweep, rustix::process::Signal::INT);
    Ran::of(sweep, 130).prints("dropped out: the board was disconnected");
}

#[test]
fn boards_share_a_sweep_and_take_over_from_one_that_drops_out() {
    let (survivor, took_part) = watched(bridge(), 1000);
    let ports = [on_tcp_until(2500, bridge()), on_tcp(survivor), "/dev/no-such-port".into()];
    let sweep = ports.iter().fold(hil("sweep --code secded-13-8 --format json"), |sweep, port| {
        sweep.arg("--port").arg(port)
    });
    let report = sweep.exits(0).says("leaving /dev/no-such-port out").json();

    let result = &report["results"][0];
    assert_eq!((&result["exhaustive"], &result["vectors"]), (&true.into(), &(256 * 15).into()));
    assert!(report["boards"][0]["error"].as_str().unwrap().contains("disconnected"));
    assert!(report["boards"][1]["error"].is_null() && took_part.try_recv().is_ok());
}

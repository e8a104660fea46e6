use hamming_hil_protocol::{BuildId, unit};

use super::*;
use crate::check::verify::bench::Recorder;
use crate::check::verify::gate_board;
use crate::check::verify::harness::random_words;
use crate::gates::{Builder, Net};

/// Each of `words` outputs is the XOR of all that its input has had so far.
fn recording(words: usize, clocks: usize, fails: bool) -> Recording {
    let mut builder = Builder::default();
    let mut outputs = Vec::new();
    for _ in 0..words {
        let inputs = builder.input("word", 200);
        let sum = |input: Net| {
            let register = builder.register(false);
            let next = builder.xor(register, input);
            builder.feed(register, next);
            next
        };
        outputs.push(Signal::new("sum", Vec::from_iter(inputs.into_iter().map(sum))));
    }
    let machine = Arc::new(builder.finish(outputs));
    let mut recorder = Recorder::new(&machine);
    (0..clocks).for_each(|clock| drop(recorder.tick(random_words(200, words, clock as u64))));
    Recording { name: "sums".into(), clocks: recorder.clocks, machine, fails }
}

/// The clocks that agreed, and whether any differed.
async fn replayed(recordings: &[Recording]) -> (usize, bool) {
    let (replay, mut findings) = (Replay::of(recordings).unwrap(), Findings::default());
    let mut machine = replay.pins.joined.clone();
    let answer = move |_, vectors: &[&[u8]]| gate_board::step(&mut machine, vectors);
    let mut board = gate_board::serve(&[unit::CORE_PINS], BuildId(0), answer).await.unwrap();
    (replay.run(recordings, &mut board, &mut findings).await.unwrap(), findings.has_fault())
}

#[tokio::test]
async fn a_failure_is_repeated_whole_however_wide_and_long() {
    let mut recordings = [recording(1, 20, true), recording(9, 60, true)];
    assert_eq!(replayed(&recordings).await, (80, false));
    recordings[1].clocks[59].outputs[8].bits ^= Word::ONE << 199;
    assert_eq!(replayed(&recordings).await, (79, true));
}

#[tokio::test]
async fn the_last_of_many_recordings_is_repeated_too() {
    let mut recordings = vec![recording(1, 150, false); 20];
    recordings[19].clocks[10].outputs[0].bits ^= 1;
    assert!(replayed(&recordings).await.1);
}

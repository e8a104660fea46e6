//! How a FIFO is written and read.

use super::names;
use super::probe::{Prober, score, subsets};
use crate::Word;
use crate::check::circuit::Port;
use crate::check::contract::memory::{Level, Memory, ReadDuringWrite};
use crate::check::protocol::memory::{Drive, Driver};

const MOST_LATENCY: u32 = 4;

pub fn learn(prober: &Prober<'_>, draft: &Memory) -> Option<Memory> {
    let depth = prober.arrays.list()[0].rows;
    let draft = Memory { depth, read_during_write: ReadDuringWrite::OldOrNew, ..draft.clone() };
    let pins = prober.pins(&draft)?;
    let start = prober.start(&pins);
    let mut sets = subsets(&prober.controls(&draft));
    sets.retain(|set| (1..=2).contains(&set.len()));
    let mut best: Option<(usize, Memory)> = None;
    for writes in &sets {
        let mut writing = draft.clone();
        writing.write.request.strobes.clone_from(writes);
        if prober.landing(&start, &writing, 0).is_none() {
            continue;
        }
        for reads in sets.iter().filter(|reads| reads.iter().any(|own| !writes.contains(own))) {
            let mut contract = writing.clone();
            contract.read.request.strobes.clone_from(reads);
            let (points, latency) = read_out(prober, &start.with_pins(&prober.pins(&contract)?));
            if points > best.as_ref().map_or(0, |(most, _)| *most) {
                contract.read.latency = latency;
                best = Some((points, contract));
            }
        }
    }
    let (_, mut contract) = best?;
    let pins = prober.pins(&contract)?;
    let start = start.with_pins(&pins);
    stores_codewords(prober, &start).then_some(())?;
    handshake(prober, &start, &mut contract)?;
    Some(contract)
}

/// Writes a few words, and reads them with and without gaps. It gives the latency that fits best.
fn read_out(prober: &Prober<'_>, start: &Driver<'_>) -> (usize, u32) {
    let count = (start.pins.contract.depth as usize - 1).clamp(1, 3);
    let words: [Word; 6] = prober.words(1);
    let mut runs = [start.clone(), start.clone()];
    let mut points = [0; MOST_LATENCY as usize + 1];
    for is_spaced in [true, false] {
        let mut taken = Vec::new();
        for (side, run) in runs.iter_mut().enumerate() {
            (0..count)
                .for_each(|index| _ = run.request_alone(Drive::write(0, words[2 * index + side])));
            run.settle(Drive::default());
            let read = |_| {
                if is_spaced {
                    run.request_alone(Drive::read(0))
                } else {
                    run.request(Drive::read(0))
                }
            };
            taken = (0..count).filter_map(read).collect();
            run.settle(Drive::default());
        }
        for (latency, points) in (0..).zip(&mut points) {
            for (index, &clock) in taken.iter().enumerate() {
                let got = runs.each_ref().map(|run| run.result(clock, latency));
                *points += score(got, [words[2 * index], words[2 * index + 1]]);
            }
        }
    }
    let best =
        (0..=MOST_LATENCY).rev().max_by_key(|&latency| points[latency as usize]).unwrap_or(0);
    (points[best as usize], best)
}

/// A queue behind a decoder or an encoder also stores more bits than it takes, but the first
/// stores no linear code, and the second gives its check bits away.
fn stores_codewords(prober: &Prober<'_>, start: &Driver<'_>) -> bool {
    let Some(landing) = start.landing(0, &prober.columns) else { return false };
    let (n, k) = (landing.home.width(), prober.data.width);
    let stored = |data: Word| {
        let mut run = start.clone();
        run.put(0, data);
        landing.home.get(run.arrays())
    };
    let is_linear = |seed| {
        let [a, _, b, _, c] = prober.words(seed);
        stored(a) ^ stored(b) ^ stored(c) == stored(a ^ b ^ c)
    };
    let gives_checks = |port: &Port| {
        port.width == n
            || port.width + k == n
                && port.says().is_check_bits()
                && !port.says().is_syndrome()
                && !names::is_count(&port.says())
    };
    n > k + 1
        && (0..6).filter(|&seed| is_linear(seed)).count() >= 5
        && !names::own(&prober.circuit.outputs).any(gives_checks)
}

/// Finds the outputs for full and for empty. `None` if nothing says when there is a word.
fn handshake(prober: &Prober<'_>, start: &Driver<'_>, contract: &mut Memory) -> Option<()> {
    let mut run = start.clone();
    run.request_alone(Drive::write(0, Word::ONE))?;
    run.settle(Drive::default());
    let taken = run.request_alone(Drive::read(0))?;
    let (write, read) = (&mut contract.write.request, &mut contract.read);
    for (output, port) in prober.circuit.outputs.iter().enumerate() {
        let is_active = |level: &Level, clock: usize| {
            run.clocks()[clock].outputs[output].is_high() == level.is_high
        };
        let is_for_reads = names::is_for_reads(&port.says());
        if let Some(level) = names::not_empty(port) {
            read.request.ready.push(level);
            read.request.waits = true;
        } else if let Some(level) = names::ready(port).filter(|_| !is_for_reads) {
            write.ready.push(level);
            write.waits |= names::is_awaited(&port.says());
        } else if let Some(level) = names::valid(port) {
            let answers = !is_active(&level, taken - 1)
                && (taken..run.cycles.len()).any(|clock| is_active(&level, clock));
            let has_empty =
                prober.circuit.outputs.iter().any(|other| names::not_empty(other).is_some());
            match answers && (has_empty || read.latency > 0) {
                true => read.valid = Some(level),
                false => read.request.ready.push(level),
            }
        }
    }
    // `valid` and `ready` move a word in the clock in which both are high.
    let is_stream = |strobe: &String| {
        prober
            .circuit
            .inputs
            .iter()
            .any(|port| port.to_string() == *strobe && port.says().is_ready())
    };
    if !read.request.waits && read.request.strobes.iter().any(is_stream) {
        read.latency = 0;
    }
    (!read.request.ready.is_empty()).then_some(())
}

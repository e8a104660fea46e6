//! `--software` beside liquid-dsp, from memory to memory on one thread.
//!
//! Ours is the public API, and includes the container, its checksum and the counts.

use std::ffi::CStr;

use hamming_hil::Code;
use hamming_hil::coprocessor::Job;
use hamming_hil::coprocessor::blocking::Coprocessor;

use crate::clock::cpu_seconds;
use crate::liquid::{self, Fec};
use crate::{random_bytes, verdict};

const HEADER_BYTES: usize = 36;
const DATA_BYTES: usize = 16 << 20;
/// The two take turns and the best round of each counts, so a busy machine slows neither.
const ROUNDS: usize = 11;
/// Each code, liquid-dsp's name for it, and the least ratio of our speed to its.
const TARGETS: [(Code, &CStr, f64); 3] = [
    (Code::Secded72_64, c"secded7264", 12.0),
    (Code::Hamming7_4, c"h74", 1.0),
    (Code::Hamming12_8, c"h128", 1.0),
];
const OTHER_CODES: [(&str, Code); 3] = [
    ("hsiao-137-128", Code::Secded72_64),
    ("hamming-71-64", Code::Secded72_64),
    ("hamming-15-11", Code::Secded22_16),
];

pub fn run() -> bool {
    println!("\nMB/s of data, beside liquid-dsp {}", liquid::version());
    println!("{:<22}{:>8}{:>8}{:>7}{:>8}", "", "ours", "liquid", "ratio", "target");
    let (data, mut ours) = (random_bytes(DATA_BYTES), Coprocessor::software().unwrap());
    let mut all_met = true;
    for (code, name, target) in TARGETS {
        let mut row = |operation: &str, [ours, theirs]: [f64; 2]| {
            let (ratio, is_met) = (ours / theirs, ours / theirs >= target);
            let verdict = verdict(is_met);
            println!(
                "{code:<14}{operation:<8}{ours:>8.0}{theirs:>8.0}{ratio:>7.2}{target:>8.1}  {verdict}"
            );
            all_met &= is_met;
        };
        let fec = Fec::new(name);
        let (mut container, mut encoded) = (Vec::new(), vec![0; fec.encoded_length(DATA_BYTES)]);
        let (mut our_data, mut their_data) = (Vec::new(), vec![0; DATA_BYTES]);
        let mut run = |job, input: &[u8], output: &mut Vec<u8>| {
            output.clear();
            ours.run(job, input, output).unwrap();
        };

        let mut encode = || run(Job::encode(code), &data, &mut container);
        row("encode", race([&mut encode, &mut || fec.encode(&data, &mut encoded)]));
        let mut decode = || run(Job::decode(), &container, &mut our_data);
        row("decode", race([&mut decode, &mut || fec.decode(&encoded, &mut their_data)]));
        assert!(our_data == data && their_data == data, "{code} does not round-trip");

        let (mut raw, mut interleaved) = (Vec::new(), Vec::new());
        run(Job::encode_raw(code), &data, &mut raw);
        let start = HEADER_BYTES;
        let mut noisy = container.clone();
        damage(&mut noisy[start..start + raw.len()], code.code_bits().next_multiple_of(8));
        damage(&mut encoded, code.code_bits());
        let mut decode = || run(Job::decode(), &noisy, &mut our_data);
        let speeds = race([&mut decode, &mut || fec.decode(&encoded, &mut their_data)]);
        println!(
            "{code:<14}decode, an error in every word: {:.0}, liquid-dsp {:.0}",
            speeds[0], speeds[1]
        );
        assert!(our_data == data && their_data == data, "{code} is not corrected");

        // These two rows are beside our own plain container.
        let mut plain = Coprocessor::software().unwrap();
        let mut run_plain = |job, input: &[u8], output: &mut Vec<u8>| {
            output.clear();
            plain.run(job, input, output).unwrap();
        };
        let burst = Job::encode_interleaved(code, 4096).unwrap();
        let encode = race([&mut || run(burst, &data, &mut interleaved), &mut || {
            run_plain(Job::encode(code), &data, &mut raw)
        }]);
        let decode = race([&mut || run(Job::decode(), &interleaved, &mut our_data), &mut || {
            run_plain(Job::decode(), &container, &mut raw)
        }]);
        for (operation, [ours, plain]) in [("encode", encode), ("decode", decode)] {
            let is_met = ours >= plain / 2.0;
            println!(
                "{code:<14}{operation} --burst 4096: {ours:.0}, {:.2} times plain  {}",
                ours / plain,
                verdict(is_met)
            );
            all_met &= is_met;
        }
    }
    all_met & other_codes(&data)
}

/// Codes that are not built in, each beside the built-in one of the nearest rate.
fn other_codes(data: &[u8]) -> bool {
    let mut all_met = true;
    for (name, built_in) in OTHER_CODES {
        let burst = Job::encode_interleaved(built_in, 4096).unwrap();
        for (option, job) in [("", Job::encode(built_in)), (" --burst 4096", burst)] {
            let jobs = [job.in_code(name.parse().unwrap()), job];
            let mut stored = [Vec::new(), Vec::new()];
            let encode = race_jobs(jobs, [data; 2], &mut stored);
            let mut decoded = [Vec::new(), Vec::new()];
            let decode = race_jobs([Job::decode(); 2], [&stored[0], &stored[1]], &mut decoded);
            assert!(decoded == [data; 2], "{name} does not round-trip");
            for (operation, [other, known]) in [("encode", encode), ("decode", decode)] {
                let (ratio, is_met) = (other / known, other >= known / 2.0);
                println!(
                    "{name} {operation}{option}: {other:.0}, {ratio:.2} times {built_in}  {}",
                    verdict(is_met)
                );
                all_met &= is_met;
            }
        }
    }
    all_met
}

fn race_jobs(jobs: [Job; 2], inputs: [&[u8]; 2], [one, other]: &mut [Vec<u8>; 2]) -> [f64; 2] {
    let run = |side: usize, output: &mut Vec<u8>| {
        output.clear();
        Coprocessor::software().unwrap().run(jobs[side], inputs[side], output).unwrap();
    };
    race([&mut || run(0, one), &mut || run(1, other)])
}

/// Flips one bit of each word of `bits` bits. liquid-dsp packs its words from the top bit down.
fn damage(words: &mut [u8], bits: u32) {
    let mut random = fastrand::Rng::with_seed(1);
    for start in (0..words.len() * 8 - 7).step_by(bits as usize) {
        let bit =
            start + if bits.is_multiple_of(8) { random.usize(1..8) } else { random.usize(..7) };
        words[bit / 8] ^= 0x80 >> (bit % 8);
    }
}

/// The best speed of each runner, in MB/s.
fn race(mut runners: [&mut dyn FnMut(); 2]) -> [f64; 2] {
    let mut best = [0.0f64; 2];
    for _ in 0..ROUNDS {
        for (runner, best) in runners.iter_mut().zip(&mut best) {
            *best = best.max(DATA_BYTES as f64 / 1e6 / cpu_seconds(runner));
        }
    }
    best
}

//! Damage that comes in runs.

use std::fs;

use hamming_hil::Code;
use hamming_hil::code::{LinearCode, NamedCode};
use hamming_hil::coprocessor::Job;
use proptest::prelude::*;

use super::{in_software, random_bytes};
use crate::support::cli::hil;
use crate::support::repository;

fn codes() -> Vec<NamedCode> {
    let named = ["hamming-15-11", "hsiao-39-32-inverted"].map(|name| name.parse().unwrap());
    // Cyclic, with every bit inverted: no bit of it is a copy of the data's two middle bits.
    let cyclic =
        LinearCode::new(7, 0x7f_u32.into(), (0..4).map(|row| (0xb_u32 << row).into()).collect());
    Code::ALL
        .iter()
        .map(|&code| code.into())
        .chain(named)
        .chain([NamedCode::of(cyclic).unwrap()])
        .collect()
}

proptest! {
    #[test]
    fn one_burst_is_corrected_wherever_it_falls(
        code in proptest::sample::select(codes()),
        burst in 1_usize..200,
        length in 0_usize..6000,
        start: proptest::sample::Index,
        fill in proptest::option::of(prop_oneof![Just(0_u8), Just(0xff)]),
        near_an_end: Option<bool>,
    ) {
        let data = random_bytes(length);
        let (clean, _) = in_software(Job::encode_interleaved(Code::Secded72_64, burst as u64).unwrap().in_code(code), &data);
        let start = match near_an_end {
            None => start.index(clean.len()),
            Some(true) => start.index(clean.len().min(700)),
            Some(false) => clean.len() - 1 - start.index(burst + 60),
        };
        let mut damaged = clean.clone();
        damaged.iter_mut().skip(start).take(burst).for_each(|it| *it = fill.unwrap_or(!*it));

        let (decoded, summary) = in_software(Job::decode(), &damaged);
        prop_assert!(summary.is_ok() && decoded == data);
        prop_assert!(in_software(Job::correct(), &damaged).0 == clean);
    }
}

#[test]
fn the_board_does_what_software_does_in_a_pipe() {
    let data = random_bytes(700);
    let run = |words: &str, input: &[u8]| hil(words).stdin(input).exits(0).0.stdout;
    let stored = run("encode --software --code secded-8-4 --burst 64", &data);
    assert!(stored == run("encode --virtual --code secded-8-4 --burst 64", &data));
    let damaged = run("noise --burst 64 --seed 3", &stored);
    assert!(damaged != stored && run("decode --virtual", &damaged) == data);
}

#[test]
fn a_stored_container_of_version_2_opens() {
    let stored = fs::read(repository("tests/fixtures/containers/burst-64.hil2")).unwrap();
    assert_eq!(in_software(Job::decode(), &stored).0, b"A");
}

#[test]
fn a_zeroed_sector_is_pointed_at_and_a_lost_header_has_advice() {
    let (mut stored, _) = in_software(Job::encode(Code::Secded72_64), &random_bytes(20_000));
    stored[8192..12288].fill(0);
    hil("decode --software --salvage").stdin(stored.clone()).exits(1).says("checksum").says("00");
    stored[..4096].fill(0);
    hil("decode --software --salvage").stdin(stored).exits(2).says("--code");
}

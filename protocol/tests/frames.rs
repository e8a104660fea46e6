//! The frame format, pinned by example and probed with arbitrary bytes.

use hamming_hil_protocol::{Access, BuildId, Identity, Reply, Request, Status};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const ACCESS: Access = Access { unit: 1, slot: 1, first_output: 0 };

fn reply(outputs: &[u8]) -> Reply<'_> {
    Reply { sequence: 0x0403_0201, access: ACCESS, outputs, status: Status::Intact }
}

fn encoded(reply: Reply<'_>) -> Vec<u8> {
    let mut wire = Vec::new();
    reply.encode(&mut wire);
    wire
}

#[test]
fn a_request_has_the_documented_bytes() {
    let mut wire = Vec::new();
    Request { sequence: 0x0403_0201, access: ACCESS, vectors: &[0x01, 0x0b] }.encode(&mut wire);
    let hex: Vec<_> = wire.iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(
        hex.join(" "),
        "55 c3 01 02 03 04 01 01 00 04 00 b0 01 0b 0b 0b aa cc 38 a4 ff ff ff ff ff ff"
    );
}

#[test]
fn no_flipped_bit_in_a_reply_goes_unnoticed() {
    let wire = encoded(reply(&[1, 2, 3]));
    for bit in 0..wire.len() * 8 {
        let mut damaged = wire.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(Reply::find(&damaged, |_| true), None, "bit {bit}");
    }
}

#[test]
fn a_cut_off_reply_does_not_hide_the_next() {
    let mut wire = encoded(reply(&[0; 900]))[..20].to_vec();
    wire.extend(encoded(reply(&[7])));
    assert_eq!(Reply::find(&wire, |_| true), Some((reply(&[7]), wire.len())));
}

#[test]
fn a_reply_that_nobody_awaits_is_passed_over() {
    assert_eq!(Reply::find(&encoded(reply(&[7])), |sequence| sequence == 9), None);
}

#[test]
fn an_identity_survives_the_wire() {
    let identity = Identity { version: 1, units: 0b101, build_id: BuildId(0xfeed) };
    assert_eq!(Identity::parse(&identity.to_bytes()), Some(identity));
    assert_eq!([0, 1, 2, 34].map(|unit| identity.has(unit)), [true, false, true, false]);
}

/// Random bytes, rich in those that start a frame or give it a short length.
fn garbage() -> impl Strategy<Value = Vec<u8>> {
    vec(prop_oneof![any::<u8>(), Just(0xb4), Just(0x55), Just(0xc3), 0..4u8], 0..400)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_reply_is_found_after_any_garbage(mut wire in garbage(), outputs in garbage()) {
        wire.extend(encoded(reply(&outputs)));
        prop_assert_eq!(Reply::find(&wire, |_| true), Some((reply(&outputs), wire.len())));
    }

    #[test]
    fn a_request_is_found_after_any_garbage(mut wire in garbage(), vectors in vec(any::<u8>(), 1..99)) {
        let request = Request { sequence: 5, access: ACCESS, vectors: &vectors };
        request.encode(&mut wire);
        prop_assert_eq!(Request::find(&wire).map(|(found, _)| found), Some(request));
    }
}

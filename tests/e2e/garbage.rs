//! After arbitrary bytes, at the host or at the gateware, the next request is answered.

use std::num::NonZeroU32;
use std::sync::LazyLock;

use hamming_hil::gateware::VirtualBoard;
use hamming_hil::protocol::{Access, MAX_BODY, PAD, Reply, Request, unit};
use hamming_hil::sweep::Reference;
use hamming_hil::{Code, Word};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::rig::{self, Device, virtual_board};

static POWERED_UP: LazyLock<VirtualBoard> = LazyLock::new(virtual_board);

fn request(vectors: &[u8]) -> Vec<u8> {
    let (mut wire, access) =
        (Vec::new(), Access { unit: unit::encoder(0), slot: 1, first_output: 0 });
    Request { sequence: 9, access, vectors }.encode(&mut wire);
    wire
}

/// Random bytes almost never get past the sync byte, so pieces of real frames are mixed in.
fn garbage() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        vec(any::<u8>(), 0..24),
        vec(prop::sample::select(&[0x55, 0xc3, 0xb4, 0, 0xff, 0x33, 0xf0][..]), 0..12),
        (1..200_usize, 0..48_usize).prop_map(|(length, cut)| {
            request(&vec![0x55; length]).into_iter().take(cut).collect()
        }),
    ];
    vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

fn encode_eleven(device: impl Device) -> Word {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        let mut board = rig::open(device).await;
        board.run(&Code::Hamming7_4.encoder(), &[[Word::new(11)]]).await.unwrap()[0][0]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_host_finds_its_reply_among_garbage(noise in vec(garbage(), 4)) {
        let (mut board, mut noise) = (POWERED_UP.clone(), noise.into_iter());
        let noisy = move |bytes: &[u8]| {
            [noise.next().unwrap_or_default(), board.exchange(bytes)].concat()
        };
        prop_assert_eq!(encode_eleven(noisy), 0x55);
    }

    #[test]
    fn the_host_brings_the_gateware_back_from_garbage_at_any_rate(
        bursts in vec((garbage(), 200_000..6_000_000_u32), 1..3),
    ) {
        let mut board = POWERED_UP.clone();
        for (bytes, baud) in bursts {
            board.set_baud(NonZeroU32::new(baud).unwrap());
            board.exchange(&bytes);
        }
        board.set_baud(NonZeroU32::new(3_000_000).unwrap());
        prop_assert_eq!(encode_eleven(move |bytes: &[u8]| board.exchange(bytes)), 0x55);
    }

    #[test]
    fn filler_alone_brings_the_gateware_back_and_it_never_outtalks_the_host(bytes in garbage()) {
        let mut board = POWERED_UP.clone();
        prop_assert!(board.exchange(&bytes).len() <= bytes.len());
        // The board is silent once it is out of any frame.
        let filler = (0..MAX_BODY + 32).take_while(|_| !board.exchange(&[PAD; 2]).is_empty());
        prop_assert!(2 * filler.count() < MAX_BODY + 32);

        let heard = board.exchange(&request(&[11]));
        prop_assert_eq!(Reply::find(&heard, |_| true).map(|(reply, _)| reply.outputs), Some(&[0x55][..]));
    }
}

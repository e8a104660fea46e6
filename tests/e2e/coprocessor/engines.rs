//! The board, the software and the plain model give the same bytes and the same counts.

use hamming_hil::coprocessor::{Coprocessor, Job, Noise, Summary};
use hamming_hil::{Code, Status};

use super::{counts, in_software, miswired, random_bytes};
use crate::support::rig::{bridge, damaged, open};

/// Runs `job` on `board` and in software, and returns what both gave.
async fn on_both(board: &mut Coprocessor, job: Job, input: &[u8]) -> (Vec<u8>, Summary) {
    let (mut from_board, mut from_software) = (Vec::new(), Vec::new());
    let summary = counts(board.run(job, input, &mut from_board).await);
    let expected = counts(Coprocessor::software().run(job, input, &mut from_software).await);
    assert_eq!(summary, expected, "{job:?}");
    assert!(from_board == from_software, "{job:?} on {} bytes", input.len());
    assert_eq!(
        (summary.bytes_read, summary.bytes_written),
        (input.len() as _, from_board.len() as _)
    );
    (from_board, summary)
}

async fn round_trip(board: &mut Coprocessor, code: Code, length: usize) {
    let data = random_bytes(length);
    let (stored, _) = on_both(board, Job::encode(code), &data).await;
    assert!(on_both(board, Job::decode(), &stored).await.0 == data, "{code}, {length} bytes");
}

#[tokio::test]
async fn every_code_round_trips_identically_on_the_board_and_in_software() {
    let mut board = open(bridge()).await.into();
    for &code in Code::ALL {
        // The longest is more than the link has in flight at once.
        for length in [0, 1, 7, 8, 61, 4099] {
            round_trip(&mut board, code, length).await;
        }
    }
}

#[tokio::test]
async fn every_code_round_trips_over_a_faulty_link() {
    let mut board = open(damaged(bridge(), 1000, 4)).await.into();
    for &code in Code::ALL {
        for length in [0, 13, 1001] {
            round_trip(&mut board, code, length).await;
        }
    }
    assert!(board.board().unwrap().stats().retries > 20);
}

#[tokio::test]
async fn the_board_and_the_software_agree_on_damaged_words() {
    let mut board = open(bridge()).await.into();
    for &code in Code::ALL {
        let (mut stream, _) = on_both(&mut board, Job::encode_raw(code), &random_bytes(320)).await;
        Noise::new(0.7 / f64::from(code.code_bits()), 1).unwrap().apply(&mut stream);
        stream.pop();
        for job in [Job::decode_raw(code), Job::correct_raw(code), Job::correct_raw(code).salvage()]
        {
            let (_, summary) = on_both(&mut board, job, &stream).await;
            assert!(summary.clean > 0 && summary.corrected > 0, "{summary:?}");
            assert!(summary.uncorrectable > 0 || code.code_bits() == 7, "{summary:?}");
        }
    }
}

#[test]
fn inputs_of_several_software_blocks_round_trip() {
    let data = random_bytes(300_001);
    for &code in Code::ALL {
        let (decoded, result) = in_software(Job::decode(), &super::container(code, &data));
        assert!(result.is_ok() && decoded == data, "{code}");
    }
}

/// Each word in `bits` bits, the first from bit 0 of the first byte up.
fn packed(words: impl IntoIterator<Item = u128>, bits: u32) -> Vec<u8> {
    let bits: Vec<_> = words
        .into_iter()
        .flat_map(|word| (0..bits).map(move |bit| (word >> bit) as u8 & 1))
        .collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

#[test]
fn the_software_equals_the_plain_model() {
    for &code in Code::ALL {
        let (data_bits, code_bits) = (code.data_bits(), code.code_bits());
        let (slot_bits, mut random) = (code_bits.next_multiple_of(8), fastrand::Rng::with_seed(1));

        // Every value of every byte, which is every entry of the tables.
        let places = (0..data_bits).step_by(8);
        let data = places.flat_map(|shift| (0..256).map(move |byte| byte << shift));
        let data: Vec<u64> = data.chain((0..64).map(|_| random.u64(..))).collect();
        let input = packed(data.iter().map(|&word| word.into()), data_bits);
        let codewords = packed(data.iter().map(|&word| code.encode(word)), slot_bits);
        assert!(in_software(Job::encode_raw(code), &input).0 == codewords, "{code}");

        // Every word of a narrow code, and every syndrome of a wide one, with spare bits at random.
        let received: Vec<u128> = match code_bits {
            ..=13 => (0..1 << code_bits).map(|word| word | random.u128(..) << code_bits).collect(),
            _ => (0..1024).map(|n| code.encode(random.u64(..)) ^ n << data_bits).collect(),
        };
        let (input, model) =
            (packed(received.clone(), slot_bits), received.iter().map(|&it| code.decode(it)));
        let (decoded, result) = in_software(Job::decode_raw(code).salvage(), &input);
        assert!(decoded == packed(model.clone().map(|it| it.data.into()), data_bits), "{code}");
        let (corrected, _) = in_software(Job::correct_raw(code).salvage(), &input);
        assert!(corrected == packed(model.clone().map(|it| it.corrected), slot_bits), "{code}");

        let Summary { clean, corrected, uncorrectable, .. } = counts(result);
        let count = |status| model.clone().filter(|it| it.status == status).count() as u64;
        let expected = [Status::Clean, Status::Corrected, Status::Uncorrectable].map(count);
        assert_eq!([clean, corrected, uncorrectable], expected, "{code}");
    }
}

#[tokio::test]
async fn four_fifths_of_the_bytes_on_the_wire_are_data() {
    let mut board = Coprocessor::from(open(bridge()).await);
    round_trip(&mut board, Code::Secded72_64, 8000).await;
    let stats = board.board().unwrap().stats();
    assert!((2 * 9000..2 * 10_000).contains(&stats.bytes_sent), "{stats:?}");
}

#[tokio::test]
async fn every_result_is_the_boards_own() {
    let mut board = Coprocessor::from(open(miswired()).await);
    let (code, wired) = (Code::Hamming7_4, Code::Hamming7_4Systematic);
    let words: Vec<u8> = (0..128).step_by(3).skip(1).collect();
    for job in [Job::encode_raw, Job::decode_raw, Job::correct_raw] {
        let (mut output, mut expected) = (Vec::new(), Vec::new());
        let got = board.run(job(code), &words[..], &mut output).await.unwrap();
        let summary = Coprocessor::software().run(job(wired), &words[..], &mut expected).await;
        assert_eq!((output, got.corrected), (expected, summary.unwrap().corrected));
    }
    assert_eq!(board.encode_words(code, &[1]).await.unwrap(), [0x51]);
    assert_eq!(board.decode_words(code, &[0x07]).await.unwrap(), [wired.decode(0x07)]);
}

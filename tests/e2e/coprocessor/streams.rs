//! Words in batches and streams, slow inputs, and cancellation.

use futures::{StreamExt, TryStreamExt, stream};
use hamming_hil::coprocessor::{Coprocessor, Error, Job, Noise};
use hamming_hil::{Code, LinkError, Options};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::Notify;

use super::random_bytes;
use crate::support::rig::{bridge, on_tcp_until, open};

async fn both() -> [Coprocessor; 2] {
    [open(bridge()).await.into(), Coprocessor::software()]
}

#[tokio::test]
async fn each_word_gets_its_data_syndrome_and_status() {
    let mut random = fastrand::Rng::with_seed(1);
    for mut coprocessor in both().await {
        for &code in Code::ALL {
            let data: Vec<_> = (0..60).map(|_| random.u64(..) >> (64 - code.data_bits())).collect();
            let mut words = coprocessor.encode_words(code, &data).await.unwrap();
            assert!(words.iter().copied().eq(data.iter().map(|&data| code.encode(data))));

            for (errors, word) in (0..3).cycle().zip(&mut words) {
                (0..errors).for_each(|_| *word ^= 1 << random.u32(..code.code_bits()));
            }
            let decoded = coprocessor.decode_words(code, &words).await.unwrap();
            assert!(decoded.into_iter().eq(words.iter().map(|&word| code.decode(word))));
        }
        assert!(coprocessor.encode_words(Code::Hamming7_4, &[]).await.unwrap().is_empty());
    }
}

#[tokio::test]
async fn a_word_that_is_too_wide_ends_the_stream_in_its_turn() {
    for mut coprocessor in both().await {
        let words = coprocessor.encode_stream(Code::Hamming7_4, stream::iter([1, 2, 16, 3]));
        let results: Vec<_> = words.collect().await;
        assert!(matches!(results[..], [Ok(0x07), Ok(0x19), Err(Error::TooWide { word: 16, .. })]));
    }
}

#[tokio::test]
async fn results_come_while_the_input_is_still_open() {
    for mut coprocessor in both().await {
        let data = stream::iter([0xb]).chain(stream::pending());
        let first = coprocessor.encode_stream(Code::Hamming7_4, data).try_next().await;
        assert_eq!(first.unwrap(), Some(0x55));

        let (mut near, far) = tokio::io::duplex(64);
        let (input, output) = tokio::io::split(far);
        let output = tokio::io::BufWriter::new(output);
        let job = coprocessor.run(Job::encode_raw(Code::Hamming7_4), input, output);
        let talk = async move {
            near.write_u8(0xb1).await.unwrap();
            near.read_u16().await.unwrap()
        };
        let (summary, heard) = tokio::join!(job, talk);
        assert_eq!((summary.unwrap().clean, heard), (2, 0x0755));
    }
}

#[tokio::test]
async fn a_container_may_come_a_byte_at_a_time() {
    let (data, mut stored, mut decoded) = (random_bytes(150), Vec::new(), Vec::new());
    let mut coprocessor = Coprocessor::software();
    let (mut sender, receiver) = tokio::io::duplex(1);
    coprocessor.run(Job::encode(Code::Secded39_32), &data[..], &mut stored).await.unwrap();
    tokio::spawn(async move { sender.write_all(&stored).await });
    coprocessor.run(Job::decode(), receiver, &mut decoded).await.unwrap();
    assert_eq!(decoded, data);
}

#[tokio::test]
async fn a_dropped_future_or_stream_leaves_the_board_usable() {
    for mut coprocessor in both().await {
        let (job, progress) = (Job::encode_raw(Code::Secded72_64), Notify::new());
        let (endless, nowhere) = (tokio::io::repeat(0x5a), tokio::io::sink());
        tokio::select! {
            () = progress.notified() => (),
            end = coprocessor.run_observed(job, endless, nowhere, |_| progress.notify_one()) => {
                panic!("{end:?}");
            }
        }
        assert_eq!(coprocessor.encode_words(Code::Hamming7_4, &[0xb]).await.unwrap(), [0x55]);

        let mut endless = coprocessor.decode_stream(Code::Hamming7_4, stream::repeat(0x45));
        assert_eq!(endless.try_next().await.unwrap().unwrap().data, 0xb);
        drop(endless);
        assert_eq!(coprocessor.encode_words(Code::Hamming7_4, &[0x1]).await.unwrap(), [0x07]);
    }
}

#[tokio::test]
async fn an_unplug_is_an_error_of_the_board_in_a_task_of_its_own() {
    let target = on_tcp_until(2000, bridge()).parse().unwrap();
    let mut coprocessor = Coprocessor::open(&target, Options::default()).await.unwrap();
    let task = tokio::spawn(async move {
        coprocessor.encode_words(Code::Hamming7_4, &[1]).await?;
        coprocessor.run(Job::encode(Code::Hamming7_4), &[0; 9000][..], Vec::new()).await
    });
    let error = task.await.unwrap().unwrap_err();
    assert!(matches!(error, Error::Board(hamming_hil::Error::Link(LinkError::Disconnected(_)))));
}

#[test]
fn noise_has_its_rate_however_the_bytes_are_cut_up() {
    let noisy = |rate, chunk| {
        let (mut noise, mut bytes) = (Noise::new(rate, 9).unwrap(), vec![0u8; 12_500]);
        let flipped: u64 = bytes.chunks_mut(chunk).map(|chunk| noise.apply(chunk)).sum();
        assert_eq!(flipped, bytes.iter().map(|byte| u64::from(byte.count_ones())).sum::<u64>());
        (flipped, bytes)
    };
    assert_eq!(noisy(0.01, 7), noisy(0.01, 12_500));
    for (rate, flips) in
        [(0.0, 0..1), (0.01, 900..1100), (0.5, 49_500..50_500), (1.0, 100_000..100_001)]
    {
        assert!(flips.contains(&noisy(rate, 1000).0), "{rate}");
    }
}

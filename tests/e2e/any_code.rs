//! Codes that are not built in, with no board and no toolchain.

use std::fs;

use hamming_hil::code::{LinearCode, NamedCode, word};
use hamming_hil::coprocessor::Job;
use hamming_hil::coprocessor::blocking::Coprocessor;
use hamming_hil::{Code, Word};

use crate::support::cli::hil;
use crate::support::{OUTSIDE_CODES, repository};

#[test]
fn codes_from_files_give_the_published_words() {
    for (file, table) in OUTSIDE_CODES {
        let words: Vec<_> = table.iter().map(|it| it.0.to_string()).collect();
        let report = hil(&format!(
            "encode --software --format json --code {file} --word {}",
            words.join(" ")
        ))
        .exits(0)
        .json();
        for (row, (_, codeword)) in report["words"].as_array().unwrap().iter().zip(table) {
            assert_eq!(row["codeword"], format!("{codeword:#x}"), "{file}");
        }
    }
}

#[test]
fn a_file_in_a_code_of_any_width_is_repaired_with_no_flags() {
    let (mut random, mut software) =
        (fastrand::Rng::with_seed(1), Coprocessor::software().unwrap());
    let mut run = |job, input: &[u8]| {
        let mut output = Vec::new();
        software.run(job, input, &mut output).map(|_| output).unwrap()
    };
    for k in 1..=128 {
        let code = (k..k + 10).find_map(|n| format!("hsiao-{n}-{k}").parse().ok()).unwrap();
        let data: Vec<_> = (0..random.usize(..300)).map(|_| random.u8(..)).collect();
        let clean = run(Job::encode(Code::Secded72_64).in_code(code), &data);
        let mut damaged = clean.clone();
        damaged[random.usize(..clean.len())] ^= 1;
        assert!(
            run(Job::decode(), &damaged) == data && run(Job::correct(), &damaged) == clean,
            "{code}"
        );
    }
}

#[test]
fn a_stored_container_of_version_3_opens() {
    let stored = fs::read(repository("tests/fixtures/containers/teletext.hil3")).unwrap();
    assert_eq!(hil("decode --software").stdin(stored.clone()).exits(0).stdout(), "A");
    hil("decode --software --code hamming-15-11")
        .stdin(stored.clone())
        .exits(2)
        .says("not hamming-15-11");
    hil("decode --software").stdin(&stored[..60]).exits(1);
}

#[test]
fn an_impossible_size_names_the_nearest() {
    hil("codes --code hamming-16-11").exits(2).says("hamming-15-11").says("secded-16-11");
    hil("codes --code hsiao-300-290").exits(2).says("hsiao-137-128");
}

#[test]
fn a_code_is_shown_in_full_and_that_reads_back() {
    let shown = hil("codes --code hamming-15-11")
        .exits(0)
        .prints("c7 = d4 ^ d5")
        .prints("0101  c4")
        .stdout();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, shown.split("Each codeword").next().unwrap()).unwrap();
    let [original, read] = [
        hil("codes --format json --code hamming-15-11"),
        hil("codes --format json --code").arg(file.path()),
    ]
    .map(|it| it.exits(0).json()["codes"][0]["generator"].clone());
    assert_eq!(original, read);
}

#[test]
fn a_profile_is_in_the_json_of_each_code() {
    let one = hil("codes --profile --format json --code secded-72-64-inverted").exits(0).json();
    let triples = serde_json::json!(
        {"errors": "3", "patterns": 59640, "corrected": 0, "detected": 14336, "silent": 45304}
    );
    assert_eq!(one["profile"][2], triples);
    assert_eq!(one["profile"][4]["errors"], "adjacent-2");
    assert_eq!(one["stuck_words"]["all_one"], "uncorrectable");

    let all = hil("codes --profile --format json").exits(0).json();
    assert_eq!(all["codes"][7]["profile"], one["profile"]);
    assert_eq!(all["codes"][7]["stuck_words"]["all_one"], "clean");
}

#[test]
fn the_json_of_codes_is_a_code() {
    let describe = |code: &str, input: Vec<u8>| {
        hil(&format!("codes --format json --code {code}")).stdin(input).exits(0)
    };
    let printed = describe("hsiao-39-32", Vec::new());
    let (first, second) = (printed.json(), describe("/dev/stdin", printed.0.stdout).json());
    for member in ["generator", "checks"] {
        assert_eq!(first["codes"][0][member], second["codes"][0][member]);
    }
}

/// Any matrix, with an offset. Most copy no data bit.
fn random_code(random: &mut fastrand::Rng, n: u32, k: u32) -> NamedCode {
    loop {
        let mut word = || Word::from_words(random.u128(..), random.u128(..)) & word::ones(n);
        if let Ok(code) =
            NamedCode::of(LinearCode::new(n, word(), (0..k).map(|_| word()).collect()))
        {
            return code;
        }
    }
}

#[test]
fn software_agrees_with_the_model_in_any_matrix() {
    let (mut random, mut software) =
        (fastrand::Rng::with_seed(1), Coprocessor::software().unwrap());
    for (n, k) in [(5, 1), (8, 3), (13, 5), (24, 12), (40, 7), (80, 64), (147, 127), (192, 128)] {
        let code = random_code(&mut random, n, k);
        let (model, word_bytes, words) = (code.linear(), n.div_ceil(8) as usize, 40);
        let packed = |words: &[Word]| -> Vec<u8> {
            let bit = |place: usize| (words[place / k as usize] >> (place as u32 % k)).as_u8() & 1;
            (0..words.len() * k as usize / 8)
                .map(|byte| (0..8).map(|low| bit(8 * byte + low) << low).sum())
                .collect()
        };
        let in_bytes = |words: &[Word]| -> Vec<u8> {
            words.iter().flat_map(|word| word.to_le_bytes().into_iter().take(word_bytes)).collect()
        };
        let mut run = |job: Job, input: &[u8]| {
            let mut output = Vec::new();
            let _ = software.run(job.in_code(code).salvage(), input, &mut output);
            output
        };

        let data: Vec<_> =
            (0..words).map(|_| Word::from(random.u128(..)) & word::ones(k)).collect();
        let mut sent: Vec<_> = data.iter().map(|&data| model.encode(data)).collect();
        assert_eq!(
            run(Job::encode_raw(Code::Hamming7_4), &packed(&data)),
            in_bytes(&sent),
            "{code}"
        );

        for (index, word) in sent.iter_mut().enumerate() {
            (0..index % 3).for_each(|_| *word ^= Word::ONE << random.usize(..8 * word_bytes));
        }
        let (data, corrected): (Vec<_>, Vec<_>) = sent
            .iter()
            .map(|&word| model.decode(word))
            .map(|got| (got.data, got.corrected))
            .unzip();
        assert_eq!(
            run(Job::decode_raw(Code::Hamming7_4), &in_bytes(&sent)),
            packed(&data),
            "{code}"
        );
        let short_of_a_group = run(Job::correct_raw(Code::Hamming7_4), &in_bytes(&sent[1..]));
        assert_eq!(short_of_a_group, in_bytes(&corrected[1..]), "{code}");

        let burst = Job::encode_interleaved(Code::Hamming7_4, 64).unwrap();
        let mut stored = run(burst, b"interleaved");
        let middle = stored.len() / 2;
        stored[middle..middle + 64].iter_mut().for_each(|byte| *byte = !*byte);
        assert_eq!(run(Job::decode(), &stored), b"interleaved", "{code}");
    }
}

#[test]
fn a_stream_that_ends_inside_a_group_of_an_inverted_code_is_clean() {
    let stored =
        hil("encode --software --raw --code secded-16-11-inverted").stdin("A").exits(0).0.stdout;
    let corrected =
        hil("correct --software --raw --code secded-16-11-inverted").stdin(&stored[..2]).exits(0);
    assert_eq!(corrected.0.stdout, stored[..2]);
}

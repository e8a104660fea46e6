//! Codes that are not built in, with no board and no toolchain.

use std::fs;

use hamming_hil::Code;
use hamming_hil::coprocessor::Job;
use hamming_hil::coprocessor::blocking::Coprocessor;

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

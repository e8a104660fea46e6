//! What `check` cannot connect is a doubt, which an adapter settles.

use std::fs;

use super::{check, quick};

#[test]
fn a_doubt_is_not_settled_by_the_binding_that_would_pass() {
    let candidates = "could be `{parity[2:0], data[3:0]}`, `{data[3:0], parity[2:0]}` or";
    check("--quick @adapted/which_end.v").exits(2).says(candidates).says("--init");
}

#[test]
fn two_decoders_get_a_verdict_each() {
    let report = quick("%encoder.v %decoder.v %broken_decoder.v", 1);
    let verdicts = report["cores"].as_array().unwrap().iter();
    let mut verdicts: Vec<_> =
        verdicts.map(|it| format!("{} {}", it["name"], it["conclusion"])).collect();
    verdicts.sort();
    assert_eq!(
        verdicts,
        [r#""encoder + broken_decoder" "failed""#, r#""encoder + decoder" "passed""#]
    );
}

#[test]
fn a_decoder_in_two_modules() {
    let report = quick("%encoder.v @sound/two_halves.v", 0);
    assert_eq!(report["results"][0]["name"], "encoder + locate + repair");
    let report = quick("%encoder.v @sound/two_halves.v @adapted/two_halves_adapter.v", 0);
    assert_eq!(report["results"][0]["name"], "encoder + adapter_decoder");
}

#[test]
fn init_writes_an_adapter_that_works_once_it_is_filled_in() {
    let directory = tempfile::tempdir().unwrap();
    let adapter = directory.path().join("adapter.v");
    let init = || check("--init %both_ways.v -o").arg(&adapter);
    let run = || check("--quick %both_ways.v").arg(&adapter);
    init().exits(0).prints("Fill it in");
    run().exits(2).says(": the adapter is not finished");

    let template = fs::read_to_string(&adapter).unwrap();
    // The first blank is in the comment that explains them.
    let answers = ["", "4", "7", "{4'b0, data}", "codeword", "{1'b1, received}", "data"];
    let filled = answers.iter().fold(template, |text, answer| text.replacen("`FILL_IN", answer, 1));
    fs::write(&adapter, &filled).unwrap();
    run().exits(0).prints("hamming-7-4-systematic");

    init().exits(2).says("already exists");
    assert_eq!(fs::read_to_string(&adapter).unwrap(), filled);
}

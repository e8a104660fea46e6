//! `check --watch`.

use std::fs;
use std::io::{BufRead, BufReader, Read};

use rustix::process::Signal;

use crate::support::cli::{Daemon, hil, signal};

#[test]
fn each_save_gives_a_verdict_and_an_error_does_not_end_it() {
    let directory = tempfile::tempdir().unwrap();
    hil("generate --code hamming-7-4 -o").arg(directory.path()).exits(0);
    let decoder = directory.path().join("hamming_7_4_decoder.sv");
    let sound = fs::read_to_string(&decoder).unwrap();

    let mut watching = Daemon(hil("check --quick --watch").arg(directory.path()).spawn());
    let mut notes = BufReader::new(watching.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut wait = || assert!(notes.any(|note| note.starts_with("Waiting for a file")));
    wait();
    for text in [sound.replace("endmodule", ""), sound.replace("word[2] ^", "word[2] |"), sound] {
        fs::write(&decoder, text).unwrap();
        wait();
    }
    signal(&watching.0, Signal::INT);
    assert_eq!(watching.0.wait().unwrap().code(), Some(130));

    let mut reports = String::new();
    watching.0.stdout.take().unwrap().read_to_string(&mut reports).unwrap();
    let first_words = reports.lines().filter_map(|line| line.split([' ', ':']).next());
    let verdicts: Vec<_> = first_words.filter(|word| ["PASSED", "FAILED"].contains(word)).collect();
    assert!(
        verdicts.starts_with(&["PASSED"]) && verdicts.ends_with(&["FAILED", "PASSED"]),
        "{reports}"
    );
}

//! Codes that are not built in, on images that are built for them.

use std::fs;

use hamming_hil::board::Boards;
use hamming_hil::coprocessor::Coprocessor;
use hamming_hil::{Code, Session, Target};

use crate::support::OUTSIDE_CODES;
use crate::support::cli::hil;

#[test]
fn codes_from_files_give_the_published_words_on_the_board() {
    for (file, rows) in OUTSIDE_CODES {
        let table = tempfile::NamedTempFile::new().unwrap();
        fs::write(
            &table,
            rows.iter().map(|(data, code)| format!("{data:#x} {code:#x}\n")).collect::<String>(),
        )
        .unwrap();
        hil(&format!("vectors --virtual --code {file}")).arg(table.path()).exits(0);
        hil(&format!("sweep --virtual --errors 2 --code {file}")).exits(0).prints("exhaustive");
        hil(&format!("prove --code {file}")).exits(0);
    }
}

#[test]
fn a_container_loads_its_own_code_onto_the_board() {
    let run = |words: &str, input: &[u8]| hil(words).stdin(input).exits(0).0.stdout;
    let mut stored = run("encode --virtual --code hamming-15-11", b"eleven bits at a time");
    assert!(stored == run("encode --software --code hamming-15-11", b"eleven bits at a time"));
    let last_word = stored.len() - 62;
    stored[last_word] ^= 4;
    assert_eq!(run("decode --virtual", &stored), b"eleven bits at a time");
}

#[tokio::test]
async fn words_of_a_built_in_code_go_to_the_standard_image_after_another_code() {
    let (other, code) = ("hamming-15-11".parse().unwrap(), Code::Hamming7_4);
    let boards = Boards::from(Target::Virtual);
    let mut coprocessor = Coprocessor::software().loading_on(boards, Session::default());
    coprocessor.encode_wide(other, &[1_u32.into()]).await.unwrap();
    assert_eq!(coprocessor.encode_words(code, &[0xb]).await.unwrap(), [0x55]);
    coprocessor.encode_wide(other, &[1_u32.into()]).await.unwrap();
    assert_eq!(coprocessor.decode_words(code, &[0x45]).await.unwrap(), [code.decode(0x45)]);
}

#[test]
fn the_lanes_take_any_code() {
    hil("sweep --virtual --on-chip --code hamming-15-11").exits(0).prints("32,768");
    hil("sweep --virtual --code hamming-15-11 --code hamming-7-4").exits(2).says("swept alone");
}

//! A client of the library as it was released in ea80ac4 and c6eaf5d. If this fails to build, the API broke.
//!
//! Never edit these files to make them build. cargo-semver-checks cannot do this job: it takes a
//! hidden re-export for a removed item, and does not compare the types in a signature.
#![allow(dead_code, reason = "most of the test is that it compiles")]
#![allow(clippy::type_complexity, reason = "a struct is matched as the tuple of its fields")]

macro_rules! implements {
    ($type:ty: $($trait:path),+) => {
        const _: fn() = || {
            fn has<T: $($trait +)+>() {}
            has::<$type>();
        };
    };
}

mod gateware_crate;
mod host;
mod jobs;
mod protocol_crate;

use hamming_hil::on_chip::Plan;
use hamming_hil::sweep::{Coverage, Errors, Sample, Suite, Sweep, Words};
use hamming_hil::vectors::Table;
use hamming_hil::{Code, Error, text, word};

#[test]
fn released_functions_still_report_bad_input_as_text() {
    let mut every_word = Coverage::default();
    every_word.errors = Errors::All;
    let plan = Plan::new(&Code::Hamming7_4, &Coverage::default(), None).unwrap();
    let errors = [
        "nonsense".parse::<Code>().err(),
        Errors::All.patterns(7).err(),
        Suite::of_code(Code::Secded72_64, &every_word).err(),
        Sample::new(128, Words::All, 1).err(),
        Sweep::new(Vec::new(), None).err(),
        Plan::new(&Code::Hamming7_4, &every_word, None).err(),
        plan.resume_at(1000).err(),
        Table::parse("", Code::Hamming7_4, None).err(),
        text::read("no such file".as_ref(), 1).err(),
        word::require_width(16_u8.into(), 4, "data word").err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::Input(_))), "{error:?}");
    }
}

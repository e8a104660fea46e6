//! An error profile, as text.

use indicatif::HumanCount;

use crate::Status;
use crate::cli::ui::terminal;
use crate::code::profile::{Counts, ErrorClass, StuckWords};
use crate::phrase::count;

pub fn table(profile: &[Counts]) -> String {
    let heading = ["errors", "patterns", "corrected", "detected", "silently wrong", "share"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    for counts in profile {
        let mut row = vec![label(counts.errors)];
        let numbers = [counts.patterns, counts.corrected, counts.detected, counts.silent];
        row.extend(numbers.map(|number| HumanCount(number).to_string()));
        row.push(share(counts.silent, counts.patterns));
        rows.push(row);
    }
    terminal::table(&rows, &[1, 2, 3, 4, 5])
}

pub fn label(errors: ErrorClass) -> String {
    match errors {
        ErrorClass::Bits(bits) => count(bits, "bit"),
        ErrorClass::Adjacent(bits) => count(bits, "adjacent bit"),
    }
}

/// Only none is 0 %, and only all are 100 %.
pub fn share(part: u64, whole: u64) -> String {
    match part {
        0 => "0 %".into(),
        _ if part == whole => "100 %".into(),
        _ => format!("{:.1} %", (100.0 * part as f64 / whole as f64).clamp(0.1, 99.9)),
    }
}

pub fn stuck_words(stuck: StuckWords) -> String {
    let fate = |status| match status {
        Status::Clean => "is not caught: it is a valid codeword",
        Status::Corrected => "is not caught: it is taken for a correctable error",
        Status::Uncorrectable => "is caught: it is flagged as uncorrectable",
    };
    let (all_zero, all_one) = (fate(stuck.all_zero), fate(stuck.all_one));
    format!("The all-zero word {all_zero}.\nThe all-one word {all_one}.\n")
}

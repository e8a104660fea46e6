//! The files that options name. They are read from the words as typed, so that they are known even
//! when the command line does not parse.

use std::ffi::OsString;
use std::path::PathBuf;

use super::target::replayed_files;
use crate::cli::ui::problem::Problem;
use crate::error::InputError;
use crate::io::output::{Kind, Outputs};

const INPUT_OPTIONS: [&str; 4] = ["--code", "--contract", "--vectors", "--bitstream"];
/// Those of the commands that deliver a report.
const OUTPUT_OPTIONS: [(&str, Kind); 7] = [
    ("--junit", Kind::Junit),
    ("--html", Kind::Html),
    ("--trace", Kind::Trace),
    ("--save-code", Kind::Code),
    ("--save-contract", Kind::Contract),
    ("--testbench", Kind::Testbench),
    ("--patch", Kind::Patch),
];

/// `operands`, and each file that an option reads.
pub fn inputs(operands: &[PathBuf]) -> Vec<PathBuf> {
    // The value of `--code` is mostly a name.
    let of_options = INPUT_OPTIONS.into_iter().flat_map(values_of).filter(|path| path.exists());
    operands.iter().cloned().chain(of_options).chain(replayed_files()).collect()
}

pub fn output_paths() -> Vec<PathBuf> {
    OUTPUT_OPTIONS.into_iter().flat_map(|(option, _)| values_of(option)).collect()
}

pub fn outputs() -> Outputs {
    let add = |outputs: Outputs, (option, kind)| outputs.and(values_of(option), kind);
    OUTPUT_OPTIONS.into_iter().fold(Outputs::default(), add)
}

/// The refusal of an output, in a command that has `--force`.
pub fn unless_forced(refusal: InputError) -> Problem {
    Problem::input(refusal).advise("give the output a name of its own, or add --force")
}

pub fn values_of(option: &str) -> Vec<PathBuf> {
    let mut words = super::TYPED.get().into_iter().flatten().take_while(|word| *word != "--");
    let is_value = |word: &&OsString| !word.as_encoded_bytes().starts_with(b"-");
    let mut values = Vec::new();
    while let Some(word) = words.next() {
        if word == option {
            values.extend(words.clone().next().filter(is_value).map(PathBuf::from));
        }
        let joined = word.to_str().and_then(|word| word.strip_prefix(option)?.strip_prefix('='));
        values.extend(joined.map(PathBuf::from));
    }
    values
}

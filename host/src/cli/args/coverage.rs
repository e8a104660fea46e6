//! The options that say how much to sweep.

use crate::Word;
use crate::code::word;
use crate::sweep::{Coverage, Errors, Failure, Shard, Words};

#[derive(clap::Args)]
#[command(next_help_heading = "Cases")]
pub struct CoverageArgs {
    /// 1: no error and every single error; 2: every pair too; all: every word, up to 22 bits
    #[arg(long, value_name = "1|2|all", default_value = "1")]
    errors: Errors,

    /// How many data words [default: all up to 8 data bits, and a sample of 64 above]
    #[arg(long, value_name = "N|all")]
    words: Option<Words>,

    /// Chooses the words of a sample
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,

    /// Run one data word with one error mask, to repeat a failure
    #[arg(long, value_name = "DATA,ERROR", value_parser = pair, conflicts_with_all = ["errors", "words", "shard"])]
    only: Option<(Word, Word)>,

    /// Run part I of N, from 1; the N parts cover the sweep exactly once
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}

impl CoverageArgs {
    pub fn coverage(&self) -> Coverage {
        let Self { errors, seed, only, .. } = *self;
        Coverage { errors, words: self.words.unwrap_or_default(), seed, only }
    }
}

/// The option that selects just this failure, with a space before it.
pub fn only_flag(failure: &Failure) -> String {
    format!(" --only {:#x},{:#x}", failure.data, failure.error)
}

fn pair(text: &str) -> Result<(Word, Word), String> {
    let (data, error) = text.split_once(',').ok_or("expected DATA,ERROR, such as 0xb,0x10")?;
    let parse = |text| word::parse(text).map_err(|error| error.to_string());
    Ok((parse(data)?, parse(error)?))
}

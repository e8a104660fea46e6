use crate::coprocessor::Job;

use crate::cli::cmd::coding::{CodingArgs, DEFAULT_CODE, Verb, words};
use crate::cli::ui::problem::{Problem, Verdict};

#[derive(clap::Args)]
pub struct Args {
    /// Interleave the words, so that a run of this many damaged bytes in each block is corrected
    #[arg(long, value_name = "BYTES", conflicts_with_all = ["raw", "words"])]
    burst: Option<u64>,

    #[command(flatten)]
    pub coding: CodingArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let Self { burst, coding } = self;
        if !coding.words.is_empty() {
            return words::encode(&coding).await;
        }
        let job = match burst {
            Some(bytes) => Job::encode_interleaved(DEFAULT_CODE, bytes)?,
            None if coding.raw => Job::encode_raw(DEFAULT_CODE),
            None => Job::encode(DEFAULT_CODE),
        };
        coding.transfer(Verb::Encode, job.in_code(coding.code()), false).await
    }
}

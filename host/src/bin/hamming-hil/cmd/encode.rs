use hamming_hil::coprocessor::Job;

use crate::coding::{CodingArgs, Verb, words};
use crate::problem::{Problem, Verdict};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    coding: CodingArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let Self { coding } = self;
        if !coding.words.is_empty() {
            return words::encode(&coding).await;
        }
        let job = if coding.raw { Job::encode_raw } else { Job::encode };
        coding.transfer(Verb::Encode, job(coding.code()), false).await
    }
}

use hamming_hil::coprocessor::Job;

use crate::coding::{RepairArgs, Verb};
use crate::problem::{Problem, Verdict};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    repair: RepairArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        self.repair.run(Verb::Correct, Job::correct(), Job::correct_raw).await
    }
}

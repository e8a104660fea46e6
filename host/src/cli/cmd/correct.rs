use crate::coprocessor::Job;

use crate::cli::cmd::coding::{RepairArgs, Verb};
use crate::cli::ui::problem::{Problem, Verdict};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub repair: RepairArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        self.repair.run(Verb::Correct, Job::correct(), Job::correct_raw).await
    }
}

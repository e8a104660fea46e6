use std::path::PathBuf;

use crate::gateware::Prebuilt;
use crate::io::output::{Kind, save};

use crate::cli::ui::problem::{Problem, Verdict};

#[derive(clap::Args)]
pub struct Args {
    /// The image: bridge or panel
    #[arg(long, value_name = "NAME", default_value = "bridge")]
    image: Prebuilt,

    /// Where to write it
    #[arg(short, long, value_name = "FILE.fs")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        Kind::Bitstream.may_replace(&self.output)?;
        save(&self.output, self.image.bitstream()?.text())?;
        Ok(Verdict::Passed)
    }
}

use std::time::Duration;

use hamming_hil::loader::{self, Memory};

use crate::image::{ImageArgs, note_if_unconfirmed};
use crate::problem::{Problem, Verdict};
use crate::target::{TargetArgs, announce, seconds};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Write the flash, so that the image survives power-off, rather than SRAM
    #[arg(long)]
    flash: bool,

    #[command(flatten)]
    image: ImageArgs,

    /// When to stop openFPGALoader [default: 30, or 120 with --flash]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    loader_timeout: Option<Duration>,

    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let (bitstream, target) = (self.image.bitstream()?, self.target.one_target()?);
        let (memory, place) =
            if self.flash { (Memory::Flash, "flash") } else { (Memory::Sram, "SRAM") };
        let limit = self.loader_timeout.unwrap_or(memory.time_limit());

        let spinner = terminal::spinner("running openFPGALoader");
        let board =
            loader::program(&bitstream, memory, limit, &target, self.target.options()).await;
        drop(spinner);
        let board = announce(board?);

        let (port, build_id) = (board.name(), board.identity().build_id);
        terminal::print(format!(
            "Loaded into {place}. The board on {port} reports build {build_id}.\n"
        ))?;
        note_if_unconfirmed(&bitstream);
        Ok(Verdict::Passed)
    }
}

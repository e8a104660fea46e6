use crate::board::ProgramReport;
use crate::board::loader::Memory;

use crate::cli::args::image::ImageArgs;
use crate::cli::args::target::{LoaderArgs, TargetArgs};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Write the flash, so that the image survives power-off, rather than SRAM
    #[arg(long)]
    flash: bool,

    #[command(flatten)]
    image: ImageArgs,

    #[command(flatten)]
    target: TargetArgs<LoaderArgs>,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let (memory, place) =
            if self.flash { (Memory::Flash, "flash") } else { (Memory::Sram, "SRAM") };
        let bitstream = self.image.bitstream()?;
        let mut job = self.target.one_board()?.program_first(bitstream)?;
        job.memory = memory;

        let ran = run_job(async |session| job.run(session).await).await;
        let ProgramReport { port, build_id, status, .. } =
            ran.map_err(|error| self.target.problem(error))?;
        let proof = match status {
            Some(status) => {
                format!("The chip's status, {status:#010x}, says that it runs the bitstream")
            }
            None => format!("The board on {port} reports build {build_id}"),
        };
        terminal::print(format!("Loaded into {place}. {proof}.\n"))?;
        Ok(Verdict::Passed)
    }
}

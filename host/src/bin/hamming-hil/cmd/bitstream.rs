use std::io::Write;
use std::path::{Path, PathBuf};

use hamming_hil::gateware::Prebuilt;
use hamming_hil::output::OutputFile;

use crate::problem::{Problem, Verdict};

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
        save(&self.output, self.image.bitstream()?.text())?;
        Ok(Verdict::Passed)
    }
}

pub fn save(path: &Path, text: &str) -> Result<(), Problem> {
    let mut file = OutputFile::create(path).map_err(|cause| Problem::cannot_create(path, cause))?;
    let written = file.write_all(text.as_bytes()).and_then(|()| file.commit());
    written.map_err(|cause| Problem::cannot_write(path.display(), cause))
}

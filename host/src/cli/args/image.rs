//! The options that choose a bitstream.

use std::path::PathBuf;

use crate::board::read_bitstream;
use crate::gateware::{Bitstream, Prebuilt};

#[derive(clap::Args)]
pub struct ImageArgs {
    /// An embedded image: bridge or panel [default: bridge]
    #[arg(long, value_name = "NAME")]
    image: Option<Prebuilt>,

    /// A bitstream of your own
    #[arg(long, value_name = "FILE.fs", conflicts_with = "image")]
    bitstream: Option<PathBuf>,
}

impl ImageArgs {
    pub fn bitstream(&self) -> crate::Result<Bitstream> {
        let embedded = || Ok(self.image.unwrap_or(Prebuilt::Bridge).bitstream()?);
        self.bitstream.as_deref().map_or_else(embedded, read_bitstream)
    }

    pub fn is_given(&self) -> bool {
        self.image.is_some() || self.bitstream.is_some()
    }
}

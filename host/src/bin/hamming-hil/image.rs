//! Choosing a bitstream, and getting a board to run it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use hamming_hil::gateware::{Bitstream, Image, Prebuilt};
use hamming_hil::loader::{self, Memory};
use hamming_hil::{Board, Error, LoadError, Options, Target};

use crate::problem::Problem;
use crate::{target, terminal};

/// The options that choose a bitstream.
#[derive(clap::Args)]
pub struct ImageArgs {
    /// An embedded image: bridge or panel
    #[arg(long, value_name = "NAME", default_value = "bridge")]
    image: Prebuilt,

    /// A bitstream of your own
    #[arg(long, value_name = "FILE.fs", conflicts_with = "image")]
    bitstream: Option<PathBuf>,
}

impl ImageArgs {
    pub fn bitstream(&self) -> Result<Bitstream, Problem> {
        self.bitstream.as_deref().map_or_else(|| Ok(self.image.bitstream()?), read)
    }
}

pub fn read(path: &Path) -> Result<Bitstream, Problem> {
    let mut bytes = Vec::new();
    let read = File::open(path)
        .and_then(|file| file.take(Bitstream::MAX_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| Problem::cannot_read(path, cause))? as u64 > Bitstream::MAX_BYTES {
        let limit = Bitstream::MAX_BYTES >> 20;
        return Err(Problem::input(format!(
            "{} is over {limit} MiB, so no bitstream",
            path.display()
        )));
    }
    Ok(Bitstream::parse(&bytes)?)
}

/// The toolchain is needed only for a bitstream that is not embedded.
pub fn decode(bitstream: Bitstream) -> Result<Image, Problem> {
    for prebuilt in Prebuilt::ALL {
        if prebuilt.bitstream()? == bitstream {
            return Ok(prebuilt.image()?);
        }
    }
    Ok(Image::decode(bitstream, &terminal::toolchain())?)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    /// Unless the board reports the bitstream's build ID.
    IfNeeded,
    /// Wherever that is possible, which it is not on a remote board.
    Always,
}

/// Opens `target` with `bitstream` running: decoded for a virtual board, loaded into a real one.
pub async fn run(
    bitstream: &Bitstream,
    load: Load,
    target: &Target,
    options: Options,
) -> Result<Board, Problem> {
    if matches!(target, Target::Virtual) {
        return target::open(&Target::VirtualWith(decode(bitstream.clone())?), options).await;
    }
    if load == Load::IfNeeded || target.is_remote() {
        match target::open(target, options).await {
            Ok(board) if Some(board.identity().build_id) == bitstream.build_id() => {
                return Ok(board);
            }
            another_image => drop(another_image),
        }
    }
    let (memory, spinner) = (Memory::Sram, terminal::spinner("loading the image"));
    let loaded = loader::program(bitstream, memory, memory.time_limit(), target, options).await;
    drop(spinner);
    match loaded {
        Ok(board) => {
            note_if_unconfirmed(bitstream);
            Ok(board)
        }
        Err(error @ Error::Load(LoadError::Remote(_))) => Err(match keep_for_remote(bitstream) {
            Some(path) => Problem::from(error).advise(format!(
                "it does not run the image yet: copy {} to the board's machine, load it there \
                 with `hamming-hil program --bitstream`, and run this again",
                path.display()
            )),
            None => error.into(),
        }),
        Err(error) => Err(error.into()),
    }
}

pub fn note_if_unconfirmed(bitstream: &Bitstream) {
    if bitstream.build_id().is_none() {
        terminal::note(
            "The file names no build ID, so the board may still run the previous image.",
        );
    }
}

/// Writes `bitstream` into the cache, for the user to carry to another machine.
fn keep_for_remote(bitstream: &Bitstream) -> Option<PathBuf> {
    let directory = terminal::toolchain().directory().join("images");
    let path = directory.join(format!("{}.fs", bitstream.build_id()?));
    fs::create_dir_all(directory).and_then(|()| fs::write(&path, bitstream.text())).ok()?;
    Some(path)
}

//! The options that choose a board.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use hamming_hil::gateware::{Bitstream, Image, Prebuilt};
use hamming_hil::loader::{self, Memory};
use hamming_hil::{Board, Error, Options, Target};

use crate::problem::Problem;
use crate::terminal::{self, shell_word};

const PORT_VARIABLE: &str = "HAMMING_HIL_PORT";

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Board (the one on USB, unless another is named)")]
pub struct TargetArgs {
    /// Use a virtual board: the real bitstream, decoded and simulated
    #[arg(long = "virtual", conflicts_with = "ports")]
    pub is_virtual: bool,

    /// A serial port, tcp://HOST:PORT or rfc2217://HOST:PORT; a sweep takes several [env: HAMMING_HIL_PORT]
    #[arg(long = "port", value_name = "PORT")]
    pub ports: Vec<String>,

    /// 9600 to 3000000 [default: 1000000, then 115200; 3000000 with --virtual]
    #[arg(long, value_name = "N")]
    pub baud: Option<u32>,

    /// How long the board may make no progress [default: 4]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "expected seconds, from 0.001 to 1000000".into())
}

impl TargetArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.baud = self.baud;
        options.timeout = self.timeout.unwrap_or(options.timeout);
        options
    }

    /// Every board that is named, or the attached one.
    pub fn targets(&self) -> Result<Vec<Target>, Problem> {
        let from_environment = std::env::var(PORT_VARIABLE).ok().filter(|port| !port.is_empty());
        Ok(match (self.is_virtual, &self.ports[..], from_environment) {
            (true, ..) => vec![Target::Virtual],
            (_, [], None) => vec![Target::Attached],
            (_, [], Some(port)) => vec![port.parse()?],
            (_, ports, _) => ports.iter().map(|port| port.parse()).collect::<Result<_, _>>()?,
        })
    }

    pub fn one_target(&self) -> Result<Target, Problem> {
        match <[Target; 1]>::try_from(self.targets()?) {
            Ok([target]) => Ok(target),
            Err(_) => Err(Problem::input("this command uses one board").advise("give --port once")),
        }
    }

    /// Opens the one board, as it is.
    pub async fn open(&self) -> Result<Board, Problem> {
        Ok(announce(Board::open(&self.one_target()?, self.options()).await?))
    }

    /// Opens every board, as it is. One that does not answer is left out, unless all are.
    pub async fn open_all(&self) -> Result<Vec<Board>, Problem> {
        self.open_each(async |target| Ok(Board::open(target, self.options()).await?)).await
    }

    /// Opens every board with `bitstream` running: decoded for a virtual board, loaded into a real one.
    pub async fn open_with(&self, bitstream: &Bitstream) -> Result<Vec<Board>, Problem> {
        self.open_each(async |target| match target {
            Target::Virtual => {
                let image = decode(bitstream.clone())?;
                Ok(Board::open(&Target::VirtualWith(image), self.options()).await?)
            }
            _ => self.load_if_needed(target, bitstream).await,
        })
        .await
    }

    /// Fails if no port can even be opened, so that nobody waits for a build to learn that.
    pub async fn require_port(&self) -> Result<(), Problem> {
        let (options, mut problem) = (self.options().timeout(Duration::from_millis(300)), None);
        for target in self.targets()?.iter().filter(|_| !self.is_virtual) {
            match Board::open(target, options).await {
                Err(Error::Link(cause)) if cause.is_unopened() => problem = Some(cause.into()),
                Err(error @ Error::Input(_)) => problem = Some(error),
                _ => return Ok(()),
            }
        }
        problem.map_or(Ok(()), |error| Err(error.into()))
    }

    async fn open_each(
        &self,
        open: impl AsyncFn(&Target) -> Result<Board, Problem>,
    ) -> Result<Vec<Board>, Problem> {
        let (targets, mut boards) = (self.targets()?, Vec::new());
        for (index, target) in targets.iter().enumerate() {
            match open(target).await {
                Ok(board) => boards.push(announce(board)),
                Err(problem) if boards.is_empty() && index + 1 == targets.len() => {
                    return Err(problem);
                }
                Err(Problem { message, .. }) => {
                    terminal::note(format!("leaving {} out: {message}", self.ports[index]));
                }
            }
        }
        Ok(boards)
    }

    async fn load_if_needed(
        &self,
        target: &Target,
        bitstream: &Bitstream,
    ) -> Result<Board, Problem> {
        let (options, memory) = (self.options(), Memory::Sram);
        match Board::open(target, options).await {
            Ok(board) if Some(board.identity().build_id) == bitstream.build_id() => {
                return Ok(board);
            }
            Err(Error::Link(cause)) if cause.is_unopened() => return Err(Error::Link(cause).into()),
            another_image => drop(another_image),
        }
        terminal::note("loading the image...");
        let loaded = loader::program(bitstream, memory, memory.time_limit(), target, options).await;
        loaded.map_err(|error| {
            let is_remote = matches!(target, Target::Tcp(_) | Target::Rfc2217(_));
            match is_remote.then(|| keep_for_remote(bitstream)).flatten() {
                Some(path) => Problem::from(error).advise(format!(
                    "the network carries only the UART: copy {} to the board's machine, load it \
                     there with `hamming-hil program --bitstream`, and run this again",
                    path.display()
                )),
                None => error.into(),
            }
        })
    }

    /// These options as they would be typed, each with a space before it.
    pub fn as_flags(&self) -> String {
        let mut flags = String::from(if self.is_virtual { " --virtual" } else { "" });
        flags.extend(self.ports.iter().map(|port| format!(" --port {}", shell_word(port))));
        flags.extend(self.baud.map(|baud| format!(" --baud {baud}")));
        flags.extend(self.timeout.map(|limit| format!(" --timeout {}", limit.as_secs_f64())));
        flags
    }
}

/// Writes `bitstream` into the cache, for the user to carry to another machine.
fn keep_for_remote(bitstream: &Bitstream) -> Option<PathBuf> {
    let directory = terminal::toolchain().directory().join("images");
    let path = directory.join(format!("{}.fs", bitstream.build_id()?));
    fs::create_dir_all(directory).and_then(|()| fs::write(&path, bitstream.text())).ok()?;
    Some(path)
}

pub fn announce(board: Board) -> Board {
    if board.fell_back() {
        let (usual, fallback) = (Options::DEFAULT_BAUD, Options::FALLBACK_BAUD);
        terminal::note(format!("no answer at {usual} baud; using {fallback} baud instead"));
    }
    board
}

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
        self.bitstream.as_deref().map_or_else(|| Ok(self.image.bitstream()?), read_bitstream)
    }
}

pub fn read_bitstream(path: &Path) -> Result<Bitstream, Problem> {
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

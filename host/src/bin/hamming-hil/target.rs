//! The options that choose a board.

use std::path::Path;
use std::time::Duration;

use hamming_hil::gateware::Bitstream;
use hamming_hil::{Board, Options, Target};

use crate::image::{self, Load};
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
        open(&self.one_target()?, self.options()).await.map(announce)
    }

    /// Opens every board, as it is. One that does not answer is left out, unless all are.
    pub async fn open_all(&self) -> Result<Vec<Board>, Problem> {
        self.open_each(async |target| open(target, self.options()).await).await
    }

    /// Opens every board with an image that was just built. One that reports its ID is left alone.
    pub async fn open_with(&self, bitstream: &Bitstream) -> Result<Vec<Board>, Problem> {
        let options = self.options();
        self.open_each(async |target| image::run(bitstream, Load::IfNeeded, target, options).await)
            .await
    }

    /// Opens every board with a user's file, whose comment is no proof of what is in it.
    pub async fn open_with_file(&self, path: &Path) -> Result<Vec<Board>, Problem> {
        let (bitstream, options) = (image::read(path)?, self.options());
        self.open_each(async |target| image::run(&bitstream, Load::Always, target, options).await)
            .await
    }

    /// Fails if no port can even be opened, so that nobody waits for a build to learn that.
    pub async fn require_port(&self) -> Result<(), Problem> {
        let mut problem = None;
        for target in self.targets()? {
            match Board::try_port(&target, self.options()).await {
                Ok(()) => return Ok(()),
                Err(error) => problem = Some(Problem::at(&target, error)),
            }
        }
        problem.map_or(Ok(()), Err)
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

    /// These options as they would be typed, each with a space before it.
    pub fn as_flags(&self) -> String {
        let mut flags = String::from(if self.is_virtual { " --virtual" } else { "" });
        flags.extend(self.ports.iter().map(|port| format!(" --port {}", shell_word(port))));
        flags.extend(self.baud.map(|baud| format!(" --baud {baud}")));
        flags.extend(self.timeout.map(|limit| format!(" --timeout {}", limit.as_secs_f64())));
        flags
    }
}

pub async fn open(target: &Target, options: Options) -> Result<Board, Problem> {
    Board::open(target, options).await.map_err(|error| Problem::at(target, error))
}

pub fn announce(board: Board) -> Board {
    if board.fell_back() {
        let (usual, fallback) = (Options::DEFAULT_BAUD, Options::FALLBACK_BAUD);
        terminal::note(format!("no answer at {usual} baud; using {fallback} baud instead"));
    }
    board
}

//! The options that choose a board.

use std::cell::OnceCell;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use crate::board::{Boards, Jtag, Recorder};
use crate::{Board, Options, Target};

use crate::cli::ui::problem::Problem;
use crate::cli::ui::terminal::{self, shell_word};
use crate::cli::ui::{advice, progress};

const PORT_VARIABLE: &str = "HAMMING_HIL_PORT";

/// `Loader` adds the options of a command that may load the board.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
#[command(next_help_heading = "Board (the one on USB, unless another is named)")]
pub struct TargetArgs<Loader: clap::Args = NoLoader> {
    /// Use a virtual board: the real bitstream, decoded and simulated
    #[arg(long = "virtual", conflicts_with = "ports")]
    pub is_virtual: bool,

    /// A serial port, tcp://HOST:PORT, rfc2217://HOST:PORT or replay:FILE; a sweep takes several [env: HAMMING_HIL_PORT]
    #[arg(long = "port", value_name = "PORT")]
    pub ports: Vec<String>,

    /// 9600 to 3000000 [default: 1000000, then 115200; 3000000 with --virtual]
    #[arg(long, value_name = "N")]
    pub baud: Option<u32>,

    /// The most threads that --virtual uses for a long run [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// How long the board may make no progress [default: 4]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Keep the traffic with the board in FILE, which --port replay:FILE runs again
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,

    #[command(flatten)]
    loader: Loader,

    #[arg(skip)]
    recorder: OnceCell<Recorder>,
}

#[derive(clap::Args)]
pub struct NoLoader {}

#[derive(clap::Args)]
pub struct LoaderArgs {
    /// Load a remote board through ssh://HOST or xvc://HOST:PORT; one for each --port [default: usb]
    #[arg(long = "jtag", value_name = "JTAG", conflicts_with = "is_virtual")]
    jtags: Vec<Jtag>,

    /// How long openFPGALoader may make no progress [default: 30; 120 for flash and xvc://]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    loader_timeout: Option<Duration>,
}

pub trait Loading: clap::Args {
    fn given(&self) -> Option<&LoaderArgs>;
}

impl Loading for NoLoader {
    fn given(&self) -> Option<&LoaderArgs> {
        None
    }
}

impl Loading for LoaderArgs {
    fn given(&self) -> Option<&LoaderArgs> {
        Some(self)
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "expected seconds, from 0.001 to 1000000".into())
}

/// The board that the environment names, or else the attached one.
pub fn default_target() -> crate::Result<Target> {
    let named = std::env::var(PORT_VARIABLE).ok().filter(|port| !port.is_empty());
    named.map_or(Ok(Target::Attached), |port| port.parse())
}

/// The recordings that are to be replayed. No report may replace one.
pub fn replayed_files() -> impl Iterator<Item = PathBuf> {
    let words = super::typed().chain(std::env::var(PORT_VARIABLE));
    words
        .filter_map(|word| Some(word.trim_start_matches("--port=").strip_prefix("replay:")?.into()))
}

impl<Loader: Loading> TargetArgs<Loader> {
    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.baud, options.jobs) = (self.baud, self.jobs);
        options.timeout = self.timeout.unwrap_or(options.timeout);
        options
    }

    /// Every board that is named, or the attached one.
    fn targets(&self) -> Result<Vec<Target>, Problem> {
        Ok(match (self.is_virtual, &self.ports[..]) {
            (true, _) => vec![Target::Virtual],
            (_, []) => vec![default_target()?],
            (_, ports) => ports.iter().map(|port| port.parse()).collect::<Result<_, _>>()?,
        })
    }

    /// The boards. The first call starts the recording.
    pub fn boards(&self) -> Result<Boards, Problem> {
        let mut boards = Boards::default();
        (boards.targets, boards.options) = (self.targets()?, self.options());
        if let Some(LoaderArgs { jtags, loader_timeout }) = self.loader.given() {
            (boards.jtags, boards.loader_time_limit) = (jtags.clone(), *loader_timeout);
        }
        boards.recorder = self.recorder.get().cloned();
        if let (Some(path), None) = (&self.record, &boards.recorder) {
            let recorder = boards.record(path, &super::command_line())?;
            self.recorder.get_or_init(|| recorder.clone());
        }
        Ok(boards)
    }

    pub fn one_board(&self) -> Result<Boards, Problem> {
        if self.ports.len() > 1 {
            return Err(Problem::input("this command uses one board").advise("give --port once"));
        }
        self.boards()
    }

    /// Opens the one board, as it is.
    pub async fn open(&self) -> Result<Board, Problem> {
        let opened = self.one_board()?.open_first(&progress::session()).await;
        opened.map_err(|error| self.problem(error))
    }

    /// `error`, with the advice that suits these boards. Of several, it came from the last.
    pub fn problem(&self, error: crate::Error) -> Problem {
        Problem::at(self.targets().unwrap_or_default().last(), &error)
    }

    /// After a board has given wrong results with one of our own images.
    pub fn ask_for_recording(&self) {
        if let Ok([Target::Attached | Target::Serial(_) | Target::Tcp(_) | Target::Rfc2217(_)]) =
            self.targets().as_deref()
            && self.record.is_none()
        {
            terminal::help(advice::board::RECORD);
        }
    }

    /// These options as they would be typed, each with a space before it.
    pub fn as_flags(&self) -> String {
        let mut flags = String::from(if self.is_virtual { " --virtual" } else { "" });
        flags.extend(self.ports.iter().map(|port| format!(" --port {}", shell_word(port))));
        let jtags = self.loader.given().into_iter().flat_map(|loader| &loader.jtags);
        flags.extend(jtags.map(|jtag| format!(" --jtag {}", shell_word(&jtag.to_string()))));
        flags.extend(self.baud.map(|baud| format!(" --baud {baud}")));
        flags.extend(self.jobs.map(|jobs| format!(" --jobs {jobs}")));
        flags.extend(self.timeout.map(|limit| format!(" --timeout {}", limit.as_secs_f64())));
        flags
    }
}

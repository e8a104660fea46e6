use std::convert::Infallible;
use std::io;
use std::net::{SocketAddr, TcpListener};
use std::path::{Path, PathBuf};

use crate::board::decode_image;
use crate::board::serve::{ChipEvent, VirtualChip, serve_tcp_with, serve_xvc};
use crate::gateware::{BAUD_RATES, Toolchain};
use tokio::task::JoinSet;

use crate::cli::args::image::ImageArgs;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::progress;
use crate::cli::ui::signals::until_terminated;
use crate::cli::ui::terminal;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub struct Args {
    /// Make PATH a link to a pseudo-terminal, once the board behind it is ready
    #[arg(long, value_name = "PATH", group = "place")]
    pty: Option<PathBuf>,

    /// Listen on PORT of the loopback address, or on HOST:PORT; there is no authentication
    #[arg(long, value_name = "ADDR", group = "place")]
    tcp: Option<String>,

    /// Serve JTAG too, as XVC on PORT of the loopback address; with no image named, the board starts blank
    #[arg(long, value_name = "PORT")]
    jtag: Option<u16>,

    #[command(flatten)]
    image: ImageArgs,
}

/// Each blocks a thread until it fails.
type Servers = JoinSet<io::Result<Infallible>>;

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let mut chip = self.chip()?.on_event(note_event);
        let (mut uart, mut servers, mut jtag_line) = (chip.uart(), Servers::new(), String::new());
        if let Some(port) = self.jtag {
            let (listener, bound) = listen(&port.to_string(), "--jtag 2542")?;
            jtag_line = format!("Its JTAG port is on xvc://{bound}\n");
            servers.spawn_blocking(move || serve_xvc(&listener, &mut chip));
        }
        if let Some(link) = &self.pty {
            return on_pty(link, uart, servers, &jtag_line).await;
        }
        let (listener, bound) = listen(&self.tcp.unwrap_or_default(), "--tcp 4000")?;
        servers.spawn_blocking(move || {
            serve_tcp_with(&listener, |bytes| uart(bytes, *BAUD_RATES.end()))
        });
        until_stopped(&format!("tcp://{bound}"), servers, &jtag_line).await
    }

    fn chip(&self) -> crate::Result<VirtualChip> {
        // Lines, and no spinner, which would stay on the screen between loads.
        let toolchain =
            Toolchain::for_user().observed(|stage| terminal::note(format!("{stage}...")));
        if self.jtag.is_some() && !self.image.is_given() {
            return Ok(VirtualChip::blank(toolchain));
        }
        VirtualChip::booted(
            &decode_image(self.image.bitstream()?, &progress::toolchain())?,
            toolchain,
        )
    }
}

fn note_event(event: ChipEvent) {
    match event {
        ChipEvent::Configured => terminal::note("The chip has started a bitstream."),
        ChipEvent::Rejected(why) => {
            terminal::note(format!("The chip has refused a bitstream: {why}."))
        }
        ChipEvent::NotSimulated(why) => {
            terminal::note(format!("The chip has taken a bitstream, but stays silent: {why}"));
        }
    }
}

fn listen(address: &str, example: &str) -> Result<(TcpListener, SocketAddr), Problem> {
    let address = match address.rsplit_once(':') {
        None => format!("127.0.0.1:{address}"),
        Some(("", port)) => format!("127.0.0.1:{port}"),
        Some(_) => address.trim_start_matches("tcp://").into(),
    };
    let cannot_listen = |cause: io::Error| {
        let message = format!("cannot listen on {address}: {cause}");
        let taken = cause.kind() == io::ErrorKind::AddrInUse;
        let problem = if taken { Problem::system(message) } else { Problem::input(message) };
        problem.advise(format!("give a free port, as in {example}; 0 picks one"))
    };
    let listener = TcpListener::bind(&address).map_err(cannot_listen)?;
    let bound = listener.local_addr().map_err(cannot_listen)?;
    if !bound.ip().is_loopback() {
        terminal::note("Anyone who can reach this address can use the board.");
    }
    Ok((listener, bound))
}

#[cfg(unix)]
async fn on_pty(
    link: &Path,
    uart: impl FnMut(&[u8], u32) -> Vec<u8> + Send + 'static,
    mut servers: Servers,
    jtag_line: &str,
) -> Result<Verdict, Problem> {
    let server = crate::board::serve::PtyServer::open();
    let mut server =
        server.map_err(|cause| Problem::system(format!("no pseudo-terminal: {cause}")))?;
    let terminal = server.path().to_owned();
    server.link(link).map_err(|cause| {
        Problem::cannot_create(link, cause).advise("give a path that no file or other server has")
    })?;

    servers.spawn_blocking(move || server.serve_with(uart));
    let verdict = until_stopped(&link.to_string_lossy(), servers, jtag_line).await;
    if std::fs::read_link(link).is_ok_and(|target| target == terminal) {
        let _ = std::fs::remove_file(link);
    }
    verdict
}

#[cfg(not(unix))]
async fn on_pty(link: &Path, _: impl Send, _: Servers, _: &str) -> Result<Verdict, Problem> {
    let cause = io::Error::other("this system has no pseudo-terminals");
    Err(Problem::cannot_create(link, cause).advise("use --tcp"))
}

async fn until_stopped(
    port: &str,
    mut servers: Servers,
    jtag_line: &str,
) -> Result<Verdict, Problem> {
    until_terminated(async {
        terminal::print(format!("A virtual board is on {port}\n{jtag_line}"))?;
        let Some(ended) = servers.join_next().await else { return Ok(Verdict::Passed) };
        let Err(cause) = ended.map_err(Problem::system)?;
        Err(Problem::system(format!("the server stopped: {cause}")))
    })
    .await
}

//! The command that loads a board, here or on another machine.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::process::Command;

use super::jtag::SshHost;
use super::{Jtag, LOADER, Memory};
use crate::LoadError;

/// Runs on the board's machine, with the loader's arguments. The log is judged by its words.
///
/// It is one line with no `'`, `!` or `\\`, so that every login shell passes it on unchanged.
const REMOTE_SCRIPT: &str = concat!(
    "echo hamming-hil: connected; ",
    "command -v openFPGALoader >/dev/null || { echo hamming-hil: no loader; exit 1; }; ",
    // The loader would take the first board that it finds.
    r#"[ "$1" = -d ] || [ $(grep -lsx 6010 /sys/bus/usb/devices/*/idProduct | wc -l) -le 1 ] "#,
    "|| { echo hamming-hil: several boards; exit 1; }; ",
    // sshd does not stop a command when its client leaves, but from then on a write fails.
    r#"(trap "" PIPE; while sleep 1; kill -0 $$; do printf "\000" || kill $$; done) 2>/dev/null & "#,
    r#"exec openFPGALoader "$@""#,
);

/// With [`Jtag::Ssh`] it reads the bitstream from its input. Otherwise a file's name has to follow.
pub fn command(
    jtag: &Jtag,
    usb: Option<(u8, u8)>,
    memory: Memory,
    shows_status: bool,
) -> Result<Command, LoadError> {
    let mut arguments = vec!["-b", "tangnano9k"];
    arguments.extend((memory == Memory::Flash).then_some("-f"));
    arguments.extend(shows_status.then_some("-v"));
    let mut command = Command::new(LOADER);
    command.args(&arguments);
    match (jtag, usb) {
        (Jtag::Ssh(host), _) => return Ok(over_ssh(host, &arguments)),
        (Jtag::Xvc(address), _) => {
            let unreachable = |cause: io::Error| LoadError::JtagUnreachable {
                jtag: jtag.to_string(),
                cause: cause.to_string(),
            };
            let server = ipv4_address(address).map_err(unreachable)?;
            command.args(["-c", "xvc-client", "--ip", &server.ip().to_string()]);
            command.args(["--port", &server.port().to_string()]);
        }
        // No leading zeros: it would read them as octal.
        (Jtag::Usb, Some((bus, device))) => {
            _ = command.args(["--busdev-num", &format!("{bus}:{device}")])
        }
        (Jtag::Usb, None) => {}
    }
    Ok(command)
}

/// The loader looks no name up, and knows no IPv6.
fn ipv4_address(address: &str) -> io::Result<SocketAddr> {
    let found = address.to_socket_addrs()?.find(SocketAddr::is_ipv4);
    found.ok_or_else(|| io::Error::other("openFPGALoader needs an IPv4 address, and it has none"))
}

fn over_ssh(host: &SshHost, arguments: &[&str]) -> Command {
    let mut words = vec!["sh", "-c", REMOTE_SCRIPT, "sh"];
    words.extend(host.device.iter().flat_map(|device| ["-d", device]));
    words.extend(arguments.iter().chain(&["--file-type", "fs"]));
    // ssh hands one string to the login shell.
    let quoted: Vec<_> =
        words.iter().map(|it| format!("'{}'", it.replace('\'', r"'\''"))).collect();

    let mut command = Command::new("ssh");
    // Nobody could answer a prompt. The bitstream is text, and shrinks to a thirtieth.
    command.args(["-T", "-C", "-o", "BatchMode=yes", "-o", "ClearAllForwardings=yes"]);
    command.args(host.port.iter().flat_map(|port| ["-p".into(), port.to_string()]));
    command.args(["--", &host.destination, &quoted.join(" ")]);
    command
}

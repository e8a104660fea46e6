//! Running the program as a user would.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

/// The program with `words` as arguments, run from the root of the checkout.
pub fn hil(words: &str) -> Hil {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hamming-hil"));
    command.args(words.split_whitespace()).current_dir(super::repository(""));
    command
        .env_remove("HAMMING_HIL_PORT")
        .env_remove("CLICOLOR_FORCE")
        .env_remove("GITHUB_ACTIONS");
    // Most tests run a faulty core, and few want to wait for its fix.
    command.env("HAMMING_HIL_EXPLAIN", "none");
    Hil { command, input: Vec::new() }
}

pub struct Hil {
    pub command: Command,
    input: Vec<u8>,
}

impl Hil {
    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.command.arg(argument);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    pub fn stdin(self, input: impl Into<Vec<u8>>) -> Self {
        Self { input: input.into(), ..self }
    }

    /// Starts it with all three streams piped.
    pub fn spawn(mut self) -> Child {
        self.command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = self.command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::spawn(move || stdin.write_all(&self.input));
        child
    }

    /// Runs it, and asserts its exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        Ran::of(self.spawn(), status)
    }
}

pub struct Ran(pub Output);

impl Ran {
    /// Waits for `child`, and asserts its exit status.
    #[track_caller]
    pub fn of(child: Child, status: i32) -> Self {
        let ran = Self(child.wait_with_output().unwrap());
        assert_eq!(ran.0.status.code(), Some(status), "{}\n{}", ran.stdout(), ran.stderr());
        ran
    }

    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&self.0.stdout).into_owned()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.0.stderr).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.0.stdout).unwrap_or_else(|_| panic!("{}", self.stdout()))
    }

    /// Asserts that standard output has `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout().contains(text), "no {text:?} in:\n{}", self.stdout());
        self
    }

    /// Asserts that standard error has `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr().contains(text), "no {text:?} in:\n{}", self.stderr());
        self
    }
}

/// Sends `signal` to `child`, as Ctrl-C or `kill` would.
pub fn signal(child: &Child, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_child(child), signal).unwrap();
}

/// Writes an executable shell script that stands in for a program.
pub fn stand_in(directory: &Path, name: &str, script: &str) {
    // Written by another process: a fork of this one could inherit the open file, and keep it busy.
    let mut writer = Command::new("/bin/sh");
    writer.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#]);
    assert!(writer.arg(directory.join(name)).arg(script).status().unwrap().success());
}

/// Stands in for ssh and sshd: the last argument goes to a shell, and all go into `$NOTES/ssh`.
pub const SSH: &str = r#"echo "$@" > "$NOTES/ssh"; for last; do :; done; exec /bin/sh -c "$last""#;

/// A process that is killed when the test ends.
pub struct Daemon(pub Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A running `serve`, and the `--port` that reaches it.
pub fn serve(server: Hil) -> (Daemon, String) {
    let (daemon, [port]) = announced(server, ["A virtual board is on "]);
    (daemon, port)
}

/// A running `serve --jtag`, its `--port` and its `--jtag`.
pub fn serve_jtag(server: Hil) -> (Daemon, [String; 2]) {
    announced(server.arg("--jtag=0"), ["A virtual board is on ", "Its JTAG port is on "])
}

fn announced<const N: usize>(server: Hil, starts: [&str; N]) -> (Daemon, [String; N]) {
    let mut daemon = Daemon(server.spawn());
    let mut lines = BufReader::new(daemon.0.stdout.as_mut().unwrap()).lines();
    let places = starts.map(|start| {
        let line = lines.next().expect("the server starts").unwrap();
        line.strip_prefix(start).unwrap().to_owned()
    });
    (daemon, places)
}

pub fn serve_pty(directory: &Path) -> (Daemon, String) {
    serve(hil("serve --pty").arg(directory.join("board")))
}

/// A cache with the user's tools, and no results.
pub fn cold_cache() -> tempfile::TempDir {
    let (cache, toolchain) =
        (tempfile::tempdir().unwrap(), hamming_hil::gateware::Toolchain::for_user());
    toolchain.install().unwrap();
    for entry in std::fs::read_dir(toolchain.usage().directory).unwrap().flatten() {
        if entry.file_name().to_string_lossy().starts_with("tools-") {
            std::os::unix::fs::symlink(entry.path(), cache.path().join(entry.file_name())).unwrap();
        }
    }
    cache
}

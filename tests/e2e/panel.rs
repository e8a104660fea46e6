//! `panel`, in a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};

use rustix::fs::{Mode, OFlags};
use rustix::process::Signal;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, tcgetattr};

use crate::support::cli::{Daemon, hil, signal};
use crate::support::rig::{bridge, on_tcp_until};

const LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?1049l";

struct Panel {
    keyboard: File,
    process: Daemon,
}

impl Panel {
    fn start(target: &str) -> Self {
        let master =
            openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let terminal =
            rustix::fs::open(ptsname(&master, Vec::new()).unwrap(), flags, Mode::empty());
        let terminal = File::from(terminal.unwrap());
        let stream = || terminal.try_clone().unwrap();

        let mut command = hil(&format!("panel {target}")).env("NO_COLOR", "1").command;
        let child = command.stdin(stream()).stdout(stream()).stderr(stream()).spawn().unwrap();
        let mut panel = Self { keyboard: master.into(), process: Daemon(child) };
        panel.read_until("q: quit");
        assert!(!panel.is_cooked());
        panel
    }

    /// Fails, rather than waits, if the program ends first.
    fn read_until(&mut self, end: &str) -> String {
        let (mut screen, mut byte) = (Vec::new(), [0]);
        while !screen.ends_with(end.as_bytes()) {
            self.keyboard.read_exact(&mut byte).unwrap();
            screen.extend(byte);
        }
        String::from_utf8(screen).unwrap()
    }

    /// The screen after the last of `keys`.
    fn press(&mut self, keys: &str) -> String {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        keys.chars().fold(String::new(), |_, _| self.read_until("q: quit"))
    }

    fn is_cooked(&self) -> bool {
        tcgetattr(&self.keyboard)
            .unwrap()
            .local_modes
            .contains(LocalModes::ECHO | LocalModes::ICANON)
    }

    #[track_caller]
    fn assert_restored(mut self, status: i32) {
        self.read_until(LEAVE_ALTERNATE_SCREEN);
        assert_eq!(self.process.0.wait().unwrap().code(), Some(status));
        assert!(self.is_cooked());
    }
}

#[test]
fn keys_flip_switches_and_the_board_lights_the_leds() {
    let mut panel = Panel::start("--virtual");
    // Data 1011 is copied as 1010101, and position 5 is then flipped.
    let screen = panel.press("134c d");
    assert!(screen.contains("1  0  0  0  1  0  1  <- to the decoder"), "{screen}");
    assert!(screen.contains("●  ○  ●  ○  ●  ○  ●"), "{screen}");
    // The lower halves of a b and a 5.
    assert!(screen.contains("┃  ┃             ┃"), "{screen}");
    panel.keyboard.write_all(b"q").unwrap();
    panel.assert_restored(0);
}

#[test]
fn the_terminal_is_restored_after_a_signal_and_after_an_unplug() {
    let panel = Panel::start("--virtual");
    signal(&panel.process.0, Signal::TERM);
    panel.assert_restored(0);

    let mut panel = Panel::start(&format!("--port {}", on_tcp_until(1000, bridge())));
    panel.keyboard.write_all(&[b'1'; 100]).unwrap();
    panel.assert_restored(3);
}

#[test]
fn it_ends_when_its_terminal_does() {
    let Panel { keyboard, mut process } = Panel::start("--virtual");
    drop(keyboard);
    assert_eq!(process.0.wait().unwrap().code(), Some(3));
}

#[test]
fn without_a_terminal_it_names_the_sweep() {
    hil("panel --virtual").exits(2).says("sweep --lab panel");
}

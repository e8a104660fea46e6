//! `program`, against a stand-in that fails in the ways that openFPGALoader does.

use std::fs;

use hamming_hil::gateware::Prebuilt;
use tempfile::TempDir;

use crate::support::cli::{Hil, hil, stand_in};
use crate::support::rig::{bridge, on_pty, on_tcp};

/// `program` with a loader that runs `script`, and a board that runs the bridge image.
fn program(flags: &str, script: &str) -> (Hil, TempDir) {
    let directory = tempfile::tempdir().unwrap();
    stand_in(directory.path(), "openFPGALoader", script);
    let mut board = bridge();
    let port = on_pty(move |bytes, _| board(bytes));
    let path = format!("{}:/usr/bin:/bin", directory.path().display());
    let program = hil(&format!("program --port {port} {flags}")).env("PATH", path);
    (program.env("NOTES", directory.path()), directory)
}

#[test]
fn the_embedded_image_is_loaded_and_confirmed() {
    let script = r#"echo "$@" > "$NOTES/arguments"; for last; do :; done; cp "$last" "$NOTES/image"
        printf '\rwrite Flash: [====] 100.00%%\nDone\n'"#;
    let bitstream = Prebuilt::Bridge.bitstream().unwrap();
    for (flags, start) in [("", "-b tangnano9k /"), ("--flash", "-b tangnano9k -f /")] {
        let (program, notes) = program(flags, script);
        program.exits(0).prints(&bitstream.build_id().unwrap().to_string());
        let arguments = fs::read_to_string(notes.path().join("arguments")).unwrap();
        assert!(arguments.starts_with(start) && arguments.ends_with(".fs\n"), "{arguments}");
        assert!(fs::read_to_string(notes.path().join("image")).unwrap() == bitstream.text());
    }
}

#[test]
fn a_failed_load_is_exit_3_whatever_the_loader_returns() {
    let open_error =
        |number| format!("echo 'unable to open ftdi device: {number} (x)' >&2; exit 1");
    for (script, said) in [
        ("echo 'SRAM Flash: FAIL'".into(), "SRAM Flash: FAIL"),
        ("printf 'Load: 50%%\\rCRC check : FAIL\\n' >&2".into(), "CRC check : FAIL"),
        ("echo 'no such cable'; exit 1".into(), "no such cable"),
        ("kill -SEGV $$".into(), "openFPGALoader failed"),
        (open_error(-3), "data cable"),
        (open_error(-4), "udev"),
        (open_error(-6), "replug"),
    ] {
        let (program, _notes) = program("", &script);
        program.exits(3).says(said);
    }
}

#[test]
fn a_held_interface_and_the_wrong_chip_are_not_told_to_replug() {
    let wrong_chip = "mismatch between target's idcode and bitstream idcode\n\
        \tbitstream has 0x0100481B hardware requires 0x0000081b";
    for (printed, said) in [
        ("unable to open ftdi device: -5 (unable to claim usb device)", "close the program"),
        (wrong_chip, "hardware requires 0x0000081b"),
    ] {
        let (program, _notes) = program("", &format!("echo \"{printed}\"; exit 1"));
        assert!(!program.exits(3).says(said).stderr().contains("replug"));
    }
}

#[test]
fn a_flash_write_that_was_given_up_fails_though_the_sram_holds_the_image() {
    for (script, said) in [
        ("echo 'Either GOWIN_VLD or POR should be set, aborting'", "aborting"),
        ("echo 'erase SRAM Done'", "without writing the flash"),
        ("echo 'Erasing FLASH: [====] 100.00%'", "without writing the flash"),
    ] {
        let (program, _notes) = program("--flash", script);
        program.exits(3).says(said);
    }
}

#[test]
fn a_slow_load_goes_on_while_its_bar_moves() {
    let bar =
        |figures| format!("for n in {figures}; do echo \"Load SRAM: [==] $n%\"; sleep 0.2; done");
    let (moving, _notes) = program("--loader-timeout 2", &bar("$(seq 15)"));
    moving.exits(0);
    let (stuck, _notes) = program("--loader-timeout 0.5", &bar("$(yes 7 | head -n 3000)"));
    stuck.exits(3).says("without progress").says("--loader-timeout");
}

#[test]
fn a_damaged_file_is_refused_before_the_board_is_erased() {
    let mut text = Prebuilt::Bridge.bitstream().unwrap().text().as_bytes().to_vec();
    let middle = text.len() / 2;
    *text[middle..].iter_mut().find(|bit| **bit == b'0').unwrap() = b'1';
    let (program, notes) = program("--flash --bitstream", r#": > "$NOTES/ran""#);
    fs::write(notes.path().join("image.fs"), text).unwrap();
    program.arg(notes.path().join("image.fs")).exits(2).says("fails its CRC");
    assert!(!notes.path().join("ran").exists());
}

#[test]
fn a_file_that_powershell_wrote_is_the_same_bitstream() {
    let clean = Prebuilt::Bridge.bitstream().unwrap();
    let saved = format!("\u{feff}{}", clean.text().replace('\n', "\r\n"));
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert!(hamming_hil::board::read_bitstream(file.path()).unwrap() == clean);
}

#[test]
fn a_loader_that_polls_for_ever_is_stopped() {
    let (program, _notes) = program("--loader-timeout 0.2", "exec sleep 600");
    program.exits(3).says("was stopped");
}

#[test]
fn a_design_with_no_bridge_is_confirmed_by_the_chips_status() {
    let text = Prebuilt::Bridge.bitstream().unwrap().text().replace("//hamming-hil", "//");
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let load = |after: &str| {
        // As 0.12 prints it, after an earlier load that failed.
        let script = format!(
            r"printf 'before program sram: displayReadReg 00019024\n\tID Verify Failed\n'
            printf 'Load SRAM: [====] 100.00%%\nafter program sram: displayReadReg {after}\n'"
        );
        program(&format!("--bitstream {}", file.path().display()), &script)
    };
    let (program, _notes) = load("0001f020");
    program.exits(0).prints("The chip's status, 0x0001f020");
    for status in ["00019020", "0001b001"] {
        let (program, _notes) = load(status);
        program.exits(3).says(status).says("does not run");
    }
}

#[test]
fn a_load_that_did_not_take_shows_in_the_build_id() {
    let (program, _notes) = program("--image panel", "echo Done");
    program.exits(3).says("did not take");
}

#[test]
fn the_board_is_not_touched_if_the_command_is_going_to_fail() {
    let notes = tempfile::tempdir().unwrap();
    stand_in(notes.path(), "openFPGALoader", r#": > "$NOTES/ran""#);
    let (local, remote) = (on_pty(|_, _| Vec::new()), on_tcp(bridge()));
    for (flags, status, said) in [
        ("--port /dev/no-such-port".into(), 3, "there is no port"),
        (format!("--port {local} --baud 5"), 2, "9600"),
        (format!("--port {remote}"), 3, "on the machine that it is plugged into"),
    ] {
        let program = hil(&format!("program {flags}")).env("PATH", notes.path());
        program.env("NOTES", notes.path()).exits(status).says(said);
    }
    assert!(!notes.path().join("ran").exists());
}

#[test]
fn a_file_to_sweep_is_loaded_though_the_board_reports_its_build_id() {
    let notes = tempfile::tempdir().unwrap();
    stand_in(notes.path(), "openFPGALoader", "echo FAIL");
    let (file, mut board) = (notes.path().join("image.fs"), bridge());
    hil("bitstream -o").arg(&file).exits(0);
    let sweep = hil("sweep --port").arg(on_pty(move |bytes, _| board(bytes))).arg("--bitstream");
    sweep.arg(file).env("PATH", notes.path()).exits(3).says("openFPGALoader failed");
}

#[test]
fn a_missing_loader_and_a_virtual_board_are_explained() {
    hil("program").env("PATH", "").exits(3).says("apt install openfpgaloader");
    hil("program --virtual").exits(2).says("needs no programming");
}

#[test]
fn the_image_for_a_remote_board_is_left_where_the_user_can_take_it() {
    let cache = tempfile::tempdir().unwrap();
    let file = cache.path().join("my panel.fs");
    hil("bitstream --image panel -o").arg(&file).exits(0);
    let sweep = hil("sweep --port").arg(on_tcp(bridge())).arg("--bitstream").arg(&file);
    sweep.env("PATH", "").env("HAMMING_HIL_CACHE", cache.path()).exits(3).says("board's machine");

    let kept = fs::read_dir(cache.path().join("images")).unwrap().next().unwrap().unwrap().path();
    assert!(fs::read(kept).unwrap() == fs::read(file).unwrap());
}

//! The programs that some jobs need.

use std::process::Command;
use std::time::Duration;

use hamming_hil_gateware::Toolchain;
use hamming_hil_gateware::toolchain::{Ended, run_limited};

use super::{Cause, Health, Observation};
use crate::board::loader;

pub fn observe_loader() -> Observation {
    const SUBJECT: &str = "openFPGALoader";
    match loader::version() {
        Ok(version) if loader::writes_flash_reliably(&version) => Observation::ok(SUBJECT, version),
        Ok(version) => Observation::ok(SUBJECT, version).but(Health::Warning, Cause::OldLoader),
        Err(error) => Observation {
            health: Health::Warning,
            ..Observation::failed(SUBJECT, error.into(), None)
        },
    }
}

pub fn observe_toolchain(toolchain: &Toolchain) -> Observation {
    let place = toolchain.directory().display();
    if toolchain.is_installed() {
        return Observation::ok("toolchain", format!("installed in {place}"));
    }
    match Toolchain::can_install() {
        Ok(()) => {
            Observation::ok("toolchain", format!("will install itself in {place} when needed"))
        }
        Err(error) => Observation::ok("toolchain", error).but(Health::Warning, Cause::NoToolchain),
    }
}

pub fn observe_ghdl() -> Observation {
    let absent = |fact| Observation::ok("GHDL", fact).but(Health::Note, Cause::NoGhdl);
    match run_limited(Command::new("ghdl").arg("--version"), Duration::from_secs(5)) {
        // It starts with "GHDL 2.0.0".
        Ok((Ended::Succeeded, text)) => {
            let version = text.split_whitespace().nth(1).unwrap_or("installed");
            let is_old =
                version.split('.').next().is_some_and(|major| ["0", "1", "2"].contains(&major));
            let limits =
                if is_old { "; version 3 or later converts more VHDL (docs/vhdl.md)" } else { "" };
            Observation::ok("GHDL", format!("{version}{limits}"))
        }
        Ok(_) => absent("it is on the PATH, but does not start"),
        Err(_) => absent("not on the PATH; only `check` of VHDL files needs it"),
    }
}

pub fn observe_layout() -> Observation {
    let packages = super::layout_programs::missing_packages();
    if packages.is_empty() {
        return Observation::ok("layout programs", "installed");
    }
    let error = crate::error::LayoutError::MissingPackages { packages };
    Observation {
        health: Health::Note,
        ..Observation::failed("layout programs", error.into(), None)
    }
}

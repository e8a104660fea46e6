//! A Python virtual environment with the pinned tools, each installed when it is first needed.

use std::env;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use super::cache::{at, key};
use super::packages::Kit;
use super::process::{excerpt, run_until};
use super::python::{NEEDS_PYTHON, Python};
use super::{Ended, Tool, Toolchain};
use crate::Error;
use crate::sources::Files;

const NEEDS_WHEELS: &str =
    "pip needs a way to PyPI, and a wheel of each package for this Python and this system";
const NO_INDEX: &str = "pip gets no answer from the package index, or is refused; check the network \
    and HTTPS_PROXY, or install with no network as docs/troubleshooting.md shows";
const STEP_LIMIT: Duration = Duration::from_secs(30 * 60);

/// Marks an environment. It holds the place, because an environment cannot be moved.
const CREATED: &str = "created";
/// The same, for one with all of [`Kit::FOR_IMAGES`]. Earlier releases know only this marker.
const READY: &str = "ready";

impl Toolchain {
    /// Whether all the tools for an image are ready, so that nothing will be downloaded for one.
    pub fn is_installed(&self) -> bool {
        Kit::FOR_IMAGES.iter().all(|&kit| self.has(kit))
    }

    /// Tests that this machine has a Python that the tools can be installed with.
    pub fn can_install() -> Result<(), Error> {
        Python::find().map(drop)
    }

    /// Installs the tools for an image, unless they are there. It needs Python 3.11 or later, and PyPI.
    ///
    /// A [`Job`](super::Job) installs what it needs by itself. The solver comes with [`Tool::Sby`].
    pub fn install(&self) -> Result<(), Error> {
        self.install_for(Tool::Nextpnr)
    }

    /// Installs `tool` and what it needs, unless they are there.
    pub fn install_for(&self, tool: Tool) -> Result<(), Error> {
        let kits = Kit::needed_by(tool);
        if kits.iter().all(|&kit| self.has(kit)) {
            return Ok(());
        }
        let _lock = self.lock("install")?;
        for &kit in kits.iter().filter(|&&kit| !self.has(kit)) {
            self.install_kit(kit)?;
        }
        if self.is_installed() { self.mark(READY) } else { Ok(()) }
    }

    fn has(&self, kit: Kit) -> bool {
        let is_marked = self.environment().join(format!("{}-ready", kit.name())).exists()
            || Kit::FOR_IMAGES.contains(&kit) && self.is_marked_here(READY);
        is_marked
            && self.has_environment()
            && kit.tools().iter().all(|&tool| self.executable(tool).exists())
    }

    /// Its Python is a link, which an upgrade of the system may have broken.
    fn has_environment(&self) -> bool {
        (self.is_marked_here(CREATED) || self.is_marked_here(READY))
            && self.executable(Tool::Python).exists()
    }

    fn is_marked_here(&self, marker: &str) -> bool {
        let here = fs::canonicalize(self.environment()).ok();
        fs::read_to_string(self.environment().join(marker))
            .is_ok_and(|place| fs::canonicalize(place).ok() == here)
    }

    fn mark(&self, marker: &str) -> Result<(), Error> {
        let (environment, path) = (self.environment(), self.environment().join(marker));
        fs::write(&path, environment.to_string_lossy().as_bytes()).map_err(at(&path))
    }

    fn install_kit(&self, kit: Kit) -> Result<(), Error> {
        (self.observer)(kit.install_stage());
        if !self.has_environment() {
            let mut venv = Python::find()?.command();
            venv.args(["-m", "venv", "--clear"]).arg(self.environment());
            self.install_step(&mut venv, || NEEDS_PYTHON.into())?;
            self.mark(CREATED)?;
        }
        let started = format!("{}-started", kit.name());
        if self.is_marked_here(&started) || self.is_marked_here(READY) && kit != Kit::Solver {
            // pip would take a package that is half written, or damaged, for installed.
            self.pip_install(kit, &["--ignore-installed", "--no-deps"])?;
        }
        self.mark(&started)?;
        self.pip_install(kit, &[])?;

        // YoWASP does not write its compiled code atomically, so it is made under the lock.
        if let Some((tool, stage)) = kit.compiled_tool() {
            (self.observer)(stage);
            self.install_step(self.command(tool).arg("--version"), || {
                "a tool does not start".into()
            })?;
        }
        self.mark(&format!("{}-ready", kit.name()))
    }

    /// Only from wheels: without one, pip would compile for many minutes, and then mostly fail.
    fn pip_install(&self, kit: Kit, options: &[&str]) -> Result<(), Error> {
        // Only its log tells an index that cannot be read from one that lacks a package.
        let log = self.environment().join("pip.log");
        let _ = fs::remove_file(&log);
        let mut pip = self.command(Tool::Python);
        pip.args(["-m", "pip", "install", "--no-input", "--only-binary=:all:"]);
        pip.args(["--disable-pip-version-check", "--log"])
            .arg(&log)
            .args(options)
            .args(kit.requirements());
        self.install_step(&mut pip, || {
            why_pip_failed(&fs::read_to_string(&log).unwrap_or_default())
        })?;
        let _ = fs::remove_file(&log);
        Ok(())
    }

    fn install_step(&self, command: &mut Command, cause: impl Fn() -> String) -> Result<(), Error> {
        let details = match run_until(command, STEP_LIMIT, &*self.stop) {
            Ok((Ended::Succeeded, _)) => return Ok(()),
            _ if self.is_stopped() => return Err(Error::Stopped),
            Ok((_, log)) => excerpt(&log),
            Err(cause) => format!("  {}: {cause}", command.get_program().display()),
        };
        Err(Error::Install(format!("{}\n{details}", cause())))
    }

    fn environment(&self) -> PathBuf {
        self.cache.join(format!("tools-{}", key(&Files::new(), &[])))
    }

    fn executable(&self, tool: Tool) -> PathBuf {
        self.environment()
            .join(program_folders(cfg!(windows))[0])
            .join(tool.name())
            .with_extension(env::consts::EXE_EXTENSION)
    }

    pub(super) fn command(&self, tool: Tool) -> Command {
        let mut command = Command::new(self.executable(tool));
        // SymbiYosys starts yosys and the solver by name.
        let inherited = env::var_os("PATH").unwrap_or_default();
        let own =
            program_folders(cfg!(windows)).iter().map(|folder| self.environment().join(folder));
        let search = own.chain(env::split_paths(&inherited));
        command.env("PATH", env::join_paths(search).unwrap_or(inherited.clone()));
        command.env("YOWASP_CACHE_DIR", self.environment().join("compiled"));
        // These would send packages out of the environment. A variable overrules pip's files too.
        command.env("PIP_USER", "false");
        for foreign in
            ["PIP_PREFIX", "PIP_ROOT", "PIP_TARGET", "PYTHONPATH", "PYTHONHOME", "YOWASP_MOUNT"]
        {
            command.env_remove(foreign);
        }
        command
    }
}

/// The tools are in the first. z3 is in `bin` even on Windows.
fn program_folders(is_windows: bool) -> &'static [&'static str] {
    if is_windows { &["Scripts", "bin"] } else { &["bin"] }
}

fn why_pip_failed(log: &str) -> String {
    let unread = log.lines().filter_map(|line| line.split_once("Could not fetch URL "));
    // An index answers 404 for a package that it does not have.
    match unread.map(|(_, reason)| reason).rfind(|reason| !reason.contains(": 404 ")) {
        Some(reason) => format!("{NO_INDEX}\n  {}", reason.trim_end_matches(" - skipping")),
        None => NEEDS_WHEELS.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_the_solver_is_found_where_its_wheel_puts_it() {
        // The wheel has `data/bin/z3.exe`, and pip unpacks `data` into the environment.
        assert_eq!(program_folders(true), ["Scripts", "bin"]);
    }
}

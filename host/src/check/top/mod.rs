//! The user's whole design as it goes onto a board: its top, its pin file and its bitstream.

mod build;
mod comparison;
mod pin_file;
mod pinout;

use std::path::PathBuf;
use std::sync::Arc;

use hamming_hil_gateware::Toolchain;

pub use self::build::{BuildJob, BuildReport};
pub use self::comparison::Comparison;
use self::pin_file::{PinFile, Says, Statement};
use self::pinout::Pinout;
use super::binding::Name;
use super::circuit::Structure;
use super::elaborate::{Elaborated, Elaborator};
use super::findings::{Findings, Id};
use super::sources::Sources;
use crate::error::DutError;
use crate::phrase::quoted;
use crate::{Error, Result, Session};

/// A module, with the pins that the pin files give it.
struct Top {
    module: Structure,
    pinout: Pinout,
}

/// The findings on the pin files among `sources`, if there are any.
pub(super) async fn check_pins(sources: &Arc<Sources>, session: &Session) -> Result<Findings> {
    if sources.pin_files().is_empty() {
        return Ok(Findings::default());
    }
    let sources = sources.clone();
    session.blocking(move |tools| pin_findings(&sources, tools)).await
}

fn pin_findings(sources: &Sources, toolchain: &Toolchain) -> Result<Findings> {
    let (paths, mut findings) = (sources.pin_files(), Findings::default());
    // `--top` may choose one core of a larger design, and the pins are still those of the whole.
    let mut candidates = roots(sources);
    candidates.extend(sources.request().top.iter().flat_map(|top| sources.module_called(top)));
    match Top::among(&candidates, sources, toolchain) {
        Ok(Top { module, pinout }) => {
            let files = quoted(paths.iter().map(|path| path.display()));
            findings.remark(format!(
                "the pins in {files} were checked against `{}` and the Tang Nano 9K",
                module.name
            ));
            findings.append(pinout.findings);
        }
        Err(error @ Error::Invalid(_)) if sources.has_named_pin_files() => return Err(error),
        // The core is still worth its verdict.
        Err(error) if error.is_bad_input() => {
            let items = paths.iter().map(|path| format!("pin file `{}`", path.display()));
            findings.leave_out(
                Id::PinUnchecked,
                items,
                format!("the pins were not checked: {error}"),
            );
        }
        Err(error) => return Err(error),
    }
    Ok(findings)
}

/// The modules that only a testbench uses, if any does.
fn roots(sources: &Sources) -> Vec<&str> {
    let mut names = sources.module_names();
    names.retain(|name| !Name::of(name).names_testbench());
    let is_root =
        |name: &&str| !names.iter().any(|outer| outer != name && sources.uses(outer, name));
    names.iter().copied().filter(is_root).collect()
}

impl Top {
    /// The one of `candidates` whose ports the pin files name best.
    fn among(candidates: &[&str], sources: &Sources, toolchain: &Toolchain) -> Result<Self> {
        let (statements, mut findings) = read(sources.pin_files(), sources.has_named_pin_files())?;
        let mut candidates = candidates.to_vec();
        candidates.sort_unstable();
        candidates.dedup();
        let elaborator =
            Elaborator { sources, parameters: &sources.request().parameters, toolchain };
        let Elaborated { modules, mut broken } =
            elaborator.run(&candidates, |_| candidates.len() == 1)?;

        let top = |module: Structure| {
            let pinout = Pinout::of(&module.ports(sources), sources.is_vhdl(&module.name));
            Self { module, pinout }
        };
        let mut tops: Vec<_> = modules.into_iter().map(top).collect();
        let locations =
            || statements.iter().filter(|statement| matches!(statement.says, Says::Location(_)));
        let named = |top: &Self| {
            locations().filter(|statement| top.pinout.find(&statement.name).is_some()).count()
        };
        let most = tops.iter().map(named).max().unwrap_or(0);
        // A clock and a reset are in every module, so they do not show that a part is the top.
        let is_convincing = 2 * most >= locations().count() && most > 0;
        if !is_convincing && !broken.is_empty() {
            return Err(broken.swap_remove(0).1);
        }
        let is_plain = tops.len() == 1 && sources.has_named_pin_files() && most > 0;
        tops.retain(|top| {
            named(top) == most && (is_convincing || is_plain || top.pinout.pads.len() <= 2 * most)
        });
        let fewest = tops.iter().map(|top| top.pinout.pads.len()).min();
        tops.retain(|top| Some(top.pinout.pads.len()) == fewest);
        let Some(mut top) = tops.into_iter().next() else {
            let names = quoted(locations().map(|statement| &statement.name));
            let ports =
                if names.is_empty() { "no ports".into() } else { format!("the ports {names}") };
            return Err(DutError::PinFile(format!(
                "the pin file names {ports}, which do not fit {}",
                quoted(candidates)
            ))
            .into());
        };
        top.pinout.assign(&top.module.name, &statements);
        findings.append(std::mem::take(&mut top.pinout.findings));
        top.pinout.findings = findings;
        Ok(top)
    }
}

/// Files that `are_named` count together. Those that a directory has are mostly for other boards.
fn read(paths: Vec<PathBuf>, are_named: bool) -> Result<(Vec<Statement>, Findings)> {
    let mut files = paths.iter().map(|path| PinFile::read(path)).collect::<Result<Vec<_>, _>>()?;
    let other_chip = files.iter().find_map(|file| file.other_chip.clone());
    files.retain(|file| file.other_chip.is_none());
    if let Some(line) = other_chip.filter(|_| are_named || files.is_empty()) {
        let message =
            format!("{}:{}: this is not the chip of the Tang Nano 9K", line.path, line.number);
        return Err(DutError::PinFile(message).into());
    }
    if files.len() > 1 && !are_named {
        let paths = quoted(paths.iter().map(|path| path.display()));
        return Err(DutError::PinFile(format!(
            "there are the pin files {paths}; name one of them too"
        ))
        .into());
    }
    let (mut statements, mut findings) = (Vec::new(), Findings::default());
    for file in files {
        statements.extend(file.statements);
        findings.append(file.findings);
    }
    Ok((statements, findings))
}

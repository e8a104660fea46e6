//! A second opinion from a real simulator.
//!
//! A `script` is a testbench in no language, and `verilog` and `vhdl` write it. `export` makes the
//! script that a user takes away, from the code and the protocol. `confirm` makes one from what the
//! gates did, and runs it in GHDL on the user's own VHDL.

mod confirm;
mod driver;
mod export;
mod language;
mod memory;
mod queue;
mod script;
mod verilog;
mod vhdl;
mod wiring;

use std::path::Path;
use std::sync::Arc;

use hamming_hil_gateware::Toolchain;

use super::findings::{Findings, Id};
use super::sources::{Sources, is_identifier};
use super::verify::bench::Recording;
use super::verify::{BoundCore, Harnessed};
use crate::code::word;
use crate::error::DutError;
use crate::io::output::{self, Kind};
use crate::sweep::{Case, Failure, Reference};
use crate::{Result, Word};

/// All that `check` has found out about a core.
pub struct Verdict {
    pub sources: Arc<Sources>,
    pub core: Arc<BoundCore>,
    pub recordings: Vec<Recording>,
    /// Those of the sweep, the smallest first.
    pub failures: Vec<Failure>,
    /// Whether anything at all is wrong.
    pub has_fault: bool,
}

/// The encoder or the decoder.
struct Part<'a> {
    tested: &'a Harnessed,
    is_decoder: bool,
    failing_case: Option<Case>,
}

/// The file that a testbench goes to.
#[derive(Clone, Debug)]
pub struct Destination {
    path: std::path::PathBuf,
    /// That of its module or entity.
    name: String,
    is_vhdl: bool,
}

impl Destination {
    pub fn new(path: &Path) -> Result<Self, DutError> {
        let refusal =
            |reason: &str| DutError::BadTestbench { path: path.into(), reason: reason.into() };
        let is_vhdl = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "v" || extension == "sv" => false,
            Some(extension) if extension == "vhd" || extension == "vhdl" => true,
            _ => return Err(refusal("its name has to end in .v, .sv or .vhd")),
        };
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if !is_identifier(&name)
            || is_vhdl && (name.contains('$') || name.split('_').any(str::is_empty))
        {
            return Err(refusal(
                "its module gets the name of the file, which has to be an identifier",
            ));
        }
        Ok(Self { path: path.into(), name, is_vhdl })
    }
}

/// Says why the testbench that was asked for is missing, after a fault of structure.
pub fn explain_absence(path: Option<&Path>, findings: &mut Findings) {
    if let Some(path) = path {
        let reason = "a core with this fault has no one behaviour to test";
        findings.report(
            Id::NoTestbench,
            None,
            format!("{} was not written: {reason}", path.display()),
        );
    }
}

impl Verdict {
    /// Confirms it in GHDL if the core is VHDL, and then writes the testbench, if one is wanted.
    pub fn second_opinion(
        &self,
        destination: Option<Destination>,
        tools: &Toolchain,
    ) -> Result<Findings> {
        let mut findings = confirm::confirm(self, tools)?;
        if let Some(destination) = destination {
            self.export(&destination, &mut findings)?;
        }
        Ok(findings)
    }

    fn export(
        &self,
        Destination { path, name, is_vhdl }: &Destination,
        findings: &mut Findings,
    ) -> Result<()> {
        let sources = &*self.sources;
        if sources.module_called(name).is_ok() {
            let reason =
                "its module gets the name of the file, and the sources have a module of that name"
                    .into();
            return Err(DutError::BadTestbench { path: path.clone(), reason }.into());
        }
        let script = export::script(self, !is_vhdl);
        let shows_fault = script.as_ref().is_ok_and(|script| script.shows_fault);
        let text = script.and_then(|script| match is_vhdl {
            true => vhdl::write(&script, name, sources),
            false => Ok(verilog::write(&script, name, sources.find_word("inout").is_some())),
        });
        let shown = path.display();
        match text {
            Ok(text) => output::save_as(path, Kind::Testbench, &text)?,
            Err(reason) => {
                findings.report(
                    Id::NoTestbench,
                    None,
                    format!("{shown} was not written: {reason}"),
                );
                return Ok(());
            }
        }
        findings.remark(format!("the testbench is in {shown}"));
        if self.has_fault && !shows_fault {
            let text =
                format!("{shown} may pass: the fault lies in no word or sequence that it can send");
            findings.report(Id::NoTestbench, None, text);
        }
        Ok(())
    }

    fn parts(&self) -> Vec<Part<'_>> {
        let (core, mut parts) = (&*self.core, Vec::new());
        let failure = |unit: &str| {
            self.failures.iter().find(|failure| failure.unit == unit && failure.line.is_none())
        };
        if let Some(tested) = &core.encoder {
            let failing_case = failure("encoder").map(|failure| core.encoder_case(failure.data));
            parts.push(Part { tested, is_decoder: false, failing_case });
        }
        if let Some(tested) = &core.decoder {
            let failing_case =
                failure("decoder").map(|failure| core.decoder_case(failure.data, failure.error));
            parts.push(Part { tested, is_decoder: true, failing_case });
        }
        parts
    }

    fn shows_fault_in(&self, part: &Part<'_>) -> bool {
        let is_own_failure =
            |run: &Recording| run.fails && Arc::ptr_eq(&run.machine, &part.tested.half.machine);
        part.failing_case.is_some() || self.recordings.iter().any(is_own_failure)
    }

    /// The case whose input is `input`, if anything is expected for that.
    fn case_of(&self, part: &Part<'_>, input: Word) -> Option<Case> {
        let (core, code) = (&*self.core, &self.core.code);
        if !part.is_decoder {
            return Some(core.encoder_case(input));
        }
        let syndrome_of = |error| {
            word::set_bits(error).fold(Word::ZERO, |sum, bit| sum ^ code.syndromes()[bit as usize])
        };
        let syndrome = code.decode(input).syndrome;
        let error =
            core.error_patterns().into_iter().find(|&error| syndrome_of(error) == syndrome)?;
        Some(core.decoder_case(code.decode(input ^ error).data, error))
    }
}

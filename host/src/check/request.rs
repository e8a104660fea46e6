//! What the user asks to have checked.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use hamming_hil_gateware::Toolchain;

use super::contract::Contract;
use super::elaborate::Elaborator;
use super::recognise::Candidates;
use super::sources::Sources;
use super::{Bind, Define, Parameter, Tie, adapter};
use crate::Result;
use crate::error::DutError;

/// The files of a core, and what the user says about it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Verilog, SystemVerilog and VHDL files, directories and `.f` lists, in any order.
    pub files: Vec<PathBuf>,
    /// Where to look for included files that are not beside the others.
    pub include_directories: Vec<PathBuf>,
    /// The encoder's module, if it is not to be found by itself.
    pub encoder: Option<String>,
    /// The decoder's module, likewise.
    pub decoder: Option<String>,
    /// The module that holds the whole core. No other is looked at.
    pub top: Option<String>,
    /// Overrides for the parameters or generics of the modules under test.
    pub parameters: Vec<Parameter>,
    /// Verilog macros.
    pub defines: Vec<Define>,
    /// Roles for ports whose names do not tell.
    pub binds: Vec<Bind>,
    /// Constants for inputs.
    pub ties: Vec<Tie>,
    /// For files that are not trusted.
    pub confinement: Option<Confinement>,
    /// Texts that stand in for those of some files, to check an edited copy.
    pub(crate) texts: BTreeMap<PathBuf, String>,
}

/// What the sources of a [`Request`] may read and use.
///
/// No file outside the directories is read: not by an include, a `$readmemh`, a link or a line of a
/// `.f` list. A list cannot read environment variables either.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Confinement {
    /// Everything below them may be read.
    pub directories: Vec<PathBuf>,
    /// The processor time that compiling one module may take.
    pub time_limit: Duration,
    /// The memory that the compiler may take, in bytes.
    pub memory_limit: u64,
}

impl Confinement {
    /// These directories, 20 s and 512 MiB.
    pub fn to(directories: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            directories: directories.into_iter().map(Into::into).collect(),
            time_limit: Duration::from_secs(20),
            memory_limit: 512 << 20,
        }
    }
}

impl Request {
    /// These files, and nothing else said.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { files: files.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The Verilog of an adapter for the user to fill in, with the ports of the modules found.
    pub fn template(&self, toolchain: &Toolchain) -> Result<String> {
        let sources = Sources::read(self)?;
        let request = sources.request();
        let candidates = Candidates::among(&sources, request)?;
        let (all, mut tops) = (&candidates.modules, candidates.modules.clone());
        let is_half = |name: &str| candidates.is_likely(name);
        // A part of a half is instantiated with it, and a top around the halves is not needed.
        tops.retain(|&name| {
            let is_nested = |other: &&str| sources.uses(other, name) || sources.uses(name, other);
            is_half(name) || !all.iter().filter(|it| is_half(it)).any(is_nested)
        });
        request.require_parameters_in(&tops, &sources)?;
        let elaborator =
            Elaborator { sources: &sources, parameters: &request.parameters, toolchain };
        let mut elaborated = elaborator.run(&tops, is_half)?;
        if let Some(index) = elaborated.broken.iter().position(|(name, _)| is_half(name)) {
            return Err(elaborated.broken.swap_remove(index).1);
        }
        Ok(adapter::template(&elaborated.modules, &sources, &request.parameters))
    }

    /// The same, with the parameters and the macros of `contract` that it does not set itself.
    pub(super) fn with_settings_of(&self, contract: &Contract) -> Result<Self> {
        if self.encoder.iter().chain(&self.decoder).chain(&self.top).count()
            + self.binds.len()
            + self.ties.len()
            > 0
        {
            return Err(DutError::BadPort(
                "a contract names its own modules and ports; edit it instead".into(),
            )
            .into());
        }
        let setting = |(name, value): (&String, &toml::Value)| match value {
            toml::Value::String(text) => format!("{name}={text}"),
            toml::Value::Boolean(value) => format!("{name}={}", u8::from(*value)),
            other => format!("{name}={other}"),
        };
        let mut request = self.clone();
        let is_open =
            |(name, _): &(&String, _)| self.parameters.iter().all(|own| own.name != **name);
        for parameter in contract.parameters.iter().filter(is_open).map(setting) {
            request.parameters.push(parameter.parse()?);
        }
        let is_open = |(name, _): &(&String, _)| self.defines.iter().all(|own| own.name != **name);
        for define in contract.defines.iter().filter(is_open).map(setting) {
            request.defines.push(define.parse()?);
        }
        Ok(request)
    }

    /// A contract with its parameters and its macros, and no core yet.
    pub(super) fn settings(&self) -> Contract {
        let value =
            |text: &str| text.parse::<i64>().map_or_else(|_| text.into(), toml::Value::from);
        let parameters =
            self.parameters.iter().map(|own| (own.name.clone(), value(&own.value))).collect();
        let defines =
            self.defines.iter().map(|own| (own.name.clone(), value(&own.value))).collect();
        Contract { format: Contract::FORMAT, parameters, defines, ..Contract::default() }
    }

    /// The tools pass over an override that names nothing, and a default would be tested instead.
    pub(super) fn require_parameters_in(
        &self,
        modules: &[&str],
        sources: &Sources,
    ) -> Result<(), DutError> {
        let names: Vec<_> = self.parameters.iter().map(|parameter| &parameter.name).collect();
        if let Some(twice) = (0..names.len()).find(|&index| names[..index].contains(&names[index]))
        {
            return Err(DutError::SetTwice(names[twice].clone()));
        }
        let is_unknown =
            |parameter: &&Parameter| !modules.iter().any(|m| sources.declares(m, parameter));
        let Some(unknown) = self.parameters.iter().find(is_unknown) else { return Ok(()) };
        let owners = sources.modules().filter(|module| modules.contains(&&*module.name));
        let known: std::collections::BTreeSet<_> =
            owners.flat_map(|module| module.parameters.clone()).collect();
        Err(DutError::NoSuchParameter {
            name: unknown.name.clone(),
            modules: modules.iter().map(|&it| it.into()).collect(),
            known: known.into_iter().collect(),
        })
    }
}

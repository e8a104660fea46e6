//! The design under test: the user's files, compiled, and bound to a contract.

use std::path::PathBuf;
use std::sync::Arc;

use hamming_hil_gateware::Toolchain;

use super::binding::Name;
use super::contract::{Contract, CoreEntry};
use super::design::Design;
use super::elaborate::Elaborator;
use super::findings::{Findings, Id};
use super::plan::{Evidence, Property, Scope};
use super::recognise::{Candidates, Proposal, propose};
use super::sources::Sources;
use super::verify::BoundCore;
use super::{Request, adapter};
use crate::Result;
use crate::code::LinearCode;
use crate::error::DutError;
use crate::phrase::quoted;

/// A note names no more skipped modules than this. The report lists them all.
const NAMED_MODULES: usize = 8;

/// What the user says that a core has to do.
#[derive(Clone, Debug, Default)]
pub struct Specification {
    /// With this, nothing is recognised.
    pub contract: Option<Contract>,
    pub code: Option<LinearCode>,
    pub corrects: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Dut {
    pub sources: Arc<Sources>,
    pub specification: Specification,
    pub contract: Contract,
    /// It is empty if a fault of structure hides what the modules are.
    pub groups: Vec<Group>,
    /// What belongs to no one core: the files, and the modules that are left out.
    pub findings: Findings,
}

/// A core that has a verdict of its own, with its other modes and the modules around it.
#[derive(Clone, Debug)]
pub struct Group {
    pub core: BoundCore,
    pub others: Vec<BoundCore>,
}

impl Dut {
    pub fn read(
        request: &Request,
        specification: &Specification,
        toolchain: &Toolchain,
    ) -> Result<Self> {
        let request = match &specification.contract {
            Some(contract) => request.with_settings_of(contract)?,
            None => request.clone(),
        };
        let sources = Arc::new(Sources::read(&request)?);
        if let Some(place) = sources.find_word(adapter::BLANK) {
            return Err(DutError::AdapterUnfinished { place: place.to_string() }.into());
        }
        let request = sources.request();
        let elaborator =
            Elaborator { sources: &sources, parameters: &request.parameters, toolchain };
        let mut design = match &specification.contract {
            Some(contract) => compile_for(contract, elaborator)?,
            None => compile_candidates(elaborator)?,
        };
        Self::of(&sources, &mut design, specification)
    }

    /// The cores among modules that are already compiled.
    pub fn of(
        sources: &Arc<Sources>,
        design: &mut Design<'_>,
        specification: &Specification,
    ) -> Result<Self> {
        let (request, mut findings) = (sources.request(), Findings::default());
        let (mut contract, loose) = match &specification.contract {
            Some(contract) => (contract.clone(), Vec::new()),
            None => {
                let Proposal { cores, loose } = recognise(design, specification, &mut findings)?;
                (Contract { cores, ..request.settings() }, loose)
            }
        };
        if let Some(corrects) = specification.corrects {
            contract.demand_corrections(corrects)?;
        }

        let mut groups = contract
            .groups()
            .map(|entries| Group::bind(entries, design))
            .collect::<Result<Vec<_>, _>>()?;
        groups
            .iter_mut()
            .for_each(|group| group.core.is_recognised = specification.contract.is_none());
        let mut used = contract.modules();
        used.retain(|module| design.module(module).is_some());
        if !used.is_empty() {
            request.require_parameters_in(&used, sources)?;
        }
        for generic in
            used.iter().flat_map(|module| sources.generics_in_use(module, &request.parameters))
        {
            findings.remark(format!("a generic has no default, and the files use {generic}"));
        }
        findings.append(sources.findings(&used));
        if !contract.cores.is_empty() {
            let tested: Vec<_> = contract
                .cores
                .iter()
                .flat_map(CoreEntry::units)
                .flat_map(|it| it.own_modules())
                .collect();
            findings.append(skipped(design, &tested, &loose, specification.contract.is_some()));
        }
        let specification = specification.clone();
        Ok(Self { sources: sources.clone(), specification, contract, groups, findings })
    }

    /// The same, with no other core than the one at `index`.
    pub fn only(mut self, index: usize) -> Self {
        self.groups = Vec::from_iter(self.groups.into_iter().nth(index));
        self.contract.cores =
            Vec::from_iter(self.groups.first().map(|group| group.core.entry.clone()));
        if let Some(contract) = &mut self.specification.contract {
            contract.cores.clone_from(&self.contract.cores);
        }
        self
    }

    /// The modules under test. With a fault of structure, those that may be.
    pub fn tops(&self) -> Vec<&str> {
        let modules = self.contract.modules();
        if !modules.is_empty() {
            return modules.into_iter().flat_map(|name| self.sources.module_called(name)).collect();
        }
        let likely = |all: Candidates<'_>| {
            Vec::from_iter(
                all.modules.iter().copied().filter(|it| all.is_likely(it)).map(String::from),
            )
        };
        let likely = Candidates::among(&self.sources, self.sources.request())
            .map(likely)
            .unwrap_or_default();
        likely.iter().flat_map(|name| self.sources.module_called(name)).collect()
    }

    /// Every file that was read, includes too.
    pub fn files(&self) -> Vec<PathBuf> {
        self.sources.paths()
    }

    /// The one core among the files, and all that can be seen in it without a sweep. With a fault of
    /// structure there is no core.
    pub fn examined(&self) -> Result<(Option<&BoundCore>, Findings), DutError> {
        let (core, mut findings) = (self.only_core()?, self.findings.clone());
        let Some(core) = core else { return Ok((None, findings)) };
        let context = super::verify::bench::Context { sources: &self.sources, seed: 0 };
        findings.append(if core.findings.has_fault() {
            core.findings.clone()
        } else {
            core.examine(None, context).evidence.findings
        });
        Ok((Some(core).filter(|core| !core.findings.has_fault()), findings))
    }

    pub fn name(&self) -> String {
        self.groups.first().map_or("the files".into(), |group| group.core.entry.name())
    }

    /// The core, for a caller that can take only one.
    pub fn only_core(&self) -> Result<Option<&BoundCore>, DutError> {
        let choice = |group: &Group| {
            let module = |unit: &Option<super::contract::Unit>| {
                Some(unit.as_ref()?.modules().last()?.to_owned())
            };
            let (encoder, decoder) =
                (module(&group.core.entry.encoder), module(&group.core.entry.decoder));
            crate::error::Choice { encoder, decoder, ..Default::default() }
        };
        match &self.groups[..] {
            [] | [_] => Ok(self.groups.first().map(|group| &group.core)),
            several => {
                let (reason, choices) =
                    ("several cores fit".into(), several.iter().map(choice).collect());
                Err(DutError::Ambiguous { reason, choices })
            }
        }
    }
}

impl Group {
    fn bind(entries: &[CoreEntry], design: &Design<'_>) -> Result<Self, DutError> {
        let mut cores = (0..entries.len()).map(|index| BoundCore::bind(entries, index, design));
        Ok(Self {
            core: cores.next().ok_or(DutError::NoModule)??,
            others: cores.collect::<Result<_, _>>()?,
        })
    }
}

/// The modules of `contract`. If none of them compiles, there is nothing to judge.
fn compile_for<'a>(contract: &Contract, elaborator: Elaborator<'a>) -> Result<Design<'a>> {
    let sources = elaborator.sources;
    let modules: Vec<_> =
        contract.modules().into_iter().flat_map(|name| sources.module_called(name)).collect();
    let mut design = Design::compile(elaborator, &modules, &|_| true)?;
    match design.broken.is_empty() || sources.request().confinement.is_some() {
        true => Ok(design),
        false => Err(design.broken.swap_remove(0).1),
    }
}

fn compile_candidates(elaborator: Elaborator<'_>) -> Result<Design<'_>> {
    let (sources, request) = (elaborator.sources, elaborator.sources.request());
    let candidates = Candidates::among(sources, request)?;
    request.require_parameters_in(&candidates.modules, sources)?;
    Design::compile(elaborator, &candidates.modules, &|name| candidates.is_likely(name))
}

fn recognise(
    design: &mut Design<'_>,
    wanted: &Specification,
    findings: &mut Findings,
) -> Result<Proposal> {
    let (sources, request) = (design.sources(), design.sources().request());
    let candidates = Candidates::among(sources, request)?;
    let proposed = propose(design, &candidates, request, wanted.code.as_ref(), wanted.corrects);

    // To test the rest instead would pass a core whose other half has a syntax error.
    let found = proposed.as_ref().map_or(&[][..], |proposal| &proposal.cores);
    let is_needed = |(name, _): &(String, crate::Error)| candidates.may_complete(name, found);
    if let Some(at) = design.broken.iter().position(is_needed) {
        return Err(design.broken.swap_remove(at).1);
    }
    let is_lone = !found.iter().any(|core| core.encoder.is_some() && core.decoder.is_some());
    if let Some(empty) = sources.empty_files().next().filter(|_| is_lone) {
        return Err(DutError::EmptyFile(empty.into()).into());
    }
    match proposed {
        Ok(mut proposal) => {
            let too_many =
                |name: &&str| ((*name).to_owned(), "there are too many modules to try".to_owned());
            proposal.loose.extend(candidates.passed_over.iter().map(too_many));
            Ok(proposal)
        }
        Err(_) if !design.broken.is_empty() => Err(design.broken.swap_remove(0).1),
        Err(error) => {
            // A latch or a wire with no driver may be why the ports make no sense.
            let likely: Vec<_> =
                candidates.modules.iter().copied().filter(|it| candidates.is_likely(it)).collect();
            *findings = design.structure_of(&likely, &[]);
            if findings.has_fault() && likely.len() <= 4 {
                Ok(Proposal::default())
            } else {
                Err(error.into())
            }
        }
    }
}

/// The modules that are no part of what is tested, and no testbench. With a contract, the user has
/// chosen, and they cost only a remark.
fn skipped(
    design: &Design<'_>,
    tested: &[&str],
    loose: &[(String, String)],
    is_chosen: bool,
) -> Findings {
    let (sources, mut findings) = (design.sources(), Findings::default());
    let covered: std::collections::BTreeSet<_> =
        tested.iter().flat_map(|module| sources.parts(module)).collect();
    let meant = sources.request().top.as_ref().map(|top| sources.parts(top));
    let mut names = sources.module_names();
    names.retain(|name| {
        meant.as_ref().is_none_or(|meant| meant.contains(name)) && !covered.contains(name)
    });
    names.retain(|name| !Name::of(name).names_testbench());
    if !names.is_empty() {
        let mut why = format!("not tested: {}", quoted(names.iter().take(NAMED_MODULES)));
        if names.len() > NAMED_MODULES {
            why += &format!(" and {} more", names.len() - NAMED_MODULES);
        }
        if !design.broken.is_empty() {
            why += &format!(
                "; {} cannot be compiled",
                quoted(design.broken.iter().map(|(name, _)| name))
            );
        }
        for (module, reason) in loose.iter().filter(|(_, reason)| !reason.is_empty()).take(2) {
            why += &format!("; `{module}` may carry the code, but {reason}");
        }
        match is_chosen {
            true => findings.remark(why),
            false => findings.leave_out(
                Id::SkippedModule,
                names.iter().map(|name| format!("module `{name}`")),
                why,
            ),
        }
    }
    for (module, _) in loose.iter().filter(|(module, _)| names.contains(&&**module)) {
        findings.show(Property::Wiring, Scope::module(module), Evidence::Untested);
    }
    for old in
        tested.iter().filter(|it| sources.is_vhdl(it)).flat_map(|module| sources.superseded(module))
    {
        if covered.iter().any(|module| module.eq_ignore_ascii_case(old.entity)) {
            let item = format!("architecture `{}` of `{}`", old.name, old.entity);
            findings.leave_out(Id::SkippedModule, [item.clone()], format!("not tested: {item}"));
        }
    }
    findings
}

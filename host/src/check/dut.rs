//! The design under test: a user's files, compiled, with their shape found.

use std::path::PathBuf;
use std::sync::Arc;

use hamming_hil_gateware::Toolchain;

use super::binding::{Meaning, Name, prepared};
use super::circuit::{Circuit, Structure};
use super::elaborate::{Elaborated, Elaborator};
use super::findings::{Findings, Id};
use super::gates::Depth;
use super::inference::BoundCore;
use super::recognise::{Candidates, Pool, Shape};
use super::sources::Sources;
use super::verify::bench::{self, Context, Evidence};
use super::{Request, adapter};
use crate::code::LinearCode;
use crate::error::DutError;
use crate::phrase::quoted;
use crate::sweep::Finding;
use crate::{Error, Result};

/// A note names no more skipped modules than this. The report lists them all.
const NAMED_MODULES: usize = 8;

#[derive(Clone, Debug)]
pub struct Dut {
    sources: Arc<Sources>,
    /// It has no halves if a fault of structure hides them.
    pub(super) shape: Shape,
    pub name: String,
    /// What the text and the structure show. With a fault there is no one behaviour to test.
    pub findings: Findings,
}

impl Dut {
    pub fn read(
        request: &Request,
        code: Option<&LinearCode>,
        toolchain: &Toolchain,
    ) -> Result<Self> {
        let sources = Arc::new(Sources::read(request)?);
        let request = sources.request();
        if let Some(place) = sources.find_word(adapter::BLANK) {
            return Err(DutError::AdapterUnfinished { place: place.to_string() }.into());
        }
        let candidates = Candidates::among(&sources, request)?;
        let tops = candidates.modules();
        request.require_parameters_in(&tops, &sources)?;
        let elaborator =
            Elaborator { sources: &sources, parameters: &request.parameters, toolchain };
        let mut elaborated = elaborator.run_patiently(&tops, |name| {
            request.top.as_deref() == Some(name)
                || candidates.encoders.contains(&name)
                || candidates.decoders.contains(&name)
        })?;
        Self::of(sources.clone(), &mut elaborated, code)
    }

    /// The core among modules that are already compiled.
    pub(super) fn of(
        sources: Arc<Sources>,
        Elaborated { modules, broken }: &mut Elaborated,
        code: Option<&LinearCode>,
    ) -> Result<Self> {
        let request = sources.request();
        let candidates = Candidates::among(&sources, request)?;
        // To test the rest instead would pass a core whose half has a syntax error.
        let is_needed = |(name, _): &(String, Error)| {
            let has_no_rival = |role: &[&str]| {
                role.contains(&&**name) && !modules.iter().any(|it| role.contains(&&*it.name))
            };
            let is_top = request.top.as_ref() == Some(name);
            is_top || has_no_rival(&candidates.encoders) || has_no_rival(&candidates.decoders)
        };
        if let Some(index) = broken.iter().position(is_needed) {
            return Err(broken.swap_remove(index).1);
        }

        let faults = |names: &[&str]| {
            let mut findings = Findings::default();
            for module in names.iter().filter_map(|name| modules.iter().find(|it| it.name == *name))
            {
                // A top has the faults of its parts again, under longer names.
                let mut own = module.faults(&sources);
                own.list.retain(|it| findings.list.iter().all(|known| !is_same_line(known, it)));
                findings.append(own);
            }
            findings
        };
        let shape = match pool(modules, &sources, &candidates, request, code)?.shape() {
            Ok(shape) => shape,
            Err(_) if !broken.is_empty() => return Err(broken.swap_remove(0).1),
            Err(error) => {
                let halves = [&candidates.encoders, &candidates.decoders];
                let mut only: Vec<_> = halves.into_iter().flatten().copied().collect();
                only.dedup();
                let findings = faults(&only);
                if halves.iter().any(|it| it.len() > 1) || findings.faults().next().is_none() {
                    return Err(error.into());
                }
                let (name, shape) = (only.join(" + "), Shape::default());
                return Ok(Self { sources: sources.clone(), shape, name, findings });
            }
        };
        let used = shape.modules();
        request.require_parameters_in(&used, &sources)?;
        let mut findings = faults(&used);
        for (id, place, message) in used.iter().flat_map(|module| sources.lints(module)) {
            findings.report(id, Some(&place), message);
        }
        for generic in used.iter().flat_map(|it| sources.generics_in_use(it, &request.parameters)) {
            findings.remark(format!("a generic has no default, and the files use {generic}"));
        }
        findings.append(shape.findings.clone());
        findings.append(sources.findings(&used));
        findings.append(skipped(&sources, &used, request.top.as_deref(), broken));
        Ok(Self { sources: sources.clone(), name: shape.name(), shape, findings })
    }

    pub(super) fn sources(&self) -> &Arc<Sources> {
        &self.sources
    }

    /// The modules under test.
    pub(super) fn tops(&self) -> Vec<&str> {
        let modules = self.shape.modules();
        if modules.is_empty() { self.name.split(" + ").collect() } else { modules }
    }

    /// Every file that was read, includes too.
    pub fn files(&self) -> Vec<PathBuf> {
        self.sources.paths()
    }

    /// With `demanded`, any other code is a fault.
    pub fn infer(&self, demanded: Option<&LinearCode>) -> Result<BoundCore, DutError> {
        self.shape.infer(demanded)
    }

    /// Leaves the outputs unchecked whose misbehaviour the user accepts, if they misbehave.
    pub(super) fn excuse(&mut self, allowed: &[String]) {
        for output in self.shape.decoder.iter_mut().flat_map(|half| &mut half.outputs) {
            let id = match output.meaning {
                Meaning::Syndrome => Id::WrongSyndrome,
                Meaning::Flag { .. } => Id::WrongFlag,
                _ => continue,
            };
            output.is_guess |= allowed.iter().any(|it| it == id.name());
        }
    }

    pub fn faults_in_time(&self, inferred: &BoundCore) -> Findings {
        let mut findings = self.examine(inferred, 0).evidence.findings;
        findings.list.retain(|it| it.fails(false) && !inferred.statements().list.contains(it));
        Findings { list: findings.list, ..Findings::default() }
    }

    /// All that can be seen without a sweep.
    pub(super) fn examine(&self, inferred: &BoundCore, seed: u64) -> Examination {
        let context = Context { sources: &self.sources, seed };
        let halves = bench::judge_halves(inferred, context);
        let interfaces = halves.iter().map(|it| it.interface.clone()).collect();
        let mut evidence = Evidence { findings: inferred.statements(), ..Evidence::default() };
        let trials = self.shape.trials.iter().map(|trial| trial.run(inferred, context));
        halves.into_iter().chain(trials).for_each(|it| evidence.append(it));
        Examination { evidence, interfaces }
    }
}

pub struct Examination {
    pub evidence: Evidence,
    /// The interface that each half keeps to, if it has a clock.
    pub interfaces: Vec<Option<String>>,
}

fn pool<'a>(
    modules: &[Structure],
    sources: &'a Sources,
    candidates: &'a Candidates<'a>,
    request: &Request,
    code: Option<&'a LinearCode>,
) -> Result<Pool<'a>, DutError> {
    let (mut circuits, mut memories, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
    for module in modules {
        match module.circuit(Depth::Whole, sources) {
            Ok(circuit) => circuits.push(circuit),
            Err(error) => refusals.push((module.name.clone(), error)),
        }
        if module.stored_bits() > 0 {
            memories.extend(module.circuit(Depth::Cut, sources));
        }
    }
    let all: Vec<_> = circuits.iter().chain(&memories).collect();
    if !all.is_empty() {
        request.binds.iter().try_for_each(|it| it.require_in(&all))?;
        request.ties.iter().try_for_each(|it| it.require_in(&all))?;
    }
    let prepare = |circuits: Vec<Circuit>| {
        circuits.iter().map(|it| prepared(it, &request.binds, &request.ties)).collect()
    };
    let (circuits, memories) = (prepare(circuits), prepare(memories));
    Ok(Pool { sources, candidates, circuits, memories, refusals, code })
}

fn is_same_line(a: &Finding, b: &Finding) -> bool {
    a.line.is_some() && (a.id, &a.file, a.line) == (b.id, &b.file, b.line)
}

/// The modules that are no part of what is tested, and no testbench.
fn skipped(
    sources: &Sources,
    used: &[&str],
    top: Option<&str>,
    broken: &[(String, Error)],
) -> Findings {
    let mut names = sources.module_names();
    names.retain(|name| {
        let is_meant = top.is_none_or(|top| sources.uses(top, name));
        let is_used = used.iter().any(|outer| sources.uses(outer, name));
        is_meant && !is_used && !Name::of(name).names_testbench()
    });
    let mut findings = Findings::default();
    if !names.is_empty() {
        let mut why = format!("not tested: {}", quoted(names.iter().take(NAMED_MODULES)));
        if names.len() > NAMED_MODULES {
            why += &format!(" and {} more", names.len() - NAMED_MODULES);
        }
        if !broken.is_empty() {
            why += &format!("; {} cannot be compiled", quoted(broken.iter().map(|it| &it.0)));
        }
        let items = names.iter().map(|name| format!("module `{name}`"));
        findings.leave_out(Id::SkippedModule, items, why);
    }
    for old in used.iter().filter(|it| sources.is_vhdl(it)).flat_map(|it| sources.superseded(it)) {
        if used.iter().any(|outer| sources.uses(outer, old.entity)) {
            let item = format!("architecture `{}` of `{}`", old.name, old.entity);
            findings.leave_out(Id::SkippedModule, [item.clone()], format!("not tested: {item}"));
        }
    }
    findings
}

//! The user's files, compiled: the gates that recognition looks at and verification tests.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::circuit::{Circuit, Inside, Selector, Structure};
use super::elaborate::{Elaborated, Elaborator};
use super::findings::Findings;
use super::plan::{Evidence, Property, Scope};
use super::sources::Sources;
use crate::error::DutError;
use crate::gates::Depth;
use crate::sweep::Finding;
use crate::{Error, Result};

pub struct Design<'a> {
    elaborator: Elaborator<'a>,
    pub modules: Vec<Structure>,
    /// Those that do not compile, each with the reason.
    pub broken: Vec<(String, Error)>,
    insides: RefCell<BTreeMap<String, Option<Rc<Inside>>>>,
}

impl<'a> Design<'a> {
    pub fn compile(
        elaborator: Elaborator<'a>,
        modules: &[&str],
        is_needed: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let Elaborated { modules, broken, .. } = elaborator.run(modules, is_needed)?;
        Ok(Self { elaborator, modules, broken, insides: RefCell::default() })
    }

    /// Modules that are already compiled. They are opened only if `may_open`.
    pub fn of(elaborator: Elaborator<'a>, modules: Vec<Structure>, may_open: bool) -> Self {
        let closed = modules.iter().filter(|_| !may_open).map(|module| (module.name.clone(), None));
        let insides = RefCell::new(closed.collect());
        Self { elaborator, modules, broken: Vec::new(), insides }
    }

    pub fn sources(&self) -> &'a Sources {
        self.elaborator.sources
    }

    pub fn module(&self, name: &str) -> Option<&Structure> {
        let exact = self.modules.iter().find(|module| module.name == name);
        exact.or_else(|| self.module_in_any_case(name))
    }

    fn module_in_any_case(&self, name: &str) -> Option<&Structure> {
        let spelling = self.sources().module_called(name).ok()?;
        self.modules.iter().find(|module| module.name == spelling)
    }

    pub fn circuit(&self, name: &str, depth: Depth) -> Result<Circuit, DutError> {
        self.module(name).ok_or(DutError::NoModule)?.circuit(depth, self.sources())
    }

    /// The inner wires of a module. That takes another run of yosys, so it is done only on demand.
    pub fn inside(&self, name: &str) -> Option<Rc<Inside>> {
        let open = || {
            let outside = self.module(name).filter(|module| module.fits_in_gates())?;
            let netlist = self.elaborator.lowered(outside, Inside::LOWER).ok()?;
            Some(Inside::new(outside, netlist, self.sources()).into())
        };
        self.insides.borrow_mut().entry(name.into()).or_insert_with(open).clone()
    }

    /// What the text and the gates of `modules` show with no test. After a fault here, there is no
    /// one behaviour to test.
    pub fn structure_of(&self, modules: &[&str], spare: &[Selector]) -> Findings {
        let (mut findings, sources) = (Findings::default(), self.sources());
        for module in modules.iter().filter_map(|name| self.module(name)) {
            let ports = module.ports(sources);
            let spare = Vec::from_iter(spare.iter().filter_map(|part| part.among(ports.iter())));
            let mut own = module.faults(sources, &spare);
            let evidence = if own.has_fault() { Evidence::Refuted } else { Evidence::Proved };
            findings.show(Property::Structure, Scope::module(&module.name), evidence);
            // A top has the faults of its parts again, under longer names.
            own.list.retain(|new| !findings.list.iter().any(|known| is_same_line(known, new)));
            findings.append(own);
        }
        for (id, place, message) in modules.iter().flat_map(|module| sources.lints(module)) {
            findings.report(id, Some(&place), message);
        }
        findings
    }
}

fn is_same_line(a: &Finding, b: &Finding) -> bool {
    a.line.is_some() && (a.id, &a.file, a.line) == (b.id, &b.file, b.line)
}

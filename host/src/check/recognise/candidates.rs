//! Which modules are worth compiling. Names and text only rank them; the gates decide.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::check::binding::Name;
use crate::check::contract::CoreEntry;
use crate::check::sources::Sources;
use crate::check::{Request, adapter};
use crate::error::DutError;

/// Each is compiled, and tried against each other.
const MOST_CANDIDATES: usize = 64;
/// A module with more than this many others in it is a system, and not a core.
const MOST_PARTS: usize = 24;
/// With no more modules than this, even those that show no sign of a code are compiled.
const FEW: usize = 6;
const PARITY_OPERATORS: [&str; 3] = ["^", "xor", "xnor"];

pub struct Candidates<'a> {
    /// The likeliest first.
    pub modules: Vec<&'a str>,
    /// The module that the user or an adapter names.
    pub encoder: Option<&'a str>,
    pub decoder: Option<&'a str>,
    pub top: Option<&'a str>,
    /// Those that look like a part of a code, and that there was no room for.
    pub passed_over: Vec<&'a str>,
}

impl<'a> Candidates<'a> {
    pub fn among(sources: &'a Sources, request: &Request) -> Result<Self, DutError> {
        let called = |name: &Option<String>| {
            name.as_deref().map(|name| sources.module_called(name)).transpose()
        };
        let top = called(&request.top)?;
        let mut all = sources.module_names();
        all.retain(|name| top.is_none_or(|top| sources.uses(top, name)));
        if all.is_empty() {
            return Err(sources.emptiness());
        }
        let adapted = |adapter: &str| all.iter().copied().find(|name| *name == adapter);
        let encoder = called(&request.encoder)?.or(adapted(adapter::ENCODER));
        let decoder = called(&request.decoder)?.or(adapted(adapter::DECODER));
        let chosen: Vec<_> = [encoder, decoder, top].into_iter().flatten().collect();

        let with_parity = sources
            .modules()
            .filter(|it| PARITY_OPERATORS.iter().any(|operator| it.digest.contains(operator)));
        let with_parity: BTreeSet<_> = with_parity.map(|module| module.name.as_str()).collect();
        let rank = |module: &&str| {
            let (name, parts) = (Name::of(module), sources.parts(module));
            let has_parity = parts.iter().any(|part| with_parity.contains(part));
            let is_of_code = parts.iter().any(|part| Name::of(part).names_code());
            let has_role = name.names_encoder() || name.names_decoder();
            let signs = [has_parity, has_role, is_of_code, name.names_code(), name.names_code()];
            match signs.into_iter().filter(|&sign| sign).count() {
                _ if chosen.contains(module) => usize::MAX,
                _ if name.names_testbench() || parts.len() > MOST_PARTS => 0,
                _ if name.names_accessory() && !has_parity => 0,
                signs => 1 + signs,
            }
        };
        let mut ranked: Vec<_> = all.iter().map(|module| (rank(module), *module)).collect();
        ranked.sort_by_key(|&(rank, _)| Reverse(rank));
        let best = ranked[0].0;
        let least = match ranked.len() {
            _ if encoder.is_some() && decoder.is_some() => usize::MAX,
            count if count <= FEW || best < 2 => best.min(1),
            count if count > MOST_CANDIDATES && best > 3 => 3,
            _ => 2,
        };
        ranked.retain(|&(rank, _)| rank >= least);
        let rest = ranked.split_off(ranked.len().min(MOST_CANDIDATES));
        let passed_over =
            rest.into_iter().filter(|&(rank, _)| rank > 3).map(|(_, name)| name).collect();
        let modules = ranked.into_iter().map(|(_, name)| name).collect();
        Ok(Self { modules, encoder, decoder, top, passed_over })
    }

    /// Whether the user names `module`, or its own name says that it is an encoder or a decoder.
    pub fn is_likely(&self, module: &str) -> bool {
        let name = Name::of(module);
        let has_role = (name.names_encoder() || name.names_decoder()) && !name.names_accessory();
        has_role || self.is_chosen(module) || self.modules.len() == 1
    }

    fn is_chosen(&self, module: &str) -> bool {
        [self.encoder, self.decoder, self.top].contains(&Some(module))
    }

    /// Whether `module`, which does not compile, may be what `cores` lack.
    pub fn may_complete(&self, module: &str, cores: &[CoreEntry]) -> bool {
        let name = Name::of(module);
        let is_akin = cores
            .iter()
            .flat_map(CoreEntry::units)
            .any(|unit| name.is_akin_to(&Name::of(&unit.module)));
        let has_encoder = cores.iter().any(|core| core.encoder.is_some());
        let has_corrector =
            cores.iter().any(|core| core.decoder.is_some() && core.promise.corrects > 0);
        let is_missing =
            name.names_encoder() && !has_encoder || name.names_decoder() && !has_corrector;
        self.is_chosen(module)
            || is_missing && self.is_likely(module) && (is_akin || cores.is_empty())
    }
}

//! Which modules are worth compiling, by their names and by what they instantiate.

use crate::check::binding::Name;
use crate::check::sources::Sources;
use crate::check::{Request, adapter};
use crate::error::{Choice, DutError};

/// Each is elaborated and tried against each other, so there has to be a limit.
const MAX_CANDIDATES: usize = 40;
/// A module with more than this many others in it is a system, and not a core.
const MAX_PARTS: usize = 12;

pub struct Candidates<'a> {
    pub encoders: Vec<&'a str>,
    pub decoders: Vec<&'a str>,
    /// Those that may hold both halves, or a part of one.
    pub others: Vec<&'a str>,
    /// Whether the user or an adapter names the encoder, and the decoder.
    pub is_chosen: [bool; 2],
}

impl<'a> Candidates<'a> {
    /// The user's choice, else an adapter, else the modules whose names come closest.
    pub fn among(sources: &'a Sources, request: &Request) -> Result<Self, DutError> {
        let mut all = sources.module_names();
        let called =
            |name: &Option<String>| name.as_deref().map(|it| sources.module_called(it)).transpose();
        let top = called(&request.top)?;
        all.retain(|name| top.is_none_or(|top| sources.uses(top, name)));
        if all.is_empty() {
            return Err(sources.emptiness());
        }
        let mut usual = all.clone();
        usual.retain(|name| !Name::of(name).names_accessory() || Some(*name) == top);
        let usual = if usual.is_empty() { &all } else { &usual };
        let those = |test: &dyn Fn(&str) -> bool| {
            Some(usual.iter().copied().filter(|name| test(name)).collect::<Vec<_>>())
                .filter(|it| !it.is_empty())
        };
        let adapted = |adapter: &str| all.iter().copied().find(|it| *it == adapter);
        let chosen = [
            called(&request.encoder)?.or(adapted(adapter::ENCODER)),
            called(&request.decoder)?.or(adapted(adapter::DECODER)),
        ];
        let role = |chosen: Option<&'a str>,
                    fits: fn(&Name) -> bool,
                    misfits: fn(&Name) -> bool| {
            let named = those(&|name| fits(&Name::of(name)));
            let of_code =
                |it: &&str| Name::of(it).names_code() || Name::of(it).has("*secded *parity");
            // A large project has many encoders and decoders of other kinds.
            let named = named.map(|all| {
                if all.len() > MAX_PARTS && all.iter().any(of_code) {
                    all.into_iter().filter(of_code).collect()
                } else {
                    all
                }
            });
            (chosen.map(|it| vec![it]).or(named))
                .or_else(|| those(&|name| Name::of(name).names_code() && !misfits(&Name::of(name))))
                .or_else(|| those(&|name| !misfits(&Name::of(name))))
                .unwrap_or_default()
        };
        let encoders = role(chosen[0], Name::names_encoder, Name::names_decoder);
        let decoders = role(chosen[1], Name::names_decoder, Name::names_encoder);

        let is_other = |name: &&str| {
            let is_small = sources.parts(name).len() <= MAX_PARTS;
            let is_user = encoders.iter().chain(&decoders).any(|it| sources.uses(name, it));
            let is_related =
                is_user || Name::of(name).names_code() || Name::of(name).has("*synd *sindr");
            let is_half = encoders.contains(name) || decoders.contains(name);
            !is_half
                && (Some(*name) == top
                    || is_small
                        && is_related
                        && chosen != [chosen[0], chosen[1]].map(|it| it.or(Some(""))))
        };
        let others = usual.iter().copied().filter(is_other).take(MAX_PARTS).collect();
        let candidates =
            Self { encoders, decoders, others, is_chosen: chosen.map(|it| it.is_some()) };
        if candidates.modules().len() > MAX_CANDIDATES {
            let choice = |name: &&str| Choice { top: Some((*name).into()), ..Choice::default() };
            let choices = usual.iter().filter(|it| Name::of(it).names_code()).map(choice).collect();
            let reason = format!(
                "{} modules could be the encoder or the decoder",
                candidates.modules().len()
            );
            return Err(DutError::Ambiguous { reason, choices });
        }
        Ok(candidates)
    }

    pub fn modules(&self) -> Vec<&'a str> {
        let mut modules = [&self.encoders[..], &self.decoders, &self.others].concat();
        modules.sort_unstable();
        modules.dedup();
        modules
    }
}

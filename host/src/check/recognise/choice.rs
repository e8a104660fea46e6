//! Which shape the compiled modules have. The outermost that fits is taken, since it is what the
//! user would instantiate.

use std::sync::Arc;

use super::{Candidates, Demand, Shape, both, chain, connect, joined, lone, memory};
use crate::check::binding::{Name, Wiring, unclear};
use crate::check::circuit::Circuit;
use crate::check::sources::Sources;
use crate::error::{Choice, DutError};

/// The candidates, compiled.
pub struct Pool<'a> {
    pub sources: &'a Sources,
    pub candidates: &'a Candidates<'a>,
    pub circuits: Vec<Circuit>,
    /// Those that have a memory, with only a few of its words.
    pub memories: Vec<Circuit>,
    /// Why the others have no circuit.
    pub refusals: Vec<(String, DutError)>,
    pub code: Demand<'a>,
}

/// A pair that cannot be connected.
struct Doubt<'a> {
    encoder: &'a Circuit,
    decoder: &'a Circuit,
    error: DutError,
}

impl Pool<'_> {
    pub fn shape(mut self) -> Result<Shape, DutError> {
        if self.candidates.is_chosen == [false; 2] {
            let rams =
                self.memories.iter().filter_map(memory::ram).collect::<Result<Vec<_>, _>>()?;
            if let Some(ram) = self.outermost(rams)? {
                return Ok(ram);
            }
        }
        let (encoders, mut decoders) =
            (self.among(&self.candidates.encoders), self.among(&self.candidates.decoders));
        let chains: Vec<_> = self.chains(&decoders).collect();
        decoders.extend(&chains);
        let (mut pairs, mut doubts) = (Vec::new(), Vec::new());
        for (&encoder, &decoder) in
            encoders.iter().flat_map(|it| decoders.iter().map(move |other| (it, other)))
        {
            if !decoder.modules.contains(&encoder.name) {
                match connect(encoder, decoder, self.code) {
                    Ok(shape) => pairs.push(shape),
                    Err(error) => doubts.push(Doubt { encoder, decoder, error }),
                }
            }
        }
        if let Some(pair) = self.outermost(pairs)? {
            self.require_no_rival(&pair, &doubts)?;
            return Ok(self.with_wrappers(pair));
        }
        if let Some(empty) = self.sources.empty_files().next() {
            return Err(DutError::EmptyFile(empty.into()));
        }
        match self.single(&chains, doubts) {
            Err(DutError::NoModule) if !self.refusals.is_empty() => Err(self.refusals.remove(0).1),
            found => found,
        }
    }

    fn among(&self, names: &[&str]) -> Vec<&Circuit> {
        self.circuits.iter().filter(|it| names.contains(&&*it.name)).collect()
    }

    fn chains<'a>(&'a self, correctors: &'a [&Circuit]) -> impl Iterator<Item = Circuit> + 'a {
        let may_correct = |it: &&Circuit| {
            correctors.iter().any(|own| own.name == it.name)
                || !self.candidates.is_chosen[1] && !Name::of(&it.name).names_encoder()
        };
        self.circuits.iter().filter(may_correct).flat_map(|corrector| {
            let is_apart = |it: &&Circuit| {
                !self.sources.uses(&it.name, &corrector.name)
                    && !self.sources.uses(&corrector.name, &it.name)
            };
            self.circuits
                .iter()
                .filter(is_apart)
                .filter(|it| !Name::of(&it.name).names_encoder())
                .filter_map(|first| chain::join(first, corrector))
        })
    }

    /// Whether each of `inner` is one of `outer`, or is instantiated in one.
    fn holds(&self, outer: &[&str], inner: &[&str]) -> bool {
        inner.iter().all(|part| outer.iter().any(|it| self.sources.uses(it, part)))
    }

    fn outermost(&self, mut shapes: Vec<Shape>) -> Result<Option<Shape>, DutError> {
        let all = shapes.clone();
        let wraps = |a: &Shape, b: &Shape| {
            a.halves()
                .zip(b.halves())
                .all(|(a, b)| self.holds(&names(&a.modules), &names(&b.modules)))
        };
        shapes.retain(|shape| !all.iter().any(|other| wraps(other, shape) && !wraps(shape, other)));
        if shapes.len() < 2 {
            return Ok(shapes.pop());
        }
        shapes.sort_by_cached_key(|it| {
            (
                it.infer(self.code).map(|it| it.misfit).ok().is_none(),
                it.infer(self.code).map(|it| it.misfit).ok(),
                unlikeness(it),
            )
        });
        Err(DutError::Ambiguous {
            reason: "several cores fit".into(),
            choices: shapes.iter().map(choice).collect(),
        })
    }

    /// A pair that cannot be connected may be the user's core, and `fitting` only a part of it or
    /// a reference beside it.
    fn require_no_rival(&self, fitting: &Shape, doubts: &[Doubt<'_>]) -> Result<(), DutError> {
        let (Some(its_encoder), Some(its_decoder)) = (&fitting.encoder, &fitting.decoder) else {
            return Ok(());
        };
        let chosen = fitting.modules();
        let is_rival = |Doubt { encoder, decoder, .. }: &&Doubt<'_>| {
            let is_test_rig = |it: &Circuit| self.holds(&[&it.name], &chosen);
            match (encoder.name == its_encoder.name, decoder.name == its_decoder.name) {
                (true, false) if !is_test_rig(decoder) && decoder.modules.len() == 1 => {
                    let takes_word =
                        decoder.inputs.iter().any(|it| it.width == its_decoder.word_bits());
                    self.holds(&[&decoder.name], &names(&its_decoder.modules))
                        || takes_word && !self.holds(&chosen, &[&decoder.name])
                }
                (false, true) if !is_test_rig(encoder) => {
                    self.sources.uses(&encoder.name, &its_encoder.name)
                }
                _ => false,
            }
        };
        let choices: Vec<_> = [choice(fitting)]
            .into_iter()
            .chain(doubts.iter().filter(is_rival).map(Doubt::choice))
            .collect();
        match choices.len() {
            1 => Ok(()),
            _ => Err(DutError::Ambiguous {
                reason: "the pair that fits may not be the one that you mean".into(),
                choices,
            }),
        }
    }

    /// A module around both halves takes their place if it shows both, and is else tested beside them.
    fn with_wrappers(&self, mut pair: Shape) -> Shape {
        let modules: Vec<_> = pair.modules().into_iter().map(String::from).collect();
        let mut wrappers: Vec<_> = self
            .circuits
            .iter()
            .filter(|it| !modules.contains(&it.name) && self.holds(&[&it.name], &names(&modules)))
            .collect();
        wrappers.sort_by_key(|outer| {
            std::cmp::Reverse(
                self.circuits.iter().filter(|it| self.sources.uses(&outer.name, &it.name)).count(),
            )
        });
        let k = pair.encoder.as_ref().map(|it| it.word_bits());
        let mut tops: Vec<Arc<dyn super::Trial>> = Vec::new();
        for wrapper in wrappers {
            let is_same_size = |it: &Shape| it.encoder.as_ref().map(|it| it.word_bits()) >= k;
            if let Some(shape) = both::halves(wrapper, self.code).filter(is_same_size) {
                pair = shape;
                break;
            }
            tops.extend(joined::Top::of(wrapper, k).map(|it| Arc::new(it) as _));
        }
        pair.trials.extend(tops);
        pair
    }

    /// With no pair, the core is one module or one chain.
    fn single(&self, chains: &[Circuit], mut doubts: Vec<Doubt<'_>>) -> Result<Shape, DutError> {
        let Candidates { encoders, decoders, is_chosen, .. } = self.candidates;
        let may_be_core = |it: &&Circuit| match is_chosen {
            [false, false] => true,
            [true, true] => encoders == decoders && encoders.contains(&&*it.name),
            [true, false] => encoders.contains(&&*it.name),
            [false, true] => it.modules.iter().any(|it| decoders.contains(&&**it)),
        };
        let all: Vec<_> = self.circuits.iter().chain(chains).filter(may_be_core).collect();
        let whole = all
            .iter()
            .filter_map(|it| both::halves(it, self.code).or_else(|| joined::halves(it, self.code)));
        if let Some(shape) = self.outermost(whole.collect())? {
            return Ok(shape);
        }
        // One half alone must not pass while the other half is there, and cannot be connected.
        let is_apart = |it: &Doubt<'_>| {
            let is_named = Name::of(&it.encoder.name).names_encoder()
                || Name::of(&it.encoder.name).names_code()
                || is_chosen[0];
            is_named
                && !self.holds(&names(&it.decoder.modules), &[&it.encoder.name])
                && !self.holds(&[&it.encoder.name], &names(&it.decoder.modules))
                && !Wiring::of(it.decoder).payload.is_empty()
        };
        doubts.retain(is_apart);
        if !doubts.is_empty() && (is_chosen[0] == is_chosen[1]) {
            if let Some(at) =
                doubts.iter().position(|it| matches!(it.error, DutError::TooWide { .. }))
            {
                return Err(doubts.remove(at).error);
            }
            let alone = all.iter().filter_map(|it| lone::either(it, self.code).ok());
            let choices =
                doubts.iter().map(Doubt::choice).chain(alone.map(|it| choice(&it))).collect();
            return Err(DutError::Ambiguous {
                reason: "cannot tell how to connect an encoder to a decoder".into(),
                choices,
            });
        }
        let alone = |it: &&Circuit| match is_chosen {
            [true, false] => lone::encoder(it, self.code),
            [false, true] => lone::decoder(it, self.code),
            _ => lone::either(it, self.code),
        };
        let is_part = |it: &Circuit| {
            all.iter().any(|outer| {
                outer.name != it.name && self.holds(&names(&outer.modules), &names(&it.modules))
            })
        };
        let (mut tried, mut errors) = (Vec::new(), Vec::new());
        for circuit in
            all.iter().filter(|it| !is_part(it)).chain(all.iter().filter(|it| is_part(it)))
        {
            match alone(circuit) {
                Ok(shape) => tried.push(shape),
                Err(error) => errors.push((is_part(circuit), error)),
            }
        }
        // A part that works says little about the module around it, which does not.
        let is_whole = |it: &Shape| all.iter().any(|own| own.name == it.name() && !is_part(own));
        if tried.iter().any(is_whole) {
            tried.retain(is_whole);
            return self.outermost(tried)?.ok_or(DutError::NoModule);
        }
        Err(match errors.into_iter().next().map(|it| it.1) {
            Some(DutError::Ambiguous { reason, .. }) => {
                DutError::Ambiguous { reason, choices: tried.iter().map(choice).collect() }
            }
            Some(error) => error,
            None if all.is_empty() && is_chosen == &[true; 2] && !doubts.is_empty() => {
                unclear("the two modules cannot be connected")
            }
            None => DutError::NoModule,
        })
    }
}

impl Doubt<'_> {
    fn choice(&self) -> Choice {
        let (encoder, decoder) =
            (Some(self.encoder.name.clone()), self.decoder.modules.last().cloned());
        Choice { encoder, decoder, obstacle: Some(self.error.to_string()), ..Choice::default() }
    }
}

fn names(modules: &[String]) -> Vec<&str> {
    modules.iter().map(String::as_str).collect()
}

fn choice(shape: &Shape) -> Choice {
    let [encoder, decoder] = [&shape.encoder, &shape.decoder]
        .map(|half| half.as_ref().and_then(|it| it.modules.last().cloned()));
    match (encoder, decoder) {
        (Some(encoder), Some(decoder)) if encoder != decoder => {
            Choice { encoder: Some(encoder), decoder: Some(decoder), ..Choice::default() }
        }
        (None, decoder) if shape.modules().len() > 1 => Choice { decoder, ..Choice::default() },
        (encoder, decoder) => Choice { top: encoder.or(decoder), ..Choice::default() },
    }
}

/// Halves that belong together have names that differ in little.
fn unlikeness(shape: &Shape) -> usize {
    let [Some(a), Some(b)] =
        [&shape.encoder, &shape.decoder].map(|it| it.as_ref().map(|it| it.name.as_bytes()))
    else {
        return 0;
    };
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    a.len().max(b.len()).saturating_sub(start + end)
}

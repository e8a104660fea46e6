//! Gives each decoder its encoder, and keeps those that are no part of another.

use std::cmp::Reverse;

use super::{Found, MOST_TOPS, Search};
use crate::check::binding::Name;
use crate::check::circuit::Circuit;
use crate::check::recognise::{MOST_WRONG_PERCENT, Shape, connect, has_parity};

impl Search<'_> {
    pub(super) fn find_pairs(&mut self, encoders: &[(Circuit, Option<Found>)]) {
        let n = encoders
            .iter()
            .find_map(|(_, alone)| Some(alone.as_ref()?.learnt.code.code_bits()))
            .filter(|_| encoders.len() == 1);
        let (mut pairs, mut doubts) = (Vec::new(), Vec::new());
        for (decoder, parts) in self.decoders(n).iter().filter(|_| !encoders.is_empty()) {
            let is_covered =
                parts.is_none() && decoder.modules.iter().all(|module| self.is_covered(module));
            let mut tried = Vec::new();
            for (encoder, _) in encoders
                .iter()
                .filter(|(it, _)| !is_covered && !self.holds(&[&it.name], &[&decoder.name]))
            {
                let opened = |mut shape: Shape| {
                    parts.iter().for_each(|parts| shape.open_decoder(parts));
                    shape
                };
                match connect(encoder, decoder, self.code)
                    .and_then(|shape| Found::of(opened(shape), self.code))
                {
                    Ok(found) => tried.push(found),
                    Err(error) if parts.is_none() && !self.uses(&decoder.name, &encoder.name) => {
                        doubts.push((decoder.name.clone(), error))
                    }
                    Err(_) => {}
                }
            }
            pairs.extend(tried.into_iter().min_by_key(|found| self.distance_apart(found)));
        }
        self.doubts.extend(doubts);
        self.keep_outermost(pairs);
    }

    /// An encoder with no telling name, and with outputs that make sense only beside its decoder.
    pub(super) fn find_unnamed_pairs(&mut self, tried: &[(Circuit, Option<Found>)]) {
        if !self.cores.is_empty() || !tried.is_empty() || self.circuits.len() < 2 {
            return;
        }
        let may_encode = |circuit: &&Circuit| {
            circuit.machine.has_parity_gates() && !Name::of(&circuit.name).names_decoder()
        };
        let others: Vec<_> = self
            .circuits
            .iter()
            .filter(may_encode)
            .map(|it| (it.clone(), None))
            .take(MOST_TOPS)
            .collect();
        let doubts = self.doubts.len();
        self.find_pairs(&others);
        self.doubts.truncate(doubts);
        self.cores.retain(|core| core.corrects() && has_parity(&core.learnt.code));
    }

    /// Ranks the encoders of one decoder: by clean words, then by wiring, and last by name.
    fn distance_apart(&self, found: &Found) -> impl Ord + use<> {
        let names: Vec<_> = found.shape.halves().map(|half| half.modules[0].clone()).collect();
        let (responses, parts) =
            (found.learnt.responses, self.design.sources().parts(&names[0]).len());
        let fits = found.learnt.misfit.flaws <= 1 && found.learnt.misfit.words == 0;
        let is_wired = self.innermost_around(&names).is_some();
        let is_inside = self.uses(&names[1], &names[0]);
        (
            !fits,
            !is_wired,
            Reverse(responses.clean / 50),
            found.is_padded(),
            is_inside,
            Reverse(parts),
            strsim::levenshtein(&names[0], &names[1]),
        )
    }

    /// Keeps those of `found` that are decoders by what they do, or else by their names.
    pub(super) fn keep_outermost(&mut self, mut found: Vec<Found>) {
        let is_named = |core: &Found| {
            core.decoder_modules()
                .iter()
                .any(|it| Name::of(it).names_decoder() && !Name::of(it).names_accessory())
        };
        let has_parity = |core: &Found| {
            core.shape.decoder.as_ref().is_some_and(|half| half.machine.has_parity_gates())
        };
        let is_malformed =
            |core: &Found| core.decoder_modules().iter().any(|it| self.is_malformed(it));
        let is_instantiated =
            |core: &Found| self.innermost_around(&[core.decoder_modules()[0].to_owned()]).is_some();
        let has_corrector =
            found.iter().chain(&self.cores).any(|core| core.corrects() && !is_malformed(core));
        let has_decoder = has_corrector
            || found
                .iter()
                .any(|core| is_named(core) && has_parity(core) && core.learnt.promise.corrects > 0);
        let is_alone = found.len() == 1 && self.circuits.len() <= 2;
        found.retain(|core| match has_corrector {
            _ if self.candidates.decoder.is_some() => true,
            true if is_malformed(core) => is_instantiated(core) && is_named(core),
            _ if core.decodes() => true,
            // One that is wrong for most words may also be something else with ports of the same widths.
            _ if has_decoder => {
                has_parity(core)
                    && (is_named(core) && !self.wraps_any(core)
                        || core.learnt.responses.corrected >= 25
                            && core.learnt.responses.clean >= 25)
            }
            _ => is_named(core) || is_alone || has_parity(core) && core.learnt.responses.clean > 0,
        });
        let wraps = |outer: &Found, inner: &Found| {
            let (outside, inside) = (outer.decoder_modules(), inner.decoder_modules());
            self.holds(&outside, &inside) && !self.holds(&inside, &outside)
        };
        // A board's top is tested as it is wired, after the core in it.
        let is_top = |outer: &Found| {
            outer.is_padded()
                && outer.shape.halves().all(|half| half.then.is_empty())
                && found.iter().any(|inner| wraps(outer, inner) && inner.corrects())
        };
        let is_same = |a: &Found, b: &Found| a.decoder_modules() == b.decoder_modules();
        let is_opened =
            |core: &Found| core.shape.decoder.as_ref().is_some_and(|half| half.inner.is_some());
        // A module that is a whole decoder at its own ports needs no cut.
        let is_whole_too = |core: &Found| {
            let top = core.shape.decoder.as_ref().map(|half| half.name.as_str());
            is_opened(core)
                && found.iter().any(|other| {
                    !is_opened(other)
                        && !other.is_padded()
                        && other.decoder_modules() == Vec::from_iter(top)
                })
        };
        let is_replaced = |inner: &Found| {
            is_top(inner)
                || is_whole_too(inner)
                || found.iter().any(|outer| {
                    !is_top(outer)
                        && !is_whole_too(outer)
                        && (wraps(outer, inner)
                            || is_same(outer, inner) && is_opened(outer) && !is_opened(inner))
                })
        };
        let replaced: Vec<_> = found.iter().map(is_replaced).collect();
        self.cores.extend(
            found
                .into_iter()
                .zip(replaced)
                .filter(|(_, is_replaced)| !is_replaced)
                .map(|(core, _)| core),
        );
    }

    fn wraps_any(&self, core: &Found) -> bool {
        let own = core.decoder_modules();
        let is_decoder =
            |it: &&Circuit| !own.contains(&&*it.name) && Name::of(&it.name).names_decoder();
        core.learnt.responses.clean < MOST_WRONG_PERCENT
            && self.circuits.iter().filter(is_decoder).any(|it| self.holds(&own, &[&it.name]))
    }
}

//! The modules, and the rows of modules, that could be an encoder or a decoder.

use super::{Found, MOST_STAGES, MOST_TOPS, Search};
use crate::check::binding::{Bus, Name, Wiring};
use crate::check::circuit::Circuit;
use crate::check::recognise::cut::Cut;
use crate::check::recognise::{chain, copies, has_parity, lone};

impl Search<'_> {
    /// The modules with parity equations. Failing those, the ones that are named as encoders.
    pub(super) fn encoders(&self) -> Vec<(Circuit, Option<Found>)> {
        let alone = |circuit: &Circuit| {
            (
                circuit.clone(),
                lone::encoder(circuit, self.code).and_then(|it| Found::of(it, self.code)).ok(),
            )
        };
        if let Some(chosen) = self.candidates.encoder {
            return self
                .circuits
                .iter()
                .filter(|circuit| circuit.name == chosen)
                .map(alone)
                .collect();
        }
        let may_encode = |circuit: &&Circuit| {
            Some(&*circuit.name) != self.candidates.decoder
                && !Wiring::of(circuit).payload.is_empty()
        };
        let mut all: Vec<_> = self.circuits.iter().filter(may_encode).map(alone).collect();
        let is_sure = |(_, found): &(Circuit, Option<Found>)| {
            found
                .as_ref()
                .is_some_and(|it| has_parity(&it.learnt.code) && it.learnt.misfit.words <= 60)
        };
        let has_sure = all.iter().any(|it| is_sure(it) && !Name::of(&it.0.name).names_decoder());
        all.retain(|candidate| {
            let (circuit, name) = (&candidate.0, Name::of(&candidate.0.name));
            let is_named = (name.names_encoder() || name.names_code() && !name.names_decoder())
                && !name.names_accessory();
            // How the outputs of some encoders belong together shows only beside their decoder.
            let is_unread = candidate.1.is_none() && circuit.machine.has_parity_gates();
            is_sure(candidate) || is_named && (!has_sure || is_unread && name.names_encoder())
        });
        all
    }

    /// Each module, and each row of modules, that could be a decoder. The user's wiring comes first.
    pub(super) fn decoders(&self, n: Option<u32>) -> Vec<(Circuit, Option<Vec<String>>)> {
        let is_free = |circuit: &&Circuit| Some(&*circuit.name) != self.candidates.encoder;
        let parts: Vec<_> = self.circuits.iter().filter(is_free).collect();
        let mut all: Vec<_> = parts.iter().map(|&circuit| (circuit.clone(), None)).collect();
        let mut rows: Vec<_> = parts
            .iter()
            .copied()
            .filter(|it| it.machine.has_parity_gates() && !Name::of(&it.name).names_encoder())
            .cloned()
            .collect();
        let mut wired: Vec<&str> = Vec::new();
        for _ in 1..MOST_STAGES {
            let mut longer = Vec::new();
            for (row, &next) in
                rows.iter().flat_map(|row| parts.iter().map(move |next| (row, next)))
            {
                let is_apart = row
                    .modules
                    .iter()
                    .all(|it| !self.uses(it, &next.name) && !self.uses(&next.name, it));
                let Some(joined) = chain::join(row, next).filter(|_| is_apart) else { continue };
                match self.innermost_around(&joined.modules) {
                    Some(top) => wired.push(top),
                    None => longer.push(joined),
                }
            }
            all.extend(longer.iter().map(|circuit| (circuit.clone(), None)));
            rows = longer;
        }
        // A top may also hold a syndrome module, and do the correction itself.
        wired.extend(
            self.design.modules.iter().map(|it| &*it.name).filter(|top| self.has_loose_parts(top)),
        );
        wired.sort_unstable();
        wired.dedup();
        for inside in wired.into_iter().take(MOST_TOPS).filter_map(|top| self.design.inside(top)) {
            let cut = Cut::find(&inside, self.design, n.map_or(5..=192, |n| n..=n));
            let decoder =
                cut.and_then(|cut| cut.decoder(&inside)).filter(|(_, parts)| parts.len() != 1);
            all.extend(decoder.map(|(circuit, parts)| (self.prepared(&circuit), Some(parts))));
        }
        let is_chosen = |circuit: &Circuit, parts: &Option<Vec<String>>| {
            self.candidates.decoder.is_none_or(|chosen| {
                circuit.modules.iter().chain(parts.iter().flatten()).any(|it| it == chosen)
            })
        };
        all.retain(|(circuit, parts)| is_chosen(circuit, parts));
        all
    }

    /// Whether `top` has a part that takes a syndrome beside a word, or that gives no word.
    fn has_loose_parts(&self, top: &str) -> bool {
        let is_loose = |part: &&Circuit| {
            let wiring = Wiring::of(part);
            let (inputs, outputs) =
                (Bus::families(&wiring.payload), Bus::families(&wiring.results));
            let widest = |buses: &[Bus]| buses.iter().map(Bus::width).max().unwrap_or(0);
            let gives_syndrome = widest(&outputs) > 2
                && widest(&outputs) * 2 <= widest(&inputs) + 1
                && part.machine.has_parity_gates();
            gives_syndrome
                && !Name::of(&part.name).names_encoder()
                && copies::runs(part, &inputs[0]).is_empty()
        };
        let mut parts =
            self.circuits.iter().filter(|part| part.name != top && self.uses(top, &part.name));
        parts.clone().any(|part| is_loose(&part))
            && parts.all(|part| {
                !self.circuits.iter().any(|it| {
                    it.name != part.name && self.uses(&part.name, &it.name) && is_loose(&it)
                })
            })
    }

    /// The smallest module that instantiates all of `parts`.
    pub(super) fn innermost_around(&self, parts: &[String]) -> Option<&str> {
        let sources = self.design.sources();
        let is_around = |top: &&str| {
            parts.iter().all(|part| part != top && self.uses(top, part))
                && !Name::of(top).names_testbench()
        };
        self.design
            .modules
            .iter()
            .map(|module| &*module.name)
            .filter(is_around)
            .min_by_key(|top| sources.parts(top).len())
    }
}

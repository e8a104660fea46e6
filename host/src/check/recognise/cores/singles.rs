//! The cores that are one module: a memory, both halves together, or one half alone.

use std::cmp::Reverse;

use super::{Found, Search};
use crate::check::binding::Name;
use crate::check::circuit::Circuit;
use crate::check::recognise::Candidates;
use crate::check::recognise::cut::Cut;
use crate::check::recognise::top::Top;
use crate::check::recognise::{Shape, both, has_parity, lone, memory};
use crate::error::DutError;
use crate::gates::Depth;

impl Search<'_> {
    pub(super) fn memory_circuits(&self) -> Vec<Circuit> {
        let with_memory = self.design.modules.iter().filter(|module| module.stored_bits() > 0);
        with_memory.flat_map(|module| self.design.circuit(&module.name, Depth::Cut)).collect()
    }

    pub(super) fn find_memories(&mut self) -> Result<(), DutError> {
        if self.candidates.encoder.or(self.candidates.decoder).is_some() {
            return Ok(());
        }
        let mut circuits = self.memory_circuits();
        circuits.sort_by_key(|circuit| Reverse(self.design.sources().parts(&circuit.name).len()));
        for circuit in circuits {
            if let Some(shape) = Some(&circuit)
                .filter(|it| !self.is_covered(&it.name))
                .and_then(|it| memory::ram(&self.prepared(it)))
            {
                self.cores.push(Found::of(shape?, self.code)?);
                // With its array as flip-flops, it would only cost time.
                self.circuits.retain(|whole| whole.name != circuit.name);
            }
        }
        Ok(())
    }

    /// Modules that hold both halves. One that is built around a pair takes the place of that pair.
    pub(super) fn find_whole_modules(&mut self) {
        let Candidates { encoder, decoder, .. } = *self.candidates;
        let mut circuits: Vec<_> = self
            .circuits
            .iter()
            .filter(|it| encoder == decoder && encoder.is_none_or(|name| name == it.name))
            .cloned()
            .collect();
        circuits.sort_by_key(|circuit| Reverse(self.design.sources().parts(&circuit.name).len()));
        for circuit in circuits.iter().filter(|circuit| circuit.machine.has_parity_gates()) {
            let is_inside = |core: &Found| self.holds(&[&circuit.name], &core.shape.modules());
            let is_cut = |core: &Found| {
                core.shape.halves().any(|half| half.inner.is_some() && half.name == circuit.name)
            };
            if self.is_covered(&circuit.name) || self.cores.iter().any(is_cut) {
                continue;
            }
            let inner = self
                .cores
                .iter()
                .filter(|core| is_inside(core))
                .map(|core| core.learnt.code.data_bits())
                .max();
            let by_wiring = || {
                let inside =
                    both::may_loop_back(circuit).then(|| self.design.inside(&circuit.name))??;
                Top {
                    cut: Cut::find(&inside, self.design, 5..=192),
                    inside: &inside,
                    design: self.design,
                }
                .own_core(self.code)
            };
            let shape = both::side_by_side(circuit, self.code)
                .or_else(|| inner.is_none().then(by_wiring)?);
            let shape = shape.or_else(|| both::by_mode(circuit, inner.is_some(), self.code));
            let Some(found) = shape.and_then(|shape| Found::of(shape, self.code).ok()) else {
                continue;
            };
            let is_credible = inner.is_none_or(|k| {
                found.learnt.code.data_bits() >= k && found.decodes() && !found.is_padded()
            });
            if is_credible && has_parity(&found.learnt.code) {
                let kept: Vec<_> = self.cores.iter().map(|core| !is_inside(core)).collect();
                let mut kept = kept.into_iter();
                self.cores.retain(|_| kept.next() == Some(true));
                self.cores.push(found);
            }
        }
    }

    pub(super) fn find_lone_decoders(&mut self, encoders: &[(Circuit, Option<Found>)]) {
        if self.candidates.encoder.is_some() && self.candidates.decoder.is_none() {
            return;
        }
        let (mut found, mut doubts) = (Vec::new(), Vec::new());
        for (circuit, parts) in self.decoders(None) {
            let modules: Vec<_> =
                parts.iter().flatten().chain(&circuit.modules).map(String::as_str).collect();
            let is_around_a_core = self.cores.iter().any(|core| {
                self.holds(&modules, &core.decoder_modules()) && core.shape.decoder.is_some()
            });
            let encodes = |(encoder, alone): &(Circuit, Option<Found>)| {
                let is_sound =
                    |it: &Found| it.learnt.code.distance() >= 3 && it.learnt.misfit.words == 0;
                encoder.name == circuit.name
                    && alone.as_ref().is_some_and(is_sound)
                    && !Name::of(&encoder.name).names_decoder()
            };
            if is_around_a_core
                || encoders.iter().any(encodes)
                || modules.iter().any(|module| self.is_covered(module))
            {
                continue;
            }
            let opened = |mut shape: Shape| {
                parts.iter().for_each(|parts| shape.open_decoder(parts));
                shape
            };
            match lone::decoder(&circuit, self.code)
                .and_then(|shape| Found::of(opened(shape), self.code))
            {
                Ok(core) if core.decodes() || self.cores.is_empty() => found.push(core),
                Ok(_) => {}
                Err(error) => doubts.push((circuit.name, error)),
            }
        }
        self.doubts.extend(doubts);
        self.keep_outermost(found);
    }

    pub(super) fn find_lone_encoders(&mut self, encoders: &[(Circuit, Option<Found>)]) {
        if self.candidates.decoder.is_some() && self.candidates.encoder.is_none() {
            return;
        }
        let mut encoders: Vec<_> = encoders.iter().collect();
        let is_padded = |alone: &Option<Found>| alone.as_ref().is_some_and(Found::is_padded);
        encoders.sort_by_key(|(circuit, alone)| {
            (is_padded(alone), Reverse(self.design.sources().parts(&circuit.name).len()))
        });
        for (circuit, alone) in encoders {
            let is_around_a_core = self.cores.iter().any(|core| {
                let encoder = core.shape.encoder.iter().flat_map(|half| half.tested_modules());
                encoder.chain(core.decoder_modules()).any(|module| self.uses(&circuit.name, module))
            });
            if self.is_covered(&circuit.name)
                || is_around_a_core && !Name::of(&circuit.name).names_encoder()
            {
                continue;
            }
            let name = Name::of(&circuit.name);
            let found = match alone {
                Some(found) => Found { shape: found.shape.clone(), learnt: found.learnt.clone() },
                None => {
                    self.doubts.extend(
                        lone::encoder(circuit, self.code)
                            .and_then(|it| it.learn(None))
                            .err()
                            .map(|it| (circuit.name.clone(), it)),
                    );
                    continue;
                }
            };
            let is_sound = found.learnt.misfit.words == 0;
            // Any module with more outputs than inputs would otherwise fail as a bad encoder.
            let is_meant = match self.cores.is_empty() {
                true => name.names_encoder() || name.names_code() && has_parity(&found.learnt.code),
                // Beside a core, "gen" or "encoder" in a name may as well mean test data or video.
                false => {
                    let size =
                        |it: &Found| (it.learnt.code.code_bits(), it.learnt.code.data_bits());
                    let is_alike = self.cores.iter().any(|core| size(core) == size(&found));
                    name.names_encoder()
                        && (name.names_code() || is_alike && name.has("*enc"))
                        && has_parity(&found.learnt.code)
                        && !self.is_malformed(&circuit.name)
                        && !is_around_a_core
                }
            };
            if is_sound || is_meant || self.candidates.encoder.is_some() {
                self.cores.push(found);
            }
        }
    }
}

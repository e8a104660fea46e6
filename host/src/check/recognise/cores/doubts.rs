//! When the cores that were found are no answer.

use super::{Found, Search};
use crate::check::binding::{Bus, Name, Wiring};
use crate::check::recognise::Shape;
use crate::error::{Choice, DutError};

impl Search<'_> {
    /// One half must not pass alone while the other is there, and cannot be connected.
    pub(super) fn refuse_if_in_doubt(&mut self) -> Result<(), DutError> {
        let is_whole = |core: &Found| {
            core.shape.encoder.is_some()
                && core.shape.decoder.is_some()
                && core.learnt.promise.corrects > 0
        };
        let has_whole = self.cores.iter().any(is_whole);
        let best_name = self
            .cores
            .iter()
            .flat_map(Found::decoder_modules)
            .any(|it| Name::of(it).says_decoder());
        let is_rival = |(module, _): &(String, DutError)| {
            let (name, circuit) =
                (Name::of(module), self.circuits.iter().find(|it| it.name == *module));
            let inputs =
                circuit.map(|it| Bus::families(&Wiring::of(it).payload)).unwrap_or_default();
            let total: u32 = inputs.iter().map(Bus::width).sum();
            let takes_word = self.cores.iter().any(|core| {
                let n = core.learnt.code.code_bits();
                total == n || inputs.iter().any(|bus| bus.width() == n)
            });
            let has_parity = circuit.is_none_or(|it| it.machine.has_parity_gates());

            let is_half = self
                .cores
                .iter()
                .any(|core| core.decoder_modules() == [module] && core.shape.encoder.is_none());
            let has_lone_encoder = self
                .cores
                .iter()
                .any(|core| core.shape.decoder.is_none() && core.learnt.code.code_bits() == total);
            match self.is_covered(module) {
                true => is_half && has_lone_encoder,
                false if self.is_chosen(module) => true,
                false if name.names_accessory() => false,
                false if has_whole => name.says_decoder() && takes_word && !best_name,
                false if self.cores.iter().any(Found::corrects) => {
                    name.names_encoder() && name.names_code() && has_parity
                }
                false => {
                    name.names_decoder()
                        && (takes_word
                            || has_parity && name.names_code()
                            || total == 1 && has_parity)
                }
            }
        };
        let rival = self.doubts.iter().position(is_rival);
        let likeliest = || {
            self.doubts
                .iter()
                .position(|(it, _)| Name::of(it).names_decoder() || Name::of(it).names_encoder())
        };
        let Some(at) = rival.or_else(|| self.cores.is_empty().then(|| likeliest().unwrap_or(0)))
        else {
            return Ok(());
        };
        let choices = self
            .cores
            .iter()
            .filter(|core| is_whole(core))
            .map(|core| choice(&core.shape))
            .collect();
        Err(match self.doubts.drain(..).nth(at) {
            Some((module, DutError::Ambiguous { reason, .. })) if rival.is_some() => {
                DutError::Ambiguous {
                    reason: format!("cannot tell how to connect `{module}`: {reason}"),
                    choices,
                }
            }
            Some((_, error)) => error,
            None => DutError::NoModule,
        })
    }
}

/// The options that test only `shape`.
fn choice(shape: &Shape) -> Choice {
    let [encoder, decoder] = [&shape.encoder, &shape.decoder]
        .map(|half| Some(half.as_ref()?.tested_modules().pop()?.to_owned()));
    match (encoder, decoder) {
        (Some(encoder), Some(decoder)) if encoder != decoder => {
            Choice { encoder: Some(encoder), decoder: Some(decoder), ..Choice::default() }
        }
        (None, decoder) if shape.modules().len() > 1 => Choice { decoder, ..Choice::default() },
        (encoder, decoder) => Choice { top: encoder.or(decoder), ..Choice::default() },
    }
}

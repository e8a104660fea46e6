//! Writes the cores that were found as entries of a contract, with their modes and their tops.

use super::{Found, MOST_TOPS, Proposal, Search};
use crate::check::binding::{Half, Meaning, Name};
use crate::check::circuit::Port;
use crate::check::contract::{CoreEntry, Note, Purpose};
use crate::check::findings::Id;
use crate::check::recognise::cut::Cut;
use crate::check::recognise::learn::Learnt;
use crate::check::recognise::top::Top;
use crate::check::recognise::{Demand, Shape, protocol};
use crate::error::DutError;

impl Search<'_> {
    /// Whether the module of `half` has an output that may be a display.
    fn has_digits(&self, half: &Half) -> bool {
        let is_result = |port: &&Port| {
            half.outputs.iter().any(|output| output.bus.0.iter().any(|bits| port.covers(bits)))
        };
        let outputs = self
            .circuits
            .iter()
            .filter(|circuit| circuit.name == half.name)
            .flat_map(|circuit| &circuit.outputs);
        half.outputs[0].meaning != Meaning::Codeword
            && outputs.filter(|port| !is_result(port)).any(|port| (7..=8).contains(&port.width))
    }

    pub(super) fn proposal(&self, corrects: Option<u32>) -> Result<Proposal, DutError> {
        let mut proposal = Proposal::default();
        for Found { shape, learnt } in &self.cores {
            let mut others = shape.others.clone();
            let mut shape = Shape { corrects, ..shape.clone() };
            shape.notes.extend(
                missing_half(&shape, self.code).filter(|_| !self.has_partner(&shape, learnt)),
            );
            let mut learnt = shape.learn(self.code)?;
            self.prefer_demanded_code(&mut shape, &mut learnt)?;
            others.extend(self.tops_around(&shape, &mut learnt));
            others.sort_by_key(|other| other.purpose == Purpose::Core);
            proposal.cores.push(shape.entry(&learnt, self.code));
            proposal.cores.extend(
                others.iter().filter_map(|other| Some(other.entry(&other.learn(None).ok()?, None))),
            );
        }
        let tested: Vec<_> = proposal
            .cores
            .iter()
            .flat_map(CoreEntry::units)
            .flat_map(|unit| unit.own_modules())
            .collect();
        let carries_code = |module: &str| {
            let name = Name::of(module);
            let has_parity =
                self.circuits.iter().any(|it| it.name == module && it.machine.has_parity_gates());
            let is_around = tested.iter().any(|part| self.uses(module, part));
            is_around
                || has_parity
                    && (name.names_code() || name.names_decoder())
                    && !self.is_malformed(module)
        };
        for module in self
            .candidates
            .modules
            .iter()
            .filter(|it| !self.holds(&tested, &[it]) && carries_code(it))
        {
            let doubt = self
                .doubts
                .iter()
                .find(|(name, _)| name == module)
                .filter(|_| !tested.iter().any(|part| self.uses(module, part)));
            proposal.loose.push((
                (*module).into(),
                doubt.map(|(_, error)| error.to_string()).unwrap_or_default(),
            ));
        }
        Ok(proposal)
    }

    /// Whether another core has the half that `shape` lacks, for the same code.
    fn has_partner(&self, shape: &Shape, learnt: &Learnt) -> bool {
        let completes = |other: &Shape| {
            shape.encoder.is_none() == other.encoder.is_some()
                || shape.decoder.is_none() == other.decoder.is_some()
        };
        self.cores.iter().any(|other| other.learnt.code == learnt.code && completes(&other.shape))
    }

    /// Where the encoder and the decoder disagree, the code that the user demands says which is right.
    fn prefer_demanded_code(&self, shape: &mut Shape, learnt: &mut Learnt) -> Result<(), DutError> {
        let size = |code: &crate::code::LinearCode| (code.code_bits(), code.data_bits());
        let demanded =
            self.code.filter(|code| size(code) == size(&learnt.code) && **code != learnt.code);
        if demanded.is_some() && learnt.misfit.words > 0 {
            shape.code = demanded.cloned();
            *learnt = shape.learn(self.code)?;
        }
        Ok(())
    }

    /// The modules around a core, as they are wired. One that holds the word still changes the protocol.
    fn tops_around(&self, shape: &Shape, learnt: &mut Learnt) -> Vec<Shape> {
        let (modules, n) = (shape.modules(), learnt.code.code_bits());
        let is_opened = |top: &str| {
            shape
                .halves()
                .any(|half| half.name == top && (half.inner.is_some() || self.has_digits(half)))
        };
        let is_around = |top: &&str| {
            let is_own = self.cores.iter().any(|core| self.holds(&core.shape.modules(), &[top]));
            is_opened(top)
                || !is_own
                    && modules.iter().any(|part| self.uses(top, part))
                    && !Name::of(top).names_testbench()
        };
        let mut shapes = Vec::new();
        let tops = self
            .circuits
            .iter()
            .map(|it| &*it.name)
            .filter(is_around)
            .filter(|top| !self.is_malformed(top));
        for inside in tops.take(MOST_TOPS).filter_map(|top| self.design.inside(top)) {
            let top = Top {
                cut: Cut::find(&inside, self.design, n..=n),
                inside: &inside,
                design: self.design,
            };
            shapes.extend(top.units(learnt));
            let decoder = learnt.decoder.as_mut().filter(|it| {
                it.half.delays().count_ones() > 1 && it.half.handshake.valid.is_none()
            });
            if let Some(decoder) = decoder.filter(|decoder| top.holds_word_still(&decoder.half)) {
                decoder.protocol = protocol::with_word_held(decoder);
            }
        }
        shapes
    }
}

fn missing_half(shape: &Shape, code: Demand<'_>) -> Option<Note> {
    let (item, why) = match (&shape.encoder, &shape.decoder, code) {
        (_, None, _) => (
            "a decoder",
            "with no decoder, this shows only that the code can correct errors, not that anything does",
        ),
        (None, _, Some(_)) => (
            "an encoder",
            "with no encoder, the codewords were those of the code that was demanded",
        ),
        (None, _, None) => (
            "an encoder",
            "with no encoder, the code was inferred from the decoder, and may not be the one that you mean",
        ),
        _ => return None,
    };
    Some(Note::leaving_out(Id::OneHalf, item, why))
}

//! Which modules belong together. Each decoder is a core, with the encoder whose words it takes.
//! Where one module wraps another, the outer one is tested, since a user would instantiate that.

mod doubts;
mod pairs;
mod parts;
mod proposal;
mod singles;

use super::learn::Learnt;
use super::{Candidates, Demand, MOST_WRONG_PERCENT, Shape};
use crate::check::Request;
use crate::check::binding::{Half, prepared, unclear};
use crate::check::circuit::Circuit;
use crate::check::contract::{CoreEntry, Role};
use crate::check::design::Design;
use crate::error::DutError;
use crate::gates::Depth;

/// Each takes another run of yosys.
const MOST_TOPS: usize = 4;
const MOST_STAGES: usize = 4;
/// A module with more is storage, and is tried only as a memory unless the user names it.
const MOST_REGISTERS: usize = 4096;

#[derive(Default)]
pub struct Proposal {
    pub cores: Vec<CoreEntry>,
    /// The modules that seem to carry the code and are in no core, each with the reason.
    pub loose: Vec<(String, String)>,
}

/// A shape that gets words through, or that is named as if it should.
struct Found {
    shape: Shape,
    learnt: Learnt,
}

struct Search<'a> {
    design: &'a Design<'a>,
    candidates: &'a Candidates<'a>,
    request: &'a Request,
    code: Demand<'a>,
    circuits: Vec<Circuit>,
    cores: Vec<Found>,
    /// The modules that seem to be a decoder or an encoder, each with why it is in no core.
    doubts: Vec<(String, DutError)>,
}

pub fn propose<'a>(
    design: &'a Design<'a>,
    candidates: &'a Candidates<'a>,
    request: &'a Request,
    code: Demand<'a>,
    corrects: Option<u32>,
) -> Result<Proposal, DutError> {
    let (circuits, cores, doubts) = Default::default();
    let mut search = Search { design, candidates, request, code, circuits, cores, doubts };
    search.convert()?;
    search.find_memories()?;
    let encoders = search.encoders();
    search.find_pairs(&encoders);
    search.find_unnamed_pairs(&encoders);
    search.find_whole_modules();
    search.find_lone_decoders(&encoders);
    search.find_lone_encoders(&encoders);
    search.refuse_if_in_doubt()?;
    search.proposal(corrects)
}

impl Found {
    fn of(shape: Shape, code: Demand<'_>) -> Result<Self, DutError> {
        // A shift register spreads one bit over many clocks, and is no code of one data bit.
        let is_line = |half: &&Half| half.word_bits() == 1 && half.delays().count_ones() > 1;
        if let Some(half) = shape.encoder.as_ref().filter(is_line) {
            return Err(unclear(format!(
                "`{}` is bit-serial, and no usual framing gets words through",
                half.name
            )));
        }
        Ok(Self { learnt: shape.learn(code)?, shape })
    }

    /// Whether the decoder does a decoder's work, if not faultlessly.
    fn decodes(&self) -> bool {
        let responses = self.learnt.responses;
        responses.clean >= MOST_WRONG_PERCENT
            && responses.corrected.max(responses.reported) >= MOST_WRONG_PERCENT
    }

    fn corrects(&self) -> bool {
        self.decodes() && self.learnt.responses.corrected > 0
    }

    /// Whether its ports are wider than its words, as those of a board's top are.
    fn is_padded(&self) -> bool {
        self.shape.halves().flat_map(|half| &half.assignments).any(|port| port.role == Role::Spare)
    }

    fn decoder_modules(&self) -> Vec<&str> {
        self.shape.decoder.iter().flat_map(|half| half.tested_modules()).collect()
    }
}

impl Search<'_> {
    fn uses(&self, outer: &str, inner: &str) -> bool {
        self.design.sources().uses(outer, inner)
    }

    /// Whether each of `inner` is one of `outer`, or is instantiated in one.
    fn holds(&self, outer: &[&str], inner: &[&str]) -> bool {
        inner.iter().all(|part| outer.iter().any(|module| self.uses(module, part)))
    }

    fn is_covered(&self, module: &str) -> bool {
        self.cores.iter().any(|core| self.holds(&core.shape.modules(), &[module]))
    }

    fn is_chosen(&self, module: &str) -> bool {
        [self.candidates.encoder, self.candidates.decoder].contains(&Some(module))
    }

    fn is_malformed(&self, module: &str) -> bool {
        self.design
            .module(module)
            .is_some_and(|module| module.faults(self.design.sources(), &[]).has_fault())
    }

    fn prepared(&self, circuit: &Circuit) -> Circuit {
        prepared(circuit, &self.request.binds, &self.request.ties)
    }

    fn convert(&mut self) -> Result<(), DutError> {
        let mut raw = Vec::new();
        for name in self.candidates.modules.iter().filter(|name| self.design.module(name).is_some())
        {
            match self.design.circuit(name, Depth::Whole) {
                Ok(circuit)
                    if circuit.machine.registers.len() > MOST_REGISTERS
                        && !self.is_chosen(name) =>
                {
                    let why = format!(
                        "`{name}` has more than {MOST_REGISTERS} flip-flops; name it with --encoder or --decoder"
                    );
                    self.doubts.push(((*name).into(), unclear(why)));
                }
                Ok(circuit) => raw.push(circuit),
                Err(error) => self.doubts.push(((*name).into(), error)),
            }
        }
        let memories = self.memory_circuits();
        let all: Vec<_> = raw.iter().chain(&memories).collect();
        if !all.is_empty() {
            self.request.binds.iter().try_for_each(|bind| bind.require_in(&all))?;
            self.request.ties.iter().try_for_each(|tie| tie.require_in(&all))?;
        }
        self.circuits = raw.iter().map(|circuit| self.prepared(circuit)).collect();
        Ok(())
    }
}

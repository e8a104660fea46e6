//! Which modules belong together. Each decoder is a core, with the encoder whose words it takes.
//! Where one module wraps another, the outer one is tested, since a user would instantiate that.

use std::cmp::Reverse;

use super::cut::Cut;
use super::learn::Learnt;
use super::top::Top;
use super::{
    Candidates, Demand, MOST_WRONG_PERCENT, Shape, both, chain, connect, has_parity, lone, memory,
    protocol,
};
use crate::check::Request;
use crate::check::binding::{Bus, Half, Name, Wiring, prepared, unclear};
use crate::check::circuit::Circuit;
use crate::check::contract::{CoreEntry, Note, Purpose, Role};
use crate::check::design::Design;
use crate::check::findings::Id;
use crate::error::{Choice, DutError};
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

    fn memory_circuits(&self) -> Vec<Circuit> {
        let with_memory = self.design.modules.iter().filter(|module| module.stored_bits() > 0);
        with_memory.flat_map(|module| self.design.circuit(&module.name, Depth::Cut)).collect()
    }

    fn find_memories(&mut self) -> Result<(), DutError> {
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

    /// The modules with parity equations. Failing those, the ones that are named as encoders.
    fn encoders(&self) -> Vec<(Circuit, Option<Found>)> {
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
    fn decoders(&self, n: Option<u32>) -> Vec<(Circuit, Option<Vec<String>>)> {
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
                && super::copies::runs(part, &inputs[0]).is_empty()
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
    fn innermost_around(&self, parts: &[String]) -> Option<&str> {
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

    fn find_pairs(&mut self, encoders: &[(Circuit, Option<Found>)]) {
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
    fn find_unnamed_pairs(&mut self, tried: &[(Circuit, Option<Found>)]) {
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
    fn keep_outermost(&mut self, mut found: Vec<Found>) {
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

    /// Whether the module of `half` has an output that may be a display.
    fn has_digits(&self, half: &Half) -> bool {
        let is_result = |port: &&crate::check::circuit::Port| {
            half.outputs.iter().any(|output| output.bus.0.iter().any(|bits| port.covers(bits)))
        };
        let outputs = self
            .circuits
            .iter()
            .filter(|circuit| circuit.name == half.name)
            .flat_map(|circuit| &circuit.outputs);
        half.outputs[0].meaning != crate::check::binding::Meaning::Codeword
            && outputs.filter(|port| !is_result(port)).any(|port| (7..=8).contains(&port.width))
    }

    fn wraps_any(&self, core: &Found) -> bool {
        let own = core.decoder_modules();
        let is_decoder =
            |it: &&Circuit| !own.contains(&&*it.name) && Name::of(&it.name).names_decoder();
        core.learnt.responses.clean < MOST_WRONG_PERCENT
            && self.circuits.iter().filter(is_decoder).any(|it| self.holds(&own, &[&it.name]))
    }

    /// Modules that hold both halves. One that is built around a pair takes the place of that pair.
    fn find_whole_modules(&mut self) {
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

    fn find_lone_decoders(&mut self, encoders: &[(Circuit, Option<Found>)]) {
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

    fn find_lone_encoders(&mut self, encoders: &[(Circuit, Option<Found>)]) {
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
                false => {
                    name.names_encoder()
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

    /// One half must not pass alone while the other is there, and cannot be connected.
    fn refuse_if_in_doubt(&mut self) -> Result<(), DutError> {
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

    fn proposal(&self, corrects: Option<u32>) -> Result<Proposal, DutError> {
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

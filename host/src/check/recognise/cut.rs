//! Uses the user's own wiring: cuts a module at the wire that carries the codeword, so that the
//! bench drives that wire, and watches what comes after it.

use std::ops::RangeInclusive;

use super::copies::{self, Run};
use crate::check::binding::{Bus, Name, Wiring};
use crate::check::circuit::{Circuit, Direction, Inside, Port};
use crate::check::design::Design;

/// Each wire that is tried means another copy of the gates.
const MOST_WIRES: usize = 32;
const MOST_CELLS: usize = 60_000;

pub struct Cut {
    /// The codeword, as an input.
    pub word: Port,
    /// The module with that input, and with the outputs of its instances as outputs too.
    pub circuit: Circuit,
}

impl Cut {
    /// The last wire of one of `widths` that the decoder's results all go through.
    pub fn find(inside: &Inside, design: &Design<'_>, widths: RangeInclusive<u32>) -> Option<Self> {
        let watches = instance_ports(inside, design, Direction::Output);
        let whole = Some(inside).filter(|inside| inside.cells() <= MOST_CELLS)?.circuit(&[], &[]);
        let wires = inside.wires.iter().filter(|wire| wire.name.matches('.').count() <= 1);
        let wires = whole.inputs.iter().chain(wires).filter(|wire| widths.contains(&wire.width));
        let at = |wires: &[Port], word: &Port| {
            let watches: Vec<_> =
                watches.iter().filter(|it| !wires.contains(it)).cloned().collect();
            let word = Port { direction: Direction::Input, ..word.clone() };
            Self { circuit: inside.circuit(wires, &watches), word }
        };
        let score = |wire: &Port| at(std::slice::from_ref(wire), wire).decoded_bits(inside);
        let scored: Vec<_> =
            wires.take(MOST_WIRES).map(|wire| (score(wire), wire.clone())).collect();
        let most = scored.iter().map(|(score, _)| *score).max().filter(|&most| most > 0)?;
        // These lie one behind the other. With all of them cut, only the last still counts.
        let equals: Vec<_> = scored.into_iter().filter(|it| it.0 == most).map(|it| it.1).collect();
        let last = equals.iter().find(|wire| at(&equals, wire).decoded_bits(inside) > 0)?;
        Some(at(std::slice::from_ref(last), last))
    }

    pub fn bus(&self) -> Bus {
        self.word.clone().into()
    }

    /// The outputs that the codeword reaches, and that no other word does.
    pub fn results(&self, inside: &Inside) -> Vec<Port> {
        let is_result = |port: &&Port| {
            let support = self.circuit.support([*port]);
            let is_clocked = || self.circuit.keeping(vec![(*port).clone()]).is_clocked();
            support.contains(&&self.word)
                && support.iter().all(|input| **input == self.word || input.width <= 2)
                && (inside.has_one_clock || !is_clocked())
        };
        self.circuit.outputs.iter().filter(is_result).cloned().collect()
    }

    fn decoded_bits(&self, inside: &Inside) -> u32 {
        let (results, word) = (self.results(inside), self.bus());
        let decoded = results.iter().filter(|port| copies::is_decoded(&self.circuit, &word, port));
        decoded.map(|port| port.width).sum()
    }

    /// The instances after the cut as one decoder, and their modules. With no instance there, it is
    /// the module's own outputs that count.
    pub fn decoder(&self, inside: &Inside) -> Option<(Circuit, Vec<String>)> {
        let (mut results, n) = (self.results(inside), self.word.width);
        let is_part =
            |port: &Port| inside.owner(port).is_some_and(|it| !Name::of(it).names_accessory());
        let words_among =
            |results: &[Port]| copies::runs(&self.circuit.keeping(results.into()), &self.bus());
        let inner: Vec<_> = results.iter().filter(|port| is_part(port)).cloned().collect();
        let has_parts = words_among(&inner).iter().any(|run| self.corrects(run));
        results.retain(|port| if has_parts { is_part(port) } else { inside.owner(port).is_none() });

        // Of several words of one kind, the last is the result, and the others lead up to it.
        let mut words = words_among(&results);
        let depth = |run: &Run| self.circuit.keeping(vec![run.port.clone()]).machine.size();
        words.sort_by_cached_key(|run| {
            (run.port.width == n, std::cmp::Reverse((self.corrects(run), depth(run))))
        });
        let passed_on: Vec<_> = words.iter().map(|run| run.port.clone()).collect();
        words.dedup_by_key(|run| run.port.width == n);
        words.retain(|run| self.corrects(run));
        words.first()?;
        let holds_word = |port: &Port| words.iter().any(|run| port.covers(&run.port));
        let is_aside =
            |port: &Port| passed_on.iter().any(|run| port.covers(run)) || port.width + 1 >= n;
        let mut parts: Vec<_> = results
            .iter()
            .filter(|port| holds_word(port) || passed_on.contains(port) || !is_aside(port))
            .filter_map(|port| inside.owner(port))
            .map(String::from)
            .collect();
        parts.sort();
        parts.dedup();
        results.retain(|port| holds_word(port) || !is_aside(port));
        let mut seen = Vec::new();
        results.retain(|port| {
            let nets = self.circuit.nets(port);
            !seen.contains(&nets) && {
                seen.push(nets);
                true
            } || holds_word(port)
        });
        let valid = Wiring::of(&self.circuit)
            .valid
            .filter(|port| inside.owner(port).is_some() == has_parts);
        let mut circuit = self.circuit.keeping(results.clone());
        if circuit.is_clocked() {
            circuit = self.circuit.keeping(results.into_iter().chain(valid).collect());
        }
        Some((copies::carved(&circuit, n, &words), parts))
    }

    fn corrects(&self, run: &Run) -> bool {
        copies::is_decoded(&self.circuit, &self.bus(), &run.port)
    }
}

/// The wires on the ports of the instances that the module has itself.
pub fn instance_ports(inside: &Inside, design: &Design<'_>, direction: Direction) -> Vec<Port> {
    let is_port = |wire: &&Port| {
        let module = inside.owner(wire).and_then(|owner| design.module(owner));
        let own = wire.name.split_once('.').map(|(_, own)| own).filter(|own| !own.contains('.'));
        module.zip(own).is_some_and(|(module, own)| module.direction_of(own) == Some(direction))
    };
    inside.wires.iter().filter(is_port).cloned().collect()
}

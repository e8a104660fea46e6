//! One module that holds both halves: on ports of their own, or behind a mode input.

use super::lone::trimmed;
use super::{Demand, MOST_WRONG_PERCENT, Shape, best, connect};
use crate::Word;
use crate::check::binding::{Bus, Wiring};
use crate::check::circuit::{Circuit, Port};

/// Each bit of inputs that are this narrow may be the mode, as in a Tiny Tapeout top.
const MOST_SHARED_PINS: u32 = 16;

/// Whether data goes in that may be encoded and decoded again on its way out.
pub fn may_loop_back(circuit: &Circuit) -> bool {
    let wiring = Wiring::of(circuit);
    let inputs = Bus::families(&wiring.payload);
    let comes_out = |input: &Bus| wiring.results.iter().any(|output| output.width == input.width());
    inputs.len() > 1
        || inputs.iter().any(comes_out)
        || circuit.inputs.iter().any(|port| port.says().is_damage())
}

pub fn side_by_side(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let wiring = Wiring::of(circuit);
    let buses = Bus::families(&wiring.payload);
    let words = || buses.iter().filter(|bus| bus.width() > 2);
    let shapes = words().filter(|_| words().count() > 1).filter_map(|data| {
        let reads = |output: &Port, is_data: bool| {
            let mut others = words().filter(|bus| (*bus == data) == is_data).flat_map(|bus| &bus.0);
            others.any(|port| circuit.support([output]).contains(&port))
        };
        let half = |is_encoder: bool| {
            let is_foreign = |port: &Port| {
                if is_encoder { port.says().has("*dec rx") } else { port.says().has("*enc tx") }
            };
            let is_own = |port: &&Port| {
                !reads(port, !is_encoder) && (reads(port, is_encoder) || !is_foreign(port))
            };
            let mut outputs: Vec<_> = circuit.outputs.iter().filter(is_own).cloned().collect();
            // Of two handshakes, its own is the one that shares an input with its word.
            let own = circuit.support(outputs.iter().filter(|it| reads(it, is_encoder)));
            let other = circuit.support(circuit.outputs.iter().filter(|it| reads(it, !is_encoder)));
            outputs.retain(|port| {
                circuit.support([port]).iter().all(|it| own.contains(it) || !other.contains(it))
            });
            circuit.keeping(outputs)
        };
        // A decoder may show the check bits that it works out, and so be its own encoder.
        let encoder = half(true);
        let rest = circuit
            .outputs
            .iter()
            .filter(|port| !encoder.outputs.contains(port))
            .cloned()
            .collect();
        let with_own_checks = || {
            (encoder.outputs.len() == 1)
                .then(|| connect(&trimmed(&encoder), &trimmed(&circuit.keeping(rest)), code).ok())?
        };
        connect(&encoder, &half(false), code).ok().or_else(with_own_checks)
    });
    best(shapes, code).ok().map(|it| it.0)
}

/// Around a core that is already found, only an input that is named as a mode is tried.
pub fn by_mode(circuit: &Circuit, is_around: bool, code: Demand<'_>) -> Option<Shape> {
    let wiring = Wiring::of(circuit);
    let buses = Bus::families(&wiring.payload);
    let pins: Vec<_> =
        buses.iter().filter(|bus| bus.width() <= 2).flat_map(|bus| bus.0.clone()).collect();
    let may_share = buses.iter().map(Bus::width).sum::<u32>() <= MOST_SHARED_PINS;
    let words = buses.iter().filter(|bus| bus.width() > 2 && may_share).flat_map(|bus| &bus.0);
    let bits = words.flat_map(|port| (0..port.width).rev().map(|bit| port.slice(bit, 1)));

    let readings = |mode: &Port| {
        let levels = || (0..1_u32 << mode.width).map(Word::from);
        let encoders = levels().map(|level| (level, encoding(circuit, mode, level)));
        let encoders = encoders.filter(|(_, encoder)| encoder.machine.has_parity_gates());
        let shapes = encoders.flat_map(|(own, encoder)| {
            let decoders = levels()
                .filter(move |level| *level != own)
                .map(|level| decoding(circuit, mode, level));
            decoders.filter_map(move |decoder| connect(&encoder, &decoder, code).ok())
        });
        best(shapes, code).ok()
    };
    let is_credible = |mode: &Port, words: u32| mode.says().is_mode() || words < MOST_WRONG_PERCENT;
    let found = pins
        .into_iter()
        .chain(bits)
        .filter(|mode| !is_around || mode.says().is_mode())
        .filter_map(|mode| readings(&mode).filter(|it| is_credible(&mode, it.1.words)));
    found.min_by_key(|it| it.1).map(|it| it.0)
}

/// The decoder's own outputs may go on working in this mode, and say nothing about the encoder.
fn encoding(circuit: &Circuit, mode: &Port, level: Word) -> Circuit {
    let tied = trimmed(&circuit.tied(&[(mode.clone(), level)]));
    let wiring = Wiring::of(&tied);
    let follows_mode = |port: &Port| {
        let cone = circuit.machine.cone(circuit.nets(port).to_vec());
        circuit.nets(mode).iter().any(|&net| cone[net])
    };
    let words = || wiring.results.iter().filter(|it| it.width > 2);
    let is_idle = |port: &&Port| {
        let is_decoder_output =
            port.width <= 2 || !follows_mode(port) && words().any(|it| follows_mode(it));
        port.says().is_aside() || wiring.results.contains(port) && is_decoder_output
    };
    trimmed(&tied.keeping(tied.outputs.iter().filter(|it| !is_idle(it)).cloned().collect()))
}

fn decoding(circuit: &Circuit, mode: &Port, level: Word) -> Circuit {
    trimmed(&circuit.tied(&[(mode.clone(), level)]))
}

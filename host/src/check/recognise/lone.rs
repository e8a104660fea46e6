//! An encoder or a decoder alone. Its ports may be wider than its code.

use super::{Demand, Shape, best, copies, is_a_code, modes, parallel, serial, usual_data_bits};
use crate::Word;
use crate::check::binding::{Bus, Wiring, decoder_outputs, require_size, unclear};
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::{Note, Role};
use crate::check::findings::Id;
use crate::error::DutError;
use crate::phrase::quoted;

pub fn encoder(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let read = |circuits: &[Circuit]| {
        if let Some(shape) = serial::lone_encoder(&circuits[0], code) {
            return Ok(shape);
        }
        // Outputs that are constant are padding. An input that is not read may be a fault.
        let padded = [without_idle_outputs(&circuits[0]), trimmed(&circuits[0])];
        let plain = parallel_encoder(&circuits[0]);
        let is_whole = |shape: &Shape| {
            shape.encoder.iter().all(|half| half.word_bits() + 2 < half.outputs[0].bus.width())
        };
        let mut padded =
            padded.iter().filter_map(|circuit| parallel_encoder(circuit).ok()).filter(is_whole);
        padded.find(is_a_code).map_or(plain, Ok)
    };
    modes::around(std::slice::from_ref(circuit), &read, code)
}

fn parallel_encoder(circuit: &Circuit) -> Result<Shape, DutError> {
    let half = parallel::encoder(&Wiring::of(circuit))?;
    match serial::unknown_framing(circuit).filter(|_| half.word_bits() == 1) {
        Some(doubt) => Err(doubt),
        None => Ok(Shape::of(half, None)),
    }
}

pub fn decoder(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let read = |circuits: &[Circuit]| {
        if let Some(shape) = serial::lone_decoder(&circuits[0], code) {
            return Ok(shape);
        }
        let named = parallel_decoder(&circuits[0], code);
        let is_sound =
            |shape: &Shape| shape.learn(code).is_ok_and(|learnt| learnt.responses.corrected > 0);
        match &named {
            Ok(shape) if is_sound(shape) => named,
            _ => among_other_ports(&circuits[0], code).map_or(named, Ok),
        }
    };
    modes::around(std::slice::from_ref(circuit), &read, code)
}

/// A decoder whose words share the module, or even a port, with switches and lamps.
fn among_other_ports(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let mut inputs = Bus::families(&Wiring::of(circuit).payload);
    inputs.sort_by_key(|bus| std::cmp::Reverse(bus.width()));
    let others: Vec<_> = inputs.iter().skip(1).flat_map(|bus| bus.0.clone()).collect();
    let is_own = |port: &&Port| {
        !circuit.support([*port]).iter().any(|it| it.width > 2 && others.contains(it))
    };
    let mut alone = circuit.keeping(circuit.outputs.iter().filter(is_own).cloned().collect());
    alone = alone.holding(
        &others.iter().map(|port| (port.clone(), Word::ZERO)).collect::<Vec<_>>(),
        Role::Held,
    );
    let alone = trimmed(&alone);
    let word = parallel::received(&Wiring::of(&alone)).ok().filter(|word| word.width() <= 192)?;
    let mut words = copies::runs(&alone, &word);
    words.retain(|run| copies::is_decoded(&alone, &word, &run.port));
    words.truncate(1);
    let carved = copies::carved(&alone, word.width(), &words);
    let is_near = |port: &&Port| {
        port.alias.is_some()
            || copies::is_decoded(&carved, &word, port)
            || port.says().is_syndrome()
    };
    let carved = carved.keeping(carved.outputs.iter().filter(is_near).cloned().collect());
    parallel_decoder(words.first().map(|_| &carved)?, code).ok()
}

fn parallel_decoder(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let whole = parallel::received(&Wiring::of(circuit))?;
    let is_demanded = code.is_some_and(|code| code.code_bits() == whole.width());
    let trimmed = if is_demanded { circuit.clone() } else { trimmed(circuit) };
    let wiring = Wiring::of(&trimmed);
    let received = parallel::received(&wiring)?;
    let n = received.width();
    let widths = Bus::families(&wiring.results).into_iter().map(|bus| bus.width());
    let plausible = widths.filter(|&k| k < n && 2 * k + 2 >= n);
    let demanded = code.map(|code| code.data_bits());
    let mut sizes: Vec<_> =
        demanded.into_iter().chain(usual_data_bits(n)).chain(plausible).collect();
    sizes.dedup();
    require_size(n, sizes.first().copied().unwrap_or(0))?;

    let readings = sizes.into_iter().filter(|&k| k < n).map(|k| decoder_outputs(&wiring, k, n));
    let (readings, doubts): (Vec<_>, Vec<_>) = readings.partition(Result::is_ok);
    let mut readings: Vec<_> = readings.into_iter().flatten().collect();
    // A decoder that gives a word is not excused by a reading that leaves the word out.
    if readings.iter().any(|outputs| outputs[0].is_word()) {
        readings.retain(|outputs| outputs[0].is_word());
    }
    let shapes =
        readings.into_iter().map(|outputs| Shape::of(None, wiring.half(received.clone(), outputs)));
    let (mut shape, _) = best(shapes, code).map_err(|error| {
        let doubt = error.or(doubts.into_iter().find_map(Result::err));
        doubt.unwrap_or_else(|| {
            unclear(format!("`{}` takes too few bits for a codeword", circuit.name))
        })
    })?;
    let unread: Vec<_> = whole.0.iter().flat_map(|port| port.less(&received.0)).collect();
    if !unread.is_empty() && code.is_none() {
        let text = format!(
            "`{}` does not read {}, so its code was taken to have {n} bits",
            circuit.name,
            quoted(&unread)
        );
        shape.notes.push(Note::leaving_out(
            Id::UncheckedInput,
            format!("input {}", quoted(&unread)),
            text,
        ));
    }
    Ok(shape)
}

/// Without the ends of words that carry nothing: outputs that no word reaches, inputs that are not
/// read, and bits that are only passed on beside the word.
pub fn trimmed(circuit: &Circuit) -> Circuit {
    let mut circuit = without_idle_outputs(circuit);
    let wiring = Wiring::of(&circuit);
    let reads = |circuit: &Circuit, outputs: &[Port], bit: &Port| {
        circuit.machine.cone(outputs.iter().flat_map(|port| circuit.nets(port).to_vec()))
            [circuit.nets(bit)[0]]
    };
    let ends = |ports: &[&Port]| {
        let wide = ports.iter().filter(|port| port.width > 4);
        wide.flat_map(|port| [port.slice(0, 1), port.slice(port.width - 1, 1)]).collect::<Vec<_>>()
    };
    let payload = Bus(wiring.payload.iter().copied().cloned().collect());
    let is_passed_on = |output: &Port| {
        let others: Vec<_> = circuit
            .outputs
            .iter()
            .flat_map(|port| port.less(std::slice::from_ref(output)))
            .collect();
        let is_source = |input: &Port| {
            reads(&circuit, std::slice::from_ref(output), input) && !reads(&circuit, &others, input)
        };
        let is_decoder = others.iter().any(|port| {
            copies::is_decoded(&circuit, &payload, port) && port.width + 2 > payload.width()
        });
        is_decoder
            && copies::reach(&circuit, &payload, output) == 1
            && ends(&wiring.payload).iter().any(is_source)
    };
    let passed: Vec<_> = ends(&wiring.results).into_iter().filter(is_passed_on).collect();
    let words: Vec<_> = wiring.payload.into_iter().cloned().collect();
    if !passed.is_empty() {
        circuit = circuit.with_outputs_spare_but(
            circuit.outputs.iter().flat_map(|port| port.less(&passed)).collect(),
        );
    }
    let cone = circuit.machine.cone(circuit.machine.output_nets());
    let input = |port: &Port| match words.contains(port) {
        true => without_ends(port, &|bit| cone[circuit.nets(port)[bit as usize]]),
        false => Some(port.clone()),
    };
    circuit.with_inputs_spare_but(circuit.inputs.iter().filter_map(input).collect())
}

fn without_idle_outputs(circuit: &Circuit) -> Circuit {
    let wiring = Wiring::of(circuit);
    let flow = wiring.flow();
    let output =
        |(index, port): (usize, &Port)| match wiring.results.contains(&port) && port.width > 1 {
            true => without_ends(port, &|bit| flow.delays_of(index, |own| own == bit) != 0)
                .or(Some(port.clone()).filter(|it| it.says().is_syndrome())),
            false => Some(port.clone()),
        };
    circuit.with_outputs_spare_but(circuit.outputs.iter().enumerate().filter_map(output).collect())
}

fn without_ends(port: &Port, is_used: &dyn Fn(u32) -> bool) -> Option<Port> {
    let (first, last) =
        ((0..port.width).find(|&bit| is_used(bit))?, (0..port.width).rfind(|&bit| is_used(bit))?);
    Some(port.slice(first, last - first + 1))
}

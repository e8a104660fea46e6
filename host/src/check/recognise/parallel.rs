//! Two modules that each take and give a whole word at once.

use super::{Demand, MOST_WRONG_PERCENT, Shape, best};
use crate::check::binding::{
    Bus, Half, Meaning, Output, Wiring, codeword, decoder_outputs, require_size, unclear,
};
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::Note;
use crate::check::findings::Id;
use crate::error::DutError;
use crate::phrase::quoted;

pub fn pair(encoder: &Circuit, decoder: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let (encoding, decoding) = (Wiring::of(encoder), Wiring::of(decoder));
    let data = data_input(&encoding)?;
    let (sent, received) =
        codeword::connect(&data, &encoding.results, &decoding.payload).map_err(unclear)?;
    let (k, n) = (data.width(), received.width());
    require_size(n, k)?;
    let is_inverted = sent.name().is_active_low() && !received.name().is_active_low();
    let shape = |decoding: &Wiring<'_>, trusts_n: bool| {
        let (mut data, mut outputs) = (data.clone(), decoder_outputs(decoding, k, n)?);
        for output in &mut outputs {
            output.is_inverted &= trusts_n;
            if output.meaning == Meaning::Data {
                output.bus.line_up_with(&data);
                data.line_up_with(&output.bus);
            } else if output.meaning == Meaning::Corrected {
                output.bus.line_up_with(&received);
            }
        }
        let sent = Output {
            is_inverted: is_inverted && trusts_n,
            ..Output::new(sent.clone(), Meaning::Codeword)
        };
        Ok(Shape::of(encoding.half(data, vec![sent]), decoding.half(received.clone(), outputs)))
    };
    let named =
        shape(&decoding, true).map(|named| with_levels_checked(named, || shape(&decoding, false)));
    let has_word =
        named.as_ref().is_ok_and(|shape| shape.halves().all(|half| half.outputs[0].is_word()));
    let is_shared = |port: &&&Port| port.width > k && (!has_word || decoding.results.len() <= 2);
    let slices: Vec<_> =
        decoding.results.iter().filter(is_shared).flat_map(|it| slices(it, k)).collect();
    if slices.is_empty() {
        return named;
    }
    // On shared pins the data is a part of a port, and only behaviour can tell which.
    let split =
        slices.iter().filter_map(|parts| shape(&Wiring::of(&decoder.split(parts)), true).ok());
    match best(named.iter().cloned().chain(split), code) {
        Ok((shape, misfit)) if misfit.words < MOST_WRONG_PERCENT => Ok(shape),
        _ => named,
    }
}

/// Each way to read `k` bits of `port` as the data, and to leave the others unchecked.
fn slices(port: &Port, k: u32) -> impl Iterator<Item = Vec<Port>> {
    let firsts = (0..=port.width - k).filter(move |&first| port.width <= 16 || first == 0);
    firsts.map(move |first| {
        let data = port.slice(first, k);
        let others = Bus(port.less(std::slice::from_ref(&data)))
            .bits()
            .into_iter()
            .map(|bit| bit.found_as("other"));
        others.chain([data.found_as("data")]).collect()
    })
}

pub fn data_input(wiring: &Wiring<'_>) -> Result<Bus, DutError> {
    let module = &wiring.circuit.name;
    Bus::family(&wiring.payload).ok_or_else(|| {
        unclear(match &wiring.payload[..] {
            [] => format!("`{module}` has no data input"),
            ports => format!("the data input of `{module}` could be any of {}", quoted(ports)),
        })
    })
}

/// The codeword of an encoder that has no decoder to show how its outputs belong together.
pub fn sent(wiring: &Wiring<'_>, data: &Bus) -> Result<Output, DutError> {
    let (k, module) = (data.width(), &wiring.circuit.name);
    let mut buses = Bus::families(&wiring.results);
    let is_whole = |bus: &Bus| {
        bus.width() > k + 1 && !(bus.name().is_check_bits() && k <= 4 && bus.width() <= 4)
    };
    if buses.iter().any(is_whole) {
        let is_parity = |bus: &Bus| bus.width() == 1 && bus.name().is_check_bits();
        buses.retain(|bus| is_whole(bus) || is_parity(bus));
        if buses.iter().filter(|bus| is_whole(bus)).count() > 1 {
            return Err(unclear(format!(
                "the codeword of `{module}` could be any of {}",
                quoted(&buses)
            )));
        }
    } else {
        let is_data =
            |bus: &Bus| bus.width() == k && bus.name().is_data() && !bus.name().is_check_bits();
        let is_only = buses.len() == 1 && !buses[0].name().is_syndrome();
        buses.retain(|bus| is_only || is_data(bus) || bus.name().is_check_bits());
        if buses.iter().all(is_data) {
            return Err(unclear(format!("`{module}` gives no codeword and no check bits")));
        }
        if !buses.iter().any(is_data) {
            buses.insert(0, data.clone());
        }
    }
    buses.sort_by_key(|bus| (bus != data, bus.name().is_check_bits(), u32::MAX - bus.width()));
    let sent = Bus(buses.into_iter().flat_map(|bus| bus.0).collect());
    require_size(sent.width(), k)?;
    let is_inverted = sent.name().is_active_low() && sent.0.len() == 1;
    Ok(Output { is_inverted, ..Output::new(sent, Meaning::Codeword) })
}

pub fn encoder(wiring: &Wiring<'_>) -> Result<Half, DutError> {
    let data = data_input(wiring)?;
    let sent = sent(wiring, &data)?;
    Ok(wiring.half(data, vec![sent]))
}

/// The received word of a decoder that has no encoder to show how its inputs belong together.
pub fn received(wiring: &Wiring<'_>) -> Result<Bus, DutError> {
    let mut buses = Bus::families(&wiring.payload);
    buses.sort_by_key(|bus| (bus.name().is_check_bits(), u32::MAX - bus.width()));
    match &buses[..] {
        [_, others @ ..] if others.iter().all(|bus| bus.name().is_check_bits()) => {
            Ok(Bus(buses.into_iter().flat_map(|bus| bus.0).collect()))
        }
        _ => data_input(wiring),
    }
}

/// An `_n` on a word may mean "next". If clean words show that, the `plain` reading is taken.
fn with_levels_checked(named: Shape, plain: impl Fn() -> Result<Shape, DutError>) -> Shape {
    let mut outputs =
        Vec::from_iter(named.halves().flat_map(|half| half.outputs.clone())).into_iter();
    let Some(port) = outputs
        .find(|output| output.is_inverted && !output.bus.is_bound())
        .map(|output| output.bus.to_string())
    else {
        return named;
    };
    let clean = |shape: &Shape| shape.learn(None).map_or(0, |learnt| learnt.responses.clean);
    let Some(mut plain) = plain().ok().filter(|plain| clean(plain) == 100 && clean(&named) == 0)
    else {
        return named;
    };
    plain.notes.push(Note::about(
        Id::MisleadingName,
        &port,
        format!("`{port}` is not inverted, though its name may say so"),
    ));
    plain
}

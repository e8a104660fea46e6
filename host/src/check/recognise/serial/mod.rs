//! Words that go in, come out or travel between the halves one bit at a time.
//!
//! The framing is found by trying the usual ones. A pair that is joined by a line has one link: the
//! decoder gets the bits in the order in which the encoder sent them.

mod decoder;
mod encoder;
mod frames;
mod line;
mod watch;

use encoder::Encoder;
pub use frames::feeding;

use super::{Demand, MOST_WRONG_PERCENT, Shape, best, usual_data_bits};
use crate::check::binding::{Bus, SideSignal, Wiring, codeword, decoder_outputs, unclear};
use crate::check::circuit::{Circuit, Direction, Port};
use crate::error::DutError;

pub fn pair(encoder: &Circuit, decoder: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let decodings = wirings(decoder);
    wirings(encoder).iter().find_map(|encoding| {
        decodings.iter().find_map(|decoding| wired_pair(encoding, decoding, code))
    })
}

pub fn lone_encoder(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    wirings(circuit).iter().filter(|wiring| is_serial(wiring)).find_map(|wiring| {
        let encoders = encoder::likeliest(wiring, &encoder::sizes(wiring, code), None);
        credible(encoders.into_iter().map(|encoder| Shape::of(encoder.half, None)), code)
    })
}

pub fn lone_decoder(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let wiring = Wiring::of(circuit);
    line_in(&wiring)?;
    let halves = match code {
        Some(demanded) => decoder::readings(&wiring, demanded, None, None),
        None => {
            let widest = Bus::families(&wiring.results).iter().map(Bus::width).max()?;
            let gives_data = |n: &u32| usual_data_bits(*n).any(|k| k == widest);
            let as_data = (widest + 2..widest + 10).filter(gives_data).map(|n| (widest, n));
            let as_codeword = usual_data_bits(widest).map(|k| (k, widest));
            let fed = |(k, n)| Some(feeding(&wiring, n, &decoder_outputs(&wiring, k, n).ok()?));
            as_data.chain(as_codeword).filter_map(fed).flatten().collect()
        }
    };
    credible(halves.into_iter().map(|half| Shape::of(None, half)), code)
}

/// Why a module with only one-bit inputs is refused: as a parallel one, it would fail for no fault.
pub fn unknown_framing(circuit: &Circuit) -> Option<DutError> {
    let is_serial = circuit.is_clocked() && circuit.inputs.iter().all(|port| port.width == 1);
    let reason =
        format!("`{}` is bit-serial, and no usual framing gets words through", circuit.name);
    is_serial.then(|| unclear(reason))
}

/// The ports as they are, and then with a line as the only result: the wider outputs of a
/// bit-serial module may be there just to watch its state.
fn wirings(circuit: &Circuit) -> Vec<Wiring<'_>> {
    let whole = Wiring::of(circuit);
    let mut narrow = whole.clone();
    narrow.results.retain(|port| port.width == 1);
    let differs = line_in(&whole).is_some() && !has_line_out(&whole) && has_line_out(&narrow);
    [whole].into_iter().chain(differs.then_some(narrow)).collect()
}

fn wired_pair(encoding: &Wiring<'_>, decoding: &Wiring<'_>, code: Demand<'_>) -> Option<Shape> {
    if !is_serial(encoding) && !is_serial(decoding) {
        return None;
    }
    let results = Bus::families(&decoding.results).into_iter();
    let words = results.filter(|bus| bus.width() > 2 && !bus.name().is_syndrome());
    let sizes: Vec<_> =
        words.map(|bus| bus.width()).chain(encoder::sizes(encoding, code)).collect();
    let (sent, received) = parallel_link(encoding, decoding).unzip();
    let mut encoders = encoder::likeliest(encoding, &sizes, sent.as_ref());
    for Encoder { half, .. } in &mut encoders {
        half.unchecked
            .retain(|port| decoding.controls.iter().all(|input| !is_same(&input.port, port)));
    }
    let shapes = |is_crossed: bool| {
        let mut shapes = Vec::new();
        for Encoder { half, line, code } in &encoders {
            let line =
                line.as_ref().map(|line| if is_crossed { line.reversed() } else { line.clone() });
            let decoders = decoder::readings(decoding, code, line.as_ref(), received.as_ref());
            shapes.extend(decoders.into_iter().map(|decoder| Shape::of(half.clone(), decoder)));
        }
        shapes
    };
    credible(shapes(false), code).or_else(|| {
        // If words get through backwards, the framing is understood, and the pair is at fault.
        let has_line = has_line_out(encoding) && line_in(decoding).is_some();
        let crossed = credible(shapes(has_line.then_some(true)?), code)?;
        let decoder = crossed.decoder.as_ref().map(decoder::with_word_reversed);
        Some(Shape { decoder, ..crossed })
    })
}

/// The codeword as it leaves the encoder and enters the decoder, if it has ports of its own.
fn parallel_link(encoding: &Wiring<'_>, decoding: &Wiring<'_>) -> Option<(Bus, Bus)> {
    let line = Bus::from(Port::new("line", Direction::Input, 1));
    let (sent, received) = codeword::connect(&line, &encoding.results, &decoding.payload).ok()?;
    let is_parallel = !has_line_out(encoding) && line_in(decoding).is_none();
    (is_parallel && !sent.0.contains(&line.0[0])).then_some((sent, received))
}

/// A core that gets most words wrong in every usual framing may just have another.
fn credible(shapes: impl IntoIterator<Item = Shape>, code: Demand<'_>) -> Option<Shape> {
    let (shape, misfit) = best(shapes, code).ok()?;
    (misfit.words < MOST_WRONG_PERCENT).then_some(shape)
}

fn is_serial(wiring: &Wiring<'_>) -> bool {
    line_in(wiring).is_some() || has_line_out(wiring)
}

/// The line, and then any input that marks its first or its last bit.
fn line_in(wiring: &Wiring<'_>) -> Option<Bus> {
    let is_mark = |port: &Port| {
        matches!(port.says().side_signal(), Some(SideSignal::First | SideSignal::Last))
    };
    let (marks, lines): (Vec<_>, Vec<_>) =
        wiring.payload.iter().copied().cloned().partition(is_mark);
    let fits = lines.len() == 1 && wiring.payload.iter().all(|port| port.width == 1);
    (fits && wiring.circuit.is_clocked()).then(|| Bus([lines, marks].concat()))
}

fn has_line_out(wiring: &Wiring<'_>) -> bool {
    let buses = Bus::families(&wiring.results);
    !buses.is_empty() && buses.iter().all(|bus| bus.width() == 1) && wiring.circuit.is_clocked()
}

fn is_same(a: &Port, b: &Port) -> bool {
    a.says().stem() == b.says().stem()
}

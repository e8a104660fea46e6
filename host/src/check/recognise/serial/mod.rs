//! Words that go in, come out or travel between the halves one bit at a time. The framing and the
//! order of the bits are learnt: of the usual ones, that which makes the core look best is taken.

mod frame;
mod line;

use frame::Watch;
use line::Line;

use super::{Demand, MOST_WRONG_PERCENT, Shape, best, parallel, usual_data_bits};
use crate::Word;
use crate::check::PortRole;
use crate::check::binding::{
    Bus, Control, Half, Meaning, Output, SideSignal, Wiring, decoder_outputs, unclear,
};
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::{Frame, Level, Readout, Wire};
use crate::check::gates::Simulator;
use crate::check::inference::BoundCore;
use crate::check::verify::harness::random_words;
use crate::code::LinearCode;
use crate::error::DutError;

/// The clocks by which a first bit may follow its start, and a result its last bit.
const MOST_DELAY: usize = 3;
/// For an encoder whose ports do not show it. A smaller one would test only a part of the code.
const USUAL_DATA_BITS: [u32; 6] = [32, 26, 16, 11, 8, 4];
/// Of the framings that make an encoder look equally good, this many meet the decoder.
const MOST_RIVALS: usize = 4;

pub fn pair(encoder: &Circuit, decoder: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let decodings = wirings(decoder);
    wirings(encoder).iter().find_map(|encoding| {
        decodings.iter().find_map(|decoding| wired_pair(encoding, decoding, code))
    })
}

/// The ports as they are, and then with a line as the only result: the wider outputs of a
/// bit-serial module may be there just to watch its state.
fn wirings(circuit: &Circuit) -> Vec<Wiring<'_>> {
    let whole = Wiring::of(circuit);
    let mut narrow = whole.clone();
    narrow.results.retain(|it| it.width == 1);
    let differs = line_in(&whole).is_some() && !has_line_out(&whole) && has_line_out(&narrow);
    [whole].into_iter().chain(differs.then_some(narrow)).collect()
}

/// Why a module with only one-bit inputs is refused: as a parallel one, it would fail for no fault.
pub fn unknown_framing(circuit: &Circuit) -> Option<DutError> {
    let is_serial = circuit.is_clocked() && circuit.inputs.iter().all(|it| it.width == 1);
    is_serial.then(|| {
        unclear(format!(
            "`{}` is bit-serial, and no usual framing gets words through",
            circuit.name
        ))
    })
}

fn wired_pair(encoding: &Wiring<'_>, decoding: &Wiring<'_>, code: Demand<'_>) -> Option<Shape> {
    if [line_in(encoding), line_in(decoding)] == [None, None] && !has_line_out(encoding) {
        return None;
    }
    let given = Bus::families(&decoding.results)
        .into_iter()
        .filter(|it| it.width() > 2 && !it.name().is_syndrome());
    let sizes: Vec<_> = given.map(|it| it.width()).chain(sizes(encoding, code)).collect();
    let shapes =
        encoders(encoding, &sizes).into_iter().flat_map(|(mut encoder, line, its_code)| {
            let decoders = decoders(decoding, &its_code, line.as_ref());
            encoder
                .unchecked
                .retain(|port| decoding.controls.iter().all(|it| !is_same(&it.port, port)));
            decoders.into_iter().map(move |decoder| Shape::of(encoder.clone(), decoder))
        });
    credible(shapes, code)
}

pub fn lone_encoder(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let is_serial = |it: &&Wiring<'_>| line_in(it).is_some() || has_line_out(it);
    wirings(circuit).iter().filter(is_serial).find_map(|wiring| {
        let halves = encoders(wiring, &sizes(wiring, code));
        credible(halves.into_iter().map(|it| Shape::of(it.0, None)), code)
    })
}

pub fn lone_decoder(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let wiring = Wiring::of(circuit);
    line_in(&wiring)?;
    if let Some(demanded) = code {
        return credible(
            decoders(&wiring, demanded, None).into_iter().map(|it| Shape::of(None, it)),
            code,
        );
    }
    let widest = Bus::families(&wiring.results).iter().map(Bus::width).max()?;
    let as_data = (widest + 2..widest + 10)
        .flat_map(|n| usual_data_bits(n).filter(|&k| k == widest).map(move |k| (k, n)));
    let halves = as_data.chain(usual_data_bits(widest).map(|k| (k, widest))).flat_map(|(k, n)| {
        decoder_outputs(&wiring, k, n).map_or(Vec::new(), |outputs| feeding(&wiring, n, &outputs))
    });
    credible(halves.map(|it| Shape::of(None, it)), None)
}

/// A core that gets most words wrong in every usual framing may just have another.
fn credible(shapes: impl IntoIterator<Item = Shape>, code: Demand<'_>) -> Option<Shape> {
    best(shapes, code).ok().filter(|it| it.1.words < MOST_WRONG_PERCENT).map(|it| it.0)
}

/// A serial encoder in the bit order that suits `decoder`.
pub fn in_order_for(encoder: &Circuit, decoder: &Half) -> Option<Half> {
    let wiring = Wiring::of(encoder);
    line_in(&wiring)?;
    let shapes = encoders(&wiring, &sizes(&wiring, None))
        .into_iter()
        .map(|it| Shape::of(it.0, decoder.clone()));
    best(shapes, None).ok()?.0.encoder
}

/// Each usual way to shift `bits` bits into a module whose `outputs` are whole words.
pub fn feeding(wiring: &Wiring<'_>, bits: u32, outputs: &[Output]) -> Vec<Half> {
    let Some(input) = line_in(wiring) else { return Vec::new() };
    let inner = wiring.half(input.clone(), outputs.to_vec());
    shifts(wiring, &input, bits).iter().flat_map(|frame| with_whole_result(&inner, frame)).collect()
}

/// The line, and then any input that marks its first or its last bit.
fn line_in(wiring: &Wiring<'_>) -> Option<Bus> {
    let is_mark =
        |it: &Port| matches!(it.says().side_signal(), Some(SideSignal::First | SideSignal::Last));
    let (marks, lines): (Vec<_>, Vec<_>) =
        wiring.payload.iter().copied().cloned().partition(is_mark);
    let fits = lines.len() == 1 && wiring.payload.iter().all(|it| it.width == 1);
    (fits && wiring.circuit.is_clocked()).then(|| Bus([lines, marks].concat()))
}

fn has_line_out(wiring: &Wiring<'_>) -> bool {
    let buses = Bus::families(&wiring.results);
    !buses.is_empty() && buses.iter().all(|it| it.width() == 1) && wiring.circuit.is_clocked()
}

fn is_same(a: &Port, b: &Port) -> bool {
    a.says().stem() == b.says().stem()
}

fn sizes(encoding: &Wiring<'_>, code: Demand<'_>) -> Vec<u32> {
    match (code, Bus::families(&encoding.results).iter().map(Bus::width).max()) {
        (Some(code), _) => vec![code.data_bits()],
        (_, Some(n @ 2..)) => usual_data_bits(n).collect(),
        _ => USUAL_DATA_BITS.into(),
    }
}

/// The frames that shift a word in, in either order.
fn shifts(wiring: &Wiring<'_>, input: &Bus, bits: u32) -> Vec<Frame> {
    let orders = [(0..bits).collect::<Vec<_>>(), (0..bits).rev().collect()];
    let wires = (0..MOST_DELAY).flat_map(|lead| {
        orders.iter().map(move |order| {
            let before = std::iter::repeat_n(Level::Fixed(false), lead);
            Wire(
                before
                    .chain(order.iter().map(|&bit| Level::Bit(bit)))
                    .chain([Level::Fixed(false)])
                    .collect(),
            )
        })
    });
    wires.flat_map(|wire| frames(wiring, input, bits, wire, &[])).collect()
}

/// The frames with `wire` on the line. A control follows the sender's marker of the same name, and
/// is else tried in each usual way.
fn frames(
    wiring: &Wiring<'_>,
    input: &Bus,
    bits: u32,
    wire: Wire,
    markers: &[(Port, Wire)],
) -> Vec<Frame> {
    let always = Wire::steady(Level::Fixed(true));
    let mut frame =
        Frame { bits, lines: vec![wire], offer: always.clone(), enable: always.clone() };
    let Some((first, last)) = frame.span().map(std::ops::RangeInclusive::into_inner) else {
        return Vec::new();
    };
    let mark = |port: &Port| {
        if port.says().side_signal() == Some(SideSignal::First) { first } else { last }
    };
    frame.lines.extend(input.0[1..].iter().map(|it| Wire::high(mark(it)..mark(it) + 1)));
    let during = Wire::high(first..last + 1);
    let ways = |control| {
        let Some(it) = wiring.control(control) else { return vec![always.clone()] };
        let active = |wire: &Wire| {
            Wire(wire.0.iter().map(|level| Level::Fixed(*level == Level::Fixed(it.high))).collect())
        };
        if let Some((_, wire)) = markers.iter().find(|marker| is_same(&marker.0, &it.port)) {
            return vec![active(wire)];
        }
        let own = match control {
            Control::Offer if it.port.says().is_start() => {
                let pulses = (first.saturating_sub(MOST_DELAY)..=first)
                    .filter(|&at| at == 0 || !markers.is_empty());
                pulses.map(|at| Wire::high(at..at + 1)).chain([during.clone()]).collect()
            }
            Control::Offer => vec![during.clone()],
            _ => vec![during.clone(), always.clone()],
        };
        markers
            .iter()
            .map(|it| it.1.clone())
            .filter(|it| it.0.len() > 1 && it.idle() == Level::Fixed(false))
            .chain(own)
            .collect()
    };
    let enables = ways(Control::Enable);
    let with = |offer: Wire| {
        enables
            .iter()
            .map(|it| Frame { offer: offer.clone(), enable: it.clone(), ..frame.clone() })
            .collect::<Vec<_>>()
    };
    ways(Control::Offer).into_iter().flat_map(with).collect()
}

/// The frame that gives a whole word and then waits.
fn whole(bits: u32) -> Frame {
    Frame {
        bits,
        lines: Vec::new(),
        offer: Wire::high(0..1),
        enable: Wire::steady(Level::Fixed(true)),
    }
}

fn lane_words(bits: u32) -> Vec<Word> {
    let mut words = random_words(bits, Simulator::LANES, 7);
    words[0] = Word::ZERO;
    words
}

fn with_whole_result(inner: &Half, frame: &Frame) -> Vec<Half> {
    let Some(watch) = Watch::of(frame, inner, &lane_words(frame.bits)) else { return Vec::new() };
    let last = frame.span().map_or(0, |it| *it.end());
    let captures: Vec<_> = if inner.handshake.valid.is_some() {
        let is_valid = watch.is_valid();
        vec![Readout::MarkedFrom(
            [last + 1, last].into_iter().find(|&it| is_valid[it..].contains(&true)).unwrap_or(0),
        )]
    } else {
        let soon = (last + 1..=last + MOST_DELAY).chain([last]);
        soon.chain(Some(watch.length).filter(|&it| it > last + MOST_DELAY + 1))
            .map(Readout::At)
            .collect()
    };
    captures.into_iter().filter_map(|result| watch.wrap(inner, frame, result)).collect()
}

/// With each one-bit result as an output, since any may be the line.
fn with_lines(wiring: &Wiring<'_>, input: Bus, meaning: Meaning) -> Half {
    wiring.half(
        input,
        wiring.results.iter().map(|&it| Output::new(it.clone().into(), meaning)).collect(),
    )
}

fn only(half: &Half, line: &Port, meaning: Meaning) -> Half {
    half.with_outputs(
        &half
            .outputs
            .iter()
            .map(|it| (it.bus.0[0] == *line).then_some(meaning))
            .collect::<Vec<_>>(),
    )
}

/// The best readings of an encoder, each with its line and its code. They have the first of
/// `sizes` at which no data is lost.
fn encoders(wiring: &Wiring<'_>, sizes: &[u32]) -> Vec<(Half, Option<Line>, LinearCode)> {
    let at_size = |&k: &u32| {
        let judged = readings(wiring, k).into_iter().filter_map(|(half, line)| {
            let BoundCore { code, misfit, .. } = BoundCore::of(Some(&half), None, None).ok()?;
            Some(((misfit, std::cmp::Reverse(code.distance().min(4))), (half, line, code)))
        });
        let judged: Vec<_> = judged.collect();
        let least = judged.iter().map(|it| it.0).min()?;
        let rivals = judged.into_iter().filter(|it| it.0 == least).map(|it| it.1);
        Some((least.0, rivals.take(MOST_RIVALS).collect::<Vec<_>>()))
    };
    let sizes = if line_in(wiring).is_some() { sizes } else { &[0] };
    let mut fallback = None;
    for (misfit, rivals) in sizes.iter().filter_map(at_size) {
        let distance = rivals[0].2.distance();
        if distance > 0
            && (fallback.is_none()
                || misfit.words == 0 && (distance > 3 || has_line_out(wiring) || sizes.len() > 2))
        {
            return rivals;
        }
        fallback.get_or_insert(rivals);
    }
    fallback.unwrap_or_default()
}

/// `k` counts only if the data comes one bit at a time.
fn readings(wiring: &Wiring<'_>, k: u32) -> Vec<(Half, Option<Line>)> {
    let (line, Ok(data)) =
        (line_in(wiring), line_in(wiring).map_or_else(|| parallel::data_input(wiring), Ok))
    else {
        return Vec::new();
    };
    if !has_line_out(wiring) {
        let Some(codeword) = Bus::families(&wiring.results).into_iter().max_by_key(Bus::width)
        else {
            return Vec::new();
        };
        let halves = match line {
            Some(_) if codeword.width() > k => {
                feeding(wiring, k, &[Output::new(codeword, Meaning::Codeword)])
            }
            Some(_) => Vec::new(),
            None => parallel::encoder(wiring).into_iter().collect(),
        };
        return halves.into_iter().map(|half| (half, None)).collect();
    }
    let frames = if line.is_some() { shifts(wiring, &data, k) } else { vec![whole(data.width())] };
    let inner = with_lines(wiring, data, Meaning::Codeword);
    let of_frame = |frame: &Frame| {
        let watch = Watch::of(frame, &inner, &lane_words(frame.bits))?;
        let line = Line::of(&inner, &watch)?;
        let mut half = only(&inner, &line.port, Meaning::Codeword);
        half.controls.extend(
            half.unchecked
                .iter()
                .filter(|it| it.width == 1)
                .map(|it| PortRole::new("marks the word", it)),
        );
        half.unchecked.retain(|it| it.width > 1);
        let (clocks, wrap) =
            (line.clocks(), |clocks| watch.wrap(&half, frame, Readout::BitsAt(clocks)));
        let reversed = wrap(clocks.iter().rev().copied().collect())?;
        let is_code = clocks.len() as u32 > frame.bits;
        Some([(wrap(clocks)?, Some(line)), (reversed, None)]).filter(|_| is_code)
    };
    frames.iter().filter_map(of_frame).flatten().collect()
}

/// Each reading of a decoder for `code`. If it has a line, it gets what was `sent`.
fn decoders(wiring: &Wiring<'_>, code: &LinearCode, sent: Option<&Line>) -> Vec<Half> {
    let (k, n) = (code.data_bits(), code.code_bits());
    let (input, frames) = match (line_in(wiring), sent) {
        (Some(input), Some(sent)) => {
            let replays = frames(wiring, &input, n, sent.wire.clone(), &sent.markers);
            let is_wired = wiring
                .controls
                .iter()
                .any(|it| sent.markers.iter().any(|marker| is_same(&marker.0, &it.port)));
            let others = if is_wired { Vec::new() } else { shifts(wiring, &input, n) };
            (input, [replays, others].concat())
        }
        (Some(input), None) => (input.clone(), shifts(wiring, &input, n)),
        (None, _) => match parallel::received(wiring) {
            Ok(input) if input.width() == n => (input, vec![whole(n)]),
            _ => return Vec::new(),
        },
    };
    if !has_line_out(wiring) {
        let Ok(outputs) = decoder_outputs(wiring, k, n) else { return Vec::new() };
        let inner = wiring.half(input, outputs);
        return match line_in(wiring) {
            Some(_) => frames.iter().flat_map(|frame| with_whole_result(&inner, frame)).collect(),
            None => vec![inner],
        };
    }
    // An error in each word keeps an echo of the input from looking like the result.
    let (inner, data) = (with_lines(wiring, input, Meaning::Data), lane_words(k));
    let codewords: Vec<_> = data.iter().map(|&it| code.encode(it)).collect();
    let received: Vec<_> =
        (0..).zip(&codewords).map(|(lane, it)| it ^ Word::from(lane > 0) << (lane % n)).collect();
    let of_frame = |frame: &Frame| {
        let watch = Watch::of(frame, &inner, &received)?;
        let whole = line::matching(&inner, &watch, &codewords, n)
            .filter(|it| it.2 == 0)
            .map(|it| (it, Meaning::Corrected));
        let ((port, clocks, _), meaning) =
            whole.or_else(|| Some((line::matching(&inner, &watch, &data, k)?, Meaning::Data)))?;
        watch.wrap(&only(&inner, &port, meaning), frame, Readout::BitsAt(clocks))
    };
    frames.iter().filter_map(of_frame).collect()
}

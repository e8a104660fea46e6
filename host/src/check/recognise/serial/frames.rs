//! The usual ways to shift a word into a module.

use super::line::Line;
use super::watch::{Watch, lane_words};
use super::{is_same, line_in};
use crate::check::binding::{Bus, Control, Half, Input, Output, SideSignal, Wiring};
use crate::check::circuit::Port;
use crate::check::contract::{Frame, Level, Readout, Wire};

/// The clocks by which a first bit may follow its start, and a result its last bit.
const MOST_DELAY: usize = 3;
const HIGH: Level = Level::Fixed(true);
const LOW: Level = Level::Fixed(false);

/// Each usual way to shift `bits` bits into a module whose `outputs` are whole words.
pub fn feeding(wiring: &Wiring<'_>, bits: u32, outputs: &[Output]) -> Vec<Half> {
    let Some(input) = line_in(wiring) else { return Vec::new() };
    let inner = wiring.half(input.clone(), outputs.to_vec());
    shifts(wiring, &input, bits).iter().flat_map(|frame| with_whole_result(&inner, frame)).collect()
}

/// The frames that shift a word in, in either order.
pub fn shifts(wiring: &Wiring<'_>, input: &Bus, bits: u32) -> Vec<Frame> {
    let mut all = Vec::new();
    for lead in 0..MOST_DELAY {
        let levels = std::iter::repeat_n(LOW, lead).chain((0..bits).map(Level::Bit)).chain([LOW]);
        let wire = Wire(levels.collect());
        for wire in [wire.clone(), wire.reversed(bits)] {
            all.extend(around(wiring, input, bits, wire, &[]));
        }
    }
    all
}

/// The frames that bring a module what was `sent`. Unless its controls have the names of the
/// sender's markers, the bits may come with another timing, but never in another order.
pub fn relaying(wiring: &Wiring<'_>, input: &Bus, bits: u32, sent: &Line) -> Vec<Frame> {
    let mut all = around(wiring, input, bits, sent.wire.clone(), &sent.markers);
    let is_wired =
        |control: &Input| sent.markers.iter().any(|(port, _)| is_same(port, &control.port));
    if !wiring.controls.iter().any(is_wired) {
        all.extend(
            shifts(wiring, input, bits)
                .into_iter()
                .filter(|frame| frame.counts_up() == sent.counts_up()),
        );
    }
    all
}

/// The frame that gives a whole word and then waits.
pub fn whole(bits: u32) -> Frame {
    Frame { bits, lines: Vec::new(), offer: Wire::high(0..1), enable: Wire::steady(HIGH) }
}

/// The frames with `line` on the line, and each way to drive the controls.
fn around(
    wiring: &Wiring<'_>,
    input: &Bus,
    bits: u32,
    line: Wire,
    markers: &[(Port, Wire)],
) -> Vec<Frame> {
    let mut frame = Frame { lines: vec![line], ..whole(bits) };
    let Some(span) = frame.span() else { return Vec::new() };
    let (first, last) = span.into_inner();
    for mark in &input.0[1..] {
        let clock = if mark.says().side_signal() == Some(SideSignal::First) { first } else { last };
        frame.lines.push(Wire::high(clock..clock + 1));
    }
    let ways = |control| match wiring.control(control) {
        Some(input) => ways_to_drive(input, first, last, markers),
        None => vec![Wire::steady(HIGH)],
    };
    let mut all = Vec::new();
    for offer in ways(Control::Offer) {
        for enable in ways(Control::Enable) {
            all.push(Frame { offer: offer.clone(), enable, ..frame.clone() });
        }
    }
    all
}

/// A control follows the sender's marker of the same name, and is else tried in each usual way.
fn ways_to_drive(input: &Input, first: usize, last: usize, markers: &[(Port, Wire)]) -> Vec<Wire> {
    if let Some((_, wire)) = markers.iter().find(|(port, _)| is_same(port, &input.port)) {
        let active = wire.0.iter().map(|&level| Level::Fixed(level == Level::Fixed(input.high)));
        return vec![Wire(active.collect())];
    }
    let wires = markers.iter().map(|(_, wire)| wire.clone());
    let mut ways: Vec<_> = wires.filter(|wire| wire.0.len() > 1 && wire.idle() == LOW).collect();
    if input.control == Control::Offer && input.port.says().is_start() {
        let clocks = first.saturating_sub(MOST_DELAY)..=first;
        let clocks = clocks.filter(|&clock| clock == 0 || !markers.is_empty());
        ways.extend(clocks.map(|clock| Wire::high(clock..clock + 1)));
    }
    ways.push(Wire::high(first..last + 1));
    if input.control != Control::Offer {
        ways.push(Wire::steady(HIGH));
    }
    ways
}

/// `inner` behind `frame`, for each clock at which its result may be there.
pub fn with_whole_result(inner: &Half, frame: &Frame) -> Vec<Half> {
    let Some(watch) = Watch::of(frame, inner, &lane_words(frame.bits)) else { return Vec::new() };
    let last = frame.span().map_or(0, |span| *span.end());
    let results: Vec<_> = if inner.handshake.valid.is_some() {
        let is_valid = watch.is_valid();
        let from = [last + 1, last].into_iter().find(|&clock| is_valid[clock..].contains(&true));
        vec![Readout::MarkedFrom(from.unwrap_or(0))]
    } else {
        let late = Some(watch.length).filter(|&clock| clock > last + MOST_DELAY + 1);
        (last + 1..=last + MOST_DELAY).chain([last]).chain(late).map(Readout::At).collect()
    };
    results.into_iter().filter_map(|result| watch.wrap(inner, frame, result)).collect()
}

//! Gates around a bit-serial module that make it a half like any other: whole words, behind a
//! handshake.

use super::misfit;
use crate::check::binding::{Enable, Half, Handshake, pin};
use crate::check::circuit::{Direction, Port};
use crate::check::contract::{Frame, Framing, Level, Pace, Readout, Wire};
use crate::check::gates::{Builder, HIGH, LOW, Net, constant};
use crate::error::DutError;

const MOST_CLOCKS: usize = 4096;
const MOST_BITS: usize = 192;

pub fn wrap(inner: &Half, framing: &Framing) -> Result<Half, DutError> {
    if let Some(problem) = problem(inner, framing) {
        return Err(misfit(inner, problem));
    }
    let Framing { clocks: length, pace, gaps: has_gaps, result: ref capture, ref frame } = *framing;
    let (gate, last) = (bit_marker(inner, frame), capture.last_clock());

    let mut builder = Builder::default();
    let pins = Half::pins(&mut builder, frame.bits, 0);
    let reset = if inner.handshake.reset.is_some() { pins[pin::RESET][0] } else { LOW };
    let counter = builder.counter(length as u32);
    let at: Vec<_> = (0..length).map(|clock| builder.equals(&counter, clock as u64)).collect();
    let (is_working, at_end) = (builder.register(false), at[length - 1]);
    let is_ready = builder.and_not(at_end, reset);
    let takes = builder.and(is_ready, pins[pin::OFFER][0]);
    let word: Vec<_> = pins[pin::WORD].iter().map(|&net| builder.sampled(net, takes)).collect();

    let inside =
        frame.span().filter(|_| has_gaps).map_or(&[][..], |it| &at[it.start() + 1..=*it.end()]);
    let may_pause = builder.any(inside.iter().copied());
    let may_pause = builder.and(may_pause, is_working);
    let pauses = builder.and_not(may_pause, pins[pin::ENABLE][0]);
    let waits = builder.or(pauses, at_end);
    let wraps = if matches!(pace, Pace::InStep(_)) { at_end } else { takes };
    let (goes_on, restarts) = (builder.not(waits), builder.or(wraps, reset));
    builder.count(&counter, goes_on, restarts);
    let ends = builder.and_not(at_end, takes);
    let stops = builder.or(ends, reset);
    builder.hold(is_working, takes, stops);

    let mut drive = |wire: &Wire, is_line: bool| {
        let net = |level| match level {
            Level::Fixed(level) => constant(level),
            Level::Bit(bit) => word[bit as usize],
        };
        let idle = net(wire.idle());
        let framed = wire
            .0
            .iter()
            .zip(&at)
            .fold(idle, |other, (&level, &is_due)| builder.mux(is_due, other, net(level)));
        let framed = builder.mux(is_working, idle, framed);
        let in_gap = if is_line { builder.not(framed) } else { idle };
        builder.mux(pauses, framed, in_gap)
    };
    let line =
        frame.word().iter().enumerate().map(|(index, wire)| drive(wire, index == 0)).collect();
    let (offer, enable) = (drive(&frame.offer, false), drive(&frame.enable, false));
    let is_busy = builder.and_not(is_working, at_end);
    let rests = if pace == Pace::AfterReset { builder.not(is_busy) } else { LOW };
    let inputs = [
        vec![builder.or(reset, rests)],
        line,
        vec![offer],
        vec![HIGH],
        vec![enable],
        vec![LOW; 256],
    ];
    let mut outputs = builder.instance(&inner.machine, &inputs);

    let is_due = match capture {
        Readout::MarkedFrom(from) => {
            first_mark(&mut builder, outputs[pin::VALID][0], &at[*from..], restarts, pauses)
        }
        Readout::At(clock) => at[*clock],
        Readout::BitsAt(clocks) => {
            let line = outputs[pin::FIELDS][0];
            let mut keep = |clock: usize| {
                let is_due = builder.and(at[clock], is_working);
                builder.sampled(line, is_due)
            };
            outputs[pin::FIELDS] = clocks.iter().map(|&clock| keep(clock)).collect();
            at[last]
        }
    };
    let is_due = builder.and_not(is_due, pauses);
    (outputs[pin::VALID], outputs[pin::READY]) =
        (vec![builder.and(is_due, is_working)], vec![is_ready]);

    let mark = |name: &str| Some(Port::new(name, Direction::Output, 1));
    let handshake = Handshake {
        reset: inner.handshake.reset.clone(),
        offer: inner.handshake.offer.clone().or(mark("start of word")),
        enable: gate.clone().filter(|_| has_gaps).map(|it| (it, Enable::Gap)),
        valid: inner
            .handshake
            .valid
            .clone()
            .filter(|_| matches!(capture, Readout::MarkedFrom(_)))
            .or(mark("end of word")),
        ready: mark("between words"),
        is_timed: !matches!(capture, Readout::MarkedFrom(_)),
        serial: Some(framing.clone()),
        ..Handshake::default()
    };
    let mut half = Half { machine: Half::finish(builder, outputs), handshake, ..inner.clone() };
    half.unwrapped = Some(inner.clone().into());
    half.framing = Some(framing.to_string());
    Ok(half)
}

/// What is wrong with a framing that a person wrote.
fn problem(inner: &Half, framing: &Framing) -> Option<&'static str> {
    let Framing { frame, clocks, result, .. } = framing;
    let is_beyond = |level: &Level| matches!(*level, Level::Bit(bit) if bit >= frame.bits);
    let result_bits = if let Readout::BitsAt(clocks) = result { clocks.len() } else { 1 };
    let is_sent = |bit| frame.word().iter().any(|wire| wire.0.contains(&Level::Bit(bit)));
    Some(if ![frame.bits as usize, result_bits].iter().all(|bits| (1..=MOST_BITS).contains(bits)) {
        "has a word of no bits, or of too many"
    } else if frame.word().len() != inner.word_bits() as usize {
        "needs a line for each bit of the input"
    } else if frame.wires().any(|wire| wire.0.iter().any(is_beyond))
        || !(0..frame.bits).all(is_sent)
    {
        "has to send each bit of the word, and no other"
    } else if *clocks > MOST_CLOCKS {
        "has a frame of too many clocks"
    } else if frame.wires().any(|wire| wire.0.len() > *clocks) || result.last_clock() >= *clocks {
        "has a frame that ends before its last bit or its result"
    } else if framing.gaps && bit_marker(inner, frame).is_none() {
        "has gaps, but no input that marks each bit"
    } else if matches!(result, Readout::MarkedFrom(_)) && inner.handshake.valid.is_none() {
        "needs an output that marks each result"
    } else {
        return None;
    })
}

/// The input that marks each bit.
pub fn bit_marker(inner: &Half, frame: &Frame) -> Option<Port> {
    let line = frame.span()?;
    let bits = Wire::high(*line.start()..line.end() + 1);
    let marks_bits =
        |wire: &Wire| (0..wire.0.len().max(bits.0.len())).all(|it| wire.at(it) == bits.at(it));
    let offer = inner.handshake.offer.clone().filter(|_| marks_bits(&frame.offer));
    offer.or(inner.handshake.enable.clone().filter(|_| marks_bits(&frame.enable)).map(|it| it.0))
}

/// High at the first clock of `window` at which `mark` is high.
fn first_mark(builder: &mut Builder, mark: Net, window: &[Net], restarts: Net, pauses: Net) -> Net {
    let (is_open, was_seen) = (builder.any(window.iter().copied()), builder.register(false));
    let is_open = builder.and_not(is_open, pauses);
    let is_seen = builder.and(is_open, mark);
    builder.hold(was_seen, is_seen, restarts);
    builder.and_not(is_seen, was_seen)
}

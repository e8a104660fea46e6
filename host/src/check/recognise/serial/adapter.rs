//! Gates around a bit-serial module that make it a half like any other: whole words, behind a
//! handshake.

use super::frame::{Frame, Level, Pace, Watch, Wire};
use crate::check::binding::{Enable, Half, Handshake, pin};
use crate::check::circuit::{Direction, Port};
use crate::check::findings::Id;
use crate::check::gates::{Builder, HIGH, LOW, Net, constant};

/// When the result is there.
#[derive(Clone, Debug)]
pub enum Capture {
    /// When the module first says so, from this clock on.
    Marked(usize),
    At(usize),
    /// Each bit is on the line at its own clock.
    Bits(Vec<usize>),
}

pub fn wrap(inner: &Half, frame: &Frame, watch: &Watch<'_>, capture: &Capture) -> Half {
    let last = match capture {
        Capture::Marked(clock) | Capture::At(clock) => *clock,
        Capture::Bits(clocks) => clocks.iter().max().map_or(0, |it| it + 1),
    };
    let period = if let Pace::InStep(period) = watch.pace { period } else { 1 };
    let length = watch.length.max(last + 2).next_multiple_of(period);
    let gate = gate(inner, frame);
    let has_gaps = gate.is_some()
        && watch.pace == Pace::OnDemand
        && !matches!(capture, Capture::Bits(_))
        && watch.can_pause(frame);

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
        frame.line().filter(|_| has_gaps).map_or(&[][..], |it| &at[it.start() + 1..=*it.end()]);
    let may_pause = builder.any(inside.iter().copied());
    let may_pause = builder.and(may_pause, is_working);
    let pauses = builder.and_not(may_pause, pins[pin::ENABLE][0]);
    let waits = builder.or(pauses, at_end);
    let wraps = if period > 1 { at_end } else { takes };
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
    let line = frame.word.iter().enumerate().map(|(index, wire)| drive(wire, index == 0)).collect();
    let (offer, enable) = (drive(&frame.offer, false), drive(&frame.enable, false));
    let is_busy = builder.and_not(is_working, at_end);
    let rests = if watch.pace == Pace::AfterReset { builder.not(is_busy) } else { LOW };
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
        Capture::Marked(from) => {
            first_mark(&mut builder, outputs[pin::VALID][0], &at[*from..], restarts, pauses)
        }
        Capture::At(clock) => at[*clock],
        Capture::Bits(clocks) => {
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
            .filter(|_| matches!(capture, Capture::Marked(_)))
            .or(mark("end of word")),
        ready: mark("between words"),
        is_timed: !matches!(capture, Capture::Marked(_)),
        ..Handshake::default()
    };
    let mut half = Half { machine: Half::finish(builder, outputs), handshake, ..inner.clone() };
    half.framing = Some(describe(frame, capture, watch.pace));
    if let Some(gate) = gate.filter(|it| !has_gaps && it.says().is_valid()) {
        let why = format!("`{gate}` of `{}` stayed high through each word", inner.name);
        half.findings.leave_out(Id::TimingUntried, ["gaps between bits".into()], why);
    }
    half
}

/// The input that marks each bit.
fn gate(inner: &Half, frame: &Frame) -> Option<Port> {
    let line = frame.line()?;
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

fn describe(frame: &Frame, capture: &Capture, pace: Pace) -> String {
    let order = |is_lowest: bool| if is_lowest { "lowest bit first" } else { "highest bit first" };
    let input = frame.line().map(|it| {
        format!("serial input, {}", order(frame.word[0].at(*it.start()) == Level::Bit(0)))
    });
    let output = match capture {
        Capture::Bits(clocks) => {
            Some(format!("serial output, {}", order(clocks.first() <= clocks.last())))
        }
        _ => None,
    };
    let pace = match pace {
        Pace::OnDemand => None,
        Pace::InStep(period) => Some(format!("a word every {period} clocks")),
        Pace::AfterReset => Some("a reset before each word".into()),
    };
    input.into_iter().chain(output).chain(pace).collect::<Vec<_>>().join("; ")
}

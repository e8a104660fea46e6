//! Puts an encoder or a decoder through one scenario, as a testbench would.

use std::collections::HashMap;
use std::ops::Range;

use super::scenario::{Item, Span};
use super::{Bench, Expected, Run, Transfer, Violation};
use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::contract::{Protocol, Side};
use crate::check::gates::{Origin, Value};
use crate::check::protocol::{self, Agent, Claim, Controls, Request, Reset, Seen, Source};
use crate::code::word;
use crate::sweep::Case;

/// The clocks to wait for anything to happen, beyond a few latencies. A core may clear its memory
/// after a reset.
const PATIENCE: u32 = 300;

/// A half, its protocol, and the words that can be sent to it.
#[derive(Clone)]
pub struct Traffic<'a> {
    pub half: &'a Half,
    pub protocol: &'a Protocol,
    /// The first is clean.
    pub cases: &'a [Case],
    pub reset: Reset,
    /// For each output pin, the bits that count.
    pub masks: Vec<Word>,
    /// Whether other words are on the input while it is not valid.
    pub has_junk: bool,
    /// Whether to go on after a wrong result.
    pub goes_on: bool,
    /// The variables that power up as `x`, unless they have an initial value.
    pub unknown: &'a [&'a Origin],
}

/// One clock of a run that a solver has chosen.
pub struct Cue {
    /// What the driver was asked, and what it did.
    pub request: Request,
    pub pins: [Word; 6],
}

/// The scenario's events, as they come due.
#[derive(Default)]
struct Schedule {
    stalls: Vec<Range<u32>>,
    pauses: Vec<Range<u32>>,
    reset: Option<Range<u32>>,
}

/// One run under way.
struct Player<'a> {
    traffic: &'a Traffic<'a>,
    bench: Bench<'a>,
    agent: Box<dyn Agent>,
    junk: fastrand::Rng,
    /// The case that was taken last.
    last: usize,
    /// The words that were taken since the reset.
    taken: u64,
    /// Whether the word that waits on the input is already on the scoreboard.
    is_entered: bool,
}

impl<'a> Traffic<'a> {
    pub fn new(half: &'a Half, protocol: &'a Protocol, cases: &'a [Case]) -> Self {
        let mut masks = vec![Word::ZERO; half.machine.outputs.len()];
        masks[pin::CARRIED] = word::ones(half.handshake.sides.iter().map(|port| port.width).sum());
        for (index, output) in (pin::FIELDS..).zip(&half.outputs) {
            if !protocol.sticky.contains(&output.bus.to_string()) {
                masks[index] = word::ones(half.machine.outputs[index].width());
            }
        }
        masks[pin::FIELDS] &= !half.bypassed;
        let reset = Reset::of(half);
        Self { half, protocol, cases, reset, masks, has_junk: true, goes_on: false, unknown: &[] }
    }

    pub fn agent(&self) -> Box<dyn Agent> {
        protocol::agent(self.protocol.interface, &self.half.handshake)
    }

    /// The clocks that a word takes.
    pub fn latency(&self) -> u32 {
        self.protocol.capture.clocks
    }

    /// The clocks for which nothing need move, though nothing holds the half up.
    pub fn patience(&self) -> u32 {
        self.latency() * 4 + PATIENCE
    }

    /// Whether `case` gets no result.
    pub fn drops(&self, case: &Case) -> bool {
        self.protocol.drops_uncorrectable && case.error.count_ones() > 1
    }

    /// The clocks after which such a word is through.
    pub fn clocks_to_drop(&self) -> u32 {
        self.latency() * 2 + 8
    }

    /// Whether a result may be on show before its word is taken, as where `valid` passes straight through.
    pub fn may_show_early(&self) -> bool {
        let ports = &self.half.handshake;
        ports.offer.is_some() && ports.ready.is_some() && self.agent().is_pipelined()
    }

    pub fn run(&self, scenario: &[Item]) -> Run {
        let (mut player, mut schedule) = (Player::new(self), Schedule::default());
        let (mut items, mut current) = (scenario.iter(), None::<&Item>);
        let wake = player.agent.wake() + self.reset.lag;
        // The clock from which the next word's gap counts, and the clocks since anything moved.
        let (mut free_since, mut quiet) = (wake, 0);
        for now in 0.. {
            if let Some(reset) = schedule.reset.clone().filter(|reset| reset.contains(&now)) {
                player.reset(is_clear(&schedule.stalls, now));
                (current, free_since, quiet) = (None, now + 1 + wake, 0);
                schedule.reset.take_if(|_| now + 1 == reset.end);
                continue;
            }
            let is_free = current.is_none() && schedule.reset.is_none();
            let next = items.as_slice().first().filter(|_| is_free);
            let is_in_gap = next.is_some_and(|item| now < free_since + item.gap);
            if next.is_some() && !is_in_gap {
                current = items.next().inspect(|item| schedule.add(item, now, self.reset.lag + 1));
            }
            let take = is_clear(&schedule.stalls, now);
            let enable = is_clear(&schedule.pauses, now);
            let request = Request { has_word: current.is_some(), take, enable };
            let step = player.play(request, current.map(|item| item.case));
            if step.is_taken && current.take().is_some() {
                free_since = now + 1;
            }

            let is_held_up = is_in_gap || !take || !enable || schedule.reset.is_some();
            quiet = if step.has_moved || is_held_up { 0 } else { quiet + 1 };
            let is_owing = player.bench.owed().any(|transfer| !transfer.is_filler);
            if quiet > self.patience() {
                player.bench.fail(if is_owing { Violation::Lost } else { Violation::NeverReady });
                break;
            }
            let is_through = !is_owing && current.is_none() && items.len() == 0;
            let must_stop = match step.violation {
                Some(Violation::Wrong { .. }) => !self.goes_on,
                other => other.is_some(),
            };
            if must_stop || is_through && quiet > self.latency() + 4 {
                break;
            }
        }
        player.bench.finish()
    }

    /// Judges `cues`, which follow the reset at power-up. A word that is none of the cases may get
    /// any result. It also gives a scenario that is as like them as can be.
    pub fn follow(&self, cues: &[Cue]) -> (Run, Vec<Item>) {
        let (mut player, mut scenario) = (Player::new(self), Vec::<Item>::new());
        let numbers: HashMap<_, _> =
            self.cases.iter().map(|case| case.inputs[0]).zip(0..).collect();
        // The clocks since the last word was first offered, and since it was taken.
        let (mut since_offer, mut gap) = (0, Some(0));
        let mut quiet = 0;
        for &Cue { request, pins } in cues {
            let case = numbers.get(&pins[pin::WORD]).copied();
            let is_reset = pins[pin::RESET] != 0 && self.half.handshake.reset.is_some();
            let step = if is_reset {
                player.restart(pins)
            } else {
                player.watch(pins, case, !request.has_word)
            };
            if let Some(gap) = gap.take_if(|_| request.has_word && !is_reset) {
                scenario.push(Item { gap, ..Item::default() });
                since_offer = 0;
            }
            if let Some(item) = scenario.last_mut() {
                item.case =
                    case.filter(|_| gap.is_none() && pins[pin::OFFER] != 0).unwrap_or(item.case);
                item.stall.cover(since_offer, !request.take);
                item.pause.cover(since_offer, !request.enable);
                item.reset = item.reset.or(is_reset.then_some(since_offer));
            }
            since_offer += 1;
            let is_gone = is_reset || step.is_taken && request.has_word;
            gap = if is_gone { Some(0) } else { gap.map(|clocks| clocks + 1) };
            let is_owing = player.bench.owed().any(|transfer| !transfer.is_filler);
            let is_due = (is_owing || request.has_word) && request.take && request.enable;
            let has_moved = is_reset || step.has_moved;
            quiet = if is_due && !has_moved { quiet + 1 } else { 0 };
            if quiet > self.patience() {
                player.bench.fail(if is_owing { Violation::Lost } else { Violation::NeverReady });
            }
            if player.bench.failure().is_some() {
                break;
            }
        }
        // The inputs may end at any moment.
        player.bench.clear();
        (player.bench.finish(), scenario)
    }

    fn transfer(&self, case: Option<usize>, side: Word, is_filler: bool) -> Transfer {
        let values = case.iter().flat_map(|&case| &self.cases[case].expected);
        // The side signals come last, since a lost word upsets them too.
        let values = (pin::FIELDS..).zip(values.copied()).chain([(pin::CARRIED, Some(side))]);
        let expected = values.filter_map(|(output, value)| {
            Some(Expected { output, value: value?, mask: self.masks[output] })
        });
        Transfer { case: case.unwrap_or(0), is_filler, expected: expected.collect() }
    }

    /// The side signals of word number `index`, in packets of several lengths.
    fn side(&self, index: u64) -> Word {
        let is_last = |index: u64| [1, 2, 5, 9, 10].contains(&(index % 11)) && index < 48;
        let mut all = Word::ZERO;
        for (position, port) in self.half.handshake.sides.iter().enumerate().rev() {
            let value = match self.protocol.sides.get(position) {
                Some(Side::Last) => is_last(index).into(),
                Some(Side::First) => (index == 0 || is_last(index - 1)).into(),
                _ => fastrand::Rng::with_seed(index).u64(..),
            };
            all = all << port.width | Word::from(value) & word::ones(port.width);
        }
        all
    }
}

/// What happened at one clock.
#[derive(Default)]
struct Step {
    is_taken: bool,
    /// Whether one of the scenario's words went in or came out.
    has_moved: bool,
    violation: Option<Violation>,
}

impl<'a> Player<'a> {
    fn new(traffic: &'a Traffic<'a>) -> Self {
        let mut bench = Bench::new(&traffic.half.machine);
        bench.recorder.simulator.forget(|register| {
            let origin = register.origin.as_deref().filter(|_| register.initial.is_none());
            origin.is_some_and(|origin| traffic.unknown.contains(&origin))
        });
        traffic.reset.power_up().for_each(|pins| drop(bench.tick(pins.into())));
        let (agent, junk) = (traffic.agent(), fastrand::Rng::with_seed(1));
        Self { traffic, bench, agent, junk, last: 0, taken: 0, is_entered: false }
    }

    /// One clock of a reset in mid-stream.
    fn reset(&mut self, take: bool) {
        let mut pins = self.traffic.reset.pins;
        (pins[pin::WORD], pins[pin::TAKE]) = (self.traffic.cases[self.last].inputs[0], take.into());
        self.restart(pins);
    }

    fn restart(&mut self, pins: [Word; 6]) -> Step {
        self.bench.tick(pins.into());
        self.bench.clear();
        (self.agent, self.taken, self.is_entered) = (self.traffic.agent(), 0, false);
        Step::default()
    }

    /// Drives one clock, with `next` as the case that is waiting.
    fn play(&mut self, request: Request, next: Option<usize>) -> Step {
        let (traffic, outputs) = (self.traffic, &self.traffic.half.machine.outputs);
        let mut before = || {
            let simulator = self.bench.recorder.peek();
            seen(&[pin::VALID, pin::READY].map(|pin| simulator.read(&outputs[pin].nets, 0)))
        };
        let (controls, source) = self.agent.drive(request, &mut before);
        let (case, side) = match source {
            Source::Next => (next.unwrap_or(0), traffic.side(self.taken)),
            Source::Junk if traffic.has_junk => {
                (self.junk.usize(..traffic.cases.len()), Word::from(self.junk.u128(..)))
            }
            _ => (self.last, traffic.side(self.taken.saturating_sub(1))),
        };
        let Controls { offer, take, enable, reset } = controls;
        let mut pins = [reset, false, offer, take, enable, false].map(Word::from);
        pins[pin::WORD] = traffic.cases[case].inputs[0];
        pins[pin::SIDE] = side & word::ones(traffic.half.machine.inputs[pin::SIDE].width());
        self.watch(pins, Some(case), next.is_none())
    }

    fn enter(&mut self, case: Option<usize>, side: Word, is_filler: bool) {
        let traffic = self.traffic;
        match case.is_some_and(|case| traffic.drops(&traffic.cases[case])) {
            true => self.agent.expect_no_result(traffic.clocks_to_drop()),
            false => self.bench.owe(traffic.transfer(case, side, is_filler)),
        }
        self.is_entered = true;
    }

    /// Gives one edge, and judges it. `case` is that of the word on the input.
    fn watch(&mut self, pins: [Word; 6], case: Option<usize>, is_filler: bool) -> Step {
        let (traffic, outputs) = (self.traffic, self.bench.tick(pins.into()));
        let [reset, _, offer, take, enable, _] = pins.map(|value| value != 0);
        let observed = self.agent.watch(Controls { offer, take, enable, reset }, seen(&outputs));
        let is_shown = matches!(observed.claim, Claim::Waiting | Claim::Delivered);
        let is_early =
            offer && is_shown && self.bench.owed().next().is_none() && traffic.may_show_early();
        if (observed.is_taken || is_early) && !self.is_entered {
            self.enter(case, pins[pin::SIDE], is_filler);
        }
        if observed.is_taken {
            (self.last, self.taken, self.is_entered) = (case.unwrap_or(0), self.taken + 1, false);
        }
        let is_oldest_real = self.bench.owed().next().is_some_and(|oldest| !oldest.is_filler);
        let has_moved =
            observed.is_taken && !is_filler || observed.claim == Claim::Delivered && is_oldest_real;
        let mut handshake = [pin::VALID].into_iter().chain(offer.then_some(pin::READY));
        let unknown = handshake.find(|&pin| outputs[pin].unknown != 0).map(Violation::Unknown);
        unknown.inspect(|&violation| self.bench.fail(violation));
        let violation = unknown.or(self.bench.judge(observed.claim));
        Step { is_taken: observed.is_taken, has_moved, violation }
    }
}

impl Schedule {
    fn add(&mut self, item: &Item, now: u32, reset_clocks: u32) {
        let range = |Span { after, clocks }| now + after..now + after + clocks;
        for (spans, span) in [(&mut self.stalls, item.stall), (&mut self.pauses, item.pause)] {
            spans.retain(|span| span.end > now);
            spans.push(range(span));
        }
        self.reset = item.reset.map(|after| range(Span { after, clocks: reset_clocks }));
    }
}

fn is_clear(spans: &[Range<u32>], now: u32) -> bool {
    !spans.iter().any(|span| span.contains(&now))
}

fn seen(outputs: &[Value]) -> Seen {
    Seen { valid: outputs[pin::VALID].is_high(), ready: outputs[pin::READY].is_high() }
}

//! Gates that drive a half as the bench does, but leave every choice to their inputs.
//!
//! Whatever those inputs are, the pins keep to the protocol. So a proof needs no assumptions.

use super::automaton::{Automaton, Move, Senses};
use crate::Word;
use crate::check::binding::pin;
use crate::check::contract::Side;
use crate::check::protocol::{Claim, Source};
use crate::check::verify::any_case::{Cases, Expected};
use crate::check::verify::bench::traffic::Traffic;
use crate::code::word;
use crate::gates::{Builder, HIGH, LOW, Machine, Net, UNKNOWN};

/// The first inputs of the machine, by index. Those that steer the run come after them.
pub mod input {
    pub const DATA: usize = 0;
    pub const ERROR: usize = 1;
    pub const WATCH: usize = 3;
    pub const GAP: usize = 4;
}

/// A half under a driver, at one clock.
pub struct Driven {
    /// The inputs that steer the run.
    pub controls: Vec<usize>,
    pub watch: Net,
    /// The half's pins.
    pub inputs: Vec<Vec<Net>>,
    pub outputs: Vec<Vec<Net>>,
    /// What is asked of the driver.
    pub request: Senses<Net>,
    pub is_reset: Net,
    /// Whether a new word is on the input for the first time, and what each output pin owes for it.
    pub is_new: Net,
    pub expected: Vec<(usize, Expected)>,
    pub is_taken: Net,
    pub claims: Claims,
}

/// A net for each [`Claim`].
pub struct Claims {
    pub delivered: Net,
    pub waiting: Net,
    pub kept: Net,
    pub idle: Net,
    pub broken: Net,
}

/// The half's registers, as they are after the reset at power-up, and its inputs of the last clock.
struct Core<'a> {
    machine: &'a Machine,
    state: Vec<Net>,
    last_inputs: Vec<Vec<Net>>,
}

/// `None` if the protocol has too many states.
pub fn drive(builder: &mut Builder, traffic: &Traffic<'_>, cases: &Cases<'_>) -> Option<Driven> {
    let (half, agent, reset) = (traffic.half, traffic.agent(), traffic.reset);
    let case = cases.build(builder);
    let side = builder.input("side", half.machine.inputs[pin::SIDE].width());
    let watch = builder.input("watch", 1)[0];
    let mut controls = Vec::new();
    let mut control = |name: &str, is_there: bool| {
        controls.extend(is_there.then_some(input::GAP + controls.len()));
        if is_there { builder.input(name, 1)[0] } else { LOW }
    };
    let (gap, stall) = (control("gap", true), control("stall", agent.can_stall()));
    let pause = control("pause", half.handshake.enable.is_some());
    let starts_reset = control("reset", half.handshake.reset.is_some());

    let reset_goes_on = lingering(builder, starts_reset, reset.lag, false);
    let is_reset = builder.or(starts_reset, reset_goes_on);
    let is_waking = lingering(builder, is_reset, agent.wake() + reset.lag, true);
    let (still_waits, is_chosen) = (builder.register(false), builder.register(false));
    let has_none = builder.or(gap, is_waking);
    let has_none = builder.and_not(has_none, still_waits);
    let has_word = builder.not(has_none);

    let core = Core::new(builder, traffic);
    let before = core.outputs(builder, &core.last_inputs);
    let is_dropped = cases.net(builder, &case, |case| traffic.drops(case));
    // Until the pins are known, a net that varies stands in for the outputs.
    let varying = |pin: usize| match half.machine.outputs[pin].nets[0] {
        level @ (LOW | HIGH) => level,
        _ => UNKNOWN,
    };
    let mut senses = Senses {
        has_word,
        take: builder.not(stall),
        enable: builder.not(pause),
        valid_before: before[pin::VALID][0],
        ready_before: before[pin::READY][0],
        valid: varying(pin::VALID),
        ready: varying(pin::READY),
        is_dropped: if is_dropped == LOW { LOW } else { UNKNOWN },
    };
    let automaton = Automaton::new(traffic, senses, builder)?;
    let mut during = |in_reset: Net, test: &dyn Fn(Move) -> bool| {
        let net = automaton.net(builder, senses, test);
        builder.mux(is_reset, net, in_reset)
    };
    let in_reset = |pin: usize| Builder::constants(reset.pins[pin], 1)[0];
    let mut inputs = vec![Vec::new(); half.machine.inputs.len()];
    inputs[pin::RESET] = vec![during(HIGH, &|made| made.controls.reset)];
    inputs[pin::OFFER] = vec![during(in_reset(pin::OFFER), &|made| made.controls.offer)];
    inputs[pin::TAKE] = vec![during(senses.take, &|made| made.controls.take)];
    inputs[pin::ENABLE] = vec![during(in_reset(pin::ENABLE), &|made| made.controls.enable)];
    let shows_next = during(LOW, &|made| made.source == Source::Next);
    let shows_junk = during(LOW, &|made| made.source == Source::Junk);

    // A word is chosen when it is first shown, and then stays until the next one is.
    let is_new = builder.and_not(shows_next, is_chosen);
    let is_fresh = builder.or(is_new, shows_junk);
    let side = sides(builder, traffic, side, is_new, is_reset);
    let mut shown = |fresh: &[Net], first: Word| -> Vec<Net> {
        let bit = |(bit, &fresh): (u32, &Net)| {
            let chosen = builder.register(word::bit(first, bit));
            let next = builder.mux(is_new, chosen, fresh);
            builder.feed(chosen, next);
            builder.mux(is_fresh, chosen, fresh)
        };
        (0..).zip(fresh).map(bit).collect()
    };
    inputs[pin::WORD] = shown(&case.word, traffic.cases[0].inputs[0]);
    inputs[pin::SIDE] = shown(&side, Word::ZERO);
    senses.is_dropped = if is_dropped == LOW { LOW } else { shown(&[is_dropped], Word::ZERO)[0] };

    let outputs = core.clock(builder, &inputs);
    (senses.valid, senses.ready) = (outputs[pin::VALID][0], outputs[pin::READY][0]);
    automaton.advance(builder, senses, is_reset);
    let mut observed = |test: &dyn Fn(Move) -> bool| {
        let net = automaton.net(builder, senses, test);
        builder.and_not(net, is_reset)
    };
    let is_taken = observed(&|made| made.observed.is_taken);
    let claims = Claims {
        delivered: observed(&|made| made.observed.claim == Claim::Delivered),
        waiting: observed(&|made| made.observed.claim == Claim::Waiting),
        kept: observed(&|made| made.observed.claim == Claim::Kept),
        idle: observed(&|made| made.observed.claim == Claim::Idle),
        broken: observed(&|made| matches!(made.observed.claim, Claim::Broken(_))),
    };
    let is_gone = builder.or(is_taken, is_reset);
    builder.hold(still_waits, has_word, is_gone);
    builder.hold(is_chosen, is_new, is_gone);

    let carried = (pin::CARRIED, Expected { matters: HIGH, value: side });
    let expected = (pin::FIELDS..).zip(case.expected).chain([carried]).collect();
    Some(Driven {
        controls,
        watch,
        inputs,
        outputs,
        request: senses,
        is_reset,
        is_new,
        expected,
        is_taken,
        claims,
    })
}

impl<'a> Core<'a> {
    fn new(builder: &mut Builder, traffic: &Traffic<'a>) -> Self {
        let (machine, reset) = (&*traffic.half.machine, traffic.reset);
        let state = reset.started(machine).state();
        let state = state.into_iter().map(|level| builder.register(level)).collect();
        let mut last_inputs = Vec::new();
        for (input, value) in machine.inputs.iter().zip(reset.pins) {
            let levels = (0..input.width()).map(|bit| reset.clocks > 0 && word::bit(value, bit));
            last_inputs.push(levels.map(|level| builder.register(level)).collect());
        }
        Self { machine, state, last_inputs }
    }

    fn outputs(&self, builder: &mut Builder, inputs: &[Vec<Net>]) -> Vec<Vec<Net>> {
        builder.clock(self.machine, inputs, &self.state).outputs
    }

    /// The same, and the registers take their next values.
    fn clock(&self, builder: &mut Builder, inputs: &[Vec<Net>]) -> Vec<Vec<Net>> {
        let clock = builder.clock(self.machine, inputs, &self.state);
        let registers = [self.state.clone(), self.last_inputs.concat()].concat();
        for (register, next) in registers.into_iter().zip([clock.next, inputs.concat()].concat()) {
            builder.feed(register, next);
        }
        clock.outputs
    }
}

/// A net that is high for `clocks` after `net` was, and for as long at first if `at_first`.
fn lingering(builder: &mut Builder, net: Net, clocks: u32, at_first: bool) -> Net {
    let mut longer = LOW;
    for _ in 0..clocks {
        let (register, next) = (builder.register(at_first), builder.or(net, longer));
        builder.feed(register, next);
        longer = register;
    }
    longer
}

/// The side signals of a new word: `free`, except that a packet starts where the last one ended.
fn sides(
    builder: &mut Builder,
    traffic: &Traffic<'_>,
    mut free: Vec<Net>,
    is_new: Net,
    is_reset: Net,
) -> Vec<Net> {
    let (must_start, mut ends, mut at) = (builder.register(true), LOW, 0);
    let kinds = &traffic.protocol.sides;
    for (port, kind) in traffic.half.handshake.sides.iter().zip(kinds) {
        let nets = &mut free[at..][..port.width as usize];
        at += nets.len();
        match kind {
            Side::Tag => continue,
            Side::Last => ends = nets[0],
            Side::First if kinds.contains(&Side::Last) => nets[0] = must_start,
            Side::First => nets[0] = builder.or(nets[0], must_start),
        }
        nets[1..].fill(LOW);
    }
    let next = builder.mux(is_new, must_start, ends);
    let next = builder.or(next, is_reset);
    builder.feed(must_start, next);
    free
}

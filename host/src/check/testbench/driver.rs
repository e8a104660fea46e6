//! The tasks that send one word to an encoder or a decoder, and compare its result.
//!
//! This file has the protocols in which the clock alone says when a result is there. `queue` has
//! those in which words and results pass each other.

use super::script::{Bits, Condition, Script, Statement, Value};
use super::wiring::Wiring;
use crate::Word;
use crate::check::binding::{Bus, Half, Output, pin};
use crate::check::contract::{Framing, Held, Level, Pace, Protocol, Readout, Start, Wire};
use crate::check::protocol::memory::BoundMemory;
use crate::check::protocol::{self, Reset};
use crate::sweep::Case;

/// The clocks to wait for a core, beyond a few latencies.
const PATIENCE: u32 = 300;

/// One half in a script.
pub struct Driver<'a> {
    /// It starts the names of its tasks, or ends those of its variables.
    pub label: &'static str,
    pub half: &'a Half,
    pub protocol: &'a Protocol,
    /// The memory of which the half is the decoder. `wiring` then has its pins.
    pub memory: Option<&'a BoundMemory>,
    pub wiring: Wiring<'a>,
    pub arguments: Arguments,
}

/// The parameters of a task that takes a case.
pub struct Arguments {
    pub word: Bits,
    /// One for each field of the result.
    pub expected: Vec<Bits>,
    /// The side signals, which have to come out beside the result.
    pub side: Option<Bits>,
    /// A bit for each field, the first field on the left, if some cases leave a field open.
    pub checked: Option<Bits>,
}

/// The statements that a protocol offers.
pub struct Tasks {
    /// It takes the [`Arguments`].
    pub send: String,
    /// From power-up or any later state, to where a word can be sent.
    pub start: Vec<Statement>,
    /// Waits for all results.
    pub finish: Vec<Statement>,
}

impl Arguments {
    pub fn all(&self) -> Vec<Bits> {
        let optional = self.side.iter().chain(&self.checked);
        [&self.word].into_iter().chain(&self.expected).chain(optional).cloned().collect()
    }

    pub fn values(&self, case: &Case, side: Word) -> Vec<Value> {
        let mut values = vec![Value::of(case.inputs[0], self.word.width)];
        let fields = self.expected.iter().zip(&case.expected);
        values.extend(fields.map(|(bits, value)| Value::of(value.unwrap_or_default(), bits.width)));
        values.extend(self.side.iter().map(|bits| Value::of(side, bits.width)));
        let checked = Value::Literal(case.expected.iter().rev().map(Option::is_some).collect());
        values.extend(self.checked.is_some().then_some(checked));
        values
    }
}

impl Driver<'_> {
    /// The half whose pins reach the user's ports.
    pub fn inner(&self) -> &Half {
        self.half.unwrapped.as_deref().unwrap_or(self.half)
    }

    pub fn name(&self, stem: &str) -> String {
        format!("{stem}_{}", self.label)
    }

    pub fn valid(&self) -> Condition {
        self.wiring.shows(pin::VALID, self.inner().handshake.valid.as_ref())
    }

    pub fn patience(&self) -> u32 {
        PATIENCE + 4 * self.protocol.capture.clocks
    }

    /// Fails if an output is not as the arguments say. A serial result is compared in `gathered`.
    pub fn comparisons(&self, gathered: Option<&Bits>) -> Vec<Statement> {
        let Arguments { word, expected, side, checked } = &self.arguments;
        let mut statements = Vec::new();
        let mut compare = |bus: &Bus, pair: Option<(Value, Value)>, counts: Condition| {
            let Some((got, wanted)) = pair else { return };
            let sense = if matches!(got, Value::Not(_)) { "the inverse of " } else { "" };
            let text = format!("{}, word {{}}: {sense}{bus} is {{}}, not {{}}", self.half.name);
            let failure = Statement::Fail(text, vec![word.value(), got.clone(), wanted.clone()]);
            statements.extend(
                Condition::all([counts, Condition::Differs(got, wanted)]).then(vec![failure]),
            );
        };
        for (field, (output, expected)) in self.half.outputs.iter().zip(expected).enumerate() {
            let pair = match gathered.filter(|_| field == 0) {
                _ if self.protocol.sticky.contains(&output.bus.to_string()) => None,
                Some(bits) => Some((bits.value(), expected.value())),
                None => self.shown(field, expected),
            };
            let bit = |checked: &Bits| checked.bit(checked.width - 1 - field as u32).is(true);
            compare(&output.bus, pair, checked.as_ref().map_or(Condition::Constant(true), bit));
        }
        if let Some(side) = side {
            let bus = Bus(self.half.handshake.sides.clone());
            compare(
                &bus,
                self.wiring.comparison(pin::CARRIED, &bus, side),
                Condition::Constant(true),
            );
        }
        statements
    }

    /// Refuses a result that the ports show only in another form, such as a digit's segments.
    pub fn require_plain_result(&self) -> Result<(), String> {
        let width =
            if self.half.unwrapped.is_some() { 1 } else { self.arguments.expected[0].width };
        let reason =
            || format!("`{}` does not show the result bit for bit", self.half.outputs[0].bus);
        self.shown(0, &Bits::new("", width)).map(drop).ok_or_else(reason)
    }

    /// What the ports show of a field of the result, and the same bits of `expected`.
    fn shown(&self, field: usize, expected: &Bits) -> Option<(Value, Value)> {
        let Output { bus, is_inverted, .. } = &self.half.outputs[field];
        if let Some(memory) = self.memory {
            let (got, wanted) = self.wiring.comparison(memory.field(field), bus, expected)?;
            return Some((got.inverted_if(*is_inverted), wanted));
        }
        let own =
            self.inner().outputs.iter().position(|output| output.bus == *bus).unwrap_or(field);
        self.wiring.comparison(pin::FIELDS + own, bus, expected)
    }

    /// Declares the task for one clock at which nothing is compared.
    pub fn clock_task(&self, script: &mut Script) -> Statement {
        let body = [self.wiring.settle(), self.wiring.edge()].concat();
        Statement::call(&script.task(self.name("clock"), "One clock.", &[], body))
    }

    /// Sets every input, and resets the half as `check` does.
    pub fn power_up(&self, clock: &Statement) -> Vec<Statement> {
        let (reset, mut pins) = (Reset::of(self.half), Vec::new());
        for (pin, value) in reset.pins.iter().enumerate() {
            pins.extend(self.wiring.drive_level(pin, *value != 0));
        }
        let mut statements = [self.wiring.ties(), pins].concat();
        statements.extend(Statement::repeat(reset.clocks as usize, vec![clock.clone()]));
        statements.extend(self.wiring.drive_level(pin::RESET, false));
        statements
    }

    /// The clocks that the half needs after a reset.
    pub fn wake(&self) -> usize {
        let agent = protocol::agent(self.protocol.interface, &self.half.handshake);
        (agent.wake() + Reset::of(self.half).lag) as usize
    }

    pub fn send_task(&self, comment: &str, body: Vec<Statement>, script: &mut Script) -> String {
        script.task(format!("{}ode", self.label), comment, &self.arguments.all(), body)
    }

    /// Puts the arguments on the inputs.
    pub fn apply(&self) -> Vec<Statement> {
        let side =
            self.arguments.side.iter().flat_map(|side| self.wiring.drive_with(pin::SIDE, side));
        self.wiring.drive_with(pin::WORD, &self.arguments.word).into_iter().chain(side).collect()
    }

    /// For a half with no clock and no handshake.
    pub fn combinational(&self, script: &mut Script) -> Tasks {
        let body = [self.apply(), self.wiring.settle(), self.comparisons(None)].concat();
        let send = self.send_task("Applies a word, and compares the result.", body, script);
        let controls = [pin::RESET, pin::OFFER, pin::TAKE, pin::ENABLE].into_iter();
        let levels =
            controls.flat_map(|control| self.wiring.drive_level(control, control != pin::RESET));
        Tasks {
            send,
            start: self.wiring.ties().into_iter().chain(levels).collect(),
            finish: Vec::new(),
        }
    }

    pub fn held(&self, rules: Held, script: &mut Script) -> Tasks {
        let (wiring, clock) = (&self.wiring, self.clock_task(script));
        let mut body = [self.apply(), wiring.drive_level(pin::ENABLE, true)].concat();
        if rules.start == Start::Reset {
            body.extend(wiring.drive_level(pin::RESET, true));
            body.push(clock.clone());
            body.extend(wiring.drive_level(pin::RESET, false));
        }
        body.extend(wiring.drive_level(pin::OFFER, true));
        let mut clocks = rules.clocks as usize;
        let release = if rules.start == Start::Pulse {
            wiring.drive_level(pin::OFFER, false)
        } else {
            Vec::new()
        };
        if rules.start == Start::Pulse && clocks > 0 {
            body.extend([vec![clock.clone()], release.clone()].concat());
            clocks -= 1;
        }
        body.extend(Statement::repeat(clocks, vec![clock.clone()]));
        body.extend(wiring.settle());
        if self.half.handshake.valid.is_some() {
            let waited = script.counter(self.name("waited"));
            let turn = [self.watchdog(&waited), wiring.edge(), release, wiring.settle()].concat();
            body.extend([
                Statement::Count(waited, "0".into()),
                Statement::While(self.valid().not(), turn),
            ]);
        }
        body.extend([self.comparisons(None), wiring.edge()].concat());
        let send = self.send_task(
            "Holds a word until its result is there, and compares that.",
            body,
            script,
        );
        let start = [self.power_up(&clock), Statement::repeat(self.wake(), vec![clock])].concat();
        Tasks { send, start, finish: Vec::new() }
    }

    /// Counts a clock of waiting, and fails after too many.
    pub fn watchdog(&self, waited: &str) -> Vec<Statement> {
        let text = format!(
            "{} takes no word and gives no result for {} clocks",
            self.half.name,
            self.patience()
        );
        let is_over = Condition::Less(self.patience().to_string(), waited.into());
        [vec![Statement::count_up(waited)], is_over.then(vec![Statement::Fail(text, Vec::new())])]
            .concat()
    }

    pub fn serial(&self, framing: &Framing, script: &mut Script) -> Tasks {
        let (wiring, clock) = (&self.wiring, self.clock_task(script));
        let result = &self.arguments.expected[0];
        let gathered = matches!(framing.result, Readout::BitsAt(_))
            .then(|| script.vector(self.name("result"), result.width));
        let is_marked = matches!(framing.result, Readout::MarkedFrom(_));
        let seen = is_marked.then(|| script.vector(self.name("seen"), 1));
        let arguments = self.arguments.all();
        let compare = script.task(
            self.name("compare"),
            "Compares a result.",
            &arguments,
            self.comparisons(gathered.as_ref()),
        );
        let compare = Statement::Call(compare, arguments.iter().map(Bits::value).collect());

        let mut body = Vec::from_iter(seen.iter().map(|seen| seen.set_level(false)));
        // Clocks that only repeat the one before.
        let mut repeats: Vec<(Vec<Statement>, Vec<Statement>, usize)> = Vec::new();
        for now in 0..framing.clocks {
            let mut reading = Vec::new();
            match (&framing.result, &gathered, &seen) {
                (Readout::BitsAt(clocks), Some(gathered), _) => {
                    let line = self.shown(0, &Bits::new("", 1));
                    for (bit, _) in (0..).zip(clocks).filter(|(_, due)| **due == now) {
                        reading.extend(
                            line.iter().map(|(level, _)| gathered.bit(bit).set(level.clone())),
                        );
                    }
                    reading.extend((now == framing.result.last_clock()).then(|| compare.clone()));
                }
                (Readout::MarkedFrom(first), _, Some(seen)) if now >= *first => {
                    let is_first = Condition::all([self.valid(), seen.is(false)]);
                    reading = is_first.then(vec![seen.set_level(true), compare.clone()]);
                }
                (Readout::At(due), ..) if now == *due => reading.push(compare.clone()),
                _ => {}
            }
            let changes = self.frame_changes(framing, now);
            match repeats.last_mut() {
                Some((_, last, count))
                    if changes.is_empty()
                        && last.is_empty() == reading.is_empty()
                        && (reading.is_empty() || is_marked) =>
                {
                    *count += 1
                }
                _ => repeats.push((changes, reading, 1)),
            }
        }
        for (changes, reading, count) in repeats {
            let one = if reading.is_empty() {
                vec![clock.clone()]
            } else {
                [wiring.settle(), reading, wiring.edge()].concat()
            };
            body.push(Statement::Line([changes, Statement::repeat(count, one)].concat()));
        }
        let silent = Statement::Fail(
            format!("{}, word {{}}: no result comes", self.half.name),
            vec![self.arguments.word.value()],
        );
        body.extend(seen.iter().flat_map(|seen| seen.is(false).then(vec![silent.clone()])));
        let send = self.send_task(
            "Sends a word, a line for each clock, and compares the result.",
            body,
            script,
        );

        let idle = self.frame_levels(framing, |wire| {
            Some(wire.idle()).filter(|level| matches!(level, Level::Fixed(_)))
        });
        let mut start = self.power_up(&clock);
        let first_clock = start
            .iter()
            .position(|statement| !matches!(statement, Statement::Set(..)))
            .unwrap_or(start.len());
        start.splice(first_clock..first_clock, idle);
        start.extend(wiring.drive_level(pin::RESET, framing.pace == Pace::AfterReset));
        start.extend(Statement::repeat(framing.clocks, vec![clock]));
        Tasks { send, start, finish: Vec::new() }
    }

    /// Sets the inputs that change at clock `now` of a frame.
    fn frame_changes(&self, framing: &Framing, now: usize) -> Vec<Statement> {
        let changed =
            |wire: &Wire| Some(wire.at(now)).filter(|level| now == 0 || *level != wire.at(now - 1));
        let mut statements = self.frame_levels(framing, changed);
        if framing.frame.lines.is_empty() && now == 0 {
            statements.extend(self.apply());
        }
        if framing.pace == Pace::AfterReset && (now == 0 || now + 1 == framing.clocks) {
            statements.extend(self.wiring.drive_level(pin::RESET, now != 0));
        }
        statements
    }

    /// Sets each wire of the frame for which `level` gives one.
    fn frame_levels(
        &self,
        framing: &Framing,
        level: impl Fn(&Wire) -> Option<Level>,
    ) -> Vec<Statement> {
        let value = |level| match level {
            Level::Fixed(is_high) => Value::Literal(vec![is_high]),
            Level::Bit(bit) => self.arguments.word.bit(bit).value(),
        };
        let (frame, mut statements) = (&framing.frame, Vec::new());
        for (line, wire) in (0..).zip(&frame.lines) {
            statements.extend(
                level(wire)
                    .into_iter()
                    .flat_map(|level| self.wiring.drive_bit(pin::WORD, line, &value(level))),
            );
        }
        for (control, wire) in [(pin::OFFER, &frame.offer), (pin::ENABLE, &frame.enable)] {
            statements.extend(
                level(wire)
                    .into_iter()
                    .flat_map(|level| self.wiring.drive_bit(control, 0, &value(level))),
            );
        }
        statements
    }
}

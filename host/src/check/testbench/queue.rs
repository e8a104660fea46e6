//! The tasks for a pipeline, a stream or a command. A monitor queues what each word that is taken
//! has to give, and compares each result with the oldest entry.

use super::driver::{Driver, Tasks};
use super::script::{Bits, Condition, Script, Statement, Value, Variable};
use crate::Word;
use crate::check::binding::pin;
use crate::check::contract::{Command, Done, FixedLatency, Gate, Interface, Stream};
use crate::check::protocol::Reset;
use crate::check::verify::bench::Clock;
use crate::sweep::Case;

/// It turns by one bit at each clock. A zero at one of three places stalls, pauses or leaves a gap.
const PATTERN: u32 = 0b110_1110_1000_0001_1011_1111_1111_1111;
const PATTERN_BITS: u32 = 31;
const STALL_BIT: u32 = 0;
const PAUSE_BIT: u32 = 7;
const GAP_BIT: u32 = 3;
/// The clocks for which a held `start` stays low.
const RELEASE: usize = 4;
const CONTROLS: [usize; 4] = [pin::RESET, pin::OFFER, pin::TAKE, pin::ENABLE];

pub struct Queue<'a> {
    driver: &'a Driver<'a>,
    /// The words that went in, and the results that came out.
    sent: String,
    received: String,
    waited: String,
    taken: Bits,
    /// Queues the word on the input.
    push: Vec<Statement>,
    /// Compares the outputs with the oldest entry.
    compare: Statement,
    /// The task that puts a case on the inputs.
    present: String,
    /// Empties the queue, and clears the monitor.
    clear: Vec<Statement>,
    clock: Statement,
    tick: Statement,
}

impl<'a> Queue<'a> {
    /// `depth` is the most words that the testbench sends.
    pub fn new(driver: &'a Driver<'a>, depth: usize, script: &mut Script) -> Self {
        let [sent, received, waited] =
            ["sent", "received", "waited"].map(|stem| script.counter(driver.name(stem)));
        let (taken, arguments) = (script.vector(driver.name("taken"), 1), driver.arguments.all());

        // One entry has all the arguments side by side.
        let width = arguments.iter().map(|bits| bits.width).sum();
        let (offered, oldest) = (
            script.vector(driver.name("offered"), width),
            script.vector(driver.name("oldest"), width),
        );
        let queue = driver.name("owed");
        script.variables.push(Variable::Queue(Bits::new(&queue, width), depth));
        let entry = |index: &String| Value::Entry { queue: queue.clone(), index: index.clone() };
        let (mut parts, mut top) = (Vec::new(), width);
        for bits in &arguments {
            top -= bits.width;
            parts.push(oldest.slice(top, bits.width).value());
        }

        let compare = script.task(
            driver.name("compare"),
            "Compares a result.",
            &arguments,
            driver.comparisons(None),
        );
        let compare =
            Statement::Line(vec![oldest.set(entry(&received)), Statement::Call(compare, parts)]);
        let keep = offered.set(Value::Joined(arguments.iter().map(Bits::value).collect()));
        let comment = "Puts a word on the input, and keeps what it has to give.";
        let present = script.task(
            driver.name("present"),
            comment,
            &arguments,
            [driver.apply(), vec![keep]].concat(),
        );
        let push = vec![
            Statement::Set(entry(&sent), offered.value()),
            Statement::count_up(&sent),
            taken.set_level(true),
        ];
        let clear =
            [&sent, &received].map(|counter| Statement::Count(counter.clone(), "0".into())).into();

        let (clock, tick) = (driver.clock_task(script), Statement::call(&driver.name("tick")));
        let mut queue = Self {
            driver,
            sent,
            received,
            waited,
            taken,
            push,
            compare,
            present,
            clear,
            clock,
            tick,
        };
        let monitor = match driver.protocol.interface {
            Interface::FixedLatency(rules) => queue.watch_pipeline(rules, script),
            Interface::Command(rules) => queue.watch_command(rules, script),
            Interface::Stream(rules) => queue.watch_stream(rules, script),
            Interface::Held(_) => Vec::new(),
        };
        let body = [
            driver.wiring.settle(),
            vec![queue.taken.set_level(false)],
            monitor,
            driver.wiring.edge(),
        ]
        .concat();
        script.task(
            driver.name("tick"),
            "One clock. It queues a word that is taken, and compares a result.",
            &[],
            body,
        );
        queue
    }

    fn asserts(&self, control: usize) -> Condition {
        let ports = &self.driver.half.handshake;
        match control {
            pin::TAKE if ports.take.is_none() => Condition::Constant(true),
            _ => self.driver.wiring.asserts(control),
        }
    }

    fn ready(&self) -> Condition {
        self.driver.wiring.shows(pin::READY, self.driver.half.handshake.ready.as_ref())
    }

    fn is_owing(&self) -> Condition {
        Condition::Less(self.received.clone(), self.sent.clone())
    }

    fn failure(&self, text: &str) -> Vec<Statement> {
        vec![Statement::Fail(format!("{} {text}", self.driver.half.name), Vec::new())]
    }

    /// A result leaves.
    fn pop(&self) -> Vec<Statement> {
        let extra = self.is_owing().not().then(self.failure("gives a result for no word"));
        [extra, vec![self.compare.clone(), Statement::count_up(&self.received)]].concat()
    }

    /// Declares a bit of the monitor's state.
    fn flag(&mut self, stem: &str, start: bool, script: &mut Script) -> Bits {
        let flag = script.vector(self.driver.name(stem), 1);
        self.clear.push(flag.set_level(start));
        flag
    }

    fn watch_pipeline(&mut self, rules: FixedLatency, script: &mut Script) -> Vec<Statement> {
        let stages = script.vector(self.driver.name("stages"), rules.latency + 1);
        self.clear.push(stages.set_level(false));
        let earlier = (rules.latency > 0).then(|| stages.slice(0, rules.latency).value());
        let shifted = Value::joined([self.taken.value()].into_iter().chain(earlier).collect());

        let gates = [(rules.offer, pin::OFFER), (rules.enable, pin::ENABLE)];
        let moves = gates
            .iter()
            .filter(|(gate, _)| *gate == Gate::Stalls)
            .map(|(_, control)| self.asserts(*control));
        let loads = gates
            .iter()
            .filter(|(gate, _)| *gate == Gate::Loads)
            .map(|(_, control)| self.asserts(*control));
        let mut body = Condition::all(loads).then(self.push.clone());
        body.push(stages.set(shifted));
        body.extend(
            stages
                .bit(rules.latency)
                .is(true)
                .then(vec![self.compare.clone(), Statement::count_up(&self.received)]),
        );
        Condition::all(moves).then(body)
    }

    fn watch_stream(&mut self, rules: Stream, script: &mut Script) -> Vec<Statement> {
        let (valid, take, enable) =
            (self.driver.valid(), self.asserts(pin::TAKE), self.asserts(pin::ENABLE));
        let enable_if =
            |counts: bool| if counts { enable.clone() } else { Condition::Constant(true) };
        let has_room =
            if self.driver.half.handshake.ready.is_some() { self.ready() } else { take.clone() };
        let loads = enable_if(matches!(rules.enable, Gate::Stalls | Gate::Loads));
        let mut body =
            Condition::all([self.asserts(pin::OFFER), has_room, loads]).then(self.push.clone());

        let leaves = Condition::all([take, enable_if(rules.enable == Gate::Stalls)]);
        if !matches!(leaves, Condition::Constant(true)) {
            let was_waiting = self.flag("was_waiting", false, script);
            let is_withdrawn =
                Condition::all([was_waiting.is(true), valid.clone().not(), enable.clone()]);
            body.extend(is_withdrawn.then(self.failure("withdraws a result that was not taken")));
            body.push(was_waiting.set_level(false));
            let waits = Condition::all([valid.clone(), leaves.clone().not(), self.is_owing()]);
            body.extend(waits.then(vec![self.compare.clone(), was_waiting.set_level(true)]));
        }
        body.extend(Condition::all([valid, leaves]).then(self.pop()));
        body
    }

    fn watch_command(&mut self, rules: Command, script: &mut Script) -> Vec<Statement> {
        let (done, start, take) =
            (self.driver.valid(), self.asserts(pin::OFFER), self.asserts(pin::TAKE));
        let (mut body, mut memory) = (Vec::new(), Vec::new());
        let mut is_start = start.clone();
        if rules.start_held {
            let was_started = self.flag("was_started", false, script);
            is_start = Condition::all([is_start, was_started.is(false)]);
            memory.push(was_started.set_level(false));
            memory.extend(start.then(vec![was_started.set_level(true)]));
        }
        let mut is_new = Condition::all([done.clone(), take.clone()]);
        if rules.done != Done::Pulse {
            let was_done = self.flag("was_done", rules.done_at_rest, script);
            // A `done` that stays high into the next word says that its result is there.
            let is_working = Condition::all([
                Condition::Constant(rules.done == Done::Level),
                self.is_owing(),
                self.taken.is(false),
            ]);
            is_new = Condition::all([is_new, Condition::any([was_done.is(false), is_working])]);
            memory.extend(done.clone().not().then(vec![was_done.set_level(false)]));
            memory.extend(Condition::all([done, take]).then(vec![was_done.set_level(true)]));
        }
        body.extend(is_start.then(self.push.clone()));
        body.extend(is_new.then(self.pop()));
        self.asserts(pin::ENABLE).then([body, memory].concat())
    }

    fn restart_wait(&self) -> Statement {
        Statement::Count(self.waited.clone(), "0".into())
    }

    fn present_arguments(&self) -> Statement {
        Statement::Call(
            self.present.clone(),
            self.driver.arguments.all().iter().map(Bits::value).collect(),
        )
    }

    /// Puts another word on the input, which must not be taken.
    fn junk(&self) -> Vec<Statement> {
        let word = &self.driver.arguments.word;
        self.driver
            .wiring
            .drive(pin::WORD, |first, width| word.slice(first, width).value().inverted_if(true))
    }

    /// `first` stays on the input of a half that takes a word at every clock.
    pub fn tasks(&self, first: Vec<Value>, script: &mut Script) -> Tasks {
        let (driver, wiring) = (self.driver, &self.driver.wiring);
        let mut tasks = match driver.protocol.interface {
            Interface::Command(rules) => self.command_tasks(rules, script),
            Interface::FixedLatency(rules) => self.flow_tasks(rules.offer, rules.enable, script),
            Interface::Stream(rules) if driver.half.handshake.offer.is_some() => {
                self.flow_tasks(Gate::Loads, rules.enable, script)
            }
            Interface::Stream(rules) => self.flow_tasks(Gate::AlwaysOn, rules.enable, script),
            Interface::Held(_) => self.flow_tasks(Gate::AlwaysOn, Gate::AlwaysOn, script),
        };
        let reset = [
            driver.power_up(&self.clock),
            self.clear.clone(),
            wiring.drive_level(pin::ENABLE, true),
        ]
        .concat();
        let present = vec![Statement::Call(self.present.clone(), first)];
        tasks.start = [reset, present, tasks.start].concat();
        tasks
    }

    /// For words that follow each other without waiting for a result.
    fn flow_tasks(&self, offer: Gate, enable: Gate, script: &mut Script) -> Tasks {
        let (driver, wiring, ports) =
            (self.driver, &self.driver.wiring, &self.driver.half.handshake);
        let (mut start, mut step, mut body) =
            (Vec::new(), driver.watchdog(&self.waited), vec![self.restart_wait()]);
        let mut offering = wiring.drive_level(pin::OFFER, true);
        if ports.take.is_some() || offer != Gate::AlwaysOn || enable != Gate::AlwaysOn {
            let pattern = script.vector(driver.name("pattern"), PATTERN_BITS);
            start.push(pattern.set(Value::of(PATTERN.into(), PATTERN_BITS)));
            step.extend(
                ports
                    .take
                    .iter()
                    .flat_map(|_| wiring.drive_with(pin::TAKE, &pattern.bit(STALL_BIT))),
            );
            if enable != Gate::AlwaysOn {
                step.extend(wiring.drive_with(pin::ENABLE, &pattern.bit(PAUSE_BIT)));
            }
            if ports.take.is_some() && ports.ready.is_none() {
                // With no `ready` of its own, a half takes a word only while one may leave.
                offering = wiring.drive_with(pin::OFFER, &pattern.bit(STALL_BIT));
            }
            step.push(pattern.set(Value::joined(vec![
                pattern.slice(1, PATTERN_BITS - 1).value(),
                pattern.bit(0).value(),
            ])));
            if offer != Gate::AlwaysOn {
                let gap = [
                    wiring.drive_level(pin::OFFER, false),
                    self.junk(),
                    vec![Statement::call(&driver.name("step"))],
                ];
                body.extend(pattern.bit(GAP_BIT).is(false).then(gap.concat()));
            }
        }
        step.push(self.tick.clone());
        let step = Statement::call(&script.task(
            driver.name("step"),
            "One clock, which may be a stall.",
            &[],
            step,
        ));
        body.extend([self.present_arguments(), self.taken.set_level(false)]);
        body.push(Statement::While(self.taken.is(false), [offering, vec![step.clone()]].concat()));
        let send = driver.send_task("Offers a word until it is taken.", body, script);

        // Where a gap stops every stage, only further words can push the last ones out.
        let rest = wiring.drive_level(pin::OFFER, offer != Gate::Loads);
        start.extend(wiring.drive_level(pin::OFFER, offer == Gate::AlwaysOn));
        start.extend(Statement::repeat(driver.wake(), vec![self.tick.clone()]));
        let last = script.counter(driver.name("last"));
        let mut finish =
            [rest, vec![self.restart_wait(), Statement::Count(last.clone(), self.sent.clone())]]
                .concat();
        finish.push(Statement::While(Condition::Less(self.received.clone(), last), vec![step]));
        finish.extend(Statement::repeat(
            driver.protocol.capture.clocks as usize + 2,
            vec![self.tick.clone()],
        ));
        Tasks { send, start, finish }
    }

    fn command_tasks(&self, rules: Command, script: &mut Script) -> Tasks {
        let (driver, wiring, ports) =
            (self.driver, &self.driver.wiring, &self.driver.half.handshake);
        let mut step = driver.watchdog(&self.waited);
        if ports.take.is_some() {
            step.extend(wiring.drive_level(pin::TAKE, false));
            step.extend(driver.valid().then(wiring.drive_level(pin::TAKE, true)));
        }
        step.push(self.tick.clone());
        let step = vec![Statement::call(&script.task(
            driver.name("step"),
            "One clock of waiting.",
            &[],
            step,
        ))];

        let mut finish =
            [vec![self.restart_wait()], wiring.drive_level(pin::ENABLE, true)].concat();
        let release = wiring.drive_level(pin::OFFER, false);
        let wait = vec![Statement::While(self.is_owing(), step.clone())];
        finish.extend(if rules.start_held { [wait, release] } else { [release, wait] }.concat());
        let must_fall = rules.start_held || ports.take.is_some();
        finish.extend(Statement::repeat(
            rules.recovery as usize + if must_fall { RELEASE } else { 0 },
            step.clone(),
        ));
        finish.extend(
            (rules.done == Done::Acknowledge)
                .then(|| Statement::While(driver.valid(), step.clone())),
        );
        let finish = vec![Statement::call(&script.task(
            driver.name("finish"),
            "Waits for the result.",
            &[],
            finish,
        ))];

        let mut body = vec![self.restart_wait()];
        if ports.ready.is_some() && ports.ready != ports.valid {
            body.push(Statement::While(self.ready().not(), step.clone()));
        }
        body.push(self.present_arguments());
        body.extend([wiring.drive_level(pin::OFFER, true), step].concat());
        if !rules.word_held && !rules.start_held {
            body.extend(self.junk());
        }
        body.extend(finish.clone());
        let send =
            driver.send_task("Starts the core on a word, and waits for the result.", body, script);
        Tasks {
            send,
            start: Statement::repeat(driver.wake().max(1), vec![self.tick.clone()]),
            finish,
        }
    }

    /// Repeats a run of the bench, a line for each clock. `case_of` gives what a word has to give.
    pub fn replay(
        &self,
        clocks: &[Clock],
        case_of: impl Fn(Word) -> Option<Case>,
    ) -> Vec<Statement> {
        let (driver, wiring) = (self.driver, &self.driver.wiring);
        let reset = Reset::of(driver.half);
        let clocks = clocks.get(reset.clocks as usize..).unwrap_or_default();
        let mut statements = [driver.power_up(&self.clock), self.clear.clone()].concat();
        let mut before: Option<&[Word]> = None;
        for run in clocks.chunk_by(|one, next| one.inputs == next.inputs) {
            let (pins, mut line) = (&run[0].inputs, Vec::new());
            let has_changed = |pin: usize| before.is_none_or(|before| before[pin] != pins[pin]);
            for control in CONTROLS.into_iter().filter(|&control| has_changed(control)) {
                line.extend(wiring.drive_level(control, pins[control] != 0));
            }
            if has_changed(pin::WORD) || has_changed(pin::SIDE) {
                match case_of(pins[pin::WORD]) {
                    Some(case) => line.push(Statement::Call(
                        self.present.clone(),
                        driver.arguments.values(&case, pins[pin::SIDE]),
                    )),
                    None => line.extend(wiring.drive(pin::WORD, |first, width| {
                        Value::of(pins[pin::WORD] >> first, width)
                    })),
                }
            }
            let is_reset = pins[pin::RESET] != 0 && driver.half.handshake.reset.is_some();
            let clock = if is_reset { &self.clock } else { &self.tick };
            line.extend(Statement::repeat(run.len(), vec![clock.clone()]));
            line.extend(self.clear.iter().filter(|_| is_reset).cloned());
            statements.push(Statement::Line(line));
            before = Some(pins);
        }
        statements.extend(wiring.drive_level(pin::RESET, false));
        statements
    }
}

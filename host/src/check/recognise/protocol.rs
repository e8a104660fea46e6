//! Chooses a half's protocol from its structure, its names, and what it does with clean words.
//!
//! What it does with a damaged word has no say, so a fault there cannot be learnt as the rule. A
//! protocol that asks less than the ports suggest comes with a note.

use crate::Word;
use crate::check::binding::{Enable, Half, Name, SideSignal, pin};
use crate::check::circuit::Port;
use crate::check::contract::{
    Capture, Command, Done, FixedLatency, Gate, Held, Interface, Moment, Protocol, Side, Start,
    Stream,
};
use crate::check::findings::Id;
use crate::check::gates::{Flow, Simulator};
use crate::check::protocol::Reset;
use crate::check::verify::Harnessed;
use crate::check::verify::bench::is_timeless;
use crate::check::verify::bench::scenario::Generator;
use crate::check::verify::bench::traffic::Traffic;
use crate::check::verify::harness::{Harness, random_words};
use crate::code::LinearCode;
use crate::sweep::Case;

const MOST_LATENCY: usize = 64;
/// The clocks that a state machine may need to get back to its first state, if no output says so.
const RECOVERY: u32 = 2;
const CLEAN_WORDS: usize = 32;

/// An interface that the ports may mean.
#[derive(Clone)]
struct Candidate {
    interface: Interface,
    /// Why a half that needs it deserves a second look.
    note: Option<(Id, String)>,
}

impl From<Interface> for Candidate {
    fn from(interface: Interface) -> Self {
        Self { interface, note: None }
    }
}

/// `half` with its protocol. `code` is that of a decoder, whose clean words are its codewords.
pub fn recognise(mut half: Half, harness: Harness, code: Option<&LinearCode>) -> Harnessed {
    let sticky = half.outputs.iter().filter(|output| output.is_sticky);
    let mut protocol = Protocol {
        sides: half.handshake.sides.iter().map(side).collect(),
        sticky: sticky.map(|output| output.bus.to_string()).collect(),
        capture: harness.capture,
        serial: half.handshake.serial.clone(),
        ..Protocol::default()
    };
    if is_timeless(&half) {
        return Harnessed { half, harness, protocol };
    }
    let cases = clean_cases(&half, &harness, code);
    let Candidate { interface, note } = choose(&half, &protocol, &cases);
    protocol.interface = interface;
    let mut notes = Vec::from_iter(note);
    let valid = half.handshake.valid.as_ref();
    if let Some(valid) =
        valid.filter(|_| code.is_some_and(|code| drops_doubles(&half, &protocol, code)))
    {
        protocol.drops_uncorrectable = true;
        let text =
            format!("`{valid}` of `{}` marks no result for a word with two errors", half.name);
        notes.push((Id::DropsUncorrectable, text));
    }
    notes.into_iter().for_each(|(id, text)| half.findings.report(id, half.place.as_ref(), text));
    Harnessed { half, harness, protocol }
}

/// The protocol of `tested`, for a top that holds its word still until the result has been read.
pub fn with_word_held(Harnessed { half, protocol, .. }: &Harnessed) -> Protocol {
    let interface = match protocol.interface {
        Interface::Command(rules) => Interface::Command(Command { word_held: true, ..rules }),
        Interface::Held(rules) => Interface::Held(rules),
        _ => held(half, protocol.capture, Start::Steady),
    };
    Protocol { interface, ..protocol.clone() }
}

fn side(port: &Port) -> Side {
    match port.says().side_signal() {
        Some(SideSignal::First) => Side::First,
        Some(SideSignal::Last) => Side::Last,
        _ => Side::Tag,
    }
}

/// Clean words, each with the first output that it gets alone. Then words for the idle clocks.
fn clean_cases(half: &Half, harness: &Harness, code: Option<&LinearCode>) -> Vec<Case> {
    let data = random_words(code.map_or(half.word_bits(), LinearCode::data_bits), CLEAN_WORDS, 5);
    let words: Vec<_> =
        data.iter().map(|&data| code.map_or(data, |code| code.encode(data))).collect();
    let results = harness.run(&words).into_iter().map(|outputs| vec![Some(outputs[0])]);
    let case = |word, expected| Case { inputs: vec![word], expected, ..Case::default() };
    let clean = words.iter().zip(results).map(|(&word, expected)| case(word, expected));
    let junk = random_words(half.word_bits(), CLEAN_WORDS, 6).into_iter();
    clean.chain(junk.map(|word| case(word, Vec::new()))).collect()
}

/// The first candidate that clean words get through, or else that with which they get furthest.
fn choose(half: &Half, draft: &Protocol, cases: &[Case]) -> Candidate {
    let mut candidates = candidates(half, draft.capture, &cases[..CLEAN_WORDS]);
    let (mut best, mut most_passed) = (0, 0);
    for (index, candidate) in candidates.iter().enumerate().filter(|_| candidates.len() > 1) {
        let protocol = Protocol { interface: candidate.interface, ..draft.clone() };
        let mut traffic = Traffic::new(half, &protocol, cases);
        traffic.masks[pin::CARRIED] = Word::ZERO;
        let scenarios = Generator::new(&cases[..CLEAN_WORDS], traffic.limits(), 1).few();
        let passed = scenarios.iter().take_while(|scenario| traffic.run(scenario).passed()).count();
        if passed > most_passed {
            (best, most_passed) = (index, passed);
        }
        if passed == scenarios.len() {
            break;
        }
    }
    candidates.swap_remove(best)
}

/// The strictest first. There is at least one.
fn candidates(half: &Half, capture: Capture, clean: &[Case]) -> Vec<Candidate> {
    if capture.start == Start::Reset {
        return vec![held(half, capture, Start::Reset).into()];
    }
    if half.handshake.serial.is_some() {
        return streams(half);
    }
    let ports = &half.handshake;
    let (has_offer, has_sequencer) = (ports.offer.is_some(), half.flow().has_sequencer());
    let is_started = is_named(&ports.offer, Name::is_start);
    let (latency, is_pipelined) = fixed_latency(half, capture, clean);
    let is_state_machine = (has_sequencer || Flow::depth(half.delays()).is_none()) && !is_pipelined;
    let Some(valid) = &ports.valid else {
        let may_hold = is_started
            || is_state_machine && (has_sequencer || has_offer)
            || capture.clocks as usize > MOST_LATENCY;
        let holds = if may_hold { holds(half, capture) } else { Vec::new() };
        return [pipelines(half, latency), holds].concat();
    };
    let has_ready =
        ports.ready.as_ref().is_some_and(|port| port != valid && !port.says().is_busy());
    if is_started || has_offer && !has_ready && !valid.says().is_valid() {
        // A pipeline takes a `start` at every clock, but nothing says that it has to.
        return [commands(half, capture), streams(half)].concat();
    }
    let mut candidates = streams(half);
    if has_offer && !has_ready && is_state_machine && capture.clocks > 1 {
        let text = format!(
            "`{}` loses a word that comes before the last is through, and no output says when it is ready",
            half.name
        );
        let note = ports.ready.is_none().then_some((Id::NoBackToBack, text));
        let noted =
            |command: Candidate| Candidate { note: note.clone().or(command.note), ..command };
        candidates.extend(commands(half, capture).into_iter().map(noted));
    } else if !has_offer && is_state_machine && (ports.enable.is_some() || has_sequencer) {
        candidates.extend(holds(half, capture));
    }
    candidates
}

fn is_named(port: &Option<Port>, test: impl Fn(&Name) -> bool) -> bool {
    port.as_ref().is_some_and(|port| test(&port.says()))
}

fn pipelines(half: &Half, latency: u32) -> Vec<Candidate> {
    let offers = match half.handshake.offer {
        Some(_) => &[Gate::Loads, Gate::Stalls][..],
        None => &[Gate::AlwaysOn],
    };
    let enables = match half.handshake.enable {
        Some((_, Enable::Clock)) => &[Gate::Stalls][..],
        Some((_, Enable::Plain)) => &[Gate::Stalls, Gate::Loads],
        Some((_, Enable::Unnamed)) => &[Gate::Stalls, Gate::Loads, Gate::AlwaysOn],
        _ => &[Gate::AlwaysOn],
    };
    let fields = &half.machine.outputs[pin::FIELDS..];
    let results: Vec<_> = fields.iter().flat_map(|field| field.nets.clone()).collect();
    let blank_in_stall =
        [pin::OFFER, pin::ENABLE].iter().any(|&gate| half.machine.passes_at_once(gate, &results));
    // If the data runs on while no word is offered, nothing was meant to rest.
    let flow =
        flow_without(half, if half.handshake.offer.is_some() { pin::OFFER } else { pin::ENABLE });
    let is_gated = flow.is_frozen() || flow.delays(pin::FIELDS) == 0;
    let rests = latency > 0 && is_gated && half.handshake.sides.is_empty();

    let mut candidates = Vec::new();
    for &offer in offers {
        for &enable in enables {
            let rules = FixedLatency { latency, offer, enable, blank_in_stall, rests };
            candidates.push(Interface::FixedLatency(rules).into());
        }
    }
    candidates
}

/// The flow of data while one control pin is low.
fn flow_without(half: &Half, control: usize) -> Flow {
    let mut pins = half.working();
    pins[control] = Some(Word::ZERO);
    Flow::of(&half.machine, &pins)
}

fn streams(half: &Half) -> Vec<Candidate> {
    let ports = &half.handshake;
    let enables = match ports.enable {
        None => &[Gate::AlwaysOn][..],
        Some((_, Enable::Gap)) => &[Gate::Slows],
        Some((_, Enable::Clock)) => &[Gate::Stalls, Gate::Loads],
        Some((_, Enable::Plain))
            if ports.offer.is_none() || flow_without(half, pin::ENABLE).is_frozen() =>
        {
            &[Gate::Loads, Gate::Stalls]
        }
        // An enable that holds nothing may clear everything, as a reset does.
        Some(_) => &[Gate::Loads, Gate::Stalls, Gate::AlwaysOn],
    };
    enables.iter().map(|&enable| Interface::Stream(Stream { enable }).into()).collect()
}

fn holds(half: &Half, capture: Capture) -> Vec<Candidate> {
    let starts = match (&half.handshake.offer, &half.handshake.reset) {
        (Some(_), _) => &[Start::Pulse, Start::Steady][..],
        (None, Some(_)) => &[Start::Steady, Start::Reset],
        (None, None) => &[Start::Steady],
    };
    starts.iter().map(|&start| held(half, capture, start).into()).collect()
}

fn held(half: &Half, capture: Capture, start: Start) -> Interface {
    // A machine that runs round and round may just have missed the word.
    let rounds = if start == Start::Steady { 2 } else { u32::from(half.handshake.valid.is_none()) };
    Interface::Held(Held { clocks: (capture.clocks + 2) * rounds, start })
}

fn commands(half: &Half, capture: Capture) -> Vec<Candidate> {
    let (ports, name) = (&half.handshake, &half.name);
    let (Some(start), Some(done)) = (&ports.offer, &ports.valid) else { return Vec::new() };
    let mut resting = Reset::of(half).started(&half.machine);
    (0..RECOVERY).for_each(|_| resting.step());
    let has_clock_enable = matches!(ports.enable, Some((_, Enable::Clock)));
    let plain = Command {
        done_at_rest: is_valid(&mut resting),
        enable: if has_clock_enable { Gate::Stalls } else { Gate::AlwaysOn },
        ..Command::default()
    };
    let has_busy = ports.ready.is_some() && ports.ready != ports.valid;
    let recoveries = if has_busy { &[0][..] } else { &[0, RECOVERY] };
    let is_marker = start.says().is_valid();
    let dones = match is_marker && done.says().is_valid() {
        true => &[Done::Pulse][..],
        false => &[Done::Pulse, Done::Level, Done::Edge],
    };
    let styles = |rules: Command, dones: &[Done], note: Option<(Id, String)>| {
        let mut candidates = Vec::new();
        for &done in dones {
            for &recovery in recoveries {
                let interface = Interface::Command(Command { done, recovery, ..rules });
                candidates.push(Candidate { interface, note: note.clone() });
            }
        }
        candidates
    };
    let with_held_start = |dones: &[Done], note: Option<(Id, String)>| {
        let holding = |word_held| {
            styles(Command { start_held: true, word_held, ..plain }, dones, note.clone())
        };
        [holding(false), holding(true)].concat()
    };
    if start.says().is_request() && done.says().has("ack") {
        let text = format!(
            "`{done}` of `{name}` does not follow `{start}` as a four-phase acknowledge does: high while `{start}` is, and then low"
        );
        let note = (!answers_again(half, capture)).then_some((Id::NotFourPhase, text));
        return [with_held_start(&[Done::Acknowledge], None), with_held_start(dones, note)]
            .concat();
    }
    let must_hold = |what: &dyn std::fmt::Display| {
        let text =
            format!("`{name}` works only if `{what}` holds still from the start until `{done}`");
        Some((Id::InputHeld, text))
    };
    let latching = styles(plain, dones, None);
    // Only a `busy` suggests that the word was taken, and that the next may be put on the input.
    let note = must_hold(&half.input).filter(|_| has_busy);
    let unlatched = styles(Command { word_held: true, ..plain }, dones, note);
    if is_marker {
        return [latching, unlatched].concat();
    }
    let note = must_hold(start).filter(|_| !start.says().is_request());
    // Beside a `busy`, one clock of `start` should be enough.
    let four_phase = with_held_start(&[Done::Acknowledge], note.clone().filter(|_| has_busy));
    [latching, four_phase, unlatched, with_held_start(dones, note)].concat()
}

fn is_valid(simulator: &mut Simulator<'_>) -> bool {
    simulator.settle();
    simulator.outputs(0)[pin::VALID].is_high()
}

/// Whether a request that stays high is taken as the next one, as on a bus.
fn answers_again(half: &Half, capture: Capture) -> bool {
    let mut simulator = Reset::of(half).started(&half.machine);
    simulator.set(pin::OFFER, Word::ONE);
    let mut levels = Vec::new();
    for _ in 0..capture.clocks * 3 + 12 {
        levels.push(is_valid(&mut simulator));
        simulator.clock();
    }
    levels.windows(2).filter(|pair| !pair[0] && pair[1]).count() > 1
}

/// The latency at which most bits are right with a new word at every clock, and whether most words
/// are then right.
fn fixed_latency(half: &Half, capture: Capture, clean: &[Case]) -> (u32, bool) {
    if capture.when == Moment::Pipelined {
        return (capture.clocks, true);
    }
    let mut simulator = Reset::of(half).started(&half.machine);
    let mut random = fastrand::Rng::with_seed(1);
    let cases: Vec<_> =
        (0..2 * MOST_LATENCY).map(|_| &clean[random.usize(..clean.len())]).collect();
    let mut results = Vec::new();
    for case in &cases {
        let pins = half.working().map(|level| level.unwrap_or(case.inputs[0]));
        pins.into_iter().enumerate().for_each(|(pin, value)| simulator.set(pin, value));
        simulator.settle();
        results.push(simulator.outputs(0)[pin::FIELDS].bits);
        simulator.clock();
    }
    let wrong_bits = |latency: usize| {
        let pairs = cases[..MOST_LATENCY].iter().zip(&results[latency..]);
        pairs.map(|(case, got)| {
            ((case.expected[0].unwrap_or(*got) ^ got) & !half.bypassed).count_ones()
        })
    };
    let latency =
        (0..=MOST_LATENCY).min_by_key(|&latency| wrong_bits(latency).sum::<u32>()).unwrap_or(0);
    (latency as u32, wrong_bits(latency).filter(|&bits| bits == 0).count() * 2 >= MOST_LATENCY)
}

/// Whether clean words get a result and words with two errors get none, as some cores intend.
///
/// Only damaged words can show this, so it always has a note.
fn drops_doubles(half: &Half, protocol: &Protocol, code: &LinearCode) -> bool {
    let (n, data) = (code.code_bits(), random_words(code.data_bits(), Simulator::LANES, 5));
    let is_marked = |flips: Word| {
        let mut simulator = Reset::of(half).started(&half.machine);
        let damaged = |(lane, &data): (u32, &Word)| code.encode(data) ^ flips << (lane % (n - 1));
        simulator.set_each(pin::WORD, &(0..).zip(&data).map(damaged).collect::<Vec<_>>());
        [pin::OFFER, pin::ENABLE].into_iter().for_each(|pin| simulator.set(pin, Word::ONE));
        let valid = half.machine.outputs[pin::VALID].nets[0];
        (0..protocol.capture.clocks * 2 + 8).any(|_| {
            simulator.step();
            simulator.lanes(valid) != 0
        })
    };
    code.distance() > 3 && !is_marked(Word::new(0b11)) && is_marked(Word::ZERO)
}

//! The testbench that a user takes away: the failing case, and then a short set of words.

use std::sync::Arc;

use super::driver::{Arguments, Driver, Tasks};
use super::memory::MemoryDriver;
use super::queue::Queue;
use super::script::{Bits, Script, Statement};
use super::wiring::Wiring;
use super::{Part, Verdict};
use crate::Word;
use crate::check::binding::pin;
use crate::check::contract::{Interface, Side};
use crate::check::protocol::memory::BoundMemory;
use crate::check::verify::bench::Recording;
use crate::code::word;
use crate::sweep::{Case, Reference, Words};

/// Up to this many data bits, every word is sent with every single error.
const MOST_EXHAUSTIVE_BITS: u32 = 4;
const CLEAN_WORDS: u64 = 8;
const DOUBLE_ERRORS: usize = 28;
const PACKET_WORDS: usize = 3;
/// Calls share a line up to about this many digits.
const LINE_DIGITS: u32 = 64;
/// Room in a queue for the words that only fill a clock.
const SPARE_ENTRIES: usize = 1024;

/// Cases under one comment.
struct Group {
    title: String,
    cases: Vec<Case>,
}

/// The error says why there can be none. `has_paths` if the language has hierarchical names.
pub fn script(verdict: &Verdict, has_paths: bool) -> Result<Script, String> {
    let mut parts = verdict.parts();
    // The half that fails comes first.
    parts.sort_by_key(|part| !verdict.shows_fault_in(part));
    let (mut script, mut words) = (Script::default(), 0);
    if let Some(memory) = &verdict.core.memory {
        words = add_memory(verdict, memory, has_paths, &mut script)?;
    } else {
        script.shows_fault = parts.iter().any(|part| verdict.shows_fault_in(part));
        for part in &parts {
            words += add(verdict, part, &mut script)?;
        }
    }
    let mut names = Vec::from_iter(parts.iter().map(|part| part.tested.half.name.as_str()));
    names.dedup();
    let (names, code) = (names.join(" and "), &verdict.core.code);
    script.heading = vec![
        format!("A self-checking testbench for {names}, written by hamming-hil."),
        format!(
            "The code is ({},{}), of distance {}.",
            code.code_bits(),
            code.data_bits(),
            code.distance()
        ),
        "It prints PASSED, or it prints FAILED and ends with a failing exit status.".into(),
    ];
    script.success = format!("PASSED: {words} words through {names}");
    Ok(script)
}

/// Adds the test of one half, and returns the number of its words.
fn add(verdict: &Verdict, part: &Part<'_>, script: &mut Script) -> Result<usize, String> {
    let (half, protocol) = (&part.tested.half, &part.tested.protocol);
    let label = if part.is_decoder { "dec" } else { "enc" };
    let mut groups =
        if part.is_decoder { decoder_groups(verdict, part) } else { encoder_groups(verdict) };
    let recording =
        verdict.recordings.iter().find(|run| run.fails && Arc::ptr_eq(&run.machine, &half.machine));
    let is_queued = half.unwrapped.is_none() && !matches!(protocol.interface, Interface::Held(_));
    if let Some(case) = &part.failing_case {
        groups.insert(0, Group { title: "The case that fails".into(), cases: vec![case.clone()] });
    } else if let Some(recording) = recording.filter(|_| !is_queued) {
        groups.insert(
            0,
            Group {
                title: "The words that fail".into(),
                cases: words_of(recording, verdict, part),
            },
        );
    }
    let cases = Vec::from_iter(groups.iter().flat_map(|group| &group.cases));

    let wiring = Wiring::of(
        &half.unwrapped.as_deref().unwrap_or(half).machine,
        &half.name,
        label,
        &verdict.sources,
        script,
    )?;
    let driver =
        Driver { label, half, protocol, memory: None, wiring, arguments: arguments(verdict, part) };
    driver.require_plain_result()?;
    let mut replay = Vec::new();
    let tasks = match (&half.handshake.serial, protocol.interface) {
        (Some(framing), _) => driver.serial(framing, script),
        (_, Interface::Held(rules)) => driver.held(rules, script),
        (_, Interface::FixedLatency(_)) if half.machine.registers.is_empty() => {
            driver.combinational(script)
        }
        _ => {
            let clocks = recording.map_or(&[][..], |recording| &recording.clocks);
            let queue = Queue::new(&driver, clocks.len() + 2 * cases.len() + SPARE_ENTRIES, script);
            let tasks = queue.tasks(driver.arguments.values(cases[0], Word::ZERO), script);
            if recording.is_some() && part.failing_case.is_none() {
                replay.push(Statement::Comment(
                    "The sequence that fails, a line for each change".into(),
                ));
                replay.extend(queue.replay(clocks, |word| verdict.case_of(part, word)));
                replay.extend(tasks.finish.clone());
            }
            tasks
        }
    };
    script.main.extend(replay);
    calls(&driver, &groups, tasks, script);
    Ok(cases.len())
}

/// The same for a RAM or a FIFO.
fn add_memory(
    verdict: &Verdict,
    memory: &BoundMemory,
    has_paths: bool,
    script: &mut Script,
) -> Result<usize, String> {
    let (core, parts) = (&*verdict.core, verdict.parts());
    let [encoder, decoder] = &parts[..] else { return Err("the memory has no decoder".into()) };
    let (half, protocol) = (&decoder.tested.half, &decoder.tested.protocol);
    let wiring = Wiring::of(&memory.machine, &half.name, "dut", &verdict.sources, script)?;
    let arguments = arguments(verdict, decoder);
    let driver = Driver { label: "dut", half, protocol, memory: Some(memory), wiring, arguments };
    driver.require_plain_result()?;
    let tasks = MemoryDriver::new(&driver, memory, has_paths, script);

    let mut groups = decoder_groups(verdict, decoder);
    let clean = encoder.failing_case.iter().map(|case| core.decoder_case(case.data, Word::ZERO));
    let cases = decoder.failing_case.iter().cloned().chain(clean).collect();
    groups.insert(0, Group { title: "The case that fails".into(), cases });
    groups
        .iter_mut()
        .for_each(|group| group.cases.retain(|case| case.error == 0 || tasks.can_flip));
    script.shows_fault = !groups[0].cases.is_empty();
    script.main.extend([
        Statement::Comment(format!("`fetch`: {}", describe(&driver))),
        Statement::call("start"),
    ]);
    for Group { title, cases } in groups.iter().filter(|group| !group.cases.is_empty()) {
        script.main.push(Statement::Comment(title.clone()));
        script.main.extend(cases.iter().map(|case| tasks.case(case)));
    }
    let several = tasks.several_words(core);
    let words = several.len() / 2 + groups.iter().map(|group| group.cases.len()).sum::<usize>();
    script.main.push(Statement::Comment("Several words at once".into()));
    script.main.extend(several);
    Ok(words)
}

fn calls(driver: &Driver<'_>, groups: &[Group], tasks: Tasks, script: &mut Script) {
    let digits: u32 = driver.arguments.all().iter().map(|bits| bits.width + 3).sum();
    let (per_line, mut sent) = ((LINE_DIGITS / digits).max(1) as usize, 0..);
    script.main.push(Statement::Comment(format!("{}: {}", driver.half.name, describe(driver))));
    script.main.extend(tasks.start);
    for Group { title, cases } in groups {
        script.main.push(Statement::Comment(title.clone()));
        for line in cases.chunks(per_line) {
            let call = |(case, index)| {
                Statement::Call(
                    tasks.send.clone(),
                    driver.arguments.values(case, side(driver, index)),
                )
            };
            script.main.push(Statement::Line(line.iter().zip(&mut sent).map(call).collect()));
        }
    }
    script.main.extend(tasks.finish);
}

/// What the arguments of a call are.
fn describe(driver: &Driver<'_>) -> String {
    let mut names = vec!["the word".to_owned()];
    names.extend(driver.half.outputs.iter().map(|output| format!("the expected {}", output.bus)));
    names.extend(driver.arguments.side.iter().map(|_| "the side signals".into()));
    names.extend(driver.arguments.checked.iter().map(|_| "which of those outputs count".into()));
    format!("each call has {}", names.join(", "))
}

/// The side signals of word number `index`.
fn side(driver: &Driver<'_>, index: usize) -> Word {
    let mut all = Word::ZERO;
    for (position, port) in driver.half.handshake.sides.iter().enumerate().rev() {
        let value = match driver.protocol.sides.get(position) {
            Some(Side::First) => index.is_multiple_of(PACKET_WORDS).into(),
            Some(Side::Last) => (index + 1).is_multiple_of(PACKET_WORDS).into(),
            _ => index as u64,
        };
        all = all << port.width | Word::from(value) & word::ones(port.width);
    }
    all
}

fn arguments(verdict: &Verdict, part: &Part<'_>) -> Arguments {
    let (half, core) = (&part.tested.half, &*verdict.core);
    let unit = if part.is_decoder { core.decoder() } else { core.encoder() };
    let mut expected = Vec::<Bits>::new();
    for (field, signal) in unit.outputs.iter().zip(&half.machine.outputs[pin::FIELDS..]) {
        let name =
            format!("want_{}", field.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        let is_taken = expected.iter().any(|other| other.name == name);
        expected.push(Bits::new(
            if is_taken { format!("{name}{}", expected.len()) } else { name },
            signal.width(),
        ));
    }
    let side_bits = half.handshake.sides.iter().map(|port| port.width).sum();
    let leaves_open = |error: &Word| core.decoded(Word::ZERO, *error).contains(&None);
    let has_open_fields = part.is_decoder && core.error_patterns().iter().any(leaves_open);
    Arguments {
        word: Bits::new("word", half.word_bits()),
        side: (side_bits > 0).then(|| Bits::new("side", side_bits)),
        checked: has_open_fields.then(|| Bits::new("checked", expected.len() as u32)),
        expected,
    }
}

fn data_words(verdict: &Verdict) -> Vec<Word> {
    match verdict.core.code.data_bits() {
        bits @ ..=MOST_EXHAUSTIVE_BITS => (0..1_u32 << bits).map(Word::from).collect(),
        _ => verdict.core.sample(Words::Count(CLEAN_WORDS)),
    }
}

fn encoder_groups(verdict: &Verdict) -> Vec<Group> {
    let (core, bits) = (&*verdict.core, verdict.core.code.data_bits());
    let mut groups =
        vec![Group { title: "Data words".into(), cases: core.encoder_cases(&data_words(verdict)) }];
    if bits > MOST_EXHAUSTIVE_BITS {
        let words = Vec::from_iter((0..bits).map(|bit| Word::ONE << bit));
        groups
            .push(Group { title: "Each data bit alone".into(), cases: core.encoder_cases(&words) });
    }
    groups
}

fn decoder_groups(verdict: &Verdict, part: &Part<'_>) -> Vec<Group> {
    let (core, words) = (&*verdict.core, data_words(verdict));
    let with =
        |error: Word| Vec::from_iter(words.iter().map(|&data| core.decoder_case(data, error)));
    let in_turn = |errors: Vec<Word>| {
        Vec::from_iter(
            words
                .iter()
                .rev()
                .cycle()
                .zip(errors)
                .map(|(&data, error)| core.decoder_case(data, error)),
        )
    };
    let singles = (0..core.code.code_bits()).map(|bit| Word::ONE << bit);
    let mut groups = vec![Group { title: "No error".into(), cases: with(Word::ZERO) }];
    if core.code.data_bits() <= MOST_EXHAUSTIVE_BITS {
        let group = |error: Word| Group {
            title: format!("Bit {} flipped", error.trailing_zeros()),
            cases: with(error),
        };
        groups.extend(singles.map(group));
    } else {
        groups.push(Group {
            title: "Each bit flipped, from bit 0 up".into(),
            cases: in_turn(singles.collect()),
        });
    }
    let pairs =
        Vec::from_iter(core.patterns.iter().copied().filter(|error| error.count_ones() > 1));
    if !pairs.is_empty() && !part.tested.protocol.drops_uncorrectable {
        let some = pairs.iter().copied().step_by(pairs.len().div_ceil(DOUBLE_ERRORS));
        groups.push(Group { title: "Several bits flipped".into(), cases: in_turn(some.collect()) });
    }
    groups.push(Group { title: "No error again".into(), cases: in_turn(vec![Word::ZERO; 2]) });
    groups
}

/// The words that a run offered, in order.
fn words_of(recording: &Recording, verdict: &Verdict, part: &Part<'_>) -> Vec<Case> {
    let offers = recording.clocks.iter().filter(|clock| clock.inputs[pin::OFFER] != 0);
    let mut words = Vec::from_iter(offers.map(|clock| clock.inputs[pin::WORD]));
    words.dedup();
    words.into_iter().filter_map(|word| verdict.case_of(part, word)).collect()
}

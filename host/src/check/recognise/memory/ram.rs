//! How a RAM is written and read.

use super::probe::{Prober, score, subsets, toggle_rest};
use super::{names, scrubber};
use crate::Word;
use crate::check::circuit::Port;
use crate::check::contract::memory::{Level, Memory, ReadDuringWrite};
use crate::check::findings::{Findings, Id};
use crate::check::protocol::memory::{Drive, Driver, SETTLING_CLOCKS};
use crate::phrase::count;

const TRIALS: usize = 4;
const MOST_PAUSE: u32 = 16;
/// An address of this many bits may be that of a whole bus, if this many of them are to spare.
const BUS_BITS: u32 = 16;
const SPARE_BUS_BITS: u32 = 4;

/// Which of the outputs that are inactive at rest a request is held for.
#[derive(Clone, Copy, PartialEq)]
enum Grants {
    /// Those that follow an input at once.
    Immediate,
    All,
    None,
}

pub fn learn(prober: &Prober<'_>, draft: &Memory, findings: &mut Findings) -> Option<Memory> {
    let addresses = addresses(prober);
    let mut draft = draft.clone();
    draft.write.request.address = Some(addresses.first()?.to_string());
    draft.read.request.address.clone_from(&draft.write.request.address);
    let pins = prober.pins(&draft)?;
    let start = prober.start(&pins);

    let mut drafts = Vec::from(
        [Grants::Immediate, Grants::All, Grants::None]
            .map(|grants| with_ready(prober, &start, grants)),
    );
    drafts.dedup();
    let mut contract = drafts.into_iter().find_map(|draft| {
        let contract = writing(prober, &start, draft, &addresses, findings)?;
        reading(prober, &start, &contract, &addresses)
    })?;
    valid(prober, &start, &mut contract);
    pause(prober, &start, &mut contract, findings);
    contract.read_during_write = read_during_write(prober, &start, &contract, findings)?;
    contract.reset_clears = reset_clears(prober, &start.with_pins(&prober.pins(&contract)?))?;
    scrubber::learn(prober, &start, &mut contract);
    Some(contract)
}

/// The inputs that may be addresses, those named so first.
fn addresses<'a>(prober: &Prober<'a>) -> Vec<&'a Port> {
    let (circuit, machine) = (prober.circuit, &prober.circuit.machine);
    let writes =
        prober.arrays.list().iter().flat_map(|array| &array.writes).filter_map(|port| port.address);
    let cone = machine.cone(
        writes
            .flat_map(|output| machine.outputs[output].nets.clone())
            .chain(prober.read_addresses()),
    );
    let is_address = |port: &&Port| {
        let name = port.says();
        *port != prober.data
            && (port.width > 1 && !name.is_data() || name.has("*addr *adr"))
            && !names::is_setting(&name)
            && names::promises_lanes(&name).is_none()
            && circuit.nets(port).iter().any(|&net| cone[net])
    };
    let mut found: Vec<_> = names::own(&circuit.inputs).filter(is_address).collect();
    found.sort_by_key(|port| !names::is_address(&port.says()));
    found
}

/// The contract of `start`, with the outputs that say when a request is taken.
fn with_ready(prober: &Prober<'_>, start: &Driver<'_>, grants: Grants) -> Memory {
    let (circuit, mut contract) = (prober.circuit, start.pins.contract.clone());
    let at_rest = start.clone().peek(&Drive::default());
    for (output, port) in circuit.outputs.iter().enumerate() {
        let name = port.says();
        let acknowledge = || names::valid(port).filter(|_| name.has("ack"));
        let Some(level) = names::ready(port).or_else(acknowledge) else { continue };
        let rests_ready = at_rest[output].is_high() == level.is_high;
        let is_immediate = (0..circuit.inputs.len())
            .any(|input| circuit.machine.passes_at_once(input, circuit.nets(port)));
        let counts = match grants {
            Grants::Immediate => rests_ready || is_immediate,
            Grants::All => true,
            Grants::None => rests_ready && !is_immediate,
        };
        let sides = [
            (&mut contract.write.request, names::is_for_reads(&name)),
            (&mut contract.read.request, names::is_for_writes(&name)),
        ];
        for (request, _) in sides.into_iter().filter(|(_, is_other)| counts && !is_other) {
            request.ready.push(level.clone());
            request.waits |= rests_ready && names::is_awaited(&name);
        }
    }
    contract
}

/// Adds the strobes, the lanes and the address of a write, and the depth.
fn writing(
    prober: &Prober<'_>,
    start: &Driver<'_>,
    mut contract: Memory,
    addresses: &[&Port],
    findings: &mut Findings,
) -> Option<Memory> {
    let stores = |contract: &Memory| {
        let is_taken = prober
            .pins(contract)
            .is_some_and(|pins| start.with_pins(&pins).put(1, Word::ZERO).is_some());
        is_taken && prober.landing(start, contract, 1).is_some()
    };
    let with_strobes = |contract: &Memory, strobes: &[String]| {
        let mut contract = contract.clone();
        contract.write.request.strobes = strobes.into();
        contract
    };
    let controls = prober.controls(&contract);
    // An input such as `web` writes at the level that its name gives for rest.
    if stores(&contract) {
        let stops = |control: &&String| {
            let mut other = contract.clone();
            toggle_rest(&mut other, control);
            !stores(&other)
        };
        let stopping: Vec<_> = controls.iter().filter(stops).collect();
        stopping.into_iter().for_each(|control| toggle_rest(&mut contract, control));
    }
    let is_lanes = |port: &&Port| {
        port.width > 1 && *port != prober.data && prober.data.width.is_multiple_of(port.width)
    };
    let mut lanes: Vec<_> = names::own(&prober.circuit.inputs)
        .filter(is_lanes)
        .filter_map(|port| Some((port, names::promises_lanes(&port.says())?)))
        .collect();
    // A weak name counts only if nothing is stored without it.
    lanes.sort_by_key(|(_, is_promise)| !is_promise);
    let (promised, weak) = lanes.split_at(lanes.partition_point(|(_, is_promise)| *is_promise));
    let name = |(port, _): &(&Port, bool)| Some(port.to_string());
    let choices = promised.iter().map(name).chain([None]).chain(weak.iter().map(name));
    let contract = choices.into_iter().find_map(|lanes| {
        contract.write.lanes = lanes;
        let mut sets = subsets(&controls)
            .into_iter()
            .filter(|set| !set.is_empty() || contract.write.lanes.is_some());
        sets.find_map(|strobes| Some(with_strobes(&contract, &strobes)).filter(stores))
    })?;
    addresses.iter().find_map(|port| addressing(prober, start, &contract, port, findings))
}

/// `None` unless `port` chooses where a write goes.
fn addressing(
    prober: &Prober<'_>,
    start: &Driver<'_>,
    contract: &Memory,
    port: &Port,
    findings: &mut Findings,
) -> Option<Memory> {
    let mut contract = contract.clone();
    contract.write.request.address = Some(port.to_string());
    let home = |address| prober.landing(start, &contract, address).map(|landing| landing.home);
    let at_zero = home(0);
    let still_bits = (0..port.width.min(8)).find(|bit| home(1 << bit) != at_zero)?;
    let n = at_zero.clone().or_else(|| home(1))?.width();
    (n > prober.data.width).then_some(())?;
    let array = &prober.arrays.list()[0];
    if 8 << still_bits == prober.data.width {
        contract.byte_bits = still_bits;
    }
    let bits = port.width - contract.byte_bits;
    let span = 1 << bits.min(32);
    // Several arrays hold one word side by side, or each a bank of the words.
    let words =
        array.rows * u64::from(prober.columns.iter().map(|own| own.count_ones()).sum::<u32>() / n);
    if at_zero.is_none() && array.first + words <= span {
        contract.first_address = array.first;
    }
    let needed = (contract.first_address + words).next_power_of_two().ilog2();
    let is_bus = port.width >= BUS_BITS && bits >= needed + SPARE_BUS_BITS;
    contract.depth = if bits <= needed || is_bus { words.min(span) } else { span };
    if is_bus {
        let spare = port.slice(needed + contract.byte_bits, bits - needed);
        let why = format!(
            "`{spare}` is taken for the part of a bus address that lies outside the RAM, and was held low"
        );
        findings.leave_out(Id::UncheckedInput, [format!("input `{spare}`")], why);
    }
    Some(contract)
}

/// Adds the strobes, the address and the latency that read best.
fn reading(
    prober: &Prober<'_>,
    start: &Driver<'_>,
    contract: &Memory,
    addresses: &[&Port],
) -> Option<Memory> {
    let mut controls = prober.controls(contract);
    controls.extend(contract.write.lanes.clone());
    let mut drafts = Vec::new();
    for strobes in subsets(&controls) {
        let mut draft = contract.clone();
        draft.write.request.strobes.clone_from(&strobes);
        draft.write.lanes.take_if(|lanes| !strobes.contains(lanes));
        if prober.landing(start, &draft, 1).is_none() {
            for port in addresses {
                let mut draft = contract.clone();
                (draft.read.request.strobes, draft.read.request.address) =
                    (strobes.clone(), Some(port.to_string()));
                drafts.push(draft);
            }
        }
    }
    let mut best: Option<(usize, Memory)> = None;
    // A RAM that reads the wrong address is read in the same way as a sound one.
    for (is_filled, is_held) in [(false, false), (false, true), (true, false)] {
        for draft in
            drafts.iter().filter(|_| !is_filled || best.is_none()).cloned().collect::<Vec<_>>()
        {
            let mut draft = Memory { pause: 0, ..draft };
            (draft.read.is_held, draft.read.latency) = (is_held, SETTLING_CLOCKS as u32);
            // An address that is too narrow is for verification to refuse.
            let pins = prober.pins(&Memory { depth: 2, ..draft.clone() })?;
            let Some((points, latency)) =
                read_back(prober, &start.with_pins(&pins), draft.depth, is_filled)
            else {
                continue;
            };
            draft.read.latency = latency;
            if points == 2 * TRIALS {
                return Some(draft);
            } else if points > best.as_ref().map_or(0, |(most, _)| *most) {
                best = Some((points, draft));
            }
        }
    }
    best.map(|(_, contract)| contract)
}

/// Writes two words and reads the first. With `is_filled`, most rows then hold that word.
fn read_back(
    prober: &Prober<'_>,
    start: &Driver<'_>,
    depth: u64,
    is_filled: bool,
) -> Option<(usize, u32)> {
    let mut points = [0; SETTLING_CLOCKS];
    for trial in 0..TRIALS {
        let words: [Word; 3] = prober.words(trial as u64);
        let own = [depth / 2, depth - 1, 1, 0][trial].min(prober.arrays.list()[0].rows - 1);
        let other = u64::from(own == 0);
        let run = |data| {
            let mut run = start.clone();
            let landing = is_filled.then(|| run.landing(own, &prober.columns)).flatten();
            run.put(own, data)?;
            landing
                .iter()
                .flat_map(|landing| &landing.home.0)
                .for_each(|part| run.arrays_mut().fill_from(part.row));
            run.put(other, words[2])?;
            // The rows that it reads at rest must not give the word away too early.
            for row in run
                .cycle()
                .fetches
                .clone()
                .into_iter()
                .filter_map(|fetch| fetch.row)
                .filter(|_| is_filled)
            {
                let bits = run.arrays().get(row);
                run.arrays_mut().flip(row, bits);
            }
            run.request_alone(Drive::read(other))?;
            (0..trial).for_each(|_| run.tick(Drive::idle(other)));
            Some((run.request_alone(Drive::read(own))?, run))
        };
        let runs = [run(words[0])?, run(words[1])?];
        for (latency, points) in (0..).zip(&mut points) {
            *points += score(
                runs.each_ref().map(|(taken, run)| run.result(*taken, latency)),
                [words[0], words[1]],
            );
        }
    }
    let best = (0..SETTLING_CLOCKS).rev().max_by_key(|&latency| points[latency])?;
    Some((points[best], best as u32))
}

/// Adds the output that marks a result. One that stays raised says nothing about time.
fn valid(prober: &Prober<'_>, start: &Driver<'_>, contract: &mut Memory) -> Option<()> {
    let pins = prober.pins(contract)?;
    let mut run = start.with_pins(&pins);
    run.put(0, Word::ZERO)?;
    let taken = run.take(0)?;
    let mut found = Vec::new();
    for (output, port) in prober.circuit.outputs.iter().enumerate() {
        let is_spare = |level: &Level| {
            !contract
                .read
                .request
                .ready
                .iter()
                .chain(&contract.write.request.ready)
                .any(|own| own.port == level.port)
        };
        let Some(level) = names::valid(port).filter(is_spare) else { continue };
        let is_active =
            |clock: &usize| run.clocks()[*clock].outputs[output].is_high() == level.is_high;
        let marks: Vec<_> = (taken..run.cycles.len()).filter(is_active).collect();
        let is_promised = port.says().is_valid() && !contract.read.request.strobes.is_empty();
        if marks.len() < SETTLING_CLOCKS / 2 && (is_promised || !marks.is_empty()) {
            let miss = marks
                .first()
                .map_or(usize::MAX, |clock| clock.abs_diff(taken + contract.read.latency as usize));
            found.push((miss, (0..taken).any(|clock| is_active(&clock)), level));
        }
    }
    let (miss, is_answered, level) =
        found.into_iter().min_by_key(|(miss, ..)| *miss).filter(|_| !contract.read.is_held)?;
    // The data may be there before it is marked, as long as it stays.
    let marked = contract.read.latency.saturating_add(u32::try_from(miss).unwrap_or(u32::MAX));
    if !port_of(prober, &level)?.says().is_valid() && run.result(taken, marked) == Some(Word::ZERO)
    {
        contract.read.latency = marked;
    }
    (contract.read.valid, contract.write.is_answered) = (Some(level), is_answered);
    Some(())
}

fn port_of<'a>(prober: &Prober<'a>, level: &Level) -> Option<&'a Port> {
    prober.circuit.outputs.iter().find(|port| port.to_string() == level.port)
}

/// A RAM that passes over a request while it works on the last one needs a pause. One that mixes
/// the two up is at fault.
fn pause(
    prober: &Prober<'_>,
    start: &Driver<'_>,
    contract: &mut Memory,
    findings: &mut Findings,
) -> Option<()> {
    let [first, second] = prober.words(0);
    let last = contract.depth.min(prober.arrays.list()[0].rows) - 1;
    let pins = prober.pins(contract)?;
    let mut run = start.with_pins(&pins);
    run.put(0, first)?;
    run.put(last, second)?;
    let filled = run.clone();
    let taken = run.request(Drive::read(0))?;
    run.request_alone(Drive::read(last))?;
    let later = taken..run.cycles.len();
    let is_ignored = match pins.valid {
        Some(valid) => {
            later.filter(|&clock| valid.is_active(&run.clocks()[clock].outputs)).count() == 1
        }
        None => later.into_iter().all(|clock| run.result(clock, 0) != Some(second)),
    };
    let is_first_right = run.result(taken, contract.read.latency) == Some(first);
    let ends_request = contract
        .read
        .valid
        .as_ref()
        .and_then(|level| port_of(prober, level))
        .is_some_and(|port| names::ends_request(&port.says()));
    if !is_ignored || !(is_first_right || ends_request) || !contract.read.request.ready.is_empty() {
        return None;
    }
    let works = |pause: &u32| {
        let Some(pins) = prober.pins(&Memory { pause: *pause, ..contract.clone() }) else {
            return false;
        };
        let mut run = filled.with_pins(&pins);
        let requests = [
            Drive::read(0),
            Drive::read(last),
            Drive::write(0, second),
            Drive::write(last, first),
            Drive::read(0),
            Drive::read(last),
        ];
        let taken = requests.map(|request| run.request(request));
        run.settle(Drive::default());
        let results = [0, 1, 4, 5]
            .map(|index| taken[index].and_then(|clock| run.result(clock, contract.read.latency)));
        results == [first, second, second, first].map(Some)
    };
    contract.pause = (1..=MOST_PAUSE).find(works)?;
    if !ends_request {
        let text = format!(
            "`{}` needs a pause of {} after each request, and no output says so",
            prober.circuit.name,
            count(contract.pause, "clock")
        );
        findings.report(Id::NoBackToBack, prober.circuit.place.as_ref(), text);
    }
    Some(())
}

fn read_during_write(
    prober: &Prober<'_>,
    start: &Driver<'_>,
    contract: &Memory,
    findings: &mut Findings,
) -> Option<ReadDuringWrite> {
    let (write, read) = (&contract.write.request, &contract.read.request);
    let has_own_address = write.address != read.address;
    let has_own_strobe = read.strobes.iter().any(|own| !write.strobes.contains(own));
    if !has_own_address && !has_own_strobe
        || contract.write.is_answered
        || contract.read.is_held
        || contract.pause > 0
    {
        return Some(ReadDuringWrite::Never);
    }
    let Some(pins) =
        prober.pins(&Memory { read_during_write: ReadDuringWrite::OldOrNew, ..contract.clone() })
    else {
        return Some(ReadDuringWrite::Never);
    };
    let [old, new, third, fourth] = prober.words(0);
    // It gives the result of the read, and whether the write was stored.
    let meet = |read_address| {
        let mut run = start.with_pins(&pins);
        run.put(0, old)?;
        run.put(1, fourth)?;
        run.take(1)?;
        run.put(1, third)?;
        run.request_alone(Drive { read: true, read_address, ..Drive::write(0, new) })?;
        let taken = run.cycles.iter().rposition(|cycle| cycle.read)?;
        let is_marked = pins.valid.is_some_and(|valid| {
            valid.is_active(&run.clocks()[taken + contract.read.latency as usize].outputs)
        });
        let again = run.take(0)?;
        Some((
            run.result(taken, contract.read.latency),
            run.result(again, contract.read.latency) == Some(new),
            is_marked,
        ))
    };
    let same = meet(0);
    if !has_own_address {
        let works = same
            .is_some_and(|(got, is_stored, _)| is_stored && [Some(old), Some(new)].contains(&got));
        return Some(if works { ReadDuringWrite::OldOrNew } else { ReadDuringWrite::Never });
    }
    if !meet(1)
        .is_some_and(|(got, is_stored, is_marked)| is_stored && got == Some(third) || is_marked)
    {
        let item = format!("a write and a read of `{}` in one clock", prober.circuit.name);
        findings.leave_out(
            Id::TimingUntried,
            [item.clone()],
            format!("not tried, since one of them is passed over: {item}"),
        );
        return Some(ReadDuringWrite::Never);
    }
    Some(if same.is_some_and(|(got, ..)| got.is_none()) {
        ReadDuringWrite::Undefined
    } else {
        ReadDuringWrite::OldOrNew
    })
}

/// Whether words are gone after a reset.
fn reset_clears(prober: &Prober<'_>, start: &Driver<'_>) -> Option<bool> {
    let ([data], mut run) = (prober.words(0), start.clone());
    let address = start.pins.contract.depth.min(prober.arrays.list()[0].rows) - 1;
    let read = |run: &mut Driver<'_>| {
        run.take(address).map(|taken| run.result(taken, start.pins.contract.read.latency))
    };
    run.put(address, data)?;
    let before = read(&mut run);
    run.reset(1);
    Some(read(&mut run) != before)
}

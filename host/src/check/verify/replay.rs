//! Repeats recorded clocks on a board, one clock for each vector, and compares every known output.

use std::sync::Arc;

use hamming_hil_gateware::Design;
use hamming_hil_gateware::sources::{self, Files};
use hamming_hil_protocol::{Access, MAX_BODY, unit as number};

use crate::board::unit::{Field, Unit};
use crate::check::findings::{Findings, Id};
use crate::check::gates::{Builder, LOW, Machine, Net, Signal, Value};
use crate::check::verify::bench::{Clock, Recording};
use crate::code::word;
use crate::design::Core;
use crate::design::package::Package;
use crate::{Board, Result, Word};

/// The bridge's widest vector.
const VECTOR_BITS: usize = 96 * 8;
/// About two seconds on a virtual board.
const MOST_BYTES: usize = 40_000;
const FIELD_BITS: usize = 128;

/// The recorded machines side by side. A vector is a restart, a select for each, and their pins.
pub struct Replay {
    machines: Vec<Arc<Machine>>,
    recordings: Vec<Recording>,
    joined: Machine,
}

/// One vector, and the clock of the recording that it repeats.
type Step<'a> = (Vec<Word>, Option<(&'a Recording, usize)>);

impl Replay {
    /// `None` if nothing was recorded.
    pub fn of(recordings: &[Recording]) -> Option<Self> {
        let mut recordings = recordings.to_vec();
        recordings.retain(|it| {
            let widest = width(&it.machine.inputs).max(width(&it.machine.outputs));
            widest + 16 <= VECTOR_BITS
        });
        // The short ones are the directed tests, and the failures.
        recordings.sort_by_key(|it| (!it.fails, it.clocks.len()));
        let mut machines: Vec<Arc<Machine>> = Vec::new();
        for Recording { machine, .. } in &recordings {
            if !machines.iter().any(|it| Arc::ptr_eq(it, machine)) {
                machines.push(machine.clone());
            }
        }
        (!machines.is_empty()).then(|| Self { joined: join(&machines), machines, recordings })
    }

    /// What the module `stepped_pair` needs, beyond a core's own files.
    pub fn sources(&self) -> Files {
        let package = Package::default()
            .number("InputBits", width(&self.joined.inputs) as u32)
            .number("OutputBits", width(&self.joined.outputs) as u32);
        let pins = self.joined.verilog("core_pins", Some("step_i"), "pins_o");
        [("core_pins.sv".into(), pins), ("pins_pkg.sv".into(), package.named("pins_pkg"))].into()
    }

    /// The image of `core`, with one more unit for the pins.
    pub fn design(&self, core: &Core) -> Design {
        let mut files = core.design().files;
        files.extend(sources::select(&["rtl/pins/"]).into_iter().chain(self.sources()));
        Design::new("pins_top", files)
    }

    fn unit(&self) -> Unit {
        let fields = |signals: &[Signal]| {
            let nets = signals[0].nets.chunks(FIELD_BITS);
            nets.map(|it| Field::new("pins", it.len() as u32)).collect::<Vec<_>>()
        };
        let (inputs, outputs) = (fields(&self.joined.inputs), fields(&self.joined.outputs));
        Unit { clocked: true, ..Unit::new(number::CORE_PINS, "pins", &inputs, &outputs) }
    }

    /// It returns the number of clocks that were compared. A difference goes to `findings`.
    pub async fn run(&self, board: &mut Board, findings: &mut Findings) -> Result<usize> {
        let (unit, mut clocks) = (self.unit(), 0);
        for steps in self.requests(unit.access()) {
            let rows: Vec<_> = steps.iter().map(|(inputs, _)| &inputs[..]).collect();
            for (got, (_, source)) in board.run(&unit, &rows).await?.iter().zip(&steps) {
                let Some((recording, clock)) = *source else { continue };
                if !agrees(recording, &recording.clocks[clock], got) {
                    let name = &recording.name;
                    let text = format!(
                        "at clock {clock} of a test, the synthesised `{name}` does not do what its source does"
                    );
                    findings.report(Id::BoardDiffers, None, text);
                    return Ok(clocks);
                }
                clocks += 1;
            }
        }
        Ok(clocks)
    }

    /// The start of each recording, as far as one request holds it. A request is repeated whole
    /// after a damaged byte, so each has to start from power-up.
    fn requests(&self, access: Access) -> Vec<Vec<Step<'_>>> {
        let slot = usize::from(access.slot);
        let (room, mut left) = ((MAX_BODY - access.lag()) / slot, MOST_BYTES / slot);
        let mut requests: Vec<Vec<Step<'_>>> = Vec::new();
        for recording in &self.recordings {
            let Some(most) = room.min(left).checked_sub(1) else { break };
            let clocks = recording.clocks.iter().take(most).enumerate();
            let mut steps = vec![(self.vector([true]), None)];
            steps.extend(
                clocks.map(|(index, it)| (self.pins(recording, it), Some((recording, index)))),
            );
            left -= steps.len();
            match requests.last_mut().filter(|last| last.len() + steps.len() <= room) {
                Some(last) => last.extend(steps),
                None => requests.push(steps),
            }
        }
        requests
    }

    fn pins(&self, Recording { machine, .. }: &Recording, clock: &Clock) -> Vec<Word> {
        let selects = self.machines.iter().map(|it| Arc::ptr_eq(it, machine));
        let values = machine.inputs.iter().zip(&clock.inputs);
        let pins =
            values.flat_map(|(pin, &value)| (0..pin.width()).map(move |bit| word::bit(value, bit)));
        self.vector([false].into_iter().chain(selects).chain(pins))
    }

    fn vector(&self, bits: impl IntoIterator<Item = bool>) -> Vec<Word> {
        let mut fields = vec![Word::ZERO; width(&self.joined.inputs).div_ceil(FIELD_BITS)];
        for (index, bit) in bits.into_iter().enumerate() {
            fields[index / FIELD_BITS] |= Word::from(bit) << (index % FIELD_BITS) as u32;
        }
        fields
    }
}

fn width(signals: &[Signal]) -> usize {
    signals.iter().map(|it| it.nets.len()).sum()
}

fn agrees(recording: &Recording, clock: &Clock, got: &[Word]) -> bool {
    let known = |(pin, &Value { bits, unknown }): (&Signal, &Value)| {
        (0..pin.width()).map(move |bit| (!word::bit(unknown, bit)).then(|| word::bit(bits, bit)))
    };
    let expected = recording.machine.outputs.iter().zip(&clock.outputs).flat_map(known);
    let got =
        got.iter().flat_map(|&field| (0..FIELD_BITS as u32).map(move |bit| word::bit(field, bit)));
    expected.zip(got).all(|(expected, got)| expected.is_none_or(|it| it == got))
}

fn join(machines: &[Arc<Machine>]) -> Machine {
    let widest =
        |of: fn(&Machine) -> &[Signal]| machines.iter().map(|it| width(of(it))).max().unwrap_or(1);
    let mut builder = Builder::default();
    let vector = builder.input("pins_i", (1 + machines.len() + widest(|it| &it.inputs)) as u32);
    let (selects, pins) = vector[1..].split_at(machines.len());
    let mut outputs = vec![LOW; widest(|it| &it.outputs)];
    for (machine, &select) in machines.iter().zip(selects) {
        let mut pins = pins.iter().copied();
        let inputs = machine.inputs.iter().map(|it| pins.by_ref().take(it.nets.len()).collect());
        let own: Vec<Net> = builder.instance(machine, &inputs.collect::<Vec<_>>()).concat();
        for (output, net) in outputs.iter_mut().zip(own) {
            let selected = builder.and(select, net);
            *output = builder.or(*output, selected);
        }
    }
    builder.restart_on(vector[0]);
    builder.finish(vec![Signal::new("", outputs)])
}

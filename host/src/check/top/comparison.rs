//! Runs a decoded bitstream beside the gates of its source, and compares them at the pins.

use hamming_hil_gateware::Simulator as Chip;
use hamming_hil_gateware::netlist::{self, Netlist};
use serde::Serialize;

use super::pinout::Pad;
use crate::check::circuit::{Circuit, Direction};
use crate::gates::{Net, Simulator};

/// Up to so many inputs, a design with no registers gets every setting.
const MOST_EXHAUSTED_INPUTS: usize = 16;
/// Enough for a counter that scans digits. A large design gets fewer.
const MOST_STEPS: u64 = 1 << 18;
const GATE_BUDGET: u64 = 100_000_000;
/// For so many steps, each input keeps its way of changing.
const PHASE_STEPS: u64 = 1024;

/// How far a bitstream was held to its source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case", tag = "evidence")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its field is")]
pub enum Comparison {
    /// It agrees for all these settings of the inputs, and there are no others.
    Exhaustive { settings: u64 },
    /// It agrees for so many random settings.
    Sampled { settings: u64 },
    /// It agrees for so many clocks from power-up, with random inputs.
    Clocked { clocks: u64 },
    /// It does not agree.
    Differs { case: String },
    /// It has cells or clocks that cannot be simulated.
    NotSimulated { reason: String },
}

/// A pad, on both sides.
struct Wire<'a> {
    pad: &'a Pad,
    source: Net,
    /// An input that nothing reads may have none.
    chip: Option<netlist::Net>,
}

/// The registers whose `src` is in `reset_first` count only from their first reset.
///
/// Also returns an output that the source left at `x` or `z`, which may be anything on the chip.
pub fn compare<'a>(
    source: &Circuit,
    chip: &Netlist,
    pads: &'a [Pad],
    reset_first: &[&str],
) -> (Comparison, Option<&'a Pad>) {
    let (inputs, outputs) =
        (wires(source, chip, pads, Direction::Input), wires(source, chip, pads, Direction::Output));
    let is_exhaustive = !source.is_clocked() && inputs.len() <= MOST_EXHAUSTED_INPUTS;
    let steps = match is_exhaustive {
        true => 1 << inputs.len(),
        false => (GATE_BUDGET / source.machine.size() as u64).clamp(PHASE_STEPS, MOST_STEPS),
    };
    let (mut gates, mut chip) = (Simulator::new(&source.machine), Chip::new(chip));
    gates.forget(|register| {
        register.origin.as_ref().is_some_and(|origin| reset_first.contains(&origin.src.as_str()))
    });
    let (mut stimulus, mut unknown) = (Stimulus::new(inputs.len()), None);
    for step in 0..steps {
        let levels = if is_exhaustive { stimulus.count(step) } else { stimulus.vary(step) };
        for (input, &level) in inputs.iter().zip(levels) {
            gates.set_lanes(input.source, u64::from(level));
        }
        chip.set(
            inputs.iter().zip(levels).filter_map(|(input, &level)| Some((input.chip?, level))),
        );
        gates.settle();
        for output in &outputs {
            let expected = gates.read(&[output.source], 0);
            if expected.unknown != 0 {
                unknown = Some(output.pad);
            } else if output.chip.map(|net| chip.get(net)) != Some(expected.is_high()) {
                let high = inputs.iter().zip(levels).filter(|(_, level)| **level);
                let high: Vec<_> = high.map(|(input, _)| input.pad.bit.to_string()).collect();
                let case = format!(
                    "at step {step}, with the inputs [{}] high, `{}` should be {}",
                    high.join(", "),
                    output.pad.bit,
                    expected.bits
                );
                return (Comparison::Differs { case }, unknown);
            }
        }
        gates.clock();
        chip.clock();
    }
    let agreement = match source.is_clocked() {
        true => Comparison::Clocked { clocks: steps },
        false if is_exhaustive => Comparison::Exhaustive { settings: steps },
        false => Comparison::Sampled { settings: steps },
    };
    (agreement, unknown)
}

/// The clock is no input of the source's gates, and so has no wire.
fn wires<'a>(
    source: &Circuit,
    chip: &Netlist,
    pads: &'a [Pad],
    direction: Direction,
) -> Vec<Wire<'a>> {
    let pins = if direction == Direction::Input { &chip.inputs } else { &chip.outputs };
    let wire = |pad: &'a Pad| {
        let chip = pins.get(&format!("pin{}", pad.pin?)).and_then(|nets| nets.first().copied());
        Some(Wire { pad, source: *source.nets(&pad.bit).first()?, chip })
    };
    pads.iter().filter(|pad| pad.bit.direction == direction).filter_map(wire).collect()
}

struct Stimulus {
    random: fastrand::Rng,
    levels: Vec<bool>,
    /// For each input, one in how many steps changes it. A reset has to rest for a counter to run.
    calmness: Vec<u32>,
}

impl Stimulus {
    fn new(inputs: usize) -> Self {
        Self {
            random: fastrand::Rng::with_seed(1),
            levels: vec![false; inputs],
            calmness: vec![2; inputs],
        }
    }

    fn count(&mut self, step: u64) -> &[bool] {
        self.levels.iter_mut().enumerate().for_each(|(bit, level)| *level = step >> bit & 1 == 1);
        &self.levels
    }

    fn vary(&mut self, step: u64) -> &[bool] {
        for (level, calmness) in self.levels.iter_mut().zip(&mut self.calmness) {
            if step.is_multiple_of(PHASE_STEPS) {
                *calmness = [2, 2, 64, u32::MAX][self.random.usize(..4)];
            }
            *level ^= self.random.u32(..*calmness) == 0;
        }
        &self.levels
    }
}

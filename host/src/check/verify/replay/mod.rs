//! Repeats recorded clocks on a board, and compares every known output.

mod pins;

use std::sync::Arc;

use hamming_hil_protocol::MAX_BODY;

use crate::check::findings::{Findings, Id};
use crate::check::verify::bench::{Clock, Recording};
use crate::code::word;
use crate::gates::{Machine, Signal, Value};
use crate::{Board, Result, Word};
use pins::{Pins, Vector};

/// For all the recordings that pass: about two seconds on a virtual board.
const MOST_BYTES: usize = 40_000;
/// How often a run of several requests is started again, on a line that damages bytes.
const ATTEMPTS: usize = 8;

/// The unit that can repeat each of some recordings.
pub struct Replay {
    pub pins: Pins,
}

impl Replay {
    /// `None` if nothing was recorded.
    pub fn of(recordings: &[Recording]) -> Option<Self> {
        let mut machines: Vec<Arc<Machine>> = Vec::new();
        for Recording { machine, .. } in recordings {
            if !machines.iter().any(|known| Arc::ptr_eq(known, machine)) {
                machines.push(machine.clone());
            }
        }
        (!machines.is_empty()).then(|| Self { pins: Pins::new(&machines) })
    }

    /// Repeats each failure whole, and the start of each other recording. It returns the number of
    /// clocks that agreed. A difference goes to `findings`.
    pub async fn run(
        &self,
        recordings: &[Recording],
        board: &mut Board,
        findings: &mut Findings,
    ) -> Result<usize> {
        let mut recordings: Vec<_> = recordings.iter().collect();
        // What a short one leaves of its share goes to the longer ones.
        recordings.sort_by_key(|recording| (!recording.fails, recording.clocks.len()));
        let (mut left, mut agreed) = (MOST_BYTES / usize::from(self.pins.unit().access().slot), 0);
        for (index, recording) in recordings.iter().enumerate() {
            let share = (left / (recordings.len() - index)).min(self.request_vectors() - 1);
            let most = if recording.fails { usize::MAX } else { share };
            let clocks = self.vectors(recording, most);
            left -= if recording.fails {
                0
            } else {
                clocks.iter().map(Vec::len).sum::<usize>().min(left)
            };
            let name = &recording.name;
            let Some(replies) = self.send(&clocks.concat(), board).await? else {
                let port = board.name();
                findings.remark(format!(
                    "the link to {port} is too noisy to repeat a long run of `{name}`"
                ));
                continue;
            };
            let replies = replies.chunks(clocks.first().map_or(1, Vec::len));
            for (number, (clock, replies)) in recording.clocks.iter().zip(replies).enumerate() {
                if !agrees(&recording.machine, clock, self.pins.outputs(replies)) {
                    let text = format!(
                        "at clock {number} of a test, the synthesised `{name}` does not do what its source does"
                    );
                    findings.report(Id::BoardDiffers, None, text);
                    return Ok(agreed);
                }
                agreed += 1;
            }
        }
        Ok(agreed)
    }

    /// The vectors that one request holds, besides its last.
    fn request_vectors(&self) -> usize {
        let access = self.pins.unit().access();
        (MAX_BODY - access.lag()) / usize::from(access.slot) - 1
    }

    /// The vectors of each clock, as far as `most` go. The first clock is always there.
    fn vectors(
        &self,
        Recording { machine, clocks, .. }: &Recording,
        most: usize,
    ) -> Vec<Vec<Vector>> {
        let mut all = Vec::new();
        for clock in clocks {
            let levels = |(pin, &value): (&Signal, &Word)| {
                (0..pin.width()).map(move |bit| word::bit(value, bit))
            };
            let inputs: Vec<_> =
                machine.inputs.iter().zip(&clock.inputs).flat_map(levels).collect();
            let vectors = self.pins.clock(machine, &inputs);
            if !all.is_empty() && (all.len() + 1) * vectors.len() > most {
                break;
            }
            all.push(vectors);
        }
        all
    }

    /// The reply to each of `vectors`, from power-up, unless the line is too noisy.
    ///
    /// The link repeats a damaged request, by when the core has moved on. That does no harm only to
    /// the first, which starts with a restart.
    async fn send(&self, vectors: &[Vector], board: &mut Board) -> Result<Option<Vec<Vector>>> {
        let (unit, vectors) = (self.pins.unit(), [&[self.pins.restart()], vectors].concat());
        'attempt: for _ in 0..ATTEMPTS {
            let mut replies = Vec::new();
            for (index, request) in vectors.chunks(self.request_vectors()).enumerate() {
                let retries = board.stats().retries;
                replies.extend(board.run(&unit, &[request, &[self.pins.idle()]].concat()).await?);
                replies.pop();
                if index > 0 && board.stats().retries != retries {
                    continue 'attempt;
                }
            }
            return Ok(Some(replies.split_off(1)));
        }
        Ok(None)
    }
}

fn agrees(machine: &Machine, clock: &Clock, got: impl Iterator<Item = bool>) -> bool {
    let known = |(pin, &Value { bits, unknown }): (&Signal, &Value)| {
        (0..pin.width()).map(move |bit| (!word::bit(unknown, bit)).then(|| word::bit(bits, bit)))
    };
    let expected = machine.outputs.iter().zip(&clock.outputs).flat_map(known);
    expected.zip(got).all(|(expected, got)| expected.is_none_or(|level| level == got))
}

#[cfg(test)]
mod tests;

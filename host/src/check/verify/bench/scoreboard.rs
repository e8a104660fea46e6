//! Compares the results that are owed with those that come out.

use std::collections::VecDeque;

use crate::Word;
use crate::check::gates::Value;
use crate::check::protocol::{Breach, Claim};

/// A result that is owed.
#[derive(Clone, Debug, Default)]
pub struct Transfer {
    /// The driver's own number for it.
    pub case: usize,
    /// Whether its word only filled a clock, so that the run need not wait for it.
    pub is_filler: bool,
    /// Of several wrong outputs, the first in this list is reported.
    pub expected: Vec<Expected>,
}

/// What one output has to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expected {
    /// Its index among the machine's outputs.
    pub output: usize,
    pub value: Word,
    /// The bits that count.
    pub mask: Word,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Violation {
    /// These bits of a result are wrong.
    Wrong {
        output: usize,
        bits: Word,
        expected: Word,
    },
    /// An output is `x` or `z`.
    Unknown(usize),
    /// An output changed while it had to hold still.
    Moved(usize),
    /// A result came for no word.
    Extra,
    /// No result came.
    Lost,
    /// No word was taken.
    NeverReady,
    Handshake(Breach),
}

#[derive(Clone, Default)]
pub struct Scoreboard {
    pub owed: VecDeque<Transfer>,
    last: Option<Transfer>,
    was_waiting: bool,
    /// By output.
    rests: Vec<Rest>,
}

/// What an output has done between results.
#[derive(Clone, Copy, Default)]
struct Rest {
    has_left_result: bool,
    first_value: Option<Word>,
    has_varied: bool,
}

impl Scoreboard {
    pub fn judge(&mut self, claim: Claim, outputs: &[Value]) -> Option<Violation> {
        let was_waiting = std::mem::replace(&mut self.was_waiting, claim == Claim::Waiting);
        let as_moved = |violation| match violation {
            Violation::Wrong { output, .. } => Violation::Moved(output),
            other => other,
        };
        match claim {
            Claim::Nothing => None,
            Claim::Broken(breach) => Some(Violation::Handshake(breach)),
            Claim::Kept => self.last.as_ref()?.compare(outputs).map(as_moved),
            Claim::Idle => self.judge_rest(outputs),
            Claim::Waiting | Claim::Delivered => {
                let Some(oldest) = self.owed.front() else { return Some(Violation::Extra) };
                let violation = oldest.compare(outputs);
                if claim == Claim::Delivered {
                    self.last = self.owed.pop_front();
                }
                if was_waiting { violation.map(as_moved) } else { violation }
            }
        }
    }

    fn judge_rest(&mut self, outputs: &[Value]) -> Option<Violation> {
        self.rests.resize(outputs.len(), Rest::default());
        for &Expected { output, value, mask } in &self.last.as_ref()?.expected {
            let (got, rest) = (outputs[output], &mut self.rests[output]);
            if mask == 0 || got.unknown != 0 {
                continue;
            }
            let bits = got.bits & mask;
            rest.has_left_result |= bits != value & mask;
            rest.has_varied |= *rest.first_value.get_or_insert(bits) != bits;
            if rest.has_left_result && rest.has_varied {
                return Some(Violation::Moved(output));
            }
        }
        None
    }
}

impl Transfer {
    fn compare(&self, outputs: &[Value]) -> Option<Violation> {
        self.expected.iter().find_map(|expected| {
            let Expected { output, value, mask } = *expected;
            match (outputs[output].unknown & mask, expected.wrong_bits(outputs)) {
                (Word::ZERO, Word::ZERO) => None,
                (Word::ZERO, bits) => Some(Violation::Wrong { output, bits, expected: value }),
                _ => Some(Violation::Unknown(output)),
            }
        })
    }

    /// The bits of `output` that are wrong among `outputs`.
    pub fn wrong_bits(&self, output: usize, outputs: &[Value]) -> Word {
        let own = self.expected.iter().find(|expected| expected.output == output);
        own.map_or(Word::ZERO, |expected| expected.wrong_bits(outputs))
    }
}

impl Expected {
    fn wrong_bits(&self, outputs: &[Value]) -> Word {
        (outputs[self.output].bits ^ self.value) & self.mask
    }
}

impl Violation {
    /// The output whose value is at fault, if it is one value.
    pub fn output(self) -> Option<usize> {
        match self {
            Self::Wrong { output, .. } | Self::Moved(output) | Self::Unknown(output) => {
                Some(output)
            }
            _ => None,
        }
    }
}

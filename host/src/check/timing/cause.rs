//! From the smallest failing scenario to the sentence that names its cause.

use super::bench::{Bench, Run};
use super::interface::Reading;
use super::scenario::{Item, Scenario};
use super::scoreboard::Violation;
use crate::Word;
use crate::check::binding::{Bus, Meaning, pin};
use crate::check::circuit::Port;
use crate::check::findings::Id;
use crate::check::gates::Flow;
use crate::code::word;
use crate::phrase::quoted;

/// A finding's ID, and its sentence.
pub type Cause = (Id, String);

pub struct Failure<'a> {
    pub bench: &'a Bench<'a>,
    pub reading: &'a Reading,
    pub scenario: &'a [Item],
    pub run: &'a Run,
    pub violation: Violation,
}

impl Failure<'_> {
    pub fn cause(&self) -> Cause {
        let explanations =
            [Self::silence, Self::reset, Self::stall, Self::skew, Self::junk, Self::memory];
        explanations.iter().find_map(|explain| explain(self)).unwrap_or_else(|| self.symptom())
    }

    /// The ports of an output. 0 is the side signals.
    pub fn bus(&self, output: usize) -> Bus {
        let half = self.bench.half;
        output
            .checked_sub(1)
            .map_or(Bus(half.handshake.sides.clone()), |it| half.outputs[it].bus.clone())
    }

    /// The port of the output that is wrong, or just the bits of it.
    fn culprit(&self, output: usize, bits: Word) -> String {
        let bus = self.bus(output);
        let ports = bus.offsets().filter(|(port, at)| bits >> at & word::ones(port.width) != 0);
        let ports: Vec<_> = ports.map(|it| it.0).collect();
        match bus.bit_names().get(bits.trailing_zeros() as usize) {
            Some(name) if bits.count_ones() == 1 && self.bench.half.framing.is_none() => {
                quoted([name])
            }
            _ if ports.is_empty() => quoted([&bus]),
            _ => quoted(ports),
        }
    }

    fn valid(&self) -> String {
        named(&self.bench.half.handshake.valid, "its result")
    }

    fn silence(&self) -> Option<Cause> {
        let pins = &self.bench.half.handshake;
        let ever = |pin: usize| {
            self.run.clocks[self.bench.power_up.1 as usize..]
                .iter()
                .any(|it| it.outputs[pin].is_high())
        };
        let ready = named(&pins.ready, "it");
        match self.violation {
            Violation::Lost if self.scenario.len() == 1 && self.is_plain() && !ever(pin::VALID) => {
                let is_inverted = pins
                    .valid
                    .as_ref()
                    .is_some_and(|it| it.says().is_busy() || it.says().is_active_low());
                Some((
                    Id::ValidNever,
                    format!(
                        "{} never {}",
                        self.valid(),
                        if is_inverted { "falls" } else { "rises" }
                    ),
                ))
            }
            Violation::NeverReady if self.is_plain() => {
                let when = if self.run.results.is_empty() { "" } else { " again" };
                Some((Id::ReadyNever, format!("{ready} never{when} says that a word can be taken")))
            }
            Violation::NeverBusy => {
                Some((Id::BusyNever, format!("{ready} never shows that a word is being worked on")))
            }
            Violation::Unknown(output) => {
                let port = output.map_or("a handshake output".into(), |it| quoted([self.bus(it)]));
                Some((Id::UnknownValue, format!("{port} is x or z when it counts")))
            }
            _ => None,
        }
    }

    fn is_plain(&self) -> bool {
        self.scenario.iter().all(|it| it.reset.is_none() && it.stall.clocks + it.pause.clocks == 0)
    }

    fn reset(&self) -> Option<Cause> {
        self.scenario.iter().find(|it| it.reset.is_some())?;
        let reset = named(&self.bench.half.handshake.reset, "a reset");
        let effect = match self.violation {
            Violation::Extra => format!("{} marks a word from before it", self.valid()),
            Violation::Lost | Violation::NeverReady => "the next word does not get through".into(),
            _ => "the next result is wrong".into(),
        };
        Some((
            Id::SurvivesReset,
            format!("{reset} in mid-stream does not clear everything: {effect}"),
        ))
    }

    fn stall(&self) -> Option<Cause> {
        let pins = &self.bench.half.handshake;
        let port = match self.scenario.iter().any(|it| it.stall.clocks > 0) {
            true => pins.take.clone().or(pins.offer.clone()),
            false if self.is_plain() => return None,
            false => pins.enable.clone().map(|it| it.0),
        };
        let stall = format!("while {} holds the stream up", named(&port, "a stall"));
        Some(match self.violation {
            Violation::Moved(output)
                if self.scenario.len() > 1 && pins.take.is_some() && output > 0 =>
            {
                (
                    Id::LostInStall,
                    format!("a word in `{}` is overwritten {stall}", self.bus(output)),
                )
            }
            Violation::Moved(output) => {
                (Id::UnstableInStall, format!("`{}` does not hold still {stall}", self.bus(output)))
            }
            Violation::Withdrawn => {
                (Id::LostInStall, format!("{} falls {stall}, and the word is lost", self.valid()))
            }
            Violation::Extra => (Id::WordRepeated, format!("a word comes out twice {stall}")),
            Violation::Wrong { output, bits, .. } if output != 1 => (
                Id::OutOfStep,
                format!("{} gets out of step with its word {stall}", self.culprit(output, bits)),
            ),
            _ => (Id::LostInStall, format!("a word is lost or spoilt {stall}")),
        })
    }

    /// Tests the guess that the wrong bits are right at another clock.
    fn skew(&self) -> Option<Cause> {
        let Violation::Wrong { output, .. } = self.violation else { return None };
        let gap = self.scenario.iter().map(|it| it.gap).max().unwrap_or(0);
        let cases = (0..24).map(|it| it * 7 % self.bench.cases.len());
        let longer: Scenario = self
            .scenario
            .iter()
            .copied()
            .chain(cases.map(|case| Item { case, gap, ..Item::default() }))
            .collect();
        let run = Bench { goes_on: true, ..self.bench.clone() }.run(self.reading, &longer);
        let wrong_at = |output: usize, shift: isize| {
            let wrong = |(clock, transfer): &(usize, super::scoreboard::Transfer)| {
                let (expected, mask) = transfer.expected[output];
                let got = run.clocks.get(clock.checked_add_signed(shift)?)?.outputs
                    [pin::CARRIED + output];
                Some((got.bits ^ expected) & mask)
            };
            run.results.iter().filter_map(wrong).fold(Word::ZERO, |all, bits| all | bits)
        };
        let bits = wrong_at(output, 0);
        let shift =
            [1, -1, 2, -2, 3, -3].into_iter().find(|&shift| wrong_at(output, shift) & bits == 0)?;
        let clocks = ["one clock", "two clocks", "three clocks"][shift.unsigned_abs() - 1];
        let is_whole = output == 1 && wrong_at(output, shift) == 0;
        let (culprit, valid) = (self.culprit(output, bits), self.valid());
        Some(match (is_whole && self.bench.half.handshake.valid.is_some(), shift > 0) {
            (true, true) => (Id::ValidEarly, format!("{valid} rises {clocks} before its data")),
            (true, false) => (Id::ValidLate, format!("{valid} rises {clocks} after its data")),
            (_, true) => (
                Id::OutOfStep,
                format!("{culprit} comes {clocks} late, so it belongs to the previous word"),
            ),
            (_, false) => (
                Id::OutOfStep,
                format!("{culprit} comes {clocks} early, so it belongs to the next word"),
            ),
        })
    }

    fn junk(&self) -> Option<Cause> {
        let (half, steady) = (self.bench.half, Bench { has_junk: false, ..self.bench.clone() });
        let back_to_back: Scenario = (0..16)
            .map(|it| Item { case: it * 5 % self.bench.cases.len(), ..Item::default() })
            .collect();
        let passes = |scenario: &[Item]| steady.run(self.reading, scenario).violation.is_none();
        let gate =
            half.handshake.offer.as_ref().or(half.handshake.enable.as_ref().map(|it| &it.0))?;
        let (Violation::Wrong { output, .. } | Violation::Moved(output)) = self.violation else {
            return None;
        };
        let text = format!(
            "`{}` follows `{}` even while `{gate}` says that no word is there",
            self.bus(output),
            half.input
        );
        (passes(self.scenario) && passes(&back_to_back)).then_some((Id::TakesInvalidWord, text))
    }

    /// Tests the guesses that something of an earlier word stays behind.
    fn memory(&self) -> Option<Cause> {
        let Violation::Wrong { output: output @ 1.., bits, expected } = self.violation else {
            return None;
        };
        let (bench, bus) = (Bench { goes_on: true, ..self.bench.clone() }, self.bus(output));
        let is_right = |run: &Run, index: usize| {
            let (clock, transfer) = &run.results[index];
            let (expected, mask) = transfer.expected[output];
            (run.clocks[*clock].outputs[pin::CARRIED + output].bits ^ expected) & mask == 0
        };
        let (clock, victim) = self.run.results.last()?;
        let repeated = [Item { case: victim.case, ..Item::default() }; 8];
        let run = bench.run(self.reading, &[self.scenario, &repeated].concat());
        let lasts = (self.run.results.len()..run.results.len()).all(|index| !is_right(&run, index));
        let (is_clean, delays) = (bench.cases[victim.case].error == 0, bench.half.delays());

        let alone = bench.run(self.reading, &repeated);
        let got = self.run.clocks[*clock].outputs[pin::CARRIED + output].bits;
        Some(match bench.half.outputs[output - 1].meaning {
            Meaning::Flag { active_high, .. }
                if lasts && (bits & got != 0) == active_high && expected != got =>
            {
                (
                    Id::StickyFlag,
                    format!("`{bus}` is never cleared, so later words are flagged after one error"),
                )
            }
            _ if lasts
                && alone.results.len() > 1
                && is_right(&alone, 0)
                && !is_right(&alone, 1) =>
            {
                let done = if is_clean { "comes out right" } else { "is corrected" };
                (Id::FirstWordOnly, format!("only the first word after a reset {done}"))
            }
            _ if lasts && is_clean => (
                Id::StaleState,
                format!(
                    "the correction of a damaged word is never cleared, so `{bus}` is wrong for a clean word after it"
                ),
            ),
            _ if Flow::depth(delays).is_some() && delays.count_ones() > 1 => (
                Id::MixesWords,
                format!(
                    "`{bus}` mixes each word with the word before it: its paths take {} to {} clocks, as when a syndrome is a clock later than the word that it corrects",
                    delays.trailing_zeros(),
                    delays.ilog2(),
                ),
            ),
            _ if self.scenario.len() > 1 => {
                (Id::StaleState, format!("`{bus}` depends on an earlier word"))
            }
            _ => return None,
        })
    }

    fn symptom(&self) -> Cause {
        let spacing = match self.scenario {
            [_] => "",
            [_, rest @ ..] if rest.iter().all(|it| it.gap == 0) => {
                " when words follow each other at once"
            }
            _ => " after an earlier word",
        };
        match self.violation {
            Violation::Extra if self.run.results.is_empty() => (
                Id::WordRepeated,
                format!("{} marks a result though no word went in", self.valid()),
            ),
            Violation::Extra => (
                Id::WordRepeated,
                format!("{} marks more results than words went in", self.valid()),
            ),
            Violation::Wrong { output, bits, .. } => (
                Id::WrongInStream,
                format!(
                    "{} is wrong at the clock of its result{spacing}",
                    self.culprit(output, bits)
                ),
            ),
            Violation::Moved(output) => (
                Id::UnstableInStall,
                format!("`{}` does not hold still between words", self.bus(output)),
            ),
            _ => (Id::WordLost, format!("a word is lost{spacing}")),
        }
    }
}

fn named(port: &Option<Port>, otherwise: &str) -> String {
    port.as_ref().map_or(otherwise.into(), |port| format!("`{port}`"))
}

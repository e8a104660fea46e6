//! From the smallest failing scenario to the sentence that names its cause.
//!
//! Each explanation is a guess that is tested before it is told. The last only gives the symptom.

use crate::Word;
use crate::check::binding::{Bus, Handshake, Meaning, pin};
use crate::check::circuit::Port;
use crate::check::findings::Id;
use crate::check::gates::Flow;
use crate::check::protocol::Breach;
use crate::check::verify::bench::scenario::{Item, Scenario};
use crate::check::verify::bench::traffic::Traffic;
use crate::check::verify::bench::{Delivery, Failure, Run, Violation};
use crate::code::word;
use crate::phrase::{count, quoted};

/// A fault that needs more words than this comes from counting them.
const MANY_WORDS: usize = 24;

/// A finding's ID, and its sentence.
pub type Cause = (Id, String);

/// A failure, and what led to it.
pub struct Incident<'a> {
    pub traffic: &'a Traffic<'a>,
    pub scenario: &'a [Item],
    pub run: &'a Run,
    pub failure: Failure,
}

impl Incident<'_> {
    pub fn cause(&self) -> Cause {
        let explanations = [
            Self::handshake,
            Self::reset,
            Self::overflow,
            Self::stall,
            Self::lock,
            Self::never_busy,
            Self::early_ready,
            Self::late_word,
            Self::skew,
            Self::junk,
            Self::memory,
        ];
        explanations.iter().find_map(|explain| explain(self)).unwrap_or_else(|| self.symptom())
    }

    /// The ports behind an output pin.
    pub fn bus(&self, output: usize) -> Bus {
        let ports = self.ports();
        match output {
            pin::VALID => Bus(Vec::from_iter(ports.valid.clone())),
            pin::READY => Bus(Vec::from_iter(ports.ready.clone())),
            pin::CARRIED => Bus(ports.sides.clone()),
            _ => self.traffic.half.outputs[output - pin::FIELDS].bus.clone(),
        }
    }

    fn ports(&self) -> &Handshake {
        &self.traffic.half.handshake
    }

    /// The port of the output that is wrong, or just the bit of it.
    fn culprit(&self, output: usize, bits: Word) -> String {
        let bus = self.bus(output);
        let ports = bus.offsets().filter(|(port, at)| bits >> at & word::ones(port.width) != 0);
        let ports: Vec<_> = ports.map(|(port, _)| port).collect();
        match bus.bit_names().get(bits.trailing_zeros() as usize) {
            Some(name) if bits.count_ones() == 1 && self.traffic.half.framing.is_none() => {
                quoted([name])
            }
            _ if ports.is_empty() => quoted([&bus]),
            _ => quoted(ports),
        }
    }

    fn valid(&self) -> String {
        named(&self.ports().valid, "its result")
    }

    fn ready(&self) -> String {
        named(&self.ports().ready, "it")
    }

    /// The level of an output pin at each clock after the reset.
    fn levels(&self, output: usize) -> impl Iterator<Item = bool> {
        let clocks = &self.run.clocks[self.traffic.reset.clocks as usize..];
        clocks.iter().map(move |clock| clock.outputs[output].is_high())
    }

    fn is_plain(&self) -> bool {
        let is_plain =
            |item: &Item| item.reset.is_none() && item.stall.clocks + item.pause.clocks == 0;
        self.scenario.iter().all(is_plain)
    }

    /// The scenario and then `more`, with no stop at a wrong result.
    fn continued(&self, more: impl IntoIterator<Item = Item>) -> Run {
        let longer: Scenario = self.scenario.iter().copied().chain(more).collect();
        Traffic { goes_on: true, ..self.traffic.clone() }.run(&longer)
    }

    /// Different words, `gap` apart.
    fn varied(&self, words: usize, gap: u32) -> impl Iterator<Item = Item> {
        (0..words).map(move |index| Item { gap, ..Item::of(index * 7 % self.traffic.cases.len()) })
    }

    /// Whether ordinary words fail too. If not, no sentence may say "never" or "each".
    fn is_common(&self) -> bool {
        let fails = |gap| !self.traffic.run(&Vec::from_iter(self.varied(MANY_WORDS, gap))).passed();
        [0, 1, self.traffic.latency() + 3].into_iter().any(fails)
    }

    fn handshake(&self) -> Option<Cause> {
        let (valid, ready) = (self.valid(), self.ready());
        let is_clean = self.scenario.iter().all(|item| self.traffic.cases[item.case].error == 0);
        Some(match self.failure.violation {
            Violation::Lost if self.is_plain() && !self.levels(pin::VALID).any(|high| high) => {
                let name = self.ports().valid.as_ref()?.says();
                let edge = if name.is_busy() || name.is_active_low() { "falls" } else { "rises" };
                match (self.scenario.len(), is_clean) {
                    (1, true) if self.is_common() => {
                        (Id::ValidNever, format!("{valid} never {edge}"))
                    }
                    (1, false) => {
                        (Id::WordLost, format!("{valid} never {edge} for {}", self.damage()?))
                    }
                    _ => return None,
                }
            }
            Violation::NeverReady if self.is_plain() && is_clean => {
                let again = if self.run.results.is_empty() { "" } else { " again" };
                match self.ports().ready {
                    Some(_) => (
                        Id::ReadyNever,
                        format!("{ready} never{again} says that a word can be taken"),
                    ),
                    None => (
                        Id::ReadyNever,
                        format!("{valid} never falls, so no further word can be sent"),
                    ),
                }
            }
            Violation::Handshake(Breach::NeverBusy) => {
                (Id::BusyNever, format!("{ready} does not show that a word is being worked on"))
            }
            Violation::Handshake(Breach::EarlyRelease) => {
                let request = named(&self.ports().offer, "the request");
                (Id::UnstableInStall, format!("{valid} falls while {request} is still high"))
            }
            Violation::Unknown(output) => {
                (Id::UnknownValue, format!("`{}` is x or z when it counts", self.bus(output)))
            }
            _ => return None,
        })
    }

    /// The first damaged word of the scenario.
    fn damage(&self) -> Option<String> {
        let errors = self.scenario.iter().map(|item| self.traffic.cases[item.case].error);
        let flips = errors.map(Word::count_ones).find(|&flips| flips > 0)?;
        Some(format!("a word with {}", count(flips, "flipped bit")))
    }

    fn reset(&self) -> Option<Cause> {
        self.scenario.iter().find(|item| item.reset.is_some())?;
        let effect = match self.failure.violation {
            Violation::Extra => format!("{} marks a word from before it", self.valid()),
            Violation::Lost | Violation::NeverReady => "the next word does not get through".into(),
            _ => "the next result is wrong".into(),
        };
        let reset = named(&self.ports().reset, "a reset");
        Some((
            Id::SurvivesReset,
            format!("{reset} in mid-stream does not clear everything: {effect}"),
        ))
    }

    /// A buffer that takes more words than it can hold.
    fn overflow(&self) -> Option<Cause> {
        let (take, ready) = (self.ports().take.as_ref()?, self.ports().ready.as_ref()?);
        let (owed, is_always_ready) = (self.failure.owed, self.levels(pin::READY).all(|high| high));
        let is_stalled = self.scenario.iter().any(|item| item.stall.clocks > 0);
        (is_stalled && is_always_ready && owed > 4 && self.run.results.is_empty()).then(|| {
            let text = format!(
                "a word is overwritten while `{take}` holds the stream up: `{ready}` never says stop, even with {} inside",
                count(owed, "word")
            );
            (Id::LostInStall, text)
        })
    }

    fn stall(&self) -> Option<Cause> {
        let ports = self.ports();
        let port = match self.scenario.iter().any(|item| item.stall.clocks > 0) {
            true => ports.take.clone().or(ports.offer.clone()),
            false if self.is_plain() => return None,
            false => ports.enable.clone().map(|(port, _)| port),
        };
        let mut stall = format!("while {} holds the stream up", named(&port, "a stall"));
        let longest =
            self.scenario.iter().map(|item| item.stall.clocks.max(item.pause.clocks)).max();
        if let Some(clocks) = longest.filter(|&clocks| clocks > self.traffic.latency() + 8) {
            stall += &format!(" for {clocks} clocks");
        }
        let is_crowded = self.scenario.len() > 1 && ports.take.is_some();
        Some(match self.failure.violation {
            Violation::Moved(output) if is_crowded && output >= pin::FIELDS => (
                Id::LostInStall,
                format!("a word in `{}` is overwritten {stall}", self.bus(output)),
            ),
            Violation::Moved(output) => {
                (Id::UnstableInStall, format!("`{}` does not hold still {stall}", self.bus(output)))
            }
            Violation::Handshake(_) => {
                (Id::LostInStall, format!("{} is withdrawn {stall}", self.valid()))
            }
            Violation::Extra => {
                (Id::WordRepeated, format!("more results come out than words went in {stall}"))
            }
            Violation::NeverReady => {
                (Id::ReadyNever, format!("no more words are taken after a stall {stall}"))
            }
            Violation::Wrong { output, bits, .. } if output != pin::FIELDS => {
                let culprit = self.culprit(output, bits);
                (Id::OutOfStep, format!("{culprit} gets out of step with its word {stall}"))
            }
            _ => (Id::LostInStall, format!("a word is lost or corrupted {stall}")),
        })
    }

    /// Tests the guess that a damaged word stops the half for good.
    fn lock(&self) -> Option<Cause> {
        matches!(self.failure.violation, Violation::Lost | Violation::NeverReady).then_some(())?;
        let damage = self.damage()?;
        let clean = Item { gap: self.traffic.latency() + 3, ..Item::of(0) };
        let is_stopped = self.continued([clean; 8]).results.len() == self.run.results.len();
        is_stopped.then(|| {
            (Id::WordLost, format!("{damage} stops the stream: no later word gets a result"))
        })
    }

    /// Tests the guess that words are lost only because nothing makes them wait.
    fn never_busy(&self) -> Option<Cause> {
        let (ready, gap) = (self.ports().ready.as_ref()?, self.traffic.latency() + 3);
        let is_lost = self.failure.violation == Violation::Lost;
        (is_lost && self.levels(pin::READY).all(|high| high)).then_some(())?;
        let apart: Scenario =
            self.scenario.iter().map(|&item| Item { gap: gap.max(item.gap), ..item }).collect();
        let text =
            format!("`{ready}` does not show that a word is being worked on, so the next is lost");
        self.traffic.run(&apart).passed().then_some((Id::BusyNever, text))
    }

    /// A half that takes one word at a time, and asked for the next too soon.
    fn early_ready(&self) -> Option<Cause> {
        let ready = self.ports().ready.as_ref().filter(|_| !self.traffic.agent().is_pipelined())?;
        let text = format!(
            "`{ready}` says that a word can be taken before the last is through, and one of the two is then lost"
        );
        let is_lost = self.failure.violation == Violation::Lost;
        (is_lost && self.run.most_owed > 1).then_some((Id::WordLost, text))
    }

    fn late_word(&self) -> Option<Cause> {
        let Violation::Wrong { output, bits, .. } = self.failure.violation else { return None };
        let (number, culprit) = (self.run.results.len(), self.culprit(output, bits));
        let text = format!(
            "{culprit} is wrong for word {number} after a reset, though that word is right alone"
        );
        (number > MANY_WORDS).then_some((Id::WrongInStream, text))
    }

    /// Tests the guess that the wrong bits are right at another clock.
    fn skew(&self) -> Option<Cause> {
        // A half that reads its word late shows the right result only if the word is still there.
        let steady = Traffic { has_junk: false, ..self.traffic.clone() };
        self.shifted().or_else(|| Incident { traffic: &steady, ..*self }.shifted())
    }

    fn shifted(&self) -> Option<Cause> {
        let Violation::Wrong { output, .. } = self.failure.violation else { return None };
        let gap = self.scenario.iter().map(|item| item.gap).max().unwrap_or(0);
        let run = self.continued(self.varied(24, gap));
        let wrong_at = |run: &Run, output: usize, shift: isize| {
            let wrong = |Delivery { clock, transfer }: &Delivery| {
                let then = run.clocks.get(clock.checked_add_signed(shift)?)?;
                Some(transfer.wrong_bits(output, &then.outputs))
            };
            run.results.iter().filter_map(wrong).fold(Word::ZERO, |all, bits| all | bits)
        };
        let bits = Some(wrong_at(&run, output, 0)).filter(|&bits| bits != 0)?;
        let shift = [1, -1, 2, -2, 3, -3]
            .into_iter()
            .find(|&shift| wrong_at(&run, output, shift) & bits == 0)?;
        let clocks = ["one clock", "two clocks", "three clocks"][shift.unsigned_abs() - 1];
        let is_whole =
            wrong_at(&run, pin::FIELDS, 0) != 0 && wrong_at(&run, pin::FIELDS, shift) == 0;
        let (culprit, valid) = (self.culprit(output, bits), self.valid());
        let is_marked = is_whole && self.ports().valid.is_some();
        // A result that only the next word pushes out is not merely late.
        let apart = self.continued(self.varied(8, self.traffic.latency() + 8));
        if is_marked && wrong_at(&apart, pin::FIELDS, shift) != 0 {
            return None;
        }
        Some(match (is_marked, shift > 0) {
            (true, true) => (Id::ValidEarly, format!("{valid} rises {clocks} before its data")),
            (true, false) => (Id::ValidLate, format!("{valid} rises {clocks} after its data")),
            (_, is_late) => {
                let (when, other) = if is_late { ("late", "previous") } else { ("early", "next") };
                let is_neighbour =
                    shift.abs() == 1 && gap == 0 && self.traffic.agent().is_pipelined();
                let so = if is_neighbour {
                    format!(", so it belongs to the {other} word")
                } else {
                    String::new()
                };
                (Id::OutOfStep, format!("{culprit} comes {clocks} {when}{so}"))
            }
        })
    }

    /// Tests the guess that only the words between the valid ones do harm.
    fn junk(&self) -> Option<Cause> {
        let steady = Traffic { has_junk: false, ..self.traffic.clone() };
        let enable = self.ports().enable.as_ref().map(|(port, _)| port);
        let gate = self.ports().offer.as_ref().or(enable)?;
        let (bus, input) = (self.bus(self.failure.violation.output()?), &self.traffic.half.input);
        let text =
            format!("`{bus}` follows `{input}` even while `{gate}` says that no word is there");
        let back_to_back: Scenario = self.varied(16, 0).collect();
        let is_cured =
            !self.traffic.run(self.scenario).passed() && steady.run(self.scenario).passed();
        (is_cured && steady.run(&back_to_back).passed()).then_some((Id::TakesInvalidWord, text))
    }

    /// Tests the guesses that something of an earlier word stays behind.
    fn memory(&self) -> Option<Cause> {
        let Violation::Wrong { output, bits, expected } = self.failure.violation else {
            return None;
        };
        let half = self.traffic.half;
        let meaning = half.outputs[output.checked_sub(pin::FIELDS)?].meaning;
        let rights = |run: Run| -> Vec<bool> {
            let is_right = |Delivery { clock, transfer }: &Delivery| {
                transfer.wrong_bits(output, &run.clocks[*clock].outputs) == 0
            };
            run.results.iter().map(is_right).collect()
        };
        let victim = self.run.results.last()?.transfer.case;
        let repeated = [Item::of(victim); 8];
        let later = rights(self.continued(repeated));
        let later = later.get(self.run.results.len()..).unwrap_or_default();
        let lasts = !later.is_empty() && !later.contains(&true);
        let alone = rights(Traffic { goes_on: true, ..self.traffic.clone() }.run(&repeated));
        let (is_clean, is_after_damage) =
            (self.traffic.cases[victim].error == 0, self.damage().is_some());
        let (bus, delays) = (self.bus(output), half.flow().delays(output));

        Some(match meaning {
            Meaning::Flag { active_high, .. }
                if lasts && is_after_damage && (bits & !expected != 0) == active_high =>
            {
                let text =
                    format!("`{bus}` is never cleared, so later words are flagged after one error");
                (Id::StickyFlag, text)
            }
            _ if lasts && alone.starts_with(&[true, false]) => {
                let done = if is_clean { "comes out right" } else { "is corrected" };
                (Id::FirstWordOnly, format!("only the first word after a reset {done}"))
            }
            _ if lasts && is_clean && is_after_damage => (
                Id::StaleState,
                format!(
                    "the correction of a damaged word is never cleared, so `{bus}` is wrong for a clean word after it"
                ),
            ),
            _ if Flow::depth(delays).is_some() && delays.count_ones() > 1 && self.is_common() => (
                Id::MixesWords,
                format!(
                    "`{bus}` mixes each word with the word before it: its paths take {} to {} clocks, as when a syndrome is a clock later than the word that it corrects",
                    delays.trailing_zeros(),
                    delays.ilog2(),
                ),
            ),
            _ if self.scenario.len() > 1 => {
                (Id::StaleState, format!("`{bus}` depends on another word"))
            }
            _ => return None,
        })
    }

    fn symptom(&self) -> Cause {
        let idle = self.scenario.iter().map(|item| item.gap).max().unwrap_or(0);
        let after_gap = format!(" after {}", count(idle, "idle clock"));
        let spacing = match self.scenario {
            _ if idle > self.traffic.latency() + 3 => &after_gap,
            [] | [_] => "",
            [_, rest @ ..] if rest.iter().all(|item| item.gap == 0) => {
                " when words follow each other at once"
            }
            _ => " after an earlier word",
        };
        let valid = self.valid();
        match self.failure.violation {
            Violation::Extra if self.scenario.is_empty() => {
                (Id::WordRepeated, format!("{valid} marks a result though no word went in"))
            }
            Violation::Extra => {
                (Id::WordRepeated, format!("{valid} marks more results than words went in"))
            }
            Violation::Wrong { output, bits, .. } => {
                let culprit = self.culprit(output, bits);
                (
                    Id::WrongInStream,
                    format!("{culprit} is wrong at the clock of its result{spacing}"),
                )
            }
            Violation::Moved(output) => {
                let bus = self.bus(output);
                (Id::UnstableInStall, format!("`{bus}` does not hold still between words"))
            }
            Violation::NeverReady => (Id::ReadyNever, format!("a word is never taken{spacing}")),
            _ => (Id::WordLost, format!("a word is lost{spacing}")),
        }
    }
}

fn named(port: &Option<Port>, otherwise: &str) -> String {
    port.as_ref().map_or(otherwise.into(), |port| format!("`{port}`"))
}

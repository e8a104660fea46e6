//! Ranks the statements that could be the cause of a fault.
//!
//! A statement is a suspect if some other value of it mends the failing cases. The last statement
//! before an output always is one, so the rank prefers the one furthest upstream, and one whose
//! XOR is a term away from right. `flow` adds the statements that have no gates to try.

mod experiment;
mod flow;
mod parity;
mod sites;
mod taps;

use std::collections::BTreeMap;
use std::time::Instant;

pub use experiment::Vector;
use experiment::{Cases, Effect, Experiment, Remedy};
pub use flow::Lead;
use sites::NamedBit;
pub use sites::{Position, Sites};

use super::edits::{self, Difference};
use super::text::{File, Kind, StatementId};
use crate::code::word;
use crate::gates::Machine;

// What speaks against a suspect, in bits of surprise, as for an edit.
const MENDS_SOME_ONLY: f32 = 3.0;
const SHARES_ITS_WIRE: f32 = 0.8;
const IS_INNOCENT_WIRING: f32 = 3.0;
const IS_NO_LONGER_AN_XOR: f32 = 4.0;
const IS_NOT_SOLVED: f32 = 2.5;
const ONLY_RUNS: f32 = 2.0;
const IS_A_CONNECTION: f32 = 1.0;

/// What a suspect is known by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    MendsAll,
    MendsSome,
    /// It is a branch that runs in the failing cases, and in few others.
    Runs,
    /// Another arm of its `case` has the same label.
    Repeats,
    /// A finding names what it assigns.
    Named,
    /// It shapes another suspect.
    Feeds,
    /// It is part of the core.
    None,
}

#[derive(Clone, Debug)]
pub struct Suspect {
    pub statement: StatementId,
    pub cost: f32,
    pub ground: Ground,
    /// "encoder" or "decoder", if its cases led here.
    pub side: Option<&'static str>,
    pub differences: Vec<Difference>,
}

/// An encoder or a decoder with taps, and what it is held to.
pub struct Accused {
    pub side: &'static str,
    pub machine: Machine,
    pub clocks: u32,
    pub vectors: Vec<Vector>,
    /// What speaks against this side being the faulty one.
    pub cost: f32,
}

/// Every statement of the core, the likeliest cause first.
pub fn rank(
    files: &[File],
    sites: &Sites,
    accused: &[Accused],
    leads: &[Lead],
    deadline: Instant,
) -> Vec<Suspect> {
    let mut ranking = flow::Ranking::new(files);
    for side in accused {
        let experiment = Experiment::new(&side.machine, side.clocks, &choose_vectors(side));
        if experiment.failing == 0 {
            continue;
        }
        let (trial, mut found) = (Trial { files, sites, side, experiment }, Vec::new());
        for (&id, site) in sites.of.iter().take_while(|_| Instant::now() < deadline) {
            let mut own = trial.examine(id, &site.own, trial.experiment.all, 0.0);
            if !own.as_ref().is_some_and(Found::mends_all) {
                own = trial.examine(id, &site.results, trial.experiment.all, 0.0).or(own);
            }
            if !own.as_ref().is_some_and(Found::mends_all) {
                let cost = if own.is_some() { 0.0 } else { SHARES_ITS_WIRE };
                found.extend(trial.examine(id, &site.shared, trial.active(id), cost));
            }
            found.extend(own);
            // If the branch had better not run, its condition is to blame.
            let guard =
                files[id.file].statements[id.index].guard.map(|index| StatementId { index, ..id });
            if !found
                .iter()
                .any(|other| Some(other.suspect.statement) == guard && other.mends_all())
            {
                trial.branch(id).map(|suspect| ranking.add(suspect));
            }
            let mut tags = site.own.iter().chain(&site.results).chain(&site.shared);
            if tags.any(|&tag| trial.experiment.has(tag)) {
                ranking.mark_tried(id);
            }
        }
        let strong = found.iter().filter(|found| found.mends_all());
        let strong: Vec<_> = strong.map(|found| found.fan_in).collect();
        for Found { mut suspect, fan_in } in found {
            let upstream = strong.iter().filter(|&&other| other < fan_in).count();
            suspect.cost += (1.0 + upstream as f32).log2();
            ranking.add(suspect);
        }
    }
    ranking.finish(leads)
}

/// As many failing vectors as passing ones, if there are so many, spread over all.
fn choose_vectors(side: &Accused) -> Vec<Vector> {
    let (mut failing, mut passing) = (Vec::new(), Vec::new());
    for chunk in side.vectors.chunks(Experiment::MOST_CASES) {
        let failed = Experiment::new(&side.machine, side.clocks, chunk).failing;
        for (case, vector) in (0..).zip(chunk) {
            if word::bit(failed, case) { &mut failing } else { &mut passing }.push(vector);
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    random.shuffle(&mut failing);
    random.shuffle(&mut passing);
    failing.truncate(Experiment::MOST_CASES - passing.len().min(Experiment::MOST_CASES / 2));
    failing.into_iter().chain(passing).take(Experiment::MOST_CASES).cloned().collect()
}

struct Trial<'a> {
    files: &'a [File],
    sites: &'a Sites,
    side: &'a Accused,
    experiment: Experiment<'a>,
}

struct Found {
    suspect: Suspect,
    fan_in: usize,
}

impl Found {
    fn mends_all(&self) -> bool {
        self.suspect.ground == Ground::MendsAll
    }
}

impl Trial<'_> {
    /// The cases in which a statement runs, as far as its label or condition tells.
    fn active(&self, id: StatementId) -> Cases {
        let guard = self.files[id.file].statements[id.index].guard;
        let site = guard.and_then(|index| self.sites.of.get(&StatementId { index, ..id }));
        let values = site
            .iter()
            .flat_map(|site| &site.results)
            .filter_map(|&tag| self.experiment.value(tag));
        values.reduce(|a, b| a | b).unwrap_or(self.experiment.all)
    }

    /// A branch that assigns the wrong bit may mend nothing with any value. But when it runs tells.
    fn branch(&self, id: StatementId) -> Option<Suspect> {
        let (active, failing) = (self.active(id), self.experiment.failing);
        let likeness =
            (active & failing).count_ones() as f32 / (active | failing).count_ones() as f32;
        let cost = self.side.cost + ONLY_RUNS + 4.0 * (1.0 - likeness);
        let (ground, side) = (Ground::Runs, Some(self.side.side));
        let is_telling = active != self.experiment.all && likeness > 0.3;
        is_telling.then_some(Suspect { statement: id, cost, ground, side, differences: Vec::new() })
    }

    fn examine(&self, id: StatementId, tags: &[usize], within: Cases, cost: f32) -> Option<Found> {
        let experiment = &self.experiment;
        let tags: Vec<_> = tags.iter().copied().filter(|&tag| experiment.has(tag)).collect();
        let remedy = experiment.remedy(&tags, within);
        let helps = remedy.effects.iter().fold(remedy.mends, |all, effect| all | effect.helps);
        if helps == 0 {
            return None;
        }
        let (mut cost, mut ground) = (cost + self.side.cost, Ground::MendsAll);
        if remedy.mends != experiment.failing {
            let share = (helps.count_ones() + remedy.mends.count_ones()) as f32
                / (2 * experiment.failing.count_ones()) as f32;
            (cost, ground) = (cost + MENDS_SOME_ONLY * (2.0 - share), Ground::MendsSome);
        }
        let best = remedy.effects.iter().take(2);
        let differences: Vec<_> = best.flat_map(|effect| self.differences(id, effect)).collect();
        let is_solved = !differences.is_empty()
            && edits::propose(self.files, id, &differences).iter().any(edits::Edit::is_solved);
        let is_inverted =
            remedy.effects.first().is_some_and(|effect| effect.helps == experiment.all);
        if !is_solved && !is_inverted {
            cost += IS_NOT_SOLVED;
        }
        if within == experiment.all && self.stops_being_an_xor(&tags, &remedy) {
            cost += IS_NO_LONGER_AN_XOR;
        }
        // A wrong wire spoils clean words too, or else there is a right one to take instead.
        let (file, statement) = (&self.files[id.file], &self.files[id.file].statements[id.index]);
        let has_other_wire =
            differences.iter().any(|difference| (1..=2).contains(&difference.len()));
        if file.is_wiring(statement)
            && helps & experiment.clean == 0
            && !has_other_wire
            && tags.iter().all(|tag| self.sites.of[&id].own.contains(tag))
        {
            cost += IS_INNOCENT_WIRING;
        }
        if statement.kind == Kind::Connection {
            cost += IS_A_CONNECTION;
        }
        let suspect =
            Suspect { statement: id, cost, ground, side: Some(self.side.side), differences };
        Some(Found { suspect, fan_in: experiment.fan_in(&tags) })
    }

    /// A slip in an XOR of input bits leaves it one. So such a statement is innocent if it could
    /// mend the fault only by becoming something else, as a syndrome can for a wrong `case`.
    fn stops_being_an_xor(&self, tags: &[usize], remedy: &Remedy) -> bool {
        let all = self.experiment.all;
        let columns: Vec<_> = self.experiment.inputs().chain([all]).collect();
        let values: Vec<_> = tags.iter().filter_map(|&tag| self.experiment.value(tag)).collect();
        let stays_xor = |effect: &Effect| {
            parity::sum(&columns, effect.helps, effect.helps | effect.harms).is_some()
        };
        values.iter().any(|&value| value != 0 && value != all)
            && values.iter().all(|&value| parity::sum(&columns, value, all).is_some())
            && !remedy.effects.first().is_some_and(stays_xor)
    }

    /// Solves for the change, over each vector that the statement reads and over single bits.
    fn differences(&self, id: StatementId, effect: &Effect) -> Vec<Difference> {
        let file = &self.files[id.file];
        let statement = &file.statements[id.index];
        let mut differences = Vec::from_iter((effect.harms == 0).then(Difference::new));
        // In a loop, one statement has other terms at each turn.
        if file.has_variable_index(statement) {
            return differences;
        }
        let read: Vec<_> = file.names(&statement.value).collect();
        let mut groups: BTreeMap<&str, Vec<(&NamedBit, Cases)>> = BTreeMap::new();
        for bit in self.sites.named.iter().filter(|bit| bit.unit == statement.unit) {
            let Some(value) = self.experiment.value(bit.tag).filter(|_| bit.tag != effect.tag)
            else {
                continue;
            };
            let is_read = read.contains(&bit.term.name.as_str());
            let is_scalar = bit.term.text.eq_ignore_ascii_case(&bit.term.name);
            if is_read && !is_scalar {
                groups.entry(&bit.term.name).or_default().push((bit, value));
            }
            if is_read || is_scalar {
                groups.entry("").or_default().push((bit, value));
            }
        }
        for group in groups.values().rev() {
            let columns: Vec<_> = group.iter().map(|(_, value)| *value).collect();
            for sum in parity::smallest_sums(&columns, effect.helps, effect.helps | effect.harms) {
                let terms = sum.into_iter().map(|index| group[index].0.term.clone()).collect();
                if !differences.contains(&terms) {
                    differences.push(terms);
                }
            }
        }
        differences
    }
}

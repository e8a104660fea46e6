//! Passes suspicion on by names: to a constant, a loop's bound or a width, which have no gates,
//! and from a finding that no single word shows.

use std::collections::{BTreeMap, BTreeSet};

use super::{Ground, Suspect};
use crate::check::explain::text::{File, Kind, Statement, StatementId, Token};

const REPEATS: f32 = 0.5;
const NAMED: f32 = 3.0;
/// Beside statements that are seen to mend cases.
const ONLY_NAMED: f32 = 8.0;
const UNSUSPECTED: f32 = 11.0;
/// How many statements away from a suspect the cause may be.
const REACH: usize = 4;

/// What a finding points at.
#[derive(Clone)]
pub enum Lead {
    Signal(String),
    Line {
        file: usize,
        line: usize,
    },
    /// The fault shows clock by clock, so single words may mislead.
    InTime,
    /// A module under test, or one inside it.
    Unit(String),
}

pub struct Ranking<'a> {
    files: &'a [File],
    suspects: BTreeMap<StatementId, Suspect>,
    /// The statements whose values were tried. What that showed stands.
    tried: BTreeSet<StatementId>,
}

impl<'a> Ranking<'a> {
    pub fn new(files: &'a [File]) -> Self {
        Self { files, suspects: BTreeMap::new(), tried: BTreeSet::new() }
    }

    pub fn mark_tried(&mut self, id: StatementId) {
        self.tried.insert(id);
    }

    /// Returns whether that makes the statement more suspect than it was.
    pub fn add(&mut self, suspect: Suspect) -> bool {
        let is_news =
            self.suspects.get(&suspect.statement).is_none_or(|known| suspect.cost < known.cost);
        if is_news {
            self.suspects.insert(suspect.statement, suspect);
        }
        is_news
    }

    pub fn finish(mut self, leads: &[Lead]) -> Vec<Suspect> {
        let is_unit = |name: &str| {
            leads
                .iter()
                .any(|lead| matches!(lead, Lead::Unit(unit) if unit.eq_ignore_ascii_case(name)))
        };
        let is_in_time = leads.iter().any(|lead| matches!(lead, Lead::InTime));
        let follows_names = is_in_time || self.suspects.is_empty();
        if follows_names {
            self.tried.clear();
        }
        for (id, file, statement) in self.statements().filter(|(.., own)| is_unit(&own.unit)) {
            let lead = leads.iter().filter(|lead| points_at(lead, id.file, file, statement));
            let (cost, ground) = match lead.max_by_key(|lead| matches!(lead, Lead::Line { .. })) {
                _ if statement.kind == Kind::Label && is_repeated(file, id.index) => {
                    (REPEATS, Ground::Repeats)
                }
                Some(Lead::Line { .. }) if follows_names => (NAMED - 0.5, Ground::Named),
                Some(_) => (if follows_names { NAMED } else { ONLY_NAMED }, Ground::Named),
                None => (UNSUSPECTED, Ground::None),
            };
            self.add(Suspect { statement: id, cost, ground, side: None, differences: Vec::new() });
        }
        let mut news: Vec<_> = self.suspects.values().cloned().collect();
        news.retain(|suspect| suspect.ground != Ground::None);
        for _ in 0..REACH {
            news = news.iter().flat_map(|suspect| self.sources_of(suspect)).collect();
            news.retain(|suspect| self.add(suspect.clone()));
        }
        let mut suspects: Vec<_> = self.suspects.into_values().collect();
        suspects.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        suspects
    }

    fn statements(&self) -> impl Iterator<Item = (StatementId, &'a File, &'a Statement)> + use<'a> {
        self.files.iter().enumerate().flat_map(|(number, file)| {
            let statements = file.statements.iter().enumerate();
            statements.map(move |(index, own)| (StatementId { file: number, index }, file, own))
        })
    }

    /// The statements that shape the value of `suspect`.
    fn sources_of(&self, suspect: &Suspect) -> Vec<Suspect> {
        let from = suspect.statement;
        let file = &self.files[from.file];
        let own = &file.statements[from.index];
        let (used, assigned): (Vec<_>, _) = (file.names(&own.whole).collect(), file.assigned(own));
        let loop_above =
            file.statements[..from.index].iter().rposition(|other| other.kind == Kind::Loop);
        // A wrong or a missing branch leaves the signal to another of its assignments.
        let (mut selectors, mut guards) = (Vec::new(), Vec::new());
        for (index, rival) in file.statements.iter().enumerate() {
            let is_rival = rival.kind == Kind::Assignment && rival.unit == own.unit;
            if index == from.index
                || is_rival && file.assigned(rival).iter().any(|name| assigned.contains(name))
            {
                selectors.extend(selector_of(file, index));
                guards.extend(rival.guard);
            }
        }
        let (read, mut sources) = (Vec::from_iter(file.names(&own.value)), Vec::new());
        for (id, home, other) in self.statements() {
            let is_used =
                |names: &[&str]| home.assigned(other).iter().any(|name| names.contains(name));
            let is_near = other.unit == own.unit;
            let is_above = |index: Option<usize>| id.file == from.file && index == Some(id.index);
            let is_called = other.owner.as_deref().is_some_and(|function| used.contains(&function));
            let is_wired = || home.names(&other.value).any(|name| used.contains(&name));
            let surprise =
                match other.kind {
                    Kind::Selector if id.file == from.file && selectors.contains(&id.index) => 1.0,
                    Kind::Label | Kind::Condition
                        if is_above(own.guard) && !self.tried.contains(&id) =>
                    {
                        1.0
                    }
                    Kind::Label | Kind::Condition
                        if id.file == from.file && guards.contains(&id.index) =>
                    {
                        3.0
                    }
                    Kind::Assignment if is_near && other.guard.is_some() && is_used(&assigned) => {
                        3.0
                    }
                    _ if self.tried.contains(&id) => continue,
                    Kind::Constant if is_used(&used) => 1.0,
                    Kind::Assignment if is_near && is_used(&assigned) && is_used(&read) => 1.0,
                    Kind::Declaration if is_near && is_used(&assigned) => 2.0,
                    Kind::Declaration if is_near && is_used(&used) => 2.5,
                    Kind::Loop if is_near && is_used(&used) && id < from => {
                        if is_above(loop_above) { 1.0 } else { 2.5 }
                    }
                    Kind::Assignment if is_near && is_used(&used) && !is_used(&assigned) => 1.5,
                    Kind::Connection if is_near && is_wired() => 2.0,
                    Kind::Connection | Kind::Declaration => continue,
                    _ if is_called => 2.0,
                    _ => continue,
                };
            let is_mask = other.kind == Kind::Constant;
            let differences = if is_mask { suspect.differences.clone() } else { Vec::new() };
            let (cost, ground) = (suspect.cost + surprise, Ground::Feeds);
            sources.push(Suspect { statement: id, cost, ground, side: suspect.side, differences });
        }
        sources
    }
}

fn points_at(lead: &Lead, number: usize, file: &File, statement: &Statement) -> bool {
    match lead {
        Lead::Signal(name) => {
            statement.kind == Kind::Assignment
                && file.assigned(statement).contains(&&*file.language.fold(name))
        }
        Lead::Line { file: other, line } => {
            statement.kind != Kind::Declaration
                && *other == number
                && file.position(file.span(&statement.whole).start).0 == *line
        }
        Lead::Unit(_) | Lead::InTime => false,
    }
}

/// The `case` or the `select` of which the statement `inner` is an arm.
fn selector_of(file: &File, inner: usize) -> Option<usize> {
    let selector =
        file.statements[..inner].iter().rposition(|other| other.kind == Kind::Selector)?;
    let between = file.statements[selector].whole.end..file.statements[inner].whole.start;
    let closes = |pair: &[Token]| pair[0].is("endcase") || pair[0].is("end") && pair[1].is("case");
    let is_inside = match file.tokens.get(between.start..=between.end)? {
        [first, ..] if first.is("select") => inner == selector + 1,
        tokens => !tokens.windows(2).any(closes),
    };
    is_inside.then_some(selector)
}

/// Whether another arm of its `case` has the same label.
fn is_repeated(file: &File, label: usize) -> bool {
    let text = |index: usize| file.source(&file.statements[index].value);
    let is_twin = |other: usize| {
        file.statements[other].kind == Kind::Label
            && text(other) == text(label)
            && selector_of(file, other) == selector_of(file, label)
    };
    (0..file.statements.len()).any(|other| other != label && is_twin(other))
}

//! A protocol's driver and monitor as gates.
//!
//! They are not written a second time. The bench's own [`Agent`] is run through every state that it
//! can reach, and the table of what it did becomes the gates.

use std::collections::HashMap;

use crate::check::protocol::{Agent, Controls, Observed, Request, Seen, Source};
use crate::check::verify::bench::traffic::Traffic;
use crate::gates::{Builder, HIGH, LOW, Net, constant};

const MOST_STATES: usize = 2048;

/// What an agent learns at one clock, as a level or as a net.
#[derive(Clone, Copy)]
pub struct Senses<T> {
    pub has_word: T,
    pub take: T,
    pub enable: T,
    pub valid_before: T,
    pub ready_before: T,
    /// The driver does not depend on this one, or on those after it.
    pub valid: T,
    pub ready: T,
    /// Whether the word on the input is one that gets no result.
    pub is_dropped: T,
}

/// What it does then.
#[derive(Clone, Copy)]
pub struct Move {
    pub controls: Controls,
    pub source: Source,
    pub observed: Observed,
    next_state: usize,
}

pub struct Automaton {
    /// By state, and then by the senses as a number. A sense that is constant leaves holes.
    moves: Vec<Vec<Option<Move>>>,
    state: Vec<Net>,
}

impl<T: Copy> Senses<T> {
    fn list(self) -> [T; 8] {
        let Self { has_word, take, enable, valid_before, ready_before, valid, ready, is_dropped } =
            self;
        [has_word, take, enable, valid_before, ready_before, valid, ready, is_dropped]
    }

    fn from_list(list: [T; 8]) -> Self {
        let [has_word, take, enable, valid_before, ready_before, valid, ready, is_dropped] = list;
        Self { has_word, take, enable, valid_before, ready_before, valid, ready, is_dropped }
    }
}

impl Automaton {
    /// Of `senses`, it matters only which are constant. `None` if the agent has too many states.
    pub fn new(traffic: &Traffic<'_>, senses: Senses<Net>, builder: &mut Builder) -> Option<Self> {
        let mut agents = vec![traffic.agent()];
        let mut numbers = HashMap::from([(agents[0].state(), 0)]);
        let mut moves = Vec::new();
        while moves.len() < agents.len() {
            let mut row = vec![None; 1 << senses.list().len()];
            for (number, entry) in row.iter_mut().enumerate() {
                let levels = std::array::from_fn(|bit| number >> bit & 1 == 1);
                let mut nets = senses.list().into_iter().zip(levels);
                if nets.any(|(net, level)| net == constant(!level)) {
                    continue;
                }
                let mut agent = agents[moves.len()].fork();
                let made = step(&mut *agent, Senses::from_list(levels), traffic);
                let next_state = *numbers.entry(agent.state()).or_insert(agents.len());
                if next_state == agents.len() {
                    agents.push(agent);
                }
                *entry = Some(Move { next_state, ..made });
            }
            moves.push(row);
            (agents.len() <= MOST_STATES).then_some(())?;
        }
        Some(Self { state: builder.counter(moves.len() as u32 - 1), moves })
    }

    /// The net that is high while `test` holds for the agent's move.
    pub fn net(
        &self,
        builder: &mut Builder,
        senses: Senses<Net>,
        test: impl Fn(Move) -> bool,
    ) -> Net {
        let of_state = |row: &Vec<Option<Move>>| {
            choose(builder, &senses.list(), 0, &|number| constant(row[number].is_some_and(&test)))
        };
        let by_state: Vec<Net> = self.moves.iter().map(of_state).collect();
        choose(builder, &self.state, 0, &|state| by_state.get(state).copied().unwrap_or(LOW))
    }

    /// Makes it go on to its next state, or to its first at `restart`.
    pub fn advance(&self, builder: &mut Builder, senses: Senses<Net>, restart: Net) {
        for (bit, &register) in self.state.iter().enumerate() {
            let next = self.net(builder, senses, |made| made.next_state >> bit & 1 == 1);
            let next = builder.and_not(next, restart);
            builder.feed(register, next);
        }
    }
}

/// One clock, as the bench plays it.
fn step(agent: &mut dyn Agent, senses: Senses<bool>, traffic: &Traffic<'_>) -> Move {
    let Senses { has_word, take, enable, valid, ready, .. } = senses;
    let before = Seen { valid: senses.valid_before, ready: senses.ready_before };
    let (controls, source) = agent.drive(Request { has_word, take, enable }, &mut || before);
    let observed = agent.watch(controls, Seen { valid, ready });
    if observed.is_taken && senses.is_dropped {
        agent.expect_no_result(traffic.clocks_to_drop());
    }
    Move { controls, source, observed, next_state: 0 }
}

/// A tree of multiplexers that picks the leaf whose number is `first` plus that on `selects`.
fn choose(
    builder: &mut Builder,
    selects: &[Net],
    first: usize,
    leaf: &dyn Fn(usize) -> Net,
) -> Net {
    let Some((&top, others)) = selects.split_last() else { return leaf(first) };
    let low = if top == HIGH { LOW } else { choose(builder, others, first, leaf) };
    let upper = first + (1 << others.len());
    let high = if top == LOW { LOW } else { choose(builder, others, upper, leaf) };
    builder.mux(top, low, high)
}

//! Long random runs, 64 at once.
//!
//! Even odds would hardly ever give a long stall or a long gap. So each lane keeps each control at
//! odds of its own for a while, and some lanes are never disturbed at all.

use super::{Inputs, Problem};
use crate::gates::{Machine, Net, Simulator};
use crate::proof::abc;
use crate::proof::budget::Budget;

/// Clocks that take a moment, and pass the wrap of a counter of 12 bits.
pub const SHORT: usize = 5000;
/// Clocks that can still be recorded and replayed.
pub const LONG: usize = 300_000;
const CALM_LANES: usize = 16;

/// The lanes in which a control has each of the odds. In the others it is low.
#[derive(Clone, Copy, Default)]
struct Odds {
    seldom: u64,
    even: u64,
    often: u64,
    always: u64,
}

/// The lanes of each input net, clock by clock.
struct Stimulus {
    random: fastrand::Rng,
    /// `None` for data.
    odds: Vec<Option<Odds>>,
}

/// Inputs that raise the one output of `machine`, which has the inputs of `problem`.
pub fn run(
    problem: &Problem,
    machine: &Machine,
    clocks: usize,
    budget: Budget<'_>,
) -> Option<Vec<Inputs>> {
    let (mut simulator, mut stimulus) = (Simulator::new(machine), Stimulus::new(problem, clocks));
    let inputs: Vec<Net> = machine.input_nets().collect();
    for clock in (0..clocks).take_while(|_| !budget.is_spent()) {
        for (&net, levels) in inputs.iter().zip(stimulus.at(clock)) {
            simulator.set_lanes(net, levels);
        }
        simulator.settle();
        let hits = simulator.lanes(machine.outputs[0].nets[0]);
        if hits != 0 {
            let (lane, mut again) = (hits.trailing_zeros(), Stimulus::new(problem, clocks));
            let of_lane = |levels: u64| levels >> lane & 1 == 1;
            let inputs = |clock| abc::inputs(machine, again.at(clock).into_iter().map(of_lane));
            return Some((0..=clock).map(inputs).collect());
        }
        simulator.clock();
    }
    None
}

impl Stimulus {
    fn new(problem: &Problem, seed: usize) -> Self {
        let mut odds = Vec::new();
        for (index, input) in problem.machine.inputs.iter().enumerate() {
            let own = problem.controls.contains(&index).then(Odds::default);
            odds.extend(input.nets.iter().map(|_| own));
        }
        Self { random: fastrand::Rng::with_seed(seed as u64), odds }
    }

    fn at(&mut self, clock: usize) -> Vec<u64> {
        // The lanes keep their odds for between 8 and 16,384 clocks.
        let is_due = |lane: &usize| clock.is_multiple_of(8 << (lane % 12));
        for lane in (CALM_LANES..Simulator::LANES).filter(is_due) {
            self.odds.iter_mut().flatten().for_each(|odds| odds.draw(lane, &mut self.random));
        }
        let levels = |odds: &Option<Odds>| match odds {
            Some(odds) => odds.levels(&mut self.random),
            None => self.random.u64(..),
        };
        self.odds.iter().map(levels).collect()
    }
}

impl Odds {
    fn draw(&mut self, lane: usize, random: &mut fastrand::Rng) {
        let choices = [&mut self.seldom, &mut self.even, &mut self.often, &mut self.always];
        let chosen = random.usize(..2 * choices.len());
        for (index, lanes) in choices.into_iter().enumerate() {
            *lanes = *lanes & !(1 << lane) | u64::from(index == chosen) << lane;
        }
    }

    fn levels(self, random: &mut fastrand::Rng) -> u64 {
        let rare = (0..5).fold(u64::MAX, |all, _| all & random.u64(..));
        self.seldom & rare | self.even & random.u64(..) | self.often & !rare | self.always
    }
}

//! Makes a failing run as short and as plain as it can be, so that what is left is the cause.

use super::{Inputs, Problem};
use crate::Word;

/// Gates times clocks: about a second.
const MOST_WORK: usize = 300_000_000;

struct Shrinker<'a> {
    problem: &'a Problem,
    trace: Vec<Inputs>,
    work_left: usize,
}

pub fn shrink(problem: &Problem, mut trace: Vec<Inputs>) -> Vec<Inputs> {
    trace.truncate(problem.first_failure(&trace).map_or(0, |clock| clock + 1));
    let mut shrinker = Shrinker { problem, trace, work_left: MOST_WORK };
    for &control in &problem.controls {
        shrinker.try_edit(|trace| trace.iter_mut().for_each(|inputs| inputs[control] = Word::ZERO));
    }
    let mut length = shrinker.trace.len() / 2;
    while length > 0 {
        let mut start = 0;
        while start + length < shrinker.trace.len() {
            if !shrinker.try_edit(|trace| drop(trace.drain(start..start + length))) {
                start += length;
            }
        }
        length /= 2;
    }
    let mut clock = 0;
    while clock < shrinker.trace.len() {
        for &control in &problem.controls {
            if shrinker.trace.get(clock).is_some_and(|inputs| inputs[control] != 0) {
                shrinker.try_edit(|trace| trace[clock][control] = Word::ZERO);
            }
        }
        clock += 1;
    }
    shrinker.trace
}

impl Shrinker<'_> {
    /// Keeps the edit if the run still fails.
    fn try_edit(&mut self, edit: impl FnOnce(&mut Vec<Inputs>)) -> bool {
        let work = self.trace.len() * self.problem.machine.size();
        let Some(left) = self.work_left.checked_sub(work) else { return false };
        self.work_left = left;
        let mut edited = self.trace.clone();
        edit(&mut edited);
        let Some(clock) = self.problem.first_failure(&edited) else { return false };
        edited.truncate(clock + 1);
        self.trace = edited;
        true
    }
}

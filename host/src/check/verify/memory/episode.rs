//! A short stretch of a long test. If it fails, it is cut down to the steps that matter.

use crate::Word;
use crate::check::protocol::memory::{Drive, Monitor, Step};
use crate::check::verify::bench::Failure;

/// The clocks that may go into cutting one episode down.
const MOST_SHRINKING_CLOCKS: usize = 60_000;

pub struct Episode<M> {
    start: M,
    steps: Vec<Step>,
    pub now: M,
}

/// Steps that fail, with the memory before and after them.
pub struct Failing<M> {
    pub start: M,
    pub steps: Vec<Step>,
    pub end: M,
    pub failure: Failure,
}

impl<'a, M: Monitor<'a>> Episode<M> {
    /// Nothing may be owed at the start.
    pub fn from(monitor: &M) -> Self {
        let mut start = monitor.clone();
        start.driver_mut().restart();
        Self { now: start.clone(), start, steps: Vec::new() }
    }

    pub fn start(&self) -> &M {
        &self.start
    }

    pub fn has_failed(&self) -> bool {
        self.now.driver().bench.failure().is_some()
    }

    pub fn play(&mut self, step: impl Into<Step>) {
        if !self.has_failed() {
            self.steps.push(step.into());
            self.now.step(&self.steps[self.steps.len() - 1]);
        }
    }

    /// Idles until each request has had every effect.
    pub fn settle(&mut self) {
        let last = self.steps.last().map(|step| step.drive.resting()).unwrap_or_default();
        (0..self.now.driver().settling_clocks()).for_each(|_| self.play(last));
    }

    /// Waits for what is owed. It gives the memory as it then is.
    pub fn finish(mut self) -> Result<M, Box<Failing<M>>> {
        self.now.finish();
        match self.now.driver().bench.failure() {
            None => Ok(self.now),
            Some(failure) => {
                let Self { start, steps, now: end } = self;
                Err(Failing { start, steps, end, failure }.shrunk().into())
            }
        }
    }
}

impl<'a, M: Monitor<'a>> Failing<M> {
    /// The memory after other steps from the same start.
    pub fn run(&self, steps: &[Step]) -> M {
        let mut monitor = self.start.clone();
        for step in steps {
            if monitor.driver().bench.failure().is_none() {
                monitor.step(step);
            }
        }
        monitor.finish();
        monitor
    }

    /// Whether the steps pass if each has the memory to itself.
    pub fn passes_when_spaced(&self) -> bool {
        let gap = self.start.driver().settling_clocks();
        let spaced =
            |step: &Step| [*step].into_iter().chain(vec![step.drive.resting().into(); gap]);
        let steps: Vec<_> = self.steps.iter().flat_map(spaced).collect();
        self.run(&steps).driver().bench.failure().is_none()
    }

    fn shrunk(mut self) -> Self {
        let mut left = MOST_SHRINKING_CLOCKS;
        let mut length = self.steps.len().div_ceil(2);
        while length > 0 {
            let (mut first, before) = (0, self.steps.len());
            while first + length <= self.steps.len() {
                let shorter = [&self.steps[..first], &self.steps[first + length..]].concat();
                if !self.take_if_failing(shorter, &mut left) {
                    first += length;
                }
            }
            if length == 1 && (self.simplify(&mut left) || self.steps.len() < before) {
                continue;
            }
            length /= 2;
        }
        self
    }

    /// Leaves out each part of a step that does not matter. It returns whether there was any.
    fn simplify(&mut self, left: &mut usize) -> bool {
        let simplifications: [fn(&mut Step); 7] = [
            |step| step.drive.reset = false,
            |step| step.drive.scrub = false,
            |step| step.flip = None,
            |step| step.drive.write = false,
            |step| step.drive.read = false,
            |step| step.drive.kept_lanes = Word::ZERO,
            |step| {
                if !step.drive.write && !step.drive.read {
                    step.drive = Drive {
                        scrub: step.drive.scrub,
                        reset: step.drive.reset,
                        ..Drive::default()
                    };
                }
            },
        ];
        let mut has_changed = false;
        for simplify in simplifications {
            for index in 0..self.steps.len() {
                let mut simpler = self.steps[index];
                simplify(&mut simpler);
                if simpler != self.steps[index] && *left > 0 {
                    let mut steps = self.steps.clone();
                    steps[index] = simpler;
                    has_changed |= self.take_if_failing(steps, left);
                }
            }
        }
        has_changed
    }

    /// Takes `steps` for its own if they fail on the same output. `left` is the budget in clocks.
    fn take_if_failing(&mut self, steps: Vec<Step>, left: &mut usize) -> bool {
        if *left == 0 {
            return false;
        }
        let end = self.run(&steps);
        *left = left.saturating_sub(end.driver().cycles.len() + 1);
        let is_alike =
            |other: &Failure| other.violation.output() == self.failure.violation.output();
        let Some(failure) = end.driver().bench.failure().filter(is_alike) else { return false };
        (self.steps, self.end, self.failure) = (steps, end, failure);
        true
    }
}

//! The sequences of words, gaps, stalls and resets that a clocked half is put through.

use crate::sweep::Case;

/// Enough words at full rate to overflow a counter for packets of 1024.
const FULL_RATE_WORDS: usize = 1100;
const RANDOM_RUNS: usize = 12;
/// Past this many clocks, lengths and delays are tried in larger steps.
const DENSE: u32 = 12;
/// A deeper buffer is filled once, and not by stalls of each length.
const MOST_DEPTH: u32 = 70;
/// Longer than a timeout of five bits.
const LONG_WAIT: u32 = 40;
/// The words that may be sent in the search for a smaller failing scenario.
const SHRINKING_WORDS: usize = 40_000;

/// Some clocks, counted from the moment that an item is first offered.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub after: u32,
    pub clocks: u32,
}

/// One word, and what happens around it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Item {
    /// An index into the cases. The first case is clean.
    pub case: usize,
    /// The clocks with no word before it.
    pub gap: u32,
    /// The receiver is not ready.
    pub stall: Span,
    /// The enable is low.
    pub pause: Span,
    /// A reset comes so many clocks later, and the next word waits for it.
    pub reset: Option<u32>,
}

pub type Scenario = Vec<Item>;

/// What the half has that a scenario can use.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The clocks that a word takes.
    pub latency: u32,
    /// The words that fit inside.
    pub capacity: u32,
    pub can_stall: bool,
    pub can_pause: bool,
    pub can_reset: bool,
    /// About how many words each group of scenarios may have.
    pub budget: usize,
    /// The words in the longest run.
    pub longest: usize,
}

/// Makes scenarios, from a seed.
pub struct Generator {
    limits: Limits,
    clean: Vec<usize>,
    damaged: Vec<usize>,
    random: fastrand::Rng,
}

impl Span {
    /// Grows to cover `clock`, if it `is_active` there and this is its first stretch.
    pub fn cover(&mut self, clock: u32, is_active: bool) {
        if is_active && self.clocks == 0 {
            self.after = clock;
        }
        self.clocks += u32::from(is_active && self.after + self.clocks == clock);
    }
}

impl Item {
    pub fn of(case: usize) -> Self {
        Self { case, ..Self::default() }
    }
}

impl Generator {
    pub fn new(cases: &[Case], limits: Limits, seed: u64) -> Self {
        let (clean, damaged): (Vec<_>, Vec<_>) =
            (0..cases.len()).partition(|&index| cases[index].error == 0);
        let damaged = if damaged.is_empty() { clean.clone() } else { damaged };
        Self { limits, clean, damaged, random: fastrand::Rng::with_seed(seed) }
    }

    /// The plainest first, so that a fault shows in its simplest form.
    pub fn all(mut self) -> Vec<Scenario> {
        let mut all = self.plain();
        all.extend(self.clean_after_damaged());
        all.extend(self.hold_ups());
        all.extend(self.resets());
        let words = (self.limits.budget / RANDOM_RUNS).clamp(4, 48);
        all.extend((0..RANDOM_RUNS).map(|run| self.mixed(words, run)));
        all.extend(self.long_stall(self.limits.capacity));
        all.push(self.long_run());
        all
    }

    /// A few, which are enough to tell one protocol from another.
    pub fn few(mut self) -> Vec<Scenario> {
        let mut all = self.plain();
        all.extend((0..4).map(|run| self.mixed(12, run)));
        all.extend(self.long_stall(1));
        all
    }

    /// Two in three are damaged.
    pub fn words(&mut self, count: usize, gap: u32) -> Scenario {
        let item = |index: usize| {
            let kind = if index % 3 == 2 { &self.clean } else { &self.damaged };
            Item { gap, ..Item::of(kind[self.random.usize(..kind.len())]) }
        };
        (0..count).map(item).collect()
    }

    /// A gap after which the word before is surely through.
    fn apart(&self) -> u32 {
        self.limits.latency + 3
    }

    fn depth(&self) -> u32 {
        self.limits.latency.max(self.limits.capacity.min(MOST_DEPTH))
    }

    fn plain(&mut self) -> Vec<Scenario> {
        let runs = [(1, 0), (8, self.apart()), (12, 0), (12, 1), (12, 2)];
        runs.map(|(count, gap)| self.words(count, gap)).into()
    }

    fn clean_after_damaged(&self) -> Vec<Scenario> {
        let mut all = Vec::new();
        for gap in [0, self.apart()] {
            let pairs = self.damaged.iter().zip(self.clean.iter().cycle());
            let cases = pairs.take(self.limits.budget / 4).flat_map(|(bad, good)| [*bad, *good]);
            let items: Vec<_> = cases.map(|case| Item { gap, ..Item::of(case) }).collect();
            all.extend(items.chunks(32).map(<[_]>::to_vec));
        }
        all
    }

    /// One stall or one pause, of each length and at each moment.
    fn hold_ups(&mut self) -> Vec<Scenario> {
        let Limits { capacity, can_stall, can_pause, budget, .. } = self.limits;
        let (mut all, mut spans) = (Vec::new(), Vec::new());
        for clocks in steps(self.depth() + 3) {
            spans.extend(steps(self.apart()).map(|step| Span { after: step - 1, clocks }));
        }
        let stride = (spans.len() * (self.depth() as usize + 6)).div_ceil(budget * 2);
        for &span in spans.iter().step_by(stride) {
            for (count, gap) in [(1, 0), (capacity.min(MOST_DEPTH) as usize + 4, 0), (4, 1)] {
                let (mut stalled, mut paused) = (self.words(count, gap), self.words(count, gap));
                (stalled[0].stall, paused[0].pause) = (span, span);
                all.extend(
                    can_stall.then_some(stalled).into_iter().chain(can_pause.then_some(paused)),
                );
            }
        }
        all
    }

    fn resets(&mut self) -> Vec<Scenario> {
        let (mut all, apart, limits) = (Vec::new(), self.apart(), self.limits);
        for delay in steps(apart).filter(|_| limits.can_reset) {
            for (before, gap, is_stalled) in
                [(1, apart, false), (3, 0, false), (3, apart, true), (2, 0, true)]
            {
                let mut scenario = [self.words(before, 0), self.words(3, gap)].concat();
                scenario[before - 1].reset = Some(delay);
                scenario[before - 1].stall.clocks = if is_stalled { delay + 1 } else { 0 };
                all.extend((limits.can_stall || !is_stalled).then_some(scenario));
            }
        }
        all
    }

    /// Random gaps, stalls and pauses. Each `run` has them at another rate.
    fn mixed(&mut self, count: usize, run: usize) -> Scenario {
        let mut scenario = self.words(count, 0);
        for item in &mut scenario {
            item.gap = self.sometimes(2 + run % 3, 3);
            item.stall = self.span(self.limits.can_stall, 1 + run % 4);
            item.pause = self.span(self.limits.can_pause, 1 + run % 4);
        }
        scenario
    }

    /// A stall that lasts until `capacity` words are inside, and then a good while longer.
    fn long_stall(&mut self, capacity: u32) -> Option<Scenario> {
        let mut scenario = self.words(capacity as usize + 8, 0);
        scenario[0].stall.clocks = capacity + self.apart() * 2 + LONG_WAIT;
        self.limits.can_stall.then_some(scenario)
    }

    /// At full rate at first, and then with a gap or a stall now and then.
    fn long_run(&mut self) -> Scenario {
        let mut scenario = self.words(self.limits.longest, 0);
        for item in scenario.iter_mut().skip(FULL_RATE_WORDS) {
            item.gap = self.sometimes(16, 3);
            item.stall = self.span(self.limits.can_stall, 32);
            item.pause = self.span(self.limits.can_pause, 32);
        }
        scenario
    }

    fn span(&mut self, is_possible: bool, one_in: usize) -> Span {
        let (after, clocks) =
            (self.sometimes(2, self.apart()), self.sometimes(one_in, self.depth() + 2));
        if is_possible && clocks > 0 { Span { after, clocks } } else { Span::default() }
    }

    fn sometimes(&mut self, one_in: usize, most: u32) -> u32 {
        if self.random.usize(..one_in) == 0 { self.random.u32(1..=most) } else { 0 }
    }
}

/// From 1 to `most`: each at first and at the end, and only some between.
fn steps(most: u32) -> impl Iterator<Item = u32> {
    let is_tried = move |step: &u32| {
        *step <= DENSE || step + DENSE / 2 > most || step.is_multiple_of(most.div_ceil(DENSE))
    };
    (1..=most).filter(is_tried)
}

const SIMPLIFICATIONS: [fn(&mut Item); 9] = [
    |item| item.reset = None,
    |item| item.stall = Span::default(),
    |item| item.pause = Span::default(),
    |item| item.gap = 0,
    |item| item.case = 0,
    |item| item.gap = item.gap.saturating_sub(1),
    |item| item.stall.clocks = item.stall.clocks * 7 / 8,
    |item| item.pause.clocks = item.pause.clocks * 7 / 8,
    |item| item.case = 0,
];

/// The smallest scenario that `fails`, as far as small steps can find it.
pub fn shrink(mut scenario: Scenario, fails: impl Fn(&Scenario) -> bool) -> Scenario {
    let mut words_left = SHRINKING_WORDS;
    let mut adopt = |scenario: &mut Scenario, simpler: Scenario| {
        let is_affordable = simpler != *scenario && words_left > 0;
        words_left = words_left.saturating_sub(if is_affordable { simpler.len() } else { 0 });
        let is_adopted = is_affordable && fails(&simpler);
        if is_adopted {
            *scenario = simpler;
        }
        is_adopted
    };
    // What plays no part at all goes first, so that no sentence blames it.
    for simplify in &SIMPLIFICATIONS[..3] {
        let mut simpler = scenario.clone();
        simpler.iter_mut().for_each(simplify);
        adopt(&mut scenario, simpler);
    }
    let mut length = scenario.len();
    while length > 0 {
        let mut start = 0;
        while start + length <= scenario.len() {
            let shorter = [&scenario[..start], &scenario[start + length..]].concat();
            start += if adopt(&mut scenario, shorter) { 0 } else { length };
        }
        length /= 2;
    }
    for simplify in SIMPLIFICATIONS {
        for index in 0..scenario.len() {
            loop {
                let mut simpler = scenario.clone();
                simplify(&mut simpler[index]);
                if !adopt(&mut scenario, simpler) {
                    break;
                }
            }
        }
    }
    scenario
}

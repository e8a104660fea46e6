//! Runs cases through the transistors that were extracted from a layout, in ngspice.

use std::sync::OnceLock;

use hamming_hil_gateware::Toolchain;
use hamming_hil_gateware::toolchain::Stage;
use serde::Deserialize;

use super::block::Block;
use super::closure::Verified;
use super::flow::{self, Step};
use super::stimulus::{Clocking, Stimulus};
use super::synthesis::Netlist;
use crate::job::Pace;
use crate::sweep::{Case, Shard, Suite};
use crate::threads;
use crate::{Progress, Result, Session};

/// Several times the delay of the largest design. ngspice crosses the quiet part in a few steps.
const PHASE_NS: f64 = 10.0;
/// It does not depend on the number of cores, so that every machine simulates the same transitions.
const BATCH_CASES: usize = 16;

/// A block with its layout.
pub struct Chip {
    pub block: Block,
    pub netlist: Netlist,
    pub layout: Verified,
    pub clocking: Clocking,
}

impl Chip {
    pub fn stimulus(&self) -> Stimulus<'_> {
        Stimulus::new(&self.block, &self.netlist, self.clocking)
    }

    /// A step that gives `stimulus` to the transistors.
    pub fn step(&self, stage: Stage, name: &'static str, stimulus: String) -> Step {
        let step = Step::new(stage, name).file("extracted.spice", &self.layout.lvs.spice);
        step.file("stimulus.json", stimulus)
    }
}

/// What the outputs did in one phase.
#[derive(Clone, Deserialize)]
pub struct Phase {
    /// Of each output pin, at the end.
    pub volts: Vec<f64>,
    /// From the start to the last time that an output passed half the supply.
    pub delay_ns: f64,
}

/// The cases of one run of ngspice.
pub struct Batch {
    /// The index of its block.
    pub chip: usize,
    pub cases: Vec<Case>,
    /// Once it has run: the last phase of each case, with the longest delay of all its phases.
    pub measured: OnceLock<Vec<Phase>>,
}

impl Batch {
    /// The cases of `suite`, or of one shard of it.
    pub fn plan(suite: &Suite, shard: Option<Shard>, blocks: &[Block]) -> Vec<Self> {
        let mut batches = Vec::new();
        for (chip, block) in blocks.iter().enumerate() {
            for series in suite.series.iter().filter(|series| series.role == block.role) {
                let steps: Vec<_> = steps(series.steps, shard).map(&series.cases).collect();
                // A step of a clocked unit is a whole stimulus.
                let length = if block.unit.clocked { 1 } else { BATCH_CASES };
                let batch = |it: &[_]| Self { chip, cases: it.concat(), measured: OnceLock::new() };
                batches.extend(steps.chunks(length).map(batch));
            }
        }
        batches
    }

    /// With the last phase of each case.
    fn stimulus<'a>(&self, chips: &'a [Chip]) -> (Stimulus<'a>, Vec<usize>) {
        let mut stimulus = chips[self.chip].stimulus();
        let ends = self.cases.iter().map(|case| stimulus.push(case)).collect();
        (stimulus, ends)
    }

    fn run(&self, chips: &[Chip], tools: &Toolchain) -> Result<()> {
        let (stimulus, ends) = self.stimulus(chips);
        let step = chips[self.chip].step(Stage::Simulate, "simulate", stimulus.to_json(PHASE_NS));
        let [json] = step.run(tools, ["measured.json"])?;
        let phases: Vec<Phase> = flow::parse("simulate", &json)?;
        let of_case = |(before, &end): (&usize, &usize)| {
            let delays = phases[before + 1..=end].iter().map(|phase| phase.delay_ns);
            Phase { delay_ns: delays.fold(0.0, f64::max), ..phases[end].clone() }
        };
        self.measured.get_or_init(|| [0].iter().chain(&ends).zip(&ends).map(of_case).collect());
        Ok(())
    }
}

pub fn steps(count: u128, shard: Option<Shard>) -> std::ops::Range<u128> {
    shard.map_or(0..count, |shard| shard.of(count))
}

/// After an error or a stop, the batches that have run keep their results.
pub fn run(batches: &[Batch], chips: &[Chip], session: &Session, tools: &Toolchain) -> Result<()> {
    let work = |it: &Batch| it.stimulus(chips).0.phases() * chips[it.chip].layout.lvs.transistors();
    let vectors = batches.iter().map(|batch| batch.cases.len() as u128).sum();
    let (sweeping, all) =
        (Progress::Sweeping { vectors, over_uart: false }, batches.iter().map(work));
    let pace = Pace::start(session, sweeping, all.sum::<usize>() as u128, None);
    let run = |batch: &Batch| {
        batch.run(chips, tools).map(|()| pace.advance(batch.cases.len() as u64, work(batch) as u64))
    };
    threads::map(batches, run).map(drop)
}

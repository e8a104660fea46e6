//! Looks for inputs that raise a net, among gates with no registers.
//!
//! Once the XORs have cancelled, a claim about a sound core often depends on the error pattern
//! alone. Then every pattern is simply simulated, and no solver has to start.

use hamming_hil_gateware::Error;

use super::abc::{self, Inputs, Status};
use super::budget::Budget;
use super::parity;
use crate::gates::{Machine, Net, Simulator};

/// Gates times rounds of the simulator: about a second.
const MOST_WORK: u64 = 1 << 29;
/// The inputs that count through the simulator's lanes.
const LANE_BITS: usize = Simulator::LANES.ilog2() as usize;

#[derive(Debug, PartialEq, Eq)]
pub enum Search {
    Impossible,
    Found(Inputs),
    OutOfTime,
}

/// Whether any inputs of `machine` make `goal` high.
pub fn satisfy(machine: &Machine, goal: Net, budget: Budget<'_>) -> Result<Search, Error> {
    let machine = parity::cancel(&machine.giving(&[goal]));
    let cone = machine.cone(machine.output_nets());
    let free: Vec<Net> = machine.input_nets().filter(|&net| cone[net]).collect();
    let rounds = 2_u64.saturating_pow(free.len().saturating_sub(LANE_BITS) as u32);
    if rounds.saturating_mul(machine.size() as u64) <= MOST_WORK {
        return Ok(simulate(&machine, &free, rounds, budget, counting));
    }
    // A cover is met by chance, as a rule.
    let mut random = fastrand::Rng::with_seed(1);
    if let found @ Search::Found(_) = simulate(&machine, &free, 4, budget, |_, _| random.u64(..)) {
        return Ok(found);
    }
    Ok(match abc::solve(&machine, "dsat", budget.left(), budget.toolchain)? {
        Status::Never => Search::Impossible,
        Status::Reached(mut clocks) => Search::Found(clocks.swap_remove(0)),
        Status::NotWithin(_) => Search::OutOfTime,
    })
}

/// `levels` gives the lanes of each of the `free` inputs, by round and by position.
fn simulate(
    machine: &Machine,
    free: &[Net],
    rounds: u64,
    budget: Budget<'_>,
    mut levels: impl FnMut(u64, usize) -> u64,
) -> Search {
    let mut simulator = Simulator::new(machine);
    for round in 0..rounds {
        if budget.is_spent() {
            return Search::OutOfTime;
        }
        for (position, &net) in free.iter().enumerate() {
            simulator.set_lanes(net, levels(round, position));
        }
        simulator.settle();
        let hits = simulator.lanes(machine.outputs[0].nets[0]);
        if hits != 0 {
            let lane = hits.trailing_zeros() as usize;
            let values = machine.inputs.iter().map(|input| simulator.read(&input.nets, lane).bits);
            return Search::Found(values.collect());
        }
    }
    Search::Impossible
}

/// One bit of the numbers from 64 × `round` on, with a number in each lane.
fn counting(round: u64, bit: usize) -> u64 {
    let lanes = 0..Simulator::LANES as u64;
    lanes.map(|lane| ((round << LANE_BITS | lane) >> bit & 1) << lane).sum()
}

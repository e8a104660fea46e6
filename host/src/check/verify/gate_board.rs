//! The bridge's part, played in software in front of the gates that `check` already has.

use std::sync::Arc;

use hamming_hil_protocol::{self as protocol, BuildId, Identity, Reply, Request, Status, unit};

use super::harness::Harness;
use crate::board::link::spawn_device;
use crate::check::verify::BoundCore;
use crate::gates::{Machine, Simulator};
use crate::{Board, BoardKind, Options, Result};

/// A board with the units of `core`, and one for `pins` that gets a clock for each vector.
pub async fn open(
    core: Arc<BoundCore>,
    mut pins: Option<Machine>,
    build_id: BuildId,
) -> Result<Board> {
    let mut units = vec![unit::CORE_ENCODER, unit::CORE_DECODER];
    units.extend(pins.as_ref().map(|_| unit::CORE_PINS));
    let answer = move |number, vectors: &[&[u8]]| {
        let half = if number == unit::CORE_ENCODER { &core.encoder } else { &core.decoder };
        match (&mut pins, half) {
            (Some(pins), _) if number == unit::CORE_PINS => step(pins, vectors),
            (_, Some(half)) => {
                let batches = vectors.chunks(Simulator::LANES);
                batches.flat_map(|vectors| run(&half.harness, vectors)).collect()
            }
            (_, None) => Vec::new(),
        }
    };
    serve(&units, build_id, answer).await
}

/// Runs `answer` on a thread of its own. It gives a unit's outputs for each of a request's vectors.
pub async fn serve(
    units: &[u8],
    build_id: BuildId,
    mut answer: impl FnMut(u8, &[&[u8]]) -> Vec<Vec<u8>> + Send + 'static,
) -> Result<Board> {
    let units = units.iter().fold(1 << unit::IDENTITY, |all, number| all | 1 << number);
    let identity = Identity { version: protocol::VERSION, units, build_id };
    let mut heard = Vec::new();
    let stream = spawn_device(move |bytes| {
        heard.extend_from_slice(bytes);
        let mut wire = Vec::new();
        while let Some((Request { sequence, access, vectors }, end)) = Request::find(&heard) {
            let slots: Vec<_> = vectors.chunks(access.slot.into()).collect();
            let (status, results) = match access.unit {
                unit::IDENTITY => (Status::Intact, vec![identity.to_bytes().into(); slots.len()]),
                number if identity.has(number) => (Status::Intact, answer(number, &slots)),
                _ => (Status::NoSuchUnit, Vec::new()),
            };
            let mut outputs = vec![0; vectors.len()];
            for (slot, result) in outputs.chunks_mut(access.slot.into()).zip(&results) {
                let wanted = result.iter().skip(access.first_output.into());
                slot.iter_mut().zip(wanted).for_each(|(byte, &value)| *byte = value);
            }
            Reply { sequence, access, outputs: &outputs, status }.encode(&mut wire);
            heard.drain(..end);
        }
        wire
    });
    Board::over(stream, BoardKind::Netlist, Options::default()).await
}

/// Each vector from power-up, in a lane of its own.
fn run(Harness { machine, clocks, .. }: &Harness, vectors: &[&[u8]]) -> Vec<Vec<u8>> {
    let mut simulator = Simulator::new(machine);
    for (bit, &net) in machine.inputs[1].nets.iter().enumerate() {
        let lanes = vectors.iter().rev().fold(0, |lanes, vector| lanes << 1 | level(vector, bit));
        simulator.set_lanes(net, lanes);
    }
    (0..*clocks).for_each(|_| simulator.step());
    simulator.settle();
    outputs(machine, &simulator, vectors.len())
}

/// One clock for each vector. The next request goes on where this one ends.
pub fn step(machine: &mut Machine, vectors: &[&[u8]]) -> Vec<Vec<u8>> {
    let (mut simulator, mut results) = (Simulator::new(machine), Vec::new());
    for vector in vectors {
        for (bit, net) in machine.input_nets().enumerate() {
            simulator.set_lanes(net, level(vector, bit));
        }
        simulator.settle();
        results.extend(outputs(machine, &simulator, 1));
        simulator.clock();
    }
    *machine = machine.clone().starting_in(&simulator.state());
    results
}

fn level(vector: &[u8], bit: usize) -> u64 {
    vector.get(bit / 8).map_or(0, |byte| byte >> (bit % 8) & 1).into()
}

/// All outputs side by side, for each of the first `lanes`.
fn outputs(machine: &Machine, simulator: &Simulator<'_>, lanes: usize) -> Vec<Vec<u8>> {
    let mut results = vec![vec![0; machine.output_nets().count().div_ceil(8)]; lanes];
    for (bit, net) in machine.output_nets().enumerate() {
        let levels = simulator.lanes(net);
        for (lane, bytes) in results.iter_mut().enumerate() {
            bytes[bit / 8] |= ((levels >> lane & 1) as u8) << (bit % 8);
        }
    }
    results
}

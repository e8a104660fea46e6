//! A register with no reset powers up low on the chip, and as `x` in the user's simulator.

use std::collections::BTreeSet;

use crate::Word;
use crate::check::contract::memory::Shows;
use crate::check::findings::{Findings, Id};
use crate::check::protocol::memory::{BoundMemory, Drive, SETTLING_CLOCKS};
use crate::gates::{Origin, Register};

const MOST_SEARCHED: usize = 64;

/// Notes each register whose `x` outlasts the reset, a write and a read.
pub fn missing_resets(memory: &BoundMemory) -> Findings {
    let mut findings = Findings::default();
    if !spreads(memory, &|_| true) {
        return findings;
    }
    let registers = memory.machine.registers.iter();
    let origins: BTreeSet<_> =
        registers.filter_map(|register| register.origin.as_deref()).collect();
    for origin in origins.into_iter().take(MOST_SEARCHED) {
        if spreads(memory, &|other| other == origin) {
            let text = format!(
                "`{}` needs a reset and has none: it powers up low on the chip, but as x in a simulator, where it stays so",
                origin.name
            );
            findings.report(Id::MissingReset, memory.circuit.place.as_ref(), text);
        }
    }
    findings
}

/// Whether an `x` in the chosen registers reaches a result, a handshake, a counter or a write.
fn spreads(memory: &BoundMemory, is_chosen: &dyn Fn(&Origin) -> bool) -> bool {
    let (pins, mut driver) = (&memory.pins, memory.driver());
    let is_forgotten = |register: &Register| {
        register.initial.is_none() && register.origin.as_deref().is_some_and(is_chosen)
    };
    driver.bench.recorder.simulator.forget(is_forgotten);
    driver.reset(SETTLING_CLOCKS);
    // One that the reset clears may still have passed its `x` to one that it does not.
    let simulator = &driver.bench.recorder.simulator;
    let mut chosen = memory.machine.registers.iter().filter(|register| is_forgotten(register));
    if chosen.all(|register| simulator.read(&[register.output], 0).unknown == 0) {
        return false;
    }
    driver.put(memory.tested_address, Word::ZERO);
    let Some(taken) = driver.take(memory.tested_address) else { return false };
    if driver.result(taken, pins.contract.read.latency).is_none() {
        return true;
    }
    let markers = pins.write.ready.iter().chain(&pins.read.ready).chain(&pins.valid);
    let mut watched: Vec<_> = markers.map(|marker| marker.output).collect();
    for (status, &output) in pins.contract.status.iter().zip(&pins.status) {
        watched.extend(matches!(status.shows, Shows::Count | Shows::Level).then_some(output));
    }
    let reads = memory.arrays.list().iter().flat_map(|array| &array.reads);
    watched.extend(reads.map(|port| port.address).filter(|_| pins.contract.scrubber.is_some()));
    let writes = memory.arrays.list().iter().flat_map(|array| &array.writes);
    watched.extend(writes.map(|port| port.enable));
    let outputs = driver.peek(&Drive::default());
    watched.into_iter().any(|output| outputs[output].unknown != 0)
}

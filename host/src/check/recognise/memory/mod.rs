//! Proposes the contract of an ECC RAM or FIFO: a module that stores more bits than it is given.
//!
//! Names give the levels at rest, and behaviour on clean words gives the rest.

mod fifo;
mod names;
mod probe;
mod ram;
mod scrubber;
mod status;

use probe::Prober;

use super::Shape;
use crate::check::binding::Output;
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::Note;
use crate::check::contract::memory::Memory;
use crate::check::findings::{Findings, Id};
use crate::check::protocol::memory::{BoundMemory, data_columns};
use crate::error::DutError;
use crate::gates::Arrays;

/// What a memory is taken for.
pub struct Proposal {
    pub contract: Memory,
    /// What a read gives, with the data first.
    pub outputs: Vec<Output>,
    /// Where its behaviour gives reason for doubt.
    pub findings: Findings,
}

/// `None` if `circuit`, which has its arrays cut out, is no ECC memory.
pub fn propose(circuit: &Circuit) -> Option<Result<Proposal, DutError>> {
    let arrays = Arrays::of(&circuit.machine)?;
    for is_reset_inverted in [false, true] {
        for (data, result) in word_ports(circuit, &arrays) {
            let draft = names::draft(circuit, data, result, is_reset_inverted);
            if is_reset_inverted && draft.resets.is_empty() {
                return None;
            }
            let prober = Prober::new(circuit, &arrays, data);
            let mut findings = Findings::default();
            let found =
                ram::learn(&prober, &draft, &mut findings).or_else(|| fifo::learn(&prober, &draft));
            let Some(mut contract) = found else { continue };
            for reset in contract.resets.iter().filter(|_| is_reset_inverted) {
                let text = format!(
                    "`{reset}` of `{}` resets at the other level than its name says",
                    circuit.name
                );
                findings.report(Id::MisleadingName, circuit.place.as_ref(), text);
            }
            let outputs = status::learn(&prober, &mut contract);
            return Some(outputs.map(|outputs| Proposal { contract, outputs, findings }));
        }
    }
    None
}

/// The encoder, the decoder and the test of the memory that `circuit` is taken for.
pub fn ram(circuit: &Circuit) -> Option<Result<Shape, DutError>> {
    Some(propose(circuit)?.and_then(|Proposal { contract, outputs, findings }| {
        let memory = BoundMemory::new(circuit, &contract, outputs)?;
        let (encoder, decoder) = memory.halves();
        let notes = findings.list.iter().flat_map(|it| Id::named(it.id).zip(Some(&it.message)));
        let notes = notes.map(|(id, text)| Note::new(id, text)).collect();
        Ok(Shape { memory: Some(contract), notes, ..Shape::of(encoder, decoder) })
    }))
}

/// Each input that may be the data, with each output that may give it back. The likeliest is first.
fn word_ports<'a>(circuit: &'a Circuit, arrays: &Arrays) -> Vec<(&'a Port, &'a Port)> {
    let is_word =
        |port: &Port| !port.name.starts_with('$') && port.width > 2 && !port.says().is_injection();
    let fetched = probe::fetched_nets(circuit, arrays);
    let is_read =
        |port: &&Port| is_word(port) && circuit.nets(port).iter().any(|&net| fetched[net]);
    let mut pairs = Vec::new();
    for (input, data) in circuit.inputs.iter().enumerate().filter(|(_, port)| is_word(port)) {
        let columns = data_columns(&circuit.machine, arrays, input);
        if columns.iter().map(|bits| bits.count_ones()).sum::<u32>() > data.width {
            let results =
                circuit.outputs.iter().filter(is_read).filter(|port| port.width == data.width);
            pairs.extend(results.map(|result| (data, result)));
        }
    }
    pairs.sort_by_key(|(data, result)| {
        (!data.says().is_data(), !result.says().is_data(), u32::MAX - data.width)
    });
    pairs.truncate(MOST_PAIRS);
    pairs
}

const MOST_PAIRS: usize = 6;

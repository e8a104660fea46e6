//! Prepares a netlist so that it is imported with taps, and is still the same circuit.

use std::collections::HashMap;

use hamming_hil_gateware::yosys::{Bit, Cell, Direction, Module};
use serde_json::json;

use crate::gates::TAPS;

/// `tags` are of the bits of `written`, and count from `first`. The two modules share their wires.
pub fn insert(written: &Module, gates: &mut Module, tags: &HashMap<Bit, usize>, first: usize) {
    let mut bits = vec![json!("x"); tags.len()];
    for (name, wire) in &written.wires {
        let lowered = gates.wires.get(name).into_iter().flat_map(|wire| &wire.bits);
        for (bit, lowered) in wire.bits.iter().zip(lowered) {
            if let (Some(tag), Bit::Net(net)) = (tags.get(bit), lowered) {
                bits[tag - first] = json!(net);
            }
        }
    }
    let wire = serde_json::from_value(json!({"bits": bits, "attributes": {}}));
    gates.wires.extend(wire.map(|wire| (format!("{TAPS}{first}"), wire)));
    buffer_inputs(gates);
    unbuffer_clocks(gates);
}

/// A tap sits on the output of a cell, and an input has none.
fn buffer_inputs(gates: &mut Module) {
    let nets = gates.wires.values().flat_map(|wire| &wire.bits);
    let Some(&Bit::Net(mut last)) = nets.filter(|bit| matches!(bit, Bit::Net(_))).max() else {
        return;
    };
    for port in gates.ports.values_mut().filter(|port| port.direction == Direction::Input) {
        for bit in &mut port.bits {
            let Bit::Net(inner) = *bit else { continue };
            last += 1;
            *bit = Bit::Net(last);
            let buffer = serde_json::from_value(json!({
                "type": "$_BUF_",
                "port_directions": {"A": "input", "Y": "output"},
                "connections": {"A": [last], "Y": [inner]},
            }));
            gates.cells.extend(buffer.map(|buffer| (format!("$input${last}"), buffer)));
        }
    }
}

/// A clock or an asynchronous reset is known by being wired straight to a port.
fn unbuffer_clocks(gates: &mut Module) {
    let copies =
        |cell: &Cell| cell.pin("Y").and_then(|output| Some((output, cell.copied_to(output)?)));
    let sources: HashMap<_, _> = gates.cells.values().filter_map(copies).collect();
    let is_clocked = |cell: &&mut Cell| cell.flip_flop_letters().is_some() || cell.is_memory();
    for cell in gates.cells.values_mut().filter(is_clocked) {
        let pins = cell.connections.iter_mut();
        let clocks = pins.filter(|(pin, _)| ["C", "R", "WR_CLK", "RD_CLK"].contains(&pin.as_str()));
        for bit in clocks.flat_map(|(_, bits)| bits) {
            let chain = std::iter::successors(Some(*bit), |bit| sources.get(bit).copied());
            *bit = chain.take(sources.len() + 1).last().unwrap_or(*bit);
        }
    }
}

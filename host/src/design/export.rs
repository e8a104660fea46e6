//! A user's gates as a file for yosys, with ports of our choosing and no name of theirs.

use std::collections::HashMap;

use hamming_hil_gateware::yosys::{Bit, Cell, Direction, Module};
use serde_json::{Map, Value, json};

/// A port of the exported module.
pub struct Port {
    pub name: String,
    pub direction: Direction,
    pub bits: Vec<Bit>,
}

/// The text for `read_json`, which defines module `name`.
///
/// What has no initial value gets zero, as it does when `check` simulates it. A flip-flop with an
/// asynchronous reset can start only at its reset value.
pub fn json(name: &str, gates: &Module, ports: &[Port]) -> String {
    let initial = initial_values(gates);
    let (mut cells, mut wires) = (Map::new(), Map::new());
    for (index, cell) in gates.cells.values().enumerate() {
        let mut parameters = cell.parameters.clone();
        if cell.is_memory() {
            parameters.insert("MEMID".into(), format!("\\memory{index}"));
            parameters.entry("INIT".into()).and_modify(|bits| *bits = bits.replace('x', "0"));
        }
        let connections = cell.connections.iter().map(|(pin, wired)| (pin.clone(), bits(wired)));
        let connections: Map<_, _> = connections.collect();
        let exported =
            json!({"type": cell.kind, "parameters": parameters, "connections": connections});
        cells.insert(format!("$cell{index}"), exported);
        if let Some(state) = cell.flip_flop_letters().and(cell.pin("Q")) {
            let is_high = reset_value(cell).or(initial.get(&state).copied()) == Some(true);
            let attributes = json!({"init": if is_high { "1" } else { "0" }});
            wires.insert(
                format!("state{index}"),
                json!({"bits": bits(&[state]), "attributes": attributes}),
            );
        }
    }
    let port = |port: &Port| {
        let direction = if port.direction == Direction::Input { "input" } else { "output" };
        (port.name.clone(), json!({"direction": direction, "bits": bits(&port.bits)}))
    };
    let ports: Map<_, _> = ports.iter().filter(|port| !port.bits.is_empty()).map(port).collect();
    json!({"modules": {name: {"ports": ports, "cells": cells, "netnames": wires}}}).to_string()
}

fn bits(bits: &[Bit]) -> Value {
    let bit = |bit: &Bit| match bit {
        Bit::Net(number) => json!(number),
        Bit::Constant('z') => json!("x"),
        Bit::Constant(level) => json!(level),
    };
    bits.iter().map(bit).collect()
}

/// The nets that clock a flip-flop or a memory.
pub fn clocks(gates: &Module) -> Vec<Bit> {
    let mut clocks = Vec::new();
    for cell in gates.cells.values() {
        let pin = if cell.flip_flop_letters().is_some() { "C" } else { "WR_CLK" };
        clocks.extend(cell.connections.get(pin).into_iter().flatten());
    }
    clocks.sort();
    clocks.dedup();
    clocks
}

/// Those that the source gives.
pub fn initial_values(gates: &Module) -> HashMap<Bit, bool> {
    let mut values = HashMap::new();
    for wire in gates.wires.values() {
        let digits = wire.attributes.init.iter().flat_map(|digits| digits.chars().rev());
        let known = wire.bits.iter().zip(digits).filter(|(_, digit)| *digit != 'x');
        values.extend(known.map(|(&bit, digit)| (bit, digit == '1')));
    }
    values
}

/// What the asynchronous reset of a flip-flop gives it, if it has one.
pub fn reset_value(cell: &Cell) -> Option<bool> {
    match cell.flip_flop_letters()? {
        [_clock, _reset, value @ (b'0' | b'1'), ..] => Some(*value == b'1'),
        _ => None,
    }
}

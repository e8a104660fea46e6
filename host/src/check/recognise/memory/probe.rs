//! Tries a memory under contracts that are still drafts.

use super::names;
use crate::Word;
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::memory::Memory;
use crate::check::protocol::memory::{Driver, Landing, Pins, data_columns};
use crate::check::verify::harness::random_words;
use crate::code::word;
use crate::gates::{Arrays, Net};

/// The controls whose levels are tried in combination, and how many of them at once.
const MOST_CONTROLS: usize = 8;
const MOST_STROBES: u32 = 4;
/// The clocks for which a request may go untaken.
const PATIENCE: usize = 32;

pub struct Prober<'a> {
    pub circuit: &'a Circuit,
    pub arrays: &'a Arrays,
    pub columns: Vec<Word>,
    pub data: &'a Port,
}

/// For each net, whether the data of a read port can affect it.
pub fn fetched_nets(circuit: &Circuit, arrays: &Arrays) -> Vec<bool> {
    let reads = arrays.list().iter().flat_map(|array| &array.reads);
    circuit.machine.reach(reads.flat_map(|port| circuit.machine.inputs[port.data].nets.clone()))
}

impl<'a> Prober<'a> {
    pub fn new(circuit: &'a Circuit, arrays: &'a Arrays, data: &'a Port) -> Self {
        let input = circuit.inputs.iter().position(|port| port == data).unwrap_or_default();
        Self { circuit, arrays, columns: data_columns(&circuit.machine, arrays, input), data }
    }

    pub fn pins(&self, contract: &Memory) -> Option<Pins> {
        Pins::of(self.circuit, contract).ok()
    }

    /// The memory just after power-up.
    pub fn start<'b>(&self, pins: &'b Pins) -> Driver<'b>
    where
        'a: 'b,
    {
        let mut driver = Driver::new(&self.circuit.machine, self.arrays, pins);
        driver.patience = PATIENCE;
        driver
    }

    /// Where a write to `address` goes under `contract`, from the state of `start`.
    pub fn landing(&self, start: &Driver<'_>, contract: &Memory, address: u64) -> Option<Landing> {
        start.with_pins(&self.pins(contract)?).landing(address, &self.columns)
    }

    /// Different words, of which the first two differ in every bit.
    pub fn words<const N: usize>(&self, seed: u64) -> [Word; N] {
        let (mask, mut words) = (word::ones(self.data.width), Vec::new());
        for candidate in
            random_words(self.data.width, 64, seed).into_iter().flat_map(|own| [own, !own & mask])
        {
            // Zero is what an output shows at rest.
            if candidate != 0 && candidate != mask && !words.contains(&candidate) {
                words.push(candidate);
            }
        }
        std::array::from_fn(|index| words[index % words.len()])
    }

    /// The inputs of one bit that may be strobes.
    pub fn controls(&self, draft: &Memory) -> Vec<String> {
        let is_free = |port: &&Port| {
            let name = port.says();
            port.width == 1
                && !names::is_setting(&name)
                && !name.has("*addr *adr")
                && !draft.resets.contains(&port.to_string())
                && self.circuit.reads(port)
        };
        names::own(&self.circuit.inputs)
            .filter(is_free)
            .take(MOST_CONTROLS)
            .map(Port::to_string)
            .collect()
    }

    /// The nets of the addresses at which the arrays are read.
    pub fn read_addresses(&self) -> Vec<Net> {
        let reads = self.arrays.list().iter().flat_map(|array| &array.reads);
        reads.flat_map(|port| self.circuit.machine.outputs[port.address].nets.clone()).collect()
    }

    /// The user's inputs that can affect one of `nets`, and that have no role under `pins`.
    pub fn spare_inputs(&self, pins: &Pins, nets: &[Net]) -> Vec<&'a Port> {
        let (circuit, cone) = (self.circuit, self.circuit.machine.cone(nets.iter().copied()));
        let spare = circuit
            .inputs
            .iter()
            .enumerate()
            .filter(|(input, port)| !pins.drives(*input) && !port.name.starts_with('$'));
        spare
            .map(|(_, port)| port)
            .filter(|port| circuit.nets(port).iter().any(|&net| cone[net]))
            .collect()
    }
}

/// The sets of a few of `controls`, the smallest first.
pub fn subsets(controls: &[String]) -> Vec<Vec<String>> {
    let mut sets: Vec<u32> =
        (0..1 << controls.len()).filter(|set: &u32| set.count_ones() <= MOST_STROBES).collect();
    sets.sort_by_key(|set| set.count_ones());
    let members = |set: u32| {
        word::set_bits(set.into()).map(|index| controls[index as usize].clone()).collect()
    };
    sets.into_iter().map(members).collect()
}

/// Makes `port` rest at its other level.
pub fn toggle_rest(contract: &mut Memory, port: &str) {
    match contract.rest_high.iter().position(|own| own == port) {
        Some(index) => drop(contract.rest_high.remove(index)),
        None => contract.rest_high.push(port.into()),
    }
}

/// Whether `driver` gives word for word what was expected, and whether it at least follows the
/// word: a broken decoder must not hide how the memory is read.
pub fn score(got: [Option<Word>; 2], expected: [Word; 2]) -> usize {
    usize::from(got == expected.map(Some)) + usize::from(got[0] != got[1])
}

//! A module with its inner wires within reach, so that it can be cut at one and watched at others.

use std::collections::{BTreeMap, BTreeSet};

use hamming_hil_gateware::yosys::{self, Bit, Module};

use super::{Circuit, Direction, Port, Structure};
use crate::check::contract::{Assignment, Basis, Role};
use crate::check::sources::Sources;
use crate::gates::{Depth, import};

#[derive(Debug)]
pub struct Inside {
    /// Each named wire has nets of its own, and is a port of this netlist.
    netlist: Module,
    /// The module's own ports, with no gates.
    name: String,
    ports: Vec<Port>,
    clocks: Vec<Assignment>,
    /// The named wires that are no ports. One inside an instance is called `instance.wire`.
    pub wires: Vec<Port>,
    /// The module of each instance.
    instances: BTreeMap<String, String>,
    /// Whether every register runs on the same edge of a clock input.
    pub has_one_clock: bool,
}

impl Inside {
    /// A buffer for each assignment keeps a wire apart from the one that it copies.
    pub const LOWER: &str = "\
insbuf
setattr -set keep 1 t:$_BUF_ t:$buf
memory_collect
memory_narrow
techmap -map flow/released_bus.v
techmap
opt_expr -keepdc
opt_clean
dffunmap
";

    pub fn new(outside: &Structure, mut netlist: Module, sources: &Sources) -> Self {
        let ports = outside.ports(sources);
        let (mut wires, mut instances) = (Vec::new(), BTreeMap::new());
        for (name, wire) in
            netlist.named_wires().filter(|(name, _)| !netlist.ports.contains_key(*name))
        {
            let width = wire.bits.len();
            if !(1..=256).contains(&width) {
                continue;
            }
            let place = sources.locate(&wire.attributes.src).map(|(place, _)| place);
            let module = place.as_ref().and_then(|place| sources.module_at(place));
            if let (Some((instance, _)), Some(module)) = (name.rsplit_once('.'), module) {
                instances.insert(instance.to_owned(), module.to_owned());
            }
            let range = (wire.index(width - 1), wire.index(0));
            wires.push(Port { range, place, ..Port::new(name, Direction::Output, width as u32) });
        }
        instances.retain(|_, module| *module != outside.name);
        for Port { name, .. } in &wires {
            let bits = netlist.wires[name].bits.clone();
            netlist.ports.insert(name.clone(), yosys::Port { direction: Direction::Output, bits });
        }
        let edges = clock_edges(&netlist);
        let clock = |port: &Port| {
            let bits = &netlist.ports.get(&port.name)?.bits;
            let &(_, rising) = edges.iter().find(|(bit, _)| bits[..] == [*bit])?;
            let clock = Assignment::new(port, Role::Clock, Basis::Structure);
            (port.direction == Direction::Input)
                .then_some(Assignment { active_low: !rising, ..clock })
        };
        let clocks: Vec<_> = ports.iter().filter_map(clock).collect();
        let has_one_clock = edges.len() == clocks.len() && edges.len() <= 1;
        Self { name: outside.name.clone(), netlist, ports, clocks, wires, instances, has_one_clock }
    }

    /// The module that declares `wire`, unless that is this one.
    pub fn owner(&self, wire: &Port) -> Option<&str> {
        self.instances.get(wire.name.rsplit_once('.')?.0).map(String::as_str)
    }

    pub fn cells(&self) -> usize {
        self.netlist.cells.len()
    }

    /// The module with each of `cuts` as one more input, and each of `watches` as one more output.
    pub fn circuit(&self, cuts: &[Port], watches: &[Port]) -> Circuit {
        let is_clock = |port: &Port| self.clocks.iter().any(|clock| clock.port == port.to_string());
        let own = |direction| {
            self.ports.iter().filter(move |port| port.direction == direction && !is_clock(port))
        };
        let cuts = cuts.iter().filter(|cut| self.ports.iter().all(|port| port.name != cut.name));
        let cuts = cuts.map(|wire| Port { direction: Direction::Input, ..wire.clone() });
        let inputs: Vec<_> = own(Direction::Input).cloned().chain(cuts).collect();
        let outputs: Vec<_> = own(Direction::Output).chain(watches).cloned().collect();
        let names = |ports: &[Port]| Vec::from_iter(ports.iter().map(|port| port.name.clone()));
        Circuit {
            name: self.name.clone(),
            modules: vec![self.name.clone()],
            then: Vec::new(),
            place: self.ports.first().and_then(|port| port.place.clone()),
            machine: import(&self.netlist, &names(&inputs), &names(&outputs), Depth::Whole).into(),
            inputs,
            outputs,
            members: Vec::new(),
            settled: self.clocks.clone(),
        }
    }
}

/// The net at the far end of each register's clock, and whether its rising edge counts.
fn clock_edges(netlist: &Module) -> BTreeSet<(Bit, bool)> {
    let drivers = netlist.drivers();
    let copied = |bit: &Bit| drivers.get(bit)?[0].copied_to(*bit);
    let edge = |cell: &yosys::Cell| {
        let source = std::iter::successors(cell.pin("C"), copied).take(1000).last()?;
        Some((source, cell.flip_flop_letters()?.first() == Some(&b'P')))
    };
    netlist.cells.values().filter_map(edge).collect()
}

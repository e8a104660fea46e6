//! Faults that synthesis accepts in silence. Only those that can reach an output count.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Port;
use super::{Direction, Structure};
use crate::check::findings::{Findings, Id};
use crate::check::sources::{Place, Sources};
use crate::phrase::list;
use hamming_hil_gateware::yosys::{Bit, Cell, Drivers, Module, Wire};

/// How alike two names must be for one to pass as a slip for the other.
const LIKENESS: f64 = 0.6;

/// Some bits of a wire that the user named.
struct Signal<'a> {
    name: &'a str,
    wire: &'a Wire,
    /// From the least significant.
    bits: Vec<usize>,
}

impl Structure {
    /// `signal` as the source would write it.
    fn label(&self, Signal { name, wire, bits }: &Signal<'_>, sources: &Sources) -> String {
        if bits.len() == wire.bits.len() {
            return format!("`{name}`");
        }
        let port = self.ports(sources).into_iter().find(|port| port.name == *name);
        let index = |&bit: &usize| port.as_ref().map_or(wire.index(bit), |it| it.index(bit as u32));
        match port {
            // GHDL numbers the bits of an inner signal in its own way.
            None if sources.is_vhdl(&self.name) => format!("a part of `{name}`"),
            _ => format!(
                "`{name}[{}]`",
                bits.iter().map(|it| index(it).to_string()).collect::<Vec<_>>().join(", ")
            ),
        }
    }

    /// Each conflict, undriven net, latch and loop. An output that is `spare` may float.
    pub fn faults(&self, sources: &Sources, spare: &[Port]) -> Findings {
        let locate = |src: &str| self.locate(src, sources);
        let label = |signal: &Signal<'_>| self.label(signal, sources);
        let mut faults: Vec<(Option<Place>, Id, String)> = Vec::new();

        for signal in signals(&self.written, conflicts(&self.written)) {
            let place = locate(&signal.wire.attributes.src);
            let name = signal.name.rsplit('.').next().unwrap_or_default();
            let lines = place.iter().flat_map(|place| sources.lines_assigning(name, place));
            let lines: Vec<_> = lines.collect();
            let note =
                if lines.len() > 1 { format!(" (see {})", list("line", lines)) } else { "".into() };
            faults.push((
                place,
                Id::ConflictingDrivers,
                format!("{} has conflicting drivers{note}; assign it in one place", label(&signal)),
            ));
        }
        // Simplifying a circuit with a conflict keeps one driver, and would mislead the rest.
        if faults.is_empty() {
            let (drivers, graph) = (self.gates.drivers(), &self.gates);
            let cone = graph.cone(&drivers);
            let is_spare = |Signal { name, bits, .. }: &Signal<'_>| {
                let whole = self.ports(sources).into_iter().find(|port| port.name == *name);
                whole.is_some_and(|whole| {
                    bits.iter()
                        .all(|&bit| spare.iter().any(|it| it.covers(&whole.slice(bit as u32, 1))))
                })
            };
            for signal in self.undriven().into_iter().filter(|signal| !is_spare(signal)) {
                let slip = self
                    .slip_for(signal.name)
                    .map(|name| format!("; is `{name}` a misspelling of it?"));
                let text =
                    format!("{} is never driven{}", label(&signal), slip.unwrap_or_default());
                faults.push((locate(&signal.wire.attributes.src), Id::Undriven, text));
            }
            let latches =
                cone.iter().filter(|bit| drivers.get(bit).is_some_and(|d| d[0].is_latch()));
            for (src, name) in by_driver(graph, &drivers, latches.copied().collect(), &label) {
                let cause = "a `case` or an `if` does not always assign it";
                faults.push((locate(src), Id::Latch, format!("{name} is a latch: {cause}")));
            }
            for (src, name) in by_driver(graph, &drivers, looped(&drivers, &cone), &label) {
                let cause = "it depends on itself, or a branch does not assign it";
                let text = format!("{name} is in a combinational loop: {cause}");
                faults.push((locate(src), Id::CombinationalLoop, text));
            }
        }
        faults.sort_by(|a, b| (&a.0, &a.2).cmp(&(&b.0, &b.2)));
        let mut findings = Findings::default();
        faults.into_iter().for_each(|(place, id, text)| findings.report(id, place.as_ref(), text));
        findings
    }

    /// Whether some net has drivers that disagree.
    pub fn has_conflict(&self) -> bool {
        !conflicts(&self.written).is_empty()
    }

    /// The gates show whether an undriven net matters, and the source which wire is to blame.
    fn undriven(&self) -> Vec<Signal<'_>> {
        let mut found = floating(&self.gates);
        for (port, _) in self.gates.ports.iter().filter(|it| it.1.direction == Direction::Output) {
            let Some((name, wire)) = self.gates.wires.get_key_value(port) else { continue };
            let is_undefined = |&bit: &usize| matches!(wire.bits[bit], Bit::Constant('x' | 'z'));
            let bits: Vec<_> = (0..wire.bits.len()).filter(is_undefined).collect();
            found.extend((!bits.is_empty()).then_some(Signal { name, wire, bits }));
        }
        let as_written = floating(&self.written);
        if found.is_empty() || as_written.is_empty() { found } else { as_written }
    }

    /// A name like `name` whose wire leads nowhere.
    fn slip_for(&self, name: &str) -> Option<&str> {
        let cone = self.written.cone(&self.written.drivers());
        let unread = self.written.named_wires().filter(|(other, wire)| {
            !self.written.ports.contains_key(*other) && !wire.bits.iter().any(|b| cone.contains(b))
        });
        let likeness = |other: &str| {
            strsim::normalized_damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase())
        };
        let alike = unread.map(|(other, _)| (likeness(other), other.as_str()));
        alike.filter(|(l, _)| *l >= LIKENESS).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, n)| n)
    }
}

fn floating(graph: &Module) -> Vec<Signal<'_>> {
    let drivers = graph.drivers();
    let mut cone = graph.cone(&drivers);
    cone.retain(|bit| !drivers.contains_key(bit));
    graph.port_bits(Direction::Input).for_each(|bit| _ = cone.remove(&bit));
    signals(graph, cone)
}

/// The nets with drivers that are more than copies of one another.
fn conflicts(graph: &Module) -> HashSet<Bit> {
    let drivers = graph.drivers();
    let inputs: HashSet<_> = graph.port_bits(Direction::Input).collect();
    let mut cone = graph.cone(&drivers);
    cone.retain(|bit| {
        let Some(cells) = drivers.get(bit) else { return false };
        let source = |cell: &Cell| cell.copied_to(*bit);
        let differs = |cell: &&Cell| source(cell).is_none() || source(cell) != source(cells[0]);
        inputs.contains(bit) || cells[1..].iter().any(differs)
    });
    cone
}

/// The nets on a loop of gates: what is left when nets are peeled off from both ends.
fn looped(drivers: &Drivers<'_>, cone: &HashSet<Bit>) -> HashSet<Bit> {
    let is_gate =
        |cell: &&&Cell| cell.flip_flop_letters().is_none() && !cell.is_latch() && !cell.is_memory();
    let mut edges = Vec::new();
    for &bit in cone {
        let gates = drivers.get(&bit).into_iter().flatten().filter(is_gate);
        edges.extend(gates.flat_map(|gate| gate.inputs()).map(|input| (input, bit)));
    }
    for _ in 0..2 {
        let (mut successors, mut fed_by) =
            (HashMap::<_, Vec<_>>::new(), HashMap::<_, usize>::new());
        for &(from, to) in &edges {
            successors.entry(from).or_default().push(to);
            *fed_by.entry(to).or_default() += 1;
        }
        let mut free: Vec<_> =
            successors.keys().filter(|b| !fed_by.contains_key(b)).copied().collect();
        while let Some(bit) = free.pop() {
            for next in successors.remove(&bit).unwrap_or_default() {
                let count = fed_by.entry(next).or_insert(1);
                *count -= 1;
                free.extend((*count == 0).then_some(next));
            }
        }
        edges.retain(|(from, _)| successors.contains_key(from));
        edges.iter_mut().for_each(|(from, to)| std::mem::swap(from, to));
    }
    edges.into_iter().map(|(from, _)| from).collect()
}

/// Names `nets`, each once, by the wire that covers most of them.
fn signals(graph: &Module, mut nets: HashSet<Bit>) -> Vec<Signal<'_>> {
    let mut found = Vec::new();
    loop {
        let covering = graph.named_wires().map(|(name, wire)| {
            let bits = (0..wire.bits.len()).filter(|&bit| nets.contains(&wire.bits[bit])).collect();
            Signal { name, wire, bits }
        });
        let rank = |s: &Signal<'_>| {
            let is_users = !s.bits.is_empty() && !is_from_ghdl(s.name);
            let is_whole = s.bits.len() == s.wire.bits.len();
            (is_users, s.bits.len(), is_whole, graph.ports.contains_key(s.name))
        };
        match covering.max_by_key(rank) {
            Some(best) if !best.bits.is_empty() => {
                nets.retain(|net| !best.wire.bits.contains(net));
                found.push(best);
            }
            _ => return found,
        }
    }
}

/// Names `nets`, and gives where the cell that drives each was written.
fn by_driver<'a>(
    graph: &'a Module,
    drivers: &Drivers<'a>,
    nets: HashSet<Bit>,
    label: &dyn Fn(&Signal<'_>) -> String,
) -> BTreeMap<&'a str, String> {
    let src = |bit: &Bit| {
        drivers.get(bit).map(|cells| cells[0].attributes.src.as_str()).filter(|src| !src.is_empty())
    };
    let unnamed = nets.iter().map(|bit| src(bit).unwrap_or_default()).max();
    let mut found = BTreeMap::new();
    for signal in signals(graph, nets).into_iter().filter(|it| !is_from_ghdl(it.name)) {
        let src = src(&signal.wire.bits[signal.bits[0]]).unwrap_or(&signal.wire.attributes.src);
        found.entry(src).or_insert_with(|| label(&signal));
    }
    if found.is_empty() {
        found.extend(unnamed.map(|src| (src, "a signal".into())));
    }
    found
}

/// As in `n42_o`.
fn is_from_ghdl(name: &str) -> bool {
    let own = name.rsplit('.').next().and_then(|it| it.strip_prefix('n')?.split_once('_'));
    own.is_some_and(|(number, _)| number.parse::<u32>().is_ok())
}

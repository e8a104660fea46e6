//! Finds a unit's ports in the gates, and puts them behind the pins of a [`Half`].

use super::digit;
use crate::Word;
use crate::check::binding::{Bus, Enable, Half, Handshake, Output, pin};
use crate::check::circuit::{Circuit, Direction, Port, Selector};
use crate::check::contract::{Assignment, Role, Unit};
use crate::check::design::Design;
use crate::check::findings::{Findings, Id};
use crate::check::plan::{Evidence, Property, Scope};
use crate::code::word;
use crate::gates::{Builder, Depth, HIGH, LOW, Net, Signal};

/// A line of the contract, and the ports that it names.
#[derive(Clone, Debug)]
pub struct Connection {
    pub assignment: Assignment,
    pub bus: Bus,
}

/// The gates of `unit`, and its connections. What is missing is a fault in `findings`.
pub fn connect(
    unit: &Unit,
    design: &Design<'_>,
    findings: &mut Findings,
) -> Option<(Circuit, Vec<Connection>)> {
    let (name, mut connections, mut is_whole) = (unit.name(), Vec::new(), true);
    let circuit = gates_of(unit, design).map_err(|why| {
        findings.show(Property::Structure, Scope::module(&unit.module), Evidence::Refuted);
        findings.report(Id::MissingPort, None, why);
    });
    let circuit = circuit.ok()?;
    for assignment in unit.ports.iter().filter(|port| port.role != Role::Clock) {
        match find(assignment, &circuit) {
            Some(bus) => connections.push(Connection { assignment: assignment.clone(), bus }),
            None if matches!(assignment.role, Role::Spare | Role::Unchecked) => {}
            None => {
                let scope = Scope::port(&name, &assignment.port);
                findings.show(Property::Ports, scope, Evidence::Refuted);
                findings.report(
                    Id::MissingPort,
                    circuit.place.as_ref(),
                    missing(assignment, &circuit),
                );
                is_whole &= assignment.role.is_result();
            }
        }
    }
    let has_result = connections.iter().any(|found| found.assignment.role.is_result());
    (is_whole && has_result).then_some((circuit, connections))
}

/// The gates of a memory, with its arrays cut out, and what a read gives.
pub fn connect_memory(
    write: &Unit,
    read: &Unit,
    design: &Design<'_>,
    findings: &mut Findings,
) -> Option<(Circuit, Vec<Output>)> {
    let circuit = design.circuit(&read.module, Depth::Cut).map_err(|_| {
        findings.report(Id::MissingPort, None, format!("there is no memory `{}`", read.module));
    });
    let circuit = circuit.ok()?;
    let (mut ties, mut outputs) = (Vec::new(), Vec::new());
    let tied = write.ports.iter().filter(|port| port.role == Role::Tied);
    for assignment in tied.chain(read.ports.iter().filter(|port| port.role.is_result())).cloned() {
        match (find(&assignment, &circuit), assignment.value) {
            (None, _) => findings.report(
                Id::MissingPort,
                circuit.place.as_ref(),
                missing(&assignment, &circuit),
            ),
            (Some(bus), Some(value)) => ties.extend(bus.0.into_iter().map(|port| (port, value.0))),
            (Some(bus), None) => outputs.push(Output::of(&Connection { assignment, bus })),
        }
    }
    Some((circuit.tied(&ties), outputs))
}

/// The unit's modules, joined by its links, and opened at the inner wires that it names.
fn gates_of(unit: &Unit, design: &Design<'_>) -> Result<Circuit, String> {
    let module = |name: &String| match design.module(name) {
        Some(_) => design.circuit(name, Depth::Whole).map_err(|error| error.to_string()),
        None => {
            Err(match design.broken.iter().find(|(broken, _)| broken.eq_ignore_ascii_case(name)) {
                Some((_, error)) => error.to_string(),
                None => format!("there is no module `{name}`"),
            })
        }
    };
    let mut circuit = opened(unit, design).map_or_else(|| module(&unit.module), Ok)?;
    for stage in &unit.then {
        let joined = circuit.followed_by(&module(&stage.module)?, &stage.links);
        circuit =
            joined.map_err(|port| format!("`{}` cannot be linked at `{port}`", stage.module))?;
    }
    Ok(circuit)
}

fn opened(unit: &Unit, design: &Design<'_>) -> Option<Circuit> {
    let inside = design.inside(&unit.module).filter(|_| unit.inner_wires)?;
    let wires = |is_input: bool| {
        let lines = unit.ports.iter().filter(|port| port.role.is_input() == is_input);
        let named: Vec<_> =
            lines.flat_map(|port| Selector::parse_all(&port.port)).flatten().collect();
        let is_named = |wire: &&Port| named.iter().any(|selector| selector.path == wire.name);
        inside.wires.iter().filter(is_named).cloned().collect::<Vec<_>>()
    };
    Some(inside.circuit(&wires(true), &wires(false)))
}

fn find(assignment: &Assignment, circuit: &Circuit) -> Option<Bus> {
    let role = assignment.role;
    // An encoder that gives only check bits has its data input in its codeword.
    let fits = |port: &&Port| {
        (port.direction == Direction::Input) == role.is_input()
            || matches!(role, Role::Codeword | Role::Spare)
    };
    let ports = circuit.outputs.iter().chain(&circuit.inputs).chain(&circuit.members).filter(fits);
    let parts = Selector::parse_all(&assignment.port)?;
    let bus = Bus(parts.iter().map(|part| part.among(ports.clone())).collect::<Option<_>>()?);
    (bus.width() <= Word::BITS || !role.is_result()).then_some(bus)
}

fn missing(assignment: &Assignment, circuit: &Circuit) -> String {
    let Assignment { port, role, .. } = assignment;
    let (kind, others) =
        if role.is_input() { ("input", &circuit.inputs) } else { ("output", &circuit.outputs) };
    let others = if others.is_empty() { "none".into() } else { crate::phrase::quoted(others) };
    format!("`{}` has no {kind} `{port}` ({}); it has {others}", circuit.name, role.describe())
}

impl Half {
    /// `circuit` behind the pins. An input with no connection is held low.
    pub fn new(circuit: &Circuit, connections: &[Connection]) -> Self {
        let those = |role| connections.iter().filter(move |found| found.assignment.role == role);
        let joined = |role| Bus(those(role).flat_map(|found| found.bus.0.clone()).collect());
        let input = Bus([joined(Role::DataIn).0, joined(Role::Received).0].concat());
        let (mut builder, sides) = (Builder::default(), joined(Role::SideIn));
        let pins = Half::pins(&mut builder, input.width(), sides.width());

        let mut driven = Vec::new();
        let mut side_nets = pins[pin::SIDE].iter().copied();
        for Connection { assignment, bus } in connections {
            let width = bus.width();
            let every_bit = |pin: usize| vec![pins[pin][0]; width as usize];
            let nets = match assignment.role {
                Role::DataIn | Role::Received => pins[pin::WORD].clone(),
                Role::SideIn => side_nets.by_ref().take(width as usize).collect(),
                Role::Reset => every_bit(pin::RESET),
                Role::ValidIn | Role::Start => every_bit(pin::OFFER),
                Role::ReadyIn => every_bit(pin::TAKE),
                Role::Enable => every_bit(pin::ENABLE),
                Role::Tied | Role::Held => {
                    Builder::constants(assignment.value.unwrap_or_default().0, width)
                }
                _ => continue,
            };
            let mut nets = nets.into_iter().map(|net| builder.level(net, !assignment.active_low));
            for port in &bus.0 {
                driven.push((port.clone(), nets.by_ref().take(port.width as usize).collect()));
            }
        }
        let inner = circuit.place_in(&mut builder, &driven);
        let nets = |port: &Port| match port.direction {
            Direction::Input => Port::nets_among(port, &driven),
            _ => inner(port),
        };

        let is_watched = |found: &&Connection| {
            let role = found.assignment.role;
            role.is_result() || matches!(role, Role::ValidOut | Role::ReadyOut | Role::SideOut)
        };
        let mut watched: Vec<_> = connections.iter().filter(is_watched).collect();
        watched.sort_by_key(|found| {
            (found.assignment.role.is_result(), found.assignment.role == Role::SideOut)
        });
        let mut shown: Vec<_> = driven.iter().map(|(port, _)| port).collect();
        shown.retain(|port| nets(port).iter().any(|&net| net > HIGH));
        for port in watched.iter().flat_map(|found| &found.bus.0) {
            shown.extend(Some(port).filter(|port| !shown.contains(port)));
        }
        shown.iter().for_each(|port| builder.probe(Signal::new(port.to_string(), nets(port))));

        let mut levels = |Connection { assignment, bus }: &Connection| -> Vec<Net> {
            // A flag's rule has its polarity, so that a report shows the level on the pin.
            let is_inverted = assignment.active_low && assignment.role.flag().is_none();
            let bits = bus.0.iter().flat_map(nets);
            let bits: Vec<_> = bits.map(|net| builder.level(net, !is_inverted)).collect();
            assignment.digit.map_or(bits.clone(), |order| digit::value(&mut builder, &bits, order))
        };
        let mut signals = Vec::new();
        for (role, absent) in [(Role::ValidOut, HIGH), (Role::ReadyOut, HIGH), (Role::SideOut, LOW)]
        {
            let bits: Vec<_> = those(role).flat_map(&mut levels).collect();
            signals.push(if bits.is_empty() { vec![absent] } else { bits });
        }
        let results = || connections.iter().filter(|found| found.assignment.role.is_result());
        signals.extend(results().map(&mut levels));

        let outputs: Vec<_> = results().map(Output::of).collect();
        let is_input = |port: &Port| vec![port.direction == Direction::Input; port.width as usize];
        let is_control = |assignment: &&Assignment| {
            use Role::{DataIn, Received, Unchecked};
            !assignment.role.is_result()
                && !matches!(assignment.role, DataIn | Received | Unchecked)
        };
        let listed = connections.iter().filter(|found| found.assignment.role != Role::Unchecked);
        let listed: Vec<_> = listed.flat_map(|found| found.bus.0.clone()).collect();
        let assignments = connections.iter().map(|found| &found.assignment).filter(is_control);

        Self {
            machine: Half::finish(builder, signals),
            bypassed: word::from_bits(outputs[0].bus.0.iter().flat_map(is_input)),
            handshake: handshake(circuit, connections),
            assignments: circuit.settled.iter().chain(assignments).cloned().collect(),
            unchecked: circuit.outputs.iter().flat_map(|port| port.less(&listed)).collect(),
            input,
            outputs,
            ..Self::unwired(circuit)
        }
    }
}

fn handshake(circuit: &Circuit, connections: &[Connection]) -> Handshake {
    let ports = |role: Role| {
        let found = connections.iter().filter(move |found| found.assignment.role == role);
        found.flat_map(|found| found.bus.0.clone())
    };
    let read = |role| ports(role).find(|port| circuit.reads(port));
    let valid = ports(Role::ValidOut).next();
    let offer = ports(Role::ValidIn).chain(ports(Role::Start)).next();
    Handshake {
        reset: read(Role::Reset),
        // A handshake that the module ignores is a fault, so that one stays.
        offer: offer.filter(|port| valid.is_some() || circuit.reads(port)),
        take: ports(Role::ReadyIn).next().filter(|_| valid.is_some()),
        enable: read(Role::Enable).map(|port| (port, Enable::Plain)),
        ready: ports(Role::ReadyOut).next().filter(|_| valid.is_some()),
        sides: ports(Role::SideOut).collect(),
        valid,
        ..Handshake::default()
    }
}

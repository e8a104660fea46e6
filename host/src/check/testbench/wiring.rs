//! A testbench's signals on the user's ports, and how the standard pins of a half reach them.
//!
//! It is read off the half's gates, so it holds for any binding, tie and polarity.

use super::script::{Bits, Condition, Connection, Placed, Script, Statement, Value};
use crate::check::binding::{Bus, pin};
use crate::check::circuit::Port;
use crate::check::gates::{Gate, HIGH, Instance, Machine, Net, Signal, UNKNOWN};
use crate::check::sources::Sources;

/// The nanoseconds for the outputs to settle, and for each level of the clock. The core's source may
/// have delays.
pub const PHASE: u32 = 100;

/// It starts the names of the ports that lead to a RAM's array, where `check` has cut that out.
pub const ARRAY: &str = "$array";

/// One instance in a script.
pub struct Socket<'a> {
    pub instance: &'a Instance,
    label: String,
    clocks: Vec<Bits>,
    /// One for each of the instance's inputs. A port that `check` added has none.
    pub inputs: Vec<Option<Bits>>,
    pub outputs: Vec<Option<Bits>>,
}

/// What drives a bit, or from which a run of bits counts up.
#[derive(Clone, Debug, PartialEq)]
enum Source {
    Level(bool),
    Pin { pin: usize, bit: u32, is_inverted: bool },
    Port { bits: Bits, is_inverted: bool },
}

pub struct Wiring<'a> {
    machine: &'a Machine,
    sockets: Vec<Socket<'a>>,
    feeds: Vec<(Bits, Source)>,
}

impl<'a> Socket<'a> {
    pub fn place(
        instance: &'a Instance,
        label: &str,
        sources: &Sources,
        script: &mut Script,
    ) -> Self {
        let mut ports = Vec::<Connection>::new();
        let mut connect = |port: &str, width: u32, is_input| {
            let words =
                port.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let mut name = Vec::from_iter([label].into_iter().chain(words)).join("_");
            if name == label
                || ports.iter().any(|other| other.signal.name.eq_ignore_ascii_case(&name))
            {
                name += &format!("_{}", ports.len());
            }
            let signal = (!port.starts_with('$') && width > 0).then(|| Bits::new(name, width))?;
            ports.push(Connection { port: port.into(), is_input, signal: signal.clone() });
            Some(signal)
        };
        let clocks = instance.clocks.iter().filter_map(|clock| connect(clock, 1, true)).collect();
        let mut all = |ports: &[Signal], is_input| {
            ports.iter().map(|port| connect(&port.name, port.width(), is_input)).collect()
        };
        let (inputs, outputs) = (all(&instance.inputs, true), all(&instance.outputs, false));

        let (parameters, module) = (&sources.request().parameters, instance.module.clone());
        let given = parameters.iter().filter(|parameter| sources.declares(&module, parameter));
        let parameters =
            given.cloned().chain(sources.generics_in_use(&module, parameters)).collect();
        let name = sources.declared_name(&module).into();
        script.instances.push(Placed { module, name, label: label.into(), parameters, ports });
        Self { instance, label: label.into(), clocks, inputs, outputs }
    }

    /// Puts the clocks at the level that follows an active edge, or at the other.
    pub fn clocks(&self, is_active: bool) -> Vec<Statement> {
        let level = is_active == self.instance.on_rising_edge;
        self.clocks.iter().map(|clock| clock.set_level(level)).collect()
    }

    /// The output bit that has `net`.
    fn output(&self, net: Net, is_wanted: impl Fn(&str, u32) -> bool) -> Option<Bits> {
        self.instance.outputs.iter().zip(&self.outputs).find_map(|(port, signal)| {
            let mut bits = (0..).zip(&port.nets);
            let (bit, _) = bits.find(|&(bit, &own)| own == net && is_wanted(&port.name, bit))?;
            Some(signal.as_ref()?.bit(bit))
        })
    }
}

/// One active edge of the clocks of `sockets`.
pub fn edge(sockets: &[Socket<'_>]) -> Vec<Statement> {
    let clocks =
        |is_active| Vec::from_iter(sockets.iter().flat_map(|socket| socket.clocks(is_active)));
    match clocks(true) {
        active if active.is_empty() => active,
        active => {
            vec![Statement::Line([active, vec![Statement::Wait(PHASE)], clocks(false)].concat())]
        }
    }
}

impl<'a> Wiring<'a> {
    /// The error says why no testbench can do what `check` does.
    pub fn of(
        machine: &'a Machine,
        name: &str,
        label: &str,
        sources: &Sources,
        script: &mut Script,
    ) -> Result<Self, String> {
        let mut sockets = Vec::new();
        for (index, instance) in machine.instances.iter().enumerate() {
            let number =
                if machine.instances.len() > 1 { (index + 1).to_string() } else { String::new() };
            sockets.push(Socket::place(instance, &format!("{label}{number}"), sources, script));
        }
        let hidden = || format!("`check` reaches inside `{name}`, where a testbench cannot");
        if sockets.is_empty() {
            return Err(hidden());
        }
        let (mut wiring, mut feeds) = (Self { machine, sockets, feeds: Vec::new() }, Vec::new());
        for socket in &wiring.sockets {
            for (port, signal) in socket.instance.inputs.iter().zip(&socket.inputs) {
                let sources = port.nets.iter().map(|&net| wiring.driver(net));
                let sources = sources.collect::<Option<Vec<_>>>().ok_or_else(hidden)?;
                match signal {
                    Some(signal) => feeds.extend(runs(signal, sources)),
                    None if sources.iter().all(|source| *source == Source::Level(false)) => {}
                    None if port.name.starts_with(ARRAY) => {}
                    None => return Err(hidden()),
                }
            }
        }
        wiring.feeds = feeds;
        Ok(wiring)
    }

    /// `net`, and then the net that it is the inverse of.
    fn senses(&self, net: Net) -> impl Iterator<Item = (Net, bool)> {
        let gates = self.machine.gates();
        let inverse = match gates[net] {
            Gate::Not(inner) => Some(inner),
            _ if net <= HIGH => Some(HIGH - net),
            _ => gates.iter().position(|gate| *gate == Gate::Not(net)),
        };
        [(net, false)].into_iter().chain(inverse.map(|inverse| (inverse, true)))
    }

    fn driver(&self, net: Net) -> Option<Source> {
        if net <= UNKNOWN {
            return Some(Source::Level(net == HIGH));
        }
        self.pin_with(net).or_else(|| self.port_with(net, |_, _| true))
    }

    fn pin_with(&self, net: Net) -> Option<Source> {
        self.senses(net).find_map(|(net, is_inverted)| {
            self.machine.inputs.iter().enumerate().find_map(|(pin, signal)| {
                let bit = signal.nets.iter().position(|&own| own == net)? as u32;
                Some(Source::Pin { pin, bit, is_inverted })
            })
        })
    }

    fn port_with(&self, net: Net, is_wanted: impl Fn(&str, u32) -> bool) -> Option<Source> {
        self.senses(net).find_map(|(net, is_inverted)| {
            let bits =
                self.sockets.iter().rev().find_map(|socket| socket.output(net, &is_wanted))?;
            Some(Source::Port { bits, is_inverted })
        })
    }

    /// The port behind one bit of an output pin. Two ports may share a net, so `bus` chooses.
    fn shown(&self, output: usize, bit: u32, bus: &Bus) -> Option<Source> {
        let net = self.machine.outputs[output].nets[bit as usize];
        let named = bus.offsets().find(|(port, first)| (*first..first + port.width).contains(&bit));
        let is_named = |name: &str, index| {
            named.is_some_and(|(port, first)| {
                port.name == name && port.offset + bit - first == index
            })
        };
        let in_bus = |name: &str, _| bus.0.iter().any(|port| port.name == name);
        self.port_with(net, is_named).or_else(|| self.port_with(net, in_bus))
    }

    /// The bits of an output pin that the core gives, and the same bits of `expected`.
    pub fn comparison(&self, output: usize, bus: &Bus, expected: &Bits) -> Option<(Value, Value)> {
        let sources = (0..expected.width)
            .map(|bit| self.shown(output, bit, bus).unwrap_or(Source::Level(false)));
        let (mut got, mut wanted) = (Vec::new(), Vec::<Bits>::new());
        for (own, source) in runs(expected, sources.collect()) {
            let Source::Port { bits, is_inverted } = source else { continue };
            got.push(self.widened(&bits, own.width).value().inverted_if(is_inverted));
            match wanted.last_mut().filter(|last| last.offset + last.width == own.offset) {
                Some(last) => *last = expected.slice(last.offset, last.width + own.width),
                None => wanted.push(own),
            }
        }
        let wanted = wanted.iter().map(Bits::value).collect();
        (!got.is_empty()).then(|| (Value::joined(got), Value::joined(wanted)))
    }

    /// `width` bits of an output, from `first` up.
    fn widened(&self, first: &Bits, width: u32) -> Bits {
        let mut signals = self.sockets.iter().flat_map(|socket| socket.outputs.iter().flatten());
        signals.find(|signal| signal.name == first.name).unwrap_or(first).slice(first.offset, width)
    }

    /// Whether `valid` or `ready` is active. With no port, it always is.
    pub fn shows(&self, output: usize, port: Option<&Port>) -> Condition {
        match self.shown(output, 0, &Bus(port.into_iter().cloned().collect())) {
            Some(Source::Port { bits, is_inverted }) => bits.is(!is_inverted),
            _ => Condition::Constant(true),
        }
    }

    /// Whether the testbench holds a control pin active.
    pub fn asserts(&self, control: usize) -> Condition {
        let condition = |(target, source): &(Bits, Source)| match *source {
            Source::Pin { pin, is_inverted, .. } if pin == control => {
                Some(target.bit(0).is(!is_inverted))
            }
            _ => None,
        };
        self.feeds.iter().find_map(condition).unwrap_or(Condition::Constant(control != pin::RESET))
    }

    /// Drives a pin. `value` gives a run of its bits, from the first and the width.
    pub fn drive(&self, driven: usize, value: impl Fn(u32, u32) -> Value) -> Vec<Statement> {
        let statement = |(target, source): &(Bits, Source)| match *source {
            Source::Pin { pin, bit, is_inverted } if pin == driven => {
                Some(target.set(value(bit, target.width).inverted_if(is_inverted)))
            }
            _ => None,
        };
        self.feeds.iter().filter_map(statement).collect()
    }

    /// Drives one bit of a pin.
    pub fn drive_bit(&self, driven: usize, index: u32, value: &Value) -> Vec<Statement> {
        let statement = |(target, source): &(Bits, Source)| match *source {
            Source::Pin { pin, bit, is_inverted }
                if pin == driven && (bit..bit + target.width).contains(&index) =>
            {
                Some(target.bit(index - bit).set(value.clone().inverted_if(is_inverted)))
            }
            _ => None,
        };
        self.feeds.iter().filter_map(statement).collect()
    }

    pub fn drive_with(&self, pin: usize, bits: &Bits) -> Vec<Statement> {
        self.drive(pin, |first, width| bits.slice(first, width).value())
    }

    pub fn drive_level(&self, pin: usize, is_active: bool) -> Vec<Statement> {
        self.drive(pin, |_, width| Value::Literal(vec![is_active; width as usize]))
    }

    /// Sets the clocks, and the inputs that never change.
    pub fn ties(&self) -> Vec<Statement> {
        let tie = |(target, source): &(Bits, Source)| match source {
            Source::Level(is_high) => Some(target.set_level(*is_high)),
            _ => None,
        };
        let clocks = self.sockets.iter().flat_map(|socket| socket.clocks(false));
        clocks.chain(self.feeds.iter().filter_map(tie)).collect()
    }

    /// Waits for the outputs. Those of one module may be inputs of the next.
    pub fn settle(&self) -> Vec<Statement> {
        let mut statements = vec![Statement::Wait(PHASE)];
        for (target, source) in &self.feeds {
            if let Source::Port { bits, is_inverted } = source {
                let value = self.widened(bits, target.width).value().inverted_if(*is_inverted);
                statements.extend([target.set(value), Statement::Wait(PHASE)]);
            }
        }
        statements
    }

    /// The hierarchical names of the deepest arrays, as far as they are plain.
    pub fn arrays(&self) -> Vec<String> {
        let is_plain =
            |name: &&String| name.chars().all(|c| c.is_ascii_alphanumeric() || "_.[]".contains(c));
        let Socket { instance, label, .. } = &self.sockets[0];
        instance.arrays.iter().filter(is_plain).map(|name| format!("{label}.{name}")).collect()
    }

    pub fn edge(&self) -> Vec<Statement> {
        edge(&self.sockets)
    }
}

/// Splits `signal` into runs whose bits have sources side by side. Each has its first bit's source.
fn runs(signal: &Bits, sources: Vec<Source>) -> Vec<(Bits, Source)> {
    let follows = |low: &Source, high: &Source| match low.clone() {
        Source::Level(_) => low == high,
        Source::Pin { pin, bit, is_inverted } => {
            *high == Source::Pin { pin, bit: bit + 1, is_inverted }
        }
        Source::Port { bits, is_inverted } => {
            *high == Source::Port { bits: Bits { offset: bits.offset + 1, ..bits }, is_inverted }
        }
    };
    let (mut runs, mut first) = (Vec::new(), 0);
    for run in sources.chunk_by(follows) {
        runs.push((signal.slice(first, run.len() as u32), run[0].clone()));
        first += run.len() as u32;
    }
    runs
}

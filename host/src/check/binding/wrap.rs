//! Puts a circuit behind the pins of a [`Half`], and says what became of each port.

use super::{Bus, Control, Enable, Half, Handshake, Output, Wiring, pin};
use crate::check::PortRole;
use crate::check::circuit::{Direction, Port, tie};
use crate::check::findings::{Findings, Id};
use crate::check::gates::{Builder, HIGH, LOW, Signal};
use crate::code::word;
use crate::phrase::quoted;

impl Wiring<'_> {
    /// Puts the circuit behind the pins. Any other input is held low.
    pub fn half(&self, input: Bus, outputs: Vec<Output>) -> Half {
        let (circuit, mut builder) = (self.circuit, Builder::default());
        let sides = Bus(self.sides.iter().map(|it| it.0.clone()).collect());
        let pins = Half::pins(&mut builder, input.width(), sides.width());
        let mut driven = Vec::new();
        for it in &self.controls {
            let pin = match it.control {
                Control::Reset => pins[pin::RESET][0],
                Control::Offer => pins[pin::OFFER][0],
                Control::Take => pins[pin::TAKE][0],
                Control::Enable => pins[pin::ENABLE][0],
                Control::Side if sides.0.contains(&it.port) => continue,
                Control::Side | Control::Held => HIGH,
            };
            driven
                .push((it.port.clone(), vec![builder.level(pin, it.high); it.port.width as usize]));
        }
        for (bus, nets) in [(&input, &pins[pin::WORD]), (&sides, &pins[pin::SIDE])] {
            let cut =
                |(port, at): (&Port, u32)| nets[at as usize..][..port.width as usize].to_vec();
            driven.extend(bus.offsets().map(|it| (it.0.clone(), cut(it))));
        }
        let inner = circuit.place_in(&mut builder, &driven);
        let nets = |port: &Port| match driven.iter().find(|it| it.0 == *port) {
            Some((_, nets)) => nets.clone(),
            None => inner(port),
        };

        let handshake = self.handshake();
        let results = outputs.iter().flat_map(|output| &output.bus.0);
        let used: Vec<_> = (handshake.valid.iter().chain(&handshake.ready))
            .chain(results)
            .chain(&handshake.sides)
            .collect();
        let shown_outputs = used.iter().copied().filter(|it| it.direction == Direction::Output);
        for port in driven.iter().map(|it| &it.0).chain(shown_outputs) {
            if nets(port).iter().any(|&net| net > HIGH) || port.direction == Direction::Output {
                builder.probe(Signal::new(port.to_string(), nets(port)));
            }
        }
        let mut marker = |port: &Option<Port>| match port {
            Some(port) => {
                let is_high = port.says().is_active_low() == port.says().is_busy();
                vec![builder.level(nets(port)[0], is_high)]
            }
            None => vec![HIGH],
        };
        let mut signals = vec![marker(&handshake.valid), marker(&handshake.ready)];
        let carried: Vec<_> = handshake.sides.iter().flat_map(nets).collect();
        signals.push(if carried.is_empty() { vec![LOW] } else { carried });
        for Output { bus, is_inverted, .. } in &outputs {
            let bits: Vec<_> = bus.0.iter().flat_map(nets).collect();
            signals.push(bits.into_iter().map(|net| builder.level(net, !is_inverted)).collect());
        }
        let is_input = |port: &Port| vec![port.direction == Direction::Input; port.width as usize];
        let used: Vec<_> = used.into_iter().cloned().collect();
        Half {
            name: circuit.name.clone(),
            modules: circuit.modules.clone(),
            place: circuit.place.clone(),
            machine: Half::finish(builder, signals),
            bypassed: word::from_bits(outputs[0].bus.0.iter().flat_map(is_input)),
            controls: self.roles(),
            unchecked: circuit.outputs.iter().flat_map(|port| port.less(&used)).collect(),
            framing: None,
            unwrapped: None,
            findings: self.oddities(),
            input,
            outputs,
            handshake,
        }
    }

    fn handshake(&self) -> Handshake {
        let read = |control| self.control(control).filter(|it| self.circuit.reads(&it.port));
        let port = |control| self.control(control).map(|it| it.port.clone());
        let promise = |port: &Port| match port.says() {
            name if name.is_clock_enable() => Enable::Clock,
            name if name.is_enable() => Enable::Plain,
            _ => Enable::Unnamed,
        };
        // A `ready` or a `busy` with no `done` beside it also says when the result is there.
        let is_command = self.control(Control::Take).is_none() && read(Control::Offer).is_some();
        let valid = self.valid.clone().or(self.ready.clone().filter(|_| is_command));
        Handshake {
            is_timed: false,
            serial: None,
            reset: read(Control::Reset).map(|it| it.port.clone()),
            // A handshake that the module ignores is a fault, so that one stays.
            offer: port(Control::Offer).filter(|it| valid.is_some() || self.circuit.reads(it)),
            take: port(Control::Take).filter(|_| valid.is_some()),
            enable: read(Control::Enable).map(|it| (it.port.clone(), promise(&it.port))),
            ready: self.ready.clone().filter(|_| valid.is_some()),
            sides: self.sides.iter().map(|it| it.1.clone()).collect(),
            valid,
        }
    }

    fn roles(&self) -> Vec<PortRole> {
        let mut roles = self.circuit.settled.clone();
        for it in &self.controls {
            let is_carried = self.sides.iter().any(|side| side.0 == it.port);
            let role = match it.control {
                Control::Reset if it.high => "reset, active high".into(),
                Control::Reset => "reset".into(),
                Control::Offer if it.port.says().is_start() => "start".into(),
                Control::Offer => "input is valid".into(),
                Control::Take => "result is taken".into(),
                Control::Enable => "enable".into(),
                Control::Side if is_carried => "side signal".into(),
                Control::Side | Control::Held => tie(&it.port, it.working()),
            };
            let is_low = !it.high && !matches!(it.control, Control::Side | Control::Held);
            roles.push(PortRole::new(&(role + if is_low { ", active low" } else { "" }), &it.port));
        }
        let Handshake { valid, ready, sides, .. } = self.handshake();
        roles.extend(valid.iter().map(|port| PortRole::new("result is ready", port)));
        let ready = ready.filter(|port| Some(port) != valid.as_ref());
        let says = |port: &Port| if port.says().is_busy() { "busy" } else { "ready for a word" };
        roles.extend(ready.iter().map(|port| PortRole::new(says(port), port)));
        roles.extend(sides.iter().map(|port| PortRole::new("side signal", port)));
        roles
    }

    fn oddities(&self) -> Findings {
        let (mut findings, module) = (Findings::default(), &self.circuit.name);
        for it in self.controls.iter().filter(|it| it.high && it.port.says().is_active_low()) {
            if it.control != Control::Held && !it.port.says().is_stall() {
                let text =
                    format!("`{}` of `{module}` is active high, though its name says low", it.port);
                findings.report(Id::MisleadingName, it.port.place.as_ref(), text);
            }
        }
        let is_untried = |it: &&super::Input| {
            let is_carried = self.sides.iter().any(|side| side.0 == it.port);
            matches!(it.control, Control::Side | Control::Held)
                && !is_carried
                && !it.port.says().has("*keep *strb")
                && self.circuit.reads(&it.port)
        };
        let held: Vec<_> = self.controls.iter().filter(is_untried).map(|it| &it.port).collect();
        if !held.is_empty() {
            let why = format!("held at one level in `{module}`: {}", quoted(&held));
            findings.leave_out(
                Id::UncheckedInput,
                held.iter().map(|it| format!("input `{it}`")),
                why,
            );
        }
        if self.circuit.clocks > 1 {
            let why = format!("the clocks of `{module}` were driven as one");
            findings.leave_out(Id::SeveralClocks, ["clock crossings".into()], why);
        }
        findings
    }
}

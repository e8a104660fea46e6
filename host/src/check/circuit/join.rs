//! Modules in a row, as one circuit.

use super::{Circuit, Port, Selector};
use crate::check::contract::{Link, Stage};
use crate::gates::{Builder, LOW, Net, Signal};

impl Circuit {
    /// This circuit followed by `next`. An input of `next` with no link becomes one of the whole.
    ///
    /// The error is the name of a port that a link needs, and that is not there.
    pub fn followed_by(&self, next: &Self, links: &[Link]) -> Result<Self, String> {
        let find = |text: &String, ports: &[Port]| {
            Selector::parse(text).and_then(|port| port.among(ports.iter())).ok_or(text.clone())
        };
        let (mut builder, mut inputs) = (Builder::default(), self.inputs.clone());
        let mut driven: Vec<(Port, Vec<Net>)> = Vec::new();
        for port in &inputs {
            driven.push((port.clone(), builder.input(&port.to_string(), port.width)));
        }
        let given = self.place_in(&mut builder, &driven);

        let mut fed = Vec::new();
        for Link { to, from, delay } in links {
            let nets = match find(from, &self.outputs) {
                Ok(output) => given(&output),
                Err(_) => Port::nets_among(&find(from, &self.inputs)?, &driven),
            };
            let delayed = |net| (0..*delay.min(&64)).fold(net, |net, _| builder.delayed(net, LOW));
            let input = find(to, &next.inputs)?;
            if input.width as usize != nets.len() {
                return Err(to.clone());
            }
            fed.push((input, nets.into_iter().map(delayed).collect()));
        }
        let linked: Vec<_> = fed.iter().map(|(port, _)| port.clone()).collect();
        for port in next.inputs.iter().flat_map(|port| port.less(&linked)) {
            fed.push((port.clone(), builder.input(&port.to_string(), port.width)));
            inputs.push(port);
        }
        let results = next.place_in(&mut builder, &fed);

        let is_shown = |port: &&Port| next.outputs.iter().all(|later| later.name != port.name);
        let earlier = self.outputs.iter().filter(is_shown).map(|port| (port.clone(), given(port)));
        let later = next.outputs.iter().map(|port| (port.clone(), results(port)));
        let (outputs, nets): (Vec<_>, Vec<_>) = later.chain(earlier).unzip();
        let signals =
            outputs.iter().zip(nets).map(|(port, nets)| Signal::new(port.to_string(), nets));
        let stage = Stage { module: next.name.clone(), links: links.into() };
        let mut settled = self.settled.clone();
        settled.extend(next.settled.iter().filter(|port| !self.settled.contains(port)).cloned());
        Ok(Self {
            name: format!("{} + {}", self.name, next.name),
            modules: [&self.modules[..], &next.modules].concat(),
            then: self.then.iter().cloned().chain([stage]).collect(),
            machine: builder.finish(signals.collect()).into(),
            members: Vec::new(),
            settled,
            inputs,
            outputs,
            ..next.clone()
        })
    }
}

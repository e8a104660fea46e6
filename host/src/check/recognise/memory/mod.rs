//! An ECC RAM. A write and a look at the stored bits are its encoder. Upset bits and a read are
//! its decoder. Only a few of its words exist here, so that depth costs nothing.

mod access;
mod hazards;

use std::sync::Arc;

use access::{Ram, SETTLING_CLOCKS};

use super::Shape;
use crate::Word;
use crate::check::PortRole;
use crate::check::binding::{
    Bus, Half, Handshake, Meaning, Output, Wiring, decoder_outputs, pin, require_size,
};
use crate::check::circuit::{Circuit, Direction, Port, tie};
use crate::check::findings::{Findings, Id};
use crate::check::gates::{Builder, HIGH, LOW, Net, POKED, constant};
use crate::check::verify::bench::Clock;
use crate::error::DutError;
use crate::phrase::quoted;

pub fn ram(circuit: &Circuit) -> Option<Result<Shape, DutError>> {
    Ram::of(circuit).map(shape)
}

fn shape(ram: Ram) -> Result<Shape, DutError> {
    let (circuit, shown) = (&ram.circuit, ram.words[ram.slot()].1);
    let stored = Port::new("stored", Direction::Output, circuit.outputs[shown].width);
    let (k, n) = (ram.data.width, stored.width);
    require_size(n, k)?;
    let codeword = Output::new(stored.clone().into(), Meaning::Codeword);
    let mut encoder = unrolled(&ram, &ram.write(Word::ZERO).clocks, &ram.data, &|clocks| {
        vec![clocks[clocks.len() - 1][shown].clone()]
    });
    (encoder.input, encoder.outputs, encoder.framing) =
        (ram.data.clone().into(), vec![codeword], Some("a write to a RAM".into()));
    encoder.controls = roles(&ram, &ram.writes, "write");

    let outputs = results(&ram, k, n)?;
    let latencies: Vec<_> = outputs.iter().map(|it| latency(&ram, &it.bus)).collect();
    let poked = circuit.inputs.iter().find(|it| it.name == POKED).ok_or(DutError::NoModule)?;
    let mut decoder = unrolled(&ram, &ram.read(Word::ZERO).clocks, poked, &|clocks| {
        let field = |(it, latency): (&Output, &usize)| {
            let at = &clocks[clocks.len() - SETTLING_CLOCKS + latency];
            it.bus.0.iter().flat_map(|port| at[ram.output(port)].clone()).collect()
        };
        outputs.iter().zip(&latencies).map(field).collect()
    });
    for (output, latency) in outputs.iter().zip(&latencies).filter(|it| *it.1 != ram.latency) {
        let text = format!(
            "`{}` comes {latency} clocks after a read, and the data after {}",
            output.bus, ram.latency
        );
        decoder.findings.report(Id::OutOfStep, output.bus.place(), text);
    }
    let is_used = |port: &Port| {
        port.name.starts_with('$')
            || ram.ready.as_ref() == Some(port)
            || outputs.iter().any(|it| it.bus.0.contains(port))
    };
    decoder.unchecked = circuit
        .outputs
        .iter()
        .filter(|it| !is_used(it) && Some(*it) != hazards::marker(&ram).as_ref())
        .cloned()
        .collect();
    (decoder.input, decoder.outputs) = (stored.into(), outputs);
    decoder.framing = Some(format!("a read from a RAM, latency {}", ram.latency));
    decoder.controls = roles(&ram, &ram.reads, "read");
    decoder.controls.extend(hazards::marker(&ram).map(|it| PortRole::new("result is ready", &it)));

    let mut shape = Shape::of(encoder, decoder);
    let addresses: Vec<_> = ram.words.iter().map(|it| it.0.to_string()).collect();
    shape.findings.remark(format!("the RAM was tested at addresses {}", addresses.join(", ")));
    let held: Vec<_> = circuit.inputs.iter().filter(|it| is_held(&ram, it)).collect();
    if !held.is_empty() {
        let why = format!("held at one level in `{}`: {}", circuit.name, quoted(&held));
        shape.findings.leave_out(
            Id::UncheckedInput,
            held.iter().map(|it| format!("input `{it}`")),
            why,
        );
    }
    shape.trials.push(Arc::new(ram));
    Ok(shape)
}

fn results(ram: &Ram, k: u32, n: u32) -> Result<Vec<Output>, DutError> {
    let mut wiring = Wiring::of(&ram.circuit);
    let is_flag = |it: &&Port| {
        it.width < k
            && !it.name.starts_with('$')
            && !it.says().has("*scrub *addr")
            && !it.says().is_done()
            && !it.says().is_ready()
    };
    let result = ram.result.clone().read_as("data");
    wiring.results = [&result]
        .into_iter()
        .chain(ram.circuit.outputs.iter().filter(is_flag).filter(|it| !it.says().is_aside()))
        .collect();
    let mut outputs = decoder_outputs(&wiring, k, n)?;
    outputs[0].bus = ram.result.clone().into();
    Ok(outputs)
}

/// The data's, unless errors show on `bus` only at another clock.
fn latency(ram: &Ram, bus: &Bus) -> usize {
    let clean = ram.write(Word::ZERO).peek().outputs(0)[ram.words[ram.slot()].1].bits;
    let results = [0, 1, 3_u32].map(|error| ram.results_after(clean ^ Word::from(error)));
    let varies = |clock: &usize| {
        bus.0
            .iter()
            .map(|it| ram.output(it))
            .any(|at| results.iter().any(|it| it[*clock][at] != results[0][*clock][at]))
    };
    let is_data = bus.0.contains(&ram.result);
    [ram.latency]
        .into_iter()
        .chain(0..SETTLING_CLOCKS)
        .find(|it| is_data || varies(it))
        .unwrap_or(ram.latency)
}

fn is_held(ram: &Ram, port: &Port) -> bool {
    let mut driven = ram
        .writes
        .iter()
        .chain(&ram.reads)
        .chain(&ram.addresses)
        .chain(&ram.byte_enable)
        .chain([&ram.data]);
    let is_reset = ram.reset().is_some_and(|it| it.0 == *port);
    !port.name.starts_with('$')
        && !driven.any(|it| it == port)
        && !is_reset
        && ram.circuit.reads(port)
}

fn roles(ram: &Ram, strobes: &[Port], verb: &str) -> Vec<PortRole> {
    let idle = |port: &Port| ram.idle[ram.input(port)];
    let level =
        |port: &Port| if idle(port) == 0 { verb.into() } else { format!("{verb}, active low") };
    let mut roles: Vec<_> = strobes.iter().map(|it| PortRole::new(level(it), it)).collect();
    roles.extend(ram.addresses.iter().map(|it| PortRole::new("address", it)));
    if verb == "write" {
        roles.extend(ram.byte_enable.iter().map(|it| PortRole::new("byte enables", it)));
        roles.extend(ram.ready.iter().map(|it| PortRole::new("takes a request", it)));
        roles.extend(ram.reset().map(|it| PortRole::new("reset", &it.0)));
        roles.extend(
            ram.circuit
                .inputs
                .iter()
                .filter(|it| is_held(ram, it))
                .map(|it| PortRole::new(tie(it, idle(it)), it)),
        );
        roles.extend(ram.circuit.settled.iter().cloned());
    }
    roles
}

type Picker<'a> = &'a dyn Fn(&[Vec<Vec<Net>>]) -> Vec<Vec<Net>>;

/// Gates that do at once what the RAM does in `clocks`, with the word on `port`. `fields` picks
/// the results from the outputs of each clock.
fn unrolled(ram: &Ram, clocks: &[Clock], port: &Port, fields: Picker<'_>) -> Half {
    let (machine, mut builder) = (&ram.machine, Builder::default());
    let pins = Half::pins(&mut builder, port.width, 0);
    let mut state: Vec<_> =
        machine.registers.iter().map(|it| constant(it.initial == Some(true))).collect();
    let mut outputs = Vec::new();
    for Clock { inputs, .. } in clocks {
        let mut nets: Vec<_> = inputs
            .iter()
            .zip(&machine.inputs)
            .map(|(value, it)| Builder::constants(*value, it.width()))
            .collect();
        nets[ram.input(port)] = pins[pin::WORD].clone();
        let copy = builder.logic(machine, &nets, &state);
        state = machine.registers.iter().map(|it| copy[it.next]).collect();
        outputs.push(
            machine
                .outputs
                .iter()
                .map(|it| it.nets.iter().map(|&net| copy[net]).collect())
                .collect(),
        );
    }
    let Circuit { name, modules, place, .. } = ram.circuit.clone();
    Half {
        name,
        modules,
        place,
        machine: Half::finish(
            builder,
            [vec![HIGH], vec![HIGH], vec![LOW]].into_iter().chain(fields(&outputs)),
        ),
        input: Bus::default(),
        outputs: Vec::new(),
        bypassed: Word::ZERO,
        handshake: Handshake::default(),
        controls: Vec::new(),
        unchecked: Vec::new(),
        framing: None,
        unwrapped: None,
        findings: Findings::default(),
    }
}

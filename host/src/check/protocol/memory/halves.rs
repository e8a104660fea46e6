//! A write, up to the array's pins, is a memory's encoder. A read from those pins is its decoder.
//!
//! Each is run once on the bench. Its clocks are then laid side by side as gates, with any word in
//! the place of that run's.

use super::{BoundMemory, Driver, Home};
use crate::Word;
use crate::check::binding::{Bus, Half, Meaning, Output, pin};
use crate::check::circuit::{Direction, Port};
use crate::check::verify::bench::Clock;
use crate::gates::{Builder, HIGH, LOW, Machine, Net, Row, Unrolling};

impl BoundMemory {
    pub(super) fn encoder(&self) -> Half {
        let (start, data) = (self.driver(), &self.circuit.inputs[self.pins.data]);
        let mut run = start.clone();
        let request = run.put(self.tested_address, Word::ZERO).map_or(0, |clocks| *clocks.start());
        let (machine, mut builder) = (self.starting_as(&start), Builder::default());
        let word = Half::pins(&mut builder, data.width, 0)[pin::WORD].clone();
        let (home, mut unrolling) = (&self.landing.home, Unrolling::new(&machine));
        let mut stored = vec![LOW; home.width() as usize];
        for (now, clock) in run.clocks().iter().enumerate().take(self.landing.clock + 1) {
            let mut inputs = constants(&machine, clock);
            if now >= request {
                inputs[self.pins.data].clone_from(&word);
            }
            let outputs = unrolling.clock(&mut builder, &inputs);
            self.store(&mut builder, &outputs, &mut stored);
        }
        let codeword = Output::new(stored_port(home), Meaning::Codeword);
        let framing = format!("a write to a {}", self.pins.contract.noun());
        self.half(builder, data.clone().into(), vec![(codeword, stored)], framing)
    }

    /// Applies one clock's write ports to the `stored` bits of the tested word.
    fn store(&self, builder: &mut Builder, outputs: &[Vec<Net>], stored: &mut [Net]) {
        for (part, at) in self.landing.home.parts() {
            let array = &self.arrays.list()[part.row.array];
            for port in &array.writes {
                let is_own = |address: usize| {
                    builder.equals(&outputs[address], array.first + part.row.index)
                };
                let is_chosen = port.address.map_or(HIGH, is_own);
                let own = stored[at as usize..].iter_mut().take(part.width as usize);
                for (net, column) in own.zip(part.low as usize..) {
                    let is_written = builder.and(is_chosen, outputs[port.enable][column]);
                    *net = builder.mux(is_written, *net, outputs[port.data][column]);
                }
            }
        }
    }

    pub(super) fn decoder(&self) -> Half {
        let (start, home, contract) = (self.driver(), &self.landing.home, &self.pins.contract);
        let mut run = start.clone();
        run.put(self.tested_address, Word::ZERO);
        // A FIFO may fetch a word long before it is read.
        let first = if contract.is_fifo() { self.landing.clock + 1 } else { run.cycles.len() };
        let taken = run.take(self.tested_address).unwrap_or(first);
        let mut fetches = run.cycles[first..].iter().flat_map(|cycle| &cycle.fetches);
        // A read of the wrong row is no fault of the code, and the test of addresses names it.
        let is_astray = !fetches.any(|fetch| fetch.row.is_some_and(|row| home.has(row)));

        let (machine, mut builder) = (self.starting_as(&start), Builder::default());
        let word = Half::pins(&mut builder, home.width(), 0)[pin::WORD].clone();
        let (mut unrolling, mut outputs) = (Unrolling::new(&machine), Vec::new());
        for (now, clock) in run.clocks().iter().enumerate() {
            let mut inputs = constants(&machine, clock);
            for (part, at) in home.parts().filter(|_| now >= first) {
                let fetched = |input| {
                    let mut fetches = run.cycles[now].fetches.iter();
                    fetches.find(|fetch| fetch.input == input).and_then(|fetch| fetch.row)
                };
                let is_own = |row: Option<Row>| is_astray || row == Some(part.row);
                let (bits, width) = (&word[at as usize..], part.width as usize);
                for port in &self.arrays.list()[part.row.array].reads {
                    if is_own(fetched(port.data)) {
                        inputs[port.data][part.low as usize..][..width]
                            .copy_from_slice(&bits[..width]);
                    }
                }
            }
            outputs.push(unrolling.clock(&mut builder, &inputs));
        }
        let due = |latency: u32| (taken + latency as usize).min(outputs.len() - 1);
        let on_time = due(contract.read.latency);
        let is_marked =
            self.pins.valid.filter(|valid| valid.is_active(&run.clocks()[on_time].outputs));
        let mut fields = Vec::new();
        for (field, output) in self.outputs.iter().enumerate() {
            let signal = self.circuit.outputs.len() + field;
            let latency = contract.read.out_of_step.get(&output.bus.to_string());
            let mut nets = outputs[latency.map_or(on_time, |&own| due(own))][signal].clone();
            // A correction may take longer than a clean read, so the first marked clock counts.
            if let Some(valid) = is_marked.filter(|_| latency.is_none()) {
                for later in outputs[on_time..].iter().rev() {
                    let is_valid = builder.level(later[valid.output][0], valid.is_high);
                    for (net, &own) in nets.iter_mut().zip(&later[signal]) {
                        *net = builder.mux(is_valid, *net, own);
                    }
                }
            }
            let nets = nets.into_iter().map(|net| builder.level(net, !output.is_inverted));
            fields.push((output.clone(), nets.collect()));
        }
        let framing =
            format!("a read from a {}, latency {}", contract.noun(), contract.read.latency);
        self.half(builder, stored_port(home), fields, framing)
    }

    fn starting_as(&self, driver: &Driver<'_>) -> Machine {
        Machine::clone(&self.machine).starting_in(&driver.bench.recorder.simulator.state())
    }

    fn half(
        &self,
        builder: Builder,
        input: Bus,
        fields: Vec<(Output, Vec<Net>)>,
        framing: String,
    ) -> Half {
        let (outputs, nets): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        let handshake = [vec![HIGH], vec![HIGH], vec![LOW]];
        Half {
            machine: Half::finish(builder, handshake.into_iter().chain(nets)),
            input,
            outputs,
            framing: Some(framing),
            ..Half::unwired(&self.circuit)
        }
    }
}

fn stored_port(home: &Home) -> Bus {
    Port::new("stored", Direction::Output, home.width()).into()
}

fn constants(machine: &Machine, clock: &Clock) -> Vec<Vec<Net>> {
    let values = clock.inputs.iter().zip(&machine.inputs);
    values.map(|(value, input)| Builder::constants(*value, input.width())).collect()
}

//! The outputs of a memory beside its data and its handshake: flags, counters and logs.

use super::names;
use super::probe::{Prober, fetched_nets};
use crate::Word;
use crate::check::binding::{Output, Wiring, decoder_outputs};
use crate::check::circuit::Port;
use crate::check::contract::memory::{Errors, Memory, Shows, Status};
use crate::check::protocol::memory::{Drive, Driver, Landing, Pins, SETTLING_CLOCKS};
use crate::error::DutError;

/// One word, read with no error, with each of a few single errors, and with a double one.
struct Reads<'a> {
    address: u64,
    clean: Read<'a>,
    singles: Vec<Read<'a>>,
    double: Read<'a>,
}

struct Read<'a> {
    run: Driver<'a>,
    taken: usize,
}

/// Adds the counters and the logs to `contract`. It returns what a read gives.
pub fn learn(prober: &Prober<'_>, contract: &mut Memory) -> Result<Vec<Output>, DutError> {
    let (circuit, pins) = (prober.circuit, Pins::of(prober.circuit, contract)?);
    let start = prober.start(&pins);
    let address = (contract.depth.min(prober.arrays.list()[0].rows) - 1).min(5);
    let no_code = || DutError::NoCode {
        module: circuit.name.clone(),
        reason: "a write stores nothing".into(),
    };
    let landing = start
        .landing(address, &prober.columns)
        .or_else(|| start.landing(0, &prober.columns))
        .ok_or_else(no_code)?;
    let reads = Reads::of(&start, address, &landing);

    let fetched = fetched_nets(circuit, prober.arrays);
    let driven =
        circuit.machine.reach(circuit.machine.inputs.iter().flat_map(|input| input.nets.clone()));
    let markers: Vec<_> = pins
        .write
        .ready
        .iter()
        .chain(&pins.read.ready)
        .chain(&pins.valid)
        .map(|marker| marker.output)
        .collect();
    let result = circuit.outputs[pins.result].clone().read_as("data");
    let mut wiring = Wiring::of(circuit);
    wiring.results = vec![&result];
    for (output, port) in circuit.outputs.iter().enumerate() {
        let (name, nets) = (port.says(), circuit.nets(port));
        // One that only the requests affect, as `overflow_error`, is not about the code.
        let is_about_code =
            nets.iter().any(|&net| fetched[net]) || !nets.iter().any(|&net| driven[net]);
        if port.name.starts_with('$')
            || output == pins.result
            || markers.contains(&output)
            || names::is_scrub(&name)
            || name.has("ignore unchecked")
        {
            continue;
        } else if port.width > 1 && names::is_count(&name) || name.has("*addr *adr") {
            let status = match &reads {
                _ if !is_about_code && names::is_count(&name) => level(&start, output, port),
                Some(reads) => reads.status(prober, &pins, output),
                None => None,
            };
            contract.status.extend(status);
        } else if is_about_code
            && !name.is_aside()
            && !name.is_done()
            && !name.is_ready()
            && (port.width < result.width || name.has("*synd"))
        {
            wiring.results.push(port);
        }
    }
    let mut outputs = decoder_outputs(&wiring, result.width, landing.home.width())?;
    outputs[0].bus = circuit.outputs[pins.result].clone().into();
    for output in &outputs[1..] {
        let ports: Vec<_> = (0..circuit.outputs.len())
            .filter(|&own| output.bus.0.contains(&circuit.outputs[own]))
            .collect();
        let latency = reads.as_ref().and_then(|reads| reads.own_latency(&ports, contract));
        contract.read.out_of_step.extend(latency.map(|latency| (output.bus.to_string(), latency)));
    }
    Ok(outputs)
}

/// An output that counts a FIFO's words, if it does for the first few.
fn level(start: &Driver<'_>, output: usize, port: &Port) -> Option<Status> {
    let (contract, mut run) = (&start.pins.contract, start.clone());
    for words in 1..contract.depth.clamp(2, 4) {
        run.request_alone(Drive::write(0, Word::ZERO))?;
        (contract.is_fifo() && run.outputs()[output].bits == Word::from(words)).then_some(())?;
    }
    Some(Status { port: port.to_string(), shows: Shows::Level, errors: Errors::Any })
}

impl<'a> Reads<'a> {
    fn of(start: &Driver<'a>, address: u64, landing: &Landing) -> Option<Self> {
        let mut written = start.clone();
        if !start.pins.contract.is_fifo() {
            written.put(0, Word::ZERO)?;
        }
        written.put(address, Word::ZERO)?;
        written.settle(Drive::default());
        let read = |error: u32| {
            let mut run = written.clone();
            landing.home.flip(run.arrays_mut(), error.into());
            let taken = run.take(address)?;
            run.request_alone(Drive::default());
            Some(Read { run, taken })
        };
        Some(Self { address, clean: read(0)?, singles: vec![read(1)?, read(4)?], double: read(5)? })
    }

    /// The latency at which errors show on `ports`, unless it is that of the data.
    fn own_latency(&self, ports: &[usize], contract: &Memory) -> Option<u32> {
        let shows = |latency: &u32| {
            let value = |read: &Read<'_>, port: usize| read.value(port, *latency);
            let mut damaged = self.singles.iter().chain([&self.double]);
            damaged
                .any(|read| ports.iter().any(|&port| value(read, port) != value(&self.clean, port)))
        };
        let is_always_read = contract.read.request.strobes.is_empty();
        let first = (0..SETTLING_CLOCKS as u32).find(shows)?;
        (first != contract.read.latency && (is_always_read || !shows(&contract.read.latency)))
            .then_some(first)
    }

    /// `None` if the output may follow something that the test does not drive.
    fn status(&self, prober: &Prober<'_>, pins: &Pins, output: usize) -> Option<Status> {
        let (port, contract) = (&prober.circuit.outputs[output], &pins.contract);
        let (name, latency) = (port.says(), contract.read.latency);
        let address = Word::from(contract.address(self.address));
        let moves = |read: &Read<'_>| read.last(output) != self.clean.last(output);
        let passes = |read: &Read<'_>| read.value(output, latency) == Some(address);
        let mut damaged = self.singles.iter().chain([&self.double]);
        let shows = match () {
            () if names::is_count(&name) => Shows::Count,
            () if contract.is_fifo()
                || port.width
                    < crate::code::word::width(contract.address(contract.depth - 1).into()) =>
            {
                return None;
            }
            () if passes(&self.clean) || damaged.any(|read| passes(read) && !moves(read)) => {
                Shows::ReadAddress
            }
            () if name.has("*last *latest") => Shows::LastAddress,
            () => Shows::LoggedAddress,
        };
        let reacts =
            |read: &Read<'_>| if shows == Shows::ReadAddress { passes(read) } else { moves(read) };
        let seen = match (self.singles.iter().any(reacts), reacts(&self.double)) {
            (true, true) => Some(Errors::Any),
            (true, false) => Some(Errors::Single),
            (false, true) => Some(Errors::Double),
            (false, false) => None,
        };
        let has_excuse = contract.scrubber.is_some()
            || prober
                .spare_inputs(pins, prober.circuit.nets(port))
                .iter()
                .any(|input| !input.says().is_clear() && !input.says().is_injection())
            || names::errors(&name).is_none() && !name.has("*err *fault");
        let errors = names::errors(&name).or(seen).unwrap_or_default();
        (seen.is_some() || !has_excuse).then(|| Status { port: port.to_string(), shows, errors })
    }
}

impl Read<'_> {
    fn value(&self, output: usize, latency: u32) -> Option<Word> {
        Some(self.run.clocks().get(self.taken + latency as usize)?.outputs[output].bits)
    }

    fn last(&self, output: usize) -> Word {
        self.run.outputs()[output].bits
    }
}

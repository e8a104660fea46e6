//! The ports that a memory's contract names, found in a circuit.

use crate::Word;
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::memory::{Level, Memory, ReadDuringWrite, Request};
use crate::code::word;
use crate::error::DutError;
use crate::gates::Value;

/// The longest latency or pause, and the greatest depth, that a contract may give.
const MOST_CLOCKS: u32 = 64;
const MOST_WORDS: u64 = 1 << 24;

/// What a driver asks for at one clock. An address is the number of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Drive {
    pub write: bool,
    pub read: bool,
    pub write_address: u64,
    pub read_address: u64,
    pub data: Word,
    /// The lanes that a write leaves as they are.
    pub kept_lanes: Word,
    pub scrub: bool,
    pub reset: bool,
}

/// Each port is an index among the circuit's inputs or outputs.
#[derive(Clone, Debug)]
pub struct Pins {
    pub contract: Memory,
    pub write: Channel,
    pub read: Channel,
    pub data: usize,
    pub lanes: Option<usize>,
    pub result: usize,
    pub valid: Option<Marker>,
    pub resets: Vec<usize>,
    pub scrub: Option<usize>,
    pub status: Vec<usize>,
    /// Each input at rest, and with all its bits high.
    pub rest: Vec<Word>,
    ones: Vec<Word>,
}

#[derive(Clone, Debug)]
pub struct Channel {
    pub address: Option<usize>,
    pub strobes: Vec<usize>,
    pub ready: Vec<Marker>,
    pub waits: bool,
}

/// An output of one bit, and its active level.
#[derive(Clone, Copy, Debug)]
pub struct Marker {
    pub output: usize,
    pub is_high: bool,
}

impl Drive {
    /// Nothing is asked for, with `address` on the inputs.
    pub fn idle(address: u64) -> Self {
        Self { write_address: address, read_address: address, ..Self::default() }
    }

    pub fn write(address: u64, data: Word) -> Self {
        Self { write: true, data, ..Self::idle(address) }
    }

    pub fn read(address: u64) -> Self {
        Self { read: true, ..Self::idle(address) }
    }

    /// The same addresses and data, with every strobe at rest.
    pub fn resting(self) -> Self {
        Self { write: false, read: false, scrub: false, reset: false, ..self }
    }
}

impl Pins {
    /// It fails if a port is missing, or cannot have its role.
    pub fn of(circuit: &Circuit, contract: &Memory) -> Result<Self, DutError> {
        let input = |name: &String| find(&circuit.inputs, "input", name);
        let output = |name: &String| find(&circuit.outputs, "output", name);
        let inputs = |names: &[String]| names.iter().map(input).collect::<Result<Vec<_>, _>>();
        let marker = |Level { port, is_high }: &Level| {
            output(port).map(|output| Marker { output, is_high: *is_high })
        };
        let channel = |request: &Request| {
            Ok::<_, DutError>(Channel {
                address: request.address.as_ref().map(input).transpose()?,
                strobes: inputs(&request.strobes)?,
                ready: request.ready.iter().map(marker).collect::<Result<_, _>>()?,
                waits: request.waits,
            })
        };
        let ones: Vec<_> = circuit.inputs.iter().map(|port| word::ones(port.width)).collect();
        let mut rest = vec![Word::ZERO; ones.len()];
        inputs(&contract.rest_high)?.into_iter().for_each(|input| rest[input] = ones[input]);
        let scrub = contract.scrubber.as_ref().and_then(|scrubber| scrubber.input.as_ref());
        let status = contract.status.iter().map(|status| output(&status.port));
        let pins = Self {
            contract: contract.clone(),
            write: channel(&contract.write.request)?,
            read: channel(&contract.read.request)?,
            data: input(&contract.write.data)?,
            lanes: contract.write.lanes.as_ref().map(input).transpose()?,
            result: output(&contract.read.data)?,
            valid: contract.read.valid.as_ref().map(marker).transpose()?,
            resets: inputs(&contract.resets)?,
            scrub: scrub.map(input).transpose()?,
            status: status.collect::<Result<_, _>>()?,
            rest,
            ones,
        };
        pins.misfit(circuit).map_or(Ok(pins), |reason| Err(DutError::BadPort(reason)))
    }

    fn misfit(&self, circuit: &Circuit) -> Option<String> {
        let Memory { depth, first_address, byte_bits, pause, read, .. } = &self.contract;
        let (data, result) = (&circuit.inputs[self.data], &circuit.outputs[self.result]);
        let clocks = read.out_of_step.values().chain([pause, &read.latency]).max()?;
        if !(1..=MOST_WORDS).contains(depth) || *first_address > MOST_WORDS || *byte_bits > 8 {
            return Some(format!("a memory has 1 to {MOST_WORDS} words, of at most 256 bytes"));
        } else if *clocks > MOST_CLOCKS {
            return Some(format!("a latency or a pause is at most {MOST_CLOCKS} clocks"));
        } else if data.width != result.width {
            return Some(format!("`{data}` and `{result}` differ in width"));
        } else if self.write.address.is_some() != self.read.address.is_some() {
            return Some("a RAM needs an address for a write and for a read".into());
        }
        let last = self.contract.address(depth - 1);
        let mut addresses = self.write.address.iter().chain(&self.read.address);
        if let Some(&short) = addresses.find(|&&input| Word::from(last) > self.ones[input]) {
            return Some(format!("`{}` is too narrow for {depth} words", circuit.inputs[short]));
        }
        let lanes = &circuit.inputs[self.lanes?];
        (!data.width.is_multiple_of(lanes.width))
            .then(|| format!("`{lanes}` does not divide `{data}` into equal lanes"))
    }

    /// The nearest to `drive` that the contract permits.
    pub fn permitted(&self, mut drive: Drive) -> Drive {
        drive.read &= !drive.write || self.contract.read_during_write != ReadDuringWrite::Never;
        if self.write.address == self.read.address {
            let address = if drive.write { drive.write_address } else { drive.read_address };
            (drive.write_address, drive.read_address) = (address, address);
        }
        drive.data &= self.ones[self.data];
        drive.kept_lanes &= self.lanes.map_or(Word::ZERO, |lanes| self.ones[lanes]);
        drive.scrub &= self.scrub.is_some();
        drive.reset &= !self.resets.is_empty();
        if drive.reset { Drive { reset: true, ..drive.resting() } } else { drive }
    }

    /// The value of each input.
    pub fn inputs(&self, drive: &Drive) -> Vec<Word> {
        let mut inputs = self.rest.clone();
        let groups = [
            (drive.write, &self.write.strobes[..]),
            (drive.read, &self.read.strobes),
            (drive.reset, &self.resets),
            (drive.scrub, self.scrub.as_slice()),
        ];
        for &input in groups.iter().filter(|(is_on, _)| *is_on).flat_map(|(_, group)| *group) {
            inputs[input] = self.rest[input] ^ self.ones[input];
        }
        if let Some(lanes) = self.lanes.filter(|_| drive.write) {
            inputs[lanes] = self.rest[lanes] ^ self.ones[lanes] ^ drive.kept_lanes;
        }
        for (input, index) in
            [(self.read.address, drive.read_address), (self.write.address, drive.write_address)]
        {
            input.inspect(|&input| inputs[input] = self.contract.address(index).into());
        }
        inputs[self.data] = drive.data;
        inputs
    }

    /// Whether the contract gives this input a role.
    pub fn drives(&self, input: usize) -> bool {
        let channels = [&self.write, &self.read];
        let mut own = (channels.into_iter())
            .flat_map(|channel| channel.strobes.iter().chain(&channel.address))
            .chain(self.resets.iter().chain(&self.lanes).chain(&self.scrub).chain([&self.data]));
        own.any(|&own| own == input)
    }

    /// The bits of the data that `lanes` cover.
    pub fn lane_bits(&self, lanes: Word) -> Word {
        let Some(port) = self.lanes else { return Word::ZERO };
        let width = self.ones[self.data].count_ones() / self.ones[port].count_ones();
        word::set_bits(lanes)
            .fold(Word::ZERO, |all, lane| all | word::ones(width) << (lane * width))
    }

    pub fn lane_count(&self) -> u32 {
        self.lanes.map_or(1, |port| self.ones[port].count_ones())
    }
}

impl Channel {
    pub fn is_ready(&self, outputs: &[Value]) -> bool {
        self.ready.iter().all(|marker| marker.is_active(outputs))
    }
}

impl Marker {
    pub fn is_active(self, outputs: &[Value]) -> bool {
        outputs[self.output].is_high() == self.is_high
    }
}

/// A port is named with its range, as in `addr[9:0]`, or without.
fn find(ports: &[Port], kind: &'static str, name: &str) -> Result<usize, DutError> {
    let found = ports.iter().position(|port| port.to_string() == name);
    found.or_else(|| ports.iter().position(|port| port.name == name)).ok_or_else(|| {
        let known = ports.iter().filter(|port| !port.name.starts_with('$')).map(Port::to_string);
        DutError::NoSuch { kind, name: name.into(), known: known.collect() }
    })
}

//! The tasks that write and read a RAM or a FIFO, and that flip the bits of a stored word.

use std::sync::Arc;

use super::driver::Driver;
use super::script::{Bits, Condition, Script, Statement, Value};
use crate::Word;
use crate::check::protocol::memory::{BoundMemory, Drive, Marker, SETTLING_CLOCKS};
use crate::check::verify::BoundCore;
use crate::check::verify::bench::{Clock, Recording};
use crate::check::verify::harness::random_words;
use crate::sweep::{Case, Reference};

/// The words that are in a FIFO at once.
const FIFO_WORDS: u64 = 4;

pub struct MemoryDriver<'a> {
    /// That of the memory's decoder.
    driver: &'a Driver<'a>,
    memory: &'a BoundMemory,
    clock: Statement,
    waited: String,
    /// A FIFO has none.
    address: Option<Bits>,
    /// Whether stored bits can be flipped. That needs hierarchical names.
    pub can_flip: bool,
}

impl<'a> MemoryDriver<'a> {
    pub fn new(
        driver: &'a Driver<'a>,
        memory: &'a BoundMemory,
        has_paths: bool,
        script: &mut Script,
    ) -> Self {
        let address = memory
            .pins
            .write
            .address
            .map(|input| Bits::new("address", memory.circuit.inputs[input].width));
        let (clock, waited) = (driver.clock_task(script), script.counter("waited".into()));
        let arrays = driver.wiring.arrays();
        // A scrubber that runs freely may repair a word before it is read.
        let is_scrubbed = memory.pins.contract.scrubber.is_some() && memory.pins.scrub.is_none();
        let is_refillable = address.is_some() || !memory.pins.resets.is_empty();
        let can_flip = has_paths
            && arrays.len() == memory.arrays.list().len()
            && !is_scrubbed
            && is_refillable;
        let own = Self { driver, memory, clock, waited, address, can_flip };

        let rest = Statement::repeat(memory.driver().settling_clocks(), vec![own.clock.clone()]);
        script.task("rest".into(), "Waits until a request has had every effect.", &[], rest);
        script.task(
            "start".into(),
            "Resets the memory, and waits until it is awake.",
            &[],
            own.start(),
        );
        let data = Bits::new("word", memory.circuit.inputs[memory.pins.data].width);
        let parameters = Vec::from_iter(own.address.iter().cloned().chain([data.clone()]));
        script.task("store".into(), "Writes a word.", &parameters, own.write(&data));
        let parameters = Vec::from_iter(own.address.iter().cloned().chain(driver.arguments.all()));
        let comment = "Reads, and compares the result. `word` is what the array holds.";
        script.task("fetch".into(), comment, &parameters, own.read());
        if can_flip {
            let bits = Bits::new("bits", memory.landing.home.width());
            let body = own.flip(&arrays, &bits);
            script.task("flip".into(), "Flips bits of the word under test.", &[bits], body);
        }
        own
    }

    /// Takes `inputs` from their rest, or back to it.
    fn strobes<'i>(
        &self,
        inputs: impl IntoIterator<Item = &'i usize>,
        is_on: bool,
    ) -> Vec<Statement> {
        let level = |&input: &usize| {
            self.driver.wiring.drive_level(input, (self.memory.pins.rest[input] == 0) == is_on)
        };
        inputs.into_iter().flat_map(level).collect()
    }

    fn is_active(&self, Marker { output, is_high }: Marker) -> Condition {
        let level = self.driver.wiring.shows(output, Some(&self.memory.circuit.outputs[output]));
        if is_high { level } else { level.not() }
    }

    /// Gives clocks until each of `markers` is active, and stops just before that edge.
    fn wait_for(&self, markers: &[Marker]) -> Vec<Statement> {
        let (wiring, mut statements) = (&self.driver.wiring, self.driver.wiring.settle());
        if !markers.is_empty() {
            let turn =
                [self.driver.watchdog(&self.waited), wiring.edge(), wiring.settle()].concat();
            let is_there = Condition::all(markers.iter().map(|&marker| self.is_active(marker)));
            statements.extend([
                Statement::Count(self.waited.clone(), "0".into()),
                Statement::While(is_there.not(), turn),
            ]);
        }
        statements
    }

    fn start(&self) -> Vec<Statement> {
        let (pins, clock) = (&self.memory.pins, vec![self.clock.clone()]);
        let rest = self.strobes(&Vec::from_iter(0..pins.rest.len()), false);
        let reset =
            [self.strobes(&pins.resets, true), Statement::repeat(SETTLING_CLOCKS, clock.clone())]
                .concat();
        let wake = Statement::repeat(wake_clocks(self.memory), clock);
        [self.driver.wiring.ties(), rest, reset, self.strobes(&pins.resets, false), wake].concat()
    }

    /// Asks for a write or a read, up to just before the edge that takes it.
    fn request(
        &self,
        address: Option<usize>,
        strobes: &[usize],
        ready: &[Marker],
        waits: bool,
    ) -> Vec<Statement> {
        let addresses = address.iter().zip(&self.address);
        let mut statements = Vec::from_iter(
            addresses.flat_map(|(&input, bits)| self.driver.wiring.drive_with(input, bits)),
        );
        if waits {
            statements.extend(self.wait_for(ready));
        }
        [statements, self.strobes(strobes, true), self.wait_for(ready)].concat()
    }

    /// It ends as the word lands in the array.
    fn write(&self, data: &Bits) -> Vec<Statement> {
        let (pins, wiring) = (&self.memory.pins, &self.driver.wiring);
        let strobes = Vec::from_iter(pins.write.strobes.iter().chain(&pins.lanes).copied());
        let request =
            self.request(pins.write.address, &strobes, &pins.write.ready, pins.write.waits);
        let landing = Statement::repeat(self.memory.landing.delay, vec![self.clock.clone()]);
        [
            wiring.drive_with(pins.data, data),
            request,
            wiring.edge(),
            self.strobes(&strobes, false),
            landing,
        ]
        .concat()
    }

    fn read(&self) -> Vec<Statement> {
        let (pins, wiring) = (&self.memory.pins, &self.driver.wiring);
        let (channel, rules) = (&pins.read, &pins.contract.read);
        let mut statements =
            self.request(channel.address, &channel.strobes, &channel.ready, channel.waits);
        let release = self.strobes(&channel.strobes, false);
        if rules.latency > 0 {
            statements.extend(wiring.edge());
            statements.extend(release.iter().filter(|_| !rules.is_held).cloned());
            statements
                .extend(Statement::repeat(rules.latency as usize - 1, vec![self.clock.clone()]));
            statements.extend(self.wait_for(pins.valid.as_slice()));
        }
        [
            statements,
            self.driver.comparisons(None),
            wiring.edge(),
            release,
            vec![Statement::call("rest")],
        ]
        .concat()
    }

    fn flip(&self, arrays: &[String], bits: &Bits) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (part, first) in self.memory.landing.home.parts() {
            let array = &self.memory.arrays.list()[part.row.array];
            let zeros = |width: u32| (width > 0).then(|| Value::of(Word::ZERO, width));
            let own = Some(bits.slice(first, part.width).value());
            let mask = [zeros(part.low), own, zeros(array.width - part.low - part.width)];
            let row = format!("{}[{}]", arrays[part.row.array], array.first + part.row.index);
            statements.extend([
                Statement::Flip(row, Value::joined(mask.into_iter().flatten().collect())),
                Statement::Wait(1),
            ]);
        }
        statements
    }

    fn call(&self, task: &str, index: u64, arguments: Vec<Value>) -> Statement {
        let address = self.memory.pins.contract.address(index);
        let address = self.address.iter().map(|bits| Value::of(address.into(), bits.width));
        Statement::Call(task.into(), address.chain(arguments).collect())
    }

    fn store(&self, index: u64, data: Word) -> Statement {
        self.call(
            "store",
            index,
            vec![Value::of(data, self.memory.circuit.inputs[self.memory.pins.data].width)],
        )
    }

    fn fetch(&self, index: u64, case: &Case) -> Statement {
        self.call("fetch", index, self.driver.arguments.values(case, Word::ZERO))
    }

    /// One case by itself, on one line. A FIFO may fetch its word at once, so it is flipped early.
    pub fn case(&self, case: &Case) -> Statement {
        let (index, rest) = (self.memory.tested_address, Statement::call("rest"));
        let is_fifo = self.address.is_none();
        let mut line =
            Vec::from_iter((is_fifo && case.error != 0).then(|| Statement::call("start")));
        line.extend([self.store(index, case.data), rest]);
        if case.error != 0 {
            let flip = Statement::Call(
                "flip".into(),
                vec![Value::of(case.error, self.memory.landing.home.width())],
            );
            line.insert(line.len() - usize::from(is_fifo), flip);
        }
        line.push(self.fetch(index, case));
        Statement::Line(line)
    }

    /// Writes a word of its own to each of several addresses, and then reads them all.
    pub fn several_words(&self, core: &BoundCore) -> Vec<Statement> {
        let words = several_words(self.memory);
        let write = |&(index, data): &(u64, Word)| {
            Statement::Line(vec![self.store(index, data), Statement::call("rest")])
        };
        let read =
            |&(index, data): &(u64, Word)| self.fetch(index, &core.decoder_case(data, Word::ZERO));
        words.iter().map(write).chain(words.iter().map(read)).collect()
    }
}

/// The first address, the last, and one for each address bit, each with a word.
fn several_words(memory: &BoundMemory) -> Vec<(u64, Word)> {
    let contract = &memory.pins.contract;
    let mut indices = match contract.is_fifo() {
        true => Vec::from_iter(0..FIFO_WORDS.min(contract.depth.saturating_sub(1).max(1))),
        false => {
            let powers =
                (0..u64::BITS).map(|bit| 1 << bit).take_while(|&index| index < contract.depth);
            [0].into_iter().chain(powers).chain([contract.depth - 1]).collect()
        }
    };
    indices.dedup();
    let words = random_words(memory.circuit.inputs[memory.pins.data].width, indices.len(), 1);
    indices.into_iter().zip(words).collect()
}

/// The clocks after a reset in which the memory may clear itself.
fn wake_clocks(memory: &BoundMemory) -> usize {
    let mut driver = memory.driver();
    (0..SETTLING_CLOCKS).for_each(|_| driver.tick(Drive { reset: true, ..Drive::default() }));
    let mut clocks = 0;
    loop {
        driver.tick(Drive::default());
        clocks += 1;
        if driver.is_awake(clocks - 1) {
            return clocks;
        }
    }
}

/// A run from power-up that writes and reads several words, and the clocks of their results.
pub fn plain_run(memory: &BoundMemory) -> (Recording, Vec<usize>) {
    let (pins, words, mut driver) = (&memory.pins, several_words(memory), memory.driver());
    let reset = pins.permitted(Drive { reset: true, ..Drive::default() });
    let mut drives =
        [vec![reset; SETTLING_CLOCKS], vec![Drive::default(); wake_clocks(memory)]].concat();
    for &(index, data) in &words {
        driver.request_alone(Drive::write(index, data));
    }
    let reads = words.iter().filter_map(|&(index, _)| driver.request_alone(Drive::read(index)));
    let results =
        reads.map(|taken| drives.len() + taken + pins.contract.read.latency as usize).collect();
    drives.extend(driver.cycles.iter().map(|cycle| cycle.drive));

    let clock = |drive: &Drive| Clock { inputs: pins.inputs(drive), outputs: Vec::new() };
    let (name, machine) = (memory.circuit.name.clone(), Arc::clone(&memory.machine));
    (Recording { name, machine, clocks: drives.iter().map(clock).collect(), fails: false }, results)
}

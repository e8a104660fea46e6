//! Writes, reads and upsets that meet each other in a RAM.

use super::access::{Ram, Request, SETTLING_CLOCKS};
use crate::Word;
use crate::check::binding::Meaning;
use crate::check::circuit::Port;
use crate::check::findings::Id;
use crate::check::inference::BoundCore;
use crate::check::recognise::Trial;
use crate::check::verify::bench::{Context, Evidence, Recorder, Recording};
use crate::check::verify::harness::random_words;
use crate::code::word;
use crate::sweep::Reference;

/// How long a scrubber may take to come to an upset word.
const MOST_SCRUBBING_CLOCKS: usize = 1 << 15;
/// A longer run is not replayed on a board.
const MOST_RECORDED_CLOCKS: usize = 300;

/// One run from power-up, and what each word should then hold.
#[derive(Clone)]
struct Run<'a> {
    ram: &'a Ram,
    inferred: &'a BoundCore,
    recorder: Recorder<'a>,
    /// The data of each word, and whether its stored bits are surely clean.
    contents: Vec<(Word, bool)>,
    /// The clock at which each result is due, with those.
    due: Vec<(usize, (Word, bool))>,
}

/// The output that marks the result of a read.
pub fn marker(ram: &Ram) -> Option<Port> {
    let results =
        ram.results_after(ram.write(Word::ZERO).peek().outputs(0)[ram.words[ram.slot()].1].bits);
    let marks = |it: &&Port| {
        it.width == 1 && it.says().is_done() && results[ram.latency][ram.output(it)].is_high()
    };
    ram.circuit.outputs.iter().find(marks).cloned()
}

impl<'a> Run<'a> {
    fn new(ram: &'a Ram, inferred: &'a BoundCore, words: &[Word]) -> Self {
        let contents = vec![(Word::ZERO, true); ram.words.len()];
        let mut run = Self {
            ram,
            inferred,
            recorder: Recorder::new(&ram.machine),
            contents,
            due: Vec::new(),
        };
        (0..ram.words.len()).for_each(|slot| _ = run.write(slot, words[slot]).settle());
        run
    }

    fn write_bytes(&mut self, slot: usize, data: Word, bytes: Word) -> &mut Self {
        let (k, lanes) =
            (self.ram.data.width, self.ram.byte_enable.as_ref().map_or(1, |it| it.width));
        let mask = word::from_bits((0..k).map(|bit| word::bit(bytes, bit / (k / lanes))));
        let (old, was_clean) = self.contents[slot];
        self.contents[slot] = (old & !mask | data & mask, was_clean || mask == word::ones(k));
        self.ram.issue(&mut self.recorder, Request::Write(data, bytes), slot);
        self
    }

    fn write(&mut self, slot: usize, data: Word) -> &mut Self {
        self.write_bytes(slot, data, Word::MAX)
    }

    fn read(&mut self, slot: usize) -> &mut Self {
        self.ram.issue(&mut self.recorder, Request::Read, slot);
        self.due.push((self.recorder.clocks.len() - 1 + self.ram.latency, self.contents[slot]));
        self
    }

    fn stored(&mut self, slot: usize) -> Word {
        self.recorder.peek().outputs(0)[self.ram.words[slot].1].bits
    }

    fn upset(&mut self, slot: usize, bit: u32) -> &mut Self {
        let stored = self.stored(slot) ^ Word::ONE << bit;
        self.recorder.tick(self.ram.inputs(Request::Upset(stored), slot));
        self.contents[slot].1 = false;
        self
    }

    /// The address rests elsewhere, or a RAM that reads at every clock would go on reading.
    fn wait(&mut self, clocks: usize, slot: usize) -> &mut Self {
        self.ram.wait(&mut self.recorder, clocks, slot);
        self
    }

    fn settle(&mut self) -> &mut Self {
        self.wait(SETTLING_CLOCKS, 0)
    }

    fn read_all(&mut self) -> &mut Self {
        self.settle();
        let pause = self.ram.latency + 1;
        (0..self.contents.len()).rev().for_each(|slot| _ = self.read(slot).wait(pause, slot));
        self.settle()
    }

    /// The first wrong result: its clock, its port, and what was expected there.
    fn failure(&self) -> Option<(usize, &Port, Word)> {
        let outputs = self.inferred.outputs();
        self.due.iter().find_map(|&(clock, (data, is_clean))| {
            let expected = outputs.iter().zip(self.inferred.decoded(data, Word::ZERO));
            // A scrubber may use the flags too, so they count only where no word is damaged.
            let is_calm = is_clean && self.contents.iter().all(|it| it.1);
            let judged = expected.filter(|(it, _)| {
                it.meaning == Meaning::Data
                    || is_calm
                        && !it.is_sticky
                        && it.bus.0.len() == 1
                        && self.due.iter().all(|due| due.1.1)
            });
            judged.filter_map(|(it, value)| Some((clock, &it.bus.0[0], value?))).find(
                |(_, port, value)| {
                    self.recorder
                        .clocks
                        .get(clock)
                        .is_some_and(|it| it.outputs[self.ram.output(port)].bits != *value)
                },
            )
        })
    }
}

struct Judge {
    evidence: Evidence,
    /// The kinds of run that have one recorded.
    recorded: Vec<Id>,
}

impl Judge {
    /// `run` is shown from the clock `first` on. Only the first fault is told.
    fn judge(&mut self, run: &Run<'_>, first: usize, id: Id, cause: impl FnOnce() -> String) {
        if self.evidence.findings.faults().next().is_some() {
            return;
        }
        let (ram, failure) = (run.ram, run.failure());
        let clocks =
            &run.recorder.clocks[..failure.map_or(run.recorder.clocks.len(), |it| it.0 + 1)];
        let recording = || Recording {
            name: ram.circuit.name.clone(),
            machine: ram.machine.clone(),
            clocks: clocks.into(),
            fails: failure.is_some(),
        };
        if let Some((clock, port, expected)) = failure {
            let got = clocks[clock].outputs[ram.output(port)].bits;
            let text =
                format!("{}: a later read gives {got:#x} on `{port}`, not {expected:#x}", cause());
            let mut finding = id.finding(ram.circuit.place.as_ref(), text);
            let mut start = recording();
            start.clocks.truncate(first + 8);
            finding.timing = start.table(first, None);
            self.evidence.findings.push(finding);
        } else if self.recorded.contains(&id) || clocks.len() > MOST_RECORDED_CLOCKS {
            return;
        }
        self.recorded.push(id);
        self.evidence.recordings.push(recording());
    }
}

impl Trial for Ram {
    fn run(&self, inferred: &BoundCore, context: Context<'_>) -> Evidence {
        let mut judge = Judge { evidence: Evidence::default(), recorded: Vec::new() };
        let (k, slots) = (self.data.width, self.words.len());
        let mut words = random_words(k, slots, context.seed);
        (0..slots).for_each(|slot| {
            words[slot] = words[slot] & !Word::from(3_u32) | Word::from(slot as u32)
        });
        let start = Run::new(self, inferred, &words);
        let (first, fresh) =
            (start.recorder.clocks.len(), |slot: usize| !words[slot] & word::ones(k));
        let data_bits: Vec<_> = inferred.code.data_positions().into_iter().flatten().collect();
        let bits = [data_bits.first().copied().unwrap_or(0), inferred.code.check_positions()[0]];

        judge.judge(start.clone().read_all(), 0, Id::WrongRead, || {
            "words at different addresses are mixed up".into()
        });
        let mut run = start.clone();
        (0..slots).for_each(|slot| _ = run.write(slot, fresh(slot)));
        judge.judge(run.read_all(), first, Id::WriteLost, || {
            "a write at each clock is too fast".into()
        });
        let mut run = start.clone();
        (0..slots).for_each(|slot| _ = run.read(slot));
        run.write(0, fresh(0));
        // One that wants its request held until the result is there cannot be read at each clock.
        let is_pipelined = run.settle().failure().is_none();
        if !is_pipelined {
            let why =
                format!("`{}` cannot take a request in the clock after a read", self.circuit.name);
            judge.evidence.findings.report(Id::NoBackToBack, self.circuit.place.as_ref(), why);
        }
        let held = if is_pipelined { 0 } else { self.latency };

        for (slot, bit) in (0..slots).flat_map(|slot| bits.map(|bit| (slot, bit))) {
            let (mut upset, other) = (start.clone(), (slot + 1) % slots);
            upset.upset(slot, bit);
            for gap in held..held + SETTLING_CLOCKS {
                let when = || {
                    format!("{} after a read with an error", crate::phrase::count(gap + 1, "clock"))
                };
                let after_read = || {
                    let mut run = upset.clone();
                    run.read(slot).wait(gap, if is_pipelined { other } else { slot });
                    run
                };
                judge.judge(
                    after_read().write(slot, fresh(slot)).read_all(),
                    first,
                    Id::WriteLost,
                    || format!("a write {} is lost to the repair of the old word", when()),
                );
                judge.judge(
                    after_read().write(other, fresh(other)).read_all(),
                    first,
                    Id::WriteLost,
                    || format!("a write to another address, {}, collides with the repair", when()),
                );
                judge.judge(
                    after_read().read(other).wait(held, other).read_all(),
                    first,
                    Id::WrongRead,
                    || format!("a read {} disturbs it or its repair", when()),
                );
            }
        }
        self.scrubbing(&start, bits[0], &fresh, &mut judge);
        self.byte_enables(&start, &data_bits, &fresh, &mut judge);
        judge.evidence
    }
}

impl Ram {
    /// Finds when an upset word is mended unasked, and writes to it at each clock around then.
    fn scrubbing(
        &self,
        start: &Run<'_>,
        bit: u32,
        fresh: &dyn Fn(usize) -> Word,
        judge: &mut Judge,
    ) {
        let (slot, mut run) = (1 % self.words.len(), start.clone());
        let upset = run.upset(slot, bit).stored(slot);
        let (mut probe, most) = (
            run.clone(),
            (self.words[self.slot()].0 as usize * 32 + 1024).min(MOST_SCRUBBING_CLOCKS),
        );
        let Some(mended) = (0..most).find(|_| probe.wait(1, 0).stored(slot) != upset) else {
            return;
        };
        judge.judge(
            probe.read_all(),
            start.recorder.clocks.len() + mended.saturating_sub(6),
            Id::WrongRead,
            || "the scrubber damages a word that it repairs".into(),
        );
        let early = mended.saturating_sub(SETTLING_CLOCKS);
        run.wait(early, 0);
        for _ in early..mended + 2 {
            let first = run.recorder.clocks.len().saturating_sub(2);
            for target in [slot, 0] {
                judge.judge(
                    run.clone().write(target, fresh(target)).read_all(),
                    first,
                    Id::WriteLost,
                    || "a write is lost when it meets the scrubbing of an upset word".into(),
                );
            }
            judge.judge(
                run.clone().read(0).wait(self.latency, 0).read_all(),
                first,
                Id::WrongRead,
                || "a read goes wrong when it meets the scrubbing of an upset word".into(),
            );
            run.wait(1, 0);
        }
        judge.evidence.findings.remark("the RAM scrubs itself, and writes were timed to meet that");
    }

    fn byte_enables(
        &self,
        start: &Run<'_>,
        data_bits: &[u32],
        fresh: &dyn Fn(usize) -> Word,
        judge: &mut Judge,
    ) {
        let Some(port) = &self.byte_enable else { return };
        let (slot, first) = (self.slot(), start.recorder.clocks.len());
        let singles = (0..port.width).map(|lane| Word::ONE << lane);
        for bytes in singles.clone().chain(singles.map(|it| !it & word::ones(port.width))) {
            let write =
                || format!("a write with `{port}` at {:#x}", bytes ^ self.idle[self.input(port)]);
            judge.judge(
                start.clone().write_bytes(slot, fresh(slot), bytes).read_all(),
                first,
                Id::ByteEnable,
                || format!("{} leaves the word wrong", write()),
            );
            for &bit in data_bits.iter().step_by((data_bits.len() / port.width as usize).max(1)) {
                let cause =
                    || format!("{} does not correct the old word before it merges", write());
                let mut run = start.clone();
                judge.judge(
                    run.upset(slot, bit).write_bytes(slot, fresh(slot), bytes).read_all(),
                    first,
                    Id::ByteEnable,
                    cause,
                );
            }
            let mut run = start.clone();
            run.write_bytes(slot, fresh(slot), bytes).write_bytes(
                slot,
                fresh(slot),
                !bytes & word::ones(port.width),
            );
            judge.judge(run.read_all(), first, Id::ByteEnable, || {
                format!("{} is lost if another to the same word follows at once", write())
            });
        }
    }
}

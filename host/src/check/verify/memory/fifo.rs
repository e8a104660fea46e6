//! A FIFO is filled and drained, and then given seeded random traffic with upsets.

use super::traffic::Mix;
use super::{Campaign, Episode};
use crate::check::explain::memory::{self as explain, Fault};
use crate::check::findings::Id;
use crate::check::protocol::fifo::Fifo;
use crate::check::protocol::memory::{Drive, Monitor};
use crate::phrase::count;

/// The words that registers beside the array may hold, and the clocks that a flag may lag.
const MARGIN: usize = 24;
/// A deeper FIFO is not filled.
const MOST_WORDS: u64 = 1 << 15;
const RESETS: usize = 24;

const WRITES: Mix = Mix { write: 8, read: 0, flip: 2, scrub: 0 };
const READS: Mix = Mix { write: 0, read: 8, flip: 0, scrub: 0 };

impl<'a> Campaign<'a> {
    pub(super) fn fifo(&mut self) -> Result<(), Box<Fault>> {
        let contract = &self.oracle.memory.pins.contract;
        let depth = contract.depth.min(MOST_WORDS) as usize;
        let mut fifo = self.stretches(&Fifo::new(self.oracle), &[(&WRITES, 3)])?;
        // Twice, so that each pointer wraps round.
        for _ in 0..2 {
            fifo = self.fill(&fifo, depth, &[])?;
        }
        self.capacity(&fifo);

        let mut clocks = 0;
        while clocks < self.budget {
            let mixes = [self.mix(), self.mix(), self.mix()];
            let stretches = mixes.each_ref().map(|mix| (mix, self.random.usize(1..40)));
            let start = fifo.driver().clone();
            // Near full is as delicate as near empty, and in a deep FIFO it is dear to get there.
            fifo = match self.random.usize(..3 + depth / 64) {
                0 => self.fill(&fifo, depth, &stretches)?,
                _ => self.stretches(&fifo, &stretches)?,
            };
            clocks += fifo.driver().cycles.len();
            self.record(&start, fifo.driver());
        }
        self.covered.push(format!("{} clocks of random traffic with upsets", self.budget));
        if !self.reported.contains(&Id::Unguarded) {
            self.past_limits(&fifo, depth)?;
        }
        if !contract.resets.is_empty() && !self.reported.contains(&Id::SurvivesReset) {
            (0..RESETS).try_for_each(|_| self.reset_with_words(&fifo))?;
        }
        Ok(())
    }

    fn play(&mut self, episode: &mut Episode<Fifo<'a>>, stretches: &[(&Mix, usize)]) {
        for (mix, clocks) in stretches {
            for _ in 0..*clocks {
                let mut step = self.random_step(&Mix { read: 0, ..**mix }, &[0]);
                step.drive.read = self.random.u8(..8) < mix.read;
                episode.play(step);
            }
        }
    }

    /// Each mix for its number of clocks. The FIFO is then drained.
    fn stretches(
        &mut self,
        fifo: &Fifo<'a>,
        stretches: &[(&Mix, usize)],
    ) -> Result<Fifo<'a>, Box<Fault>> {
        let mut episode = Episode::from(fifo);
        self.play(&mut episode, stretches);
        episode.finish().map_err(|failing| explain::fifo(&failing))
    }

    /// The same, after writes until it is full.
    fn fill(
        &mut self,
        fifo: &Fifo<'a>,
        depth: usize,
        stretches: &[(&Mix, usize)],
    ) -> Result<Fifo<'a>, Box<Fault>> {
        let mut episode = Episode::from(fifo);
        self.write_until_full(&mut episode, depth);
        self.play(&mut episode, stretches);
        episode.finish().map_err(|failing| explain::fifo(&failing))
    }

    fn write_until_full(&mut self, episode: &mut Episode<Fifo<'a>>, depth: usize) {
        let mut refused = 0;
        while refused < MARGIN && episode.now.inside.len() < depth + MARGIN && !episode.has_failed()
        {
            self.play(episode, &[(&WRITES, 1)]);
            refused = if episode.now.driver().cycle().wrote { 0 } else { refused + 1 };
        }
    }

    fn capacity(&mut self, fifo: &Fifo<'_>) {
        let memory = self.oracle.memory;
        let (name, depth, most) =
            (&memory.circuit.name, memory.pins.contract.depth, fifo.most_inside as u64);
        if memory.pins.write.ready.is_empty() || depth > MOST_WORDS {
            let why = format!("`{name}` was given no more than {}", count(most, "word"));
            self.findings.leave_out(Id::TimingUntried, [format!("`{name}` when it is full")], why);
        } else if most + 1 < depth && most <= depth / 2 {
            let text = format!(
                "`{name}` is full with {}, though its array has {depth} rows",
                count(most, "word")
            );
            self.findings.report(Id::ShortFifo, memory.circuit.place.as_ref(), text);
        }
        self.covered.push(format!("from empty to {}", count(most, "word")));
    }

    /// A read when it is empty, and a write when it is full, have to change nothing. Each comes
    /// alone, since a FIFO may well take one that comes together with the other.
    fn past_limits(&mut self, fifo: &Fifo<'a>, depth: usize) -> Result<(), Box<Fault>> {
        let mut rude = fifo.clone();
        rude.driver_mut().is_rude = true;
        self.stretches(&rude, &[(&READS, 3), (&WRITES, 2), (&READS, MARGIN), (&WRITES, 2)])?;
        self.fill(&rude, depth, &[]).map(drop)
    }

    fn reset_with_words(&mut self, fifo: &Fifo<'a>) -> Result<(), Box<Fault>> {
        let (mut episode, mix) = (Episode::from(fifo), self.mix());
        let [filling, before, after] = [(); 3].map(|()| self.random.usize(..8));
        self.play(&mut episode, &[(&WRITES, filling), (&mix, before)]);
        episode.play(Drive { reset: true, ..Drive::default() });
        self.play(&mut episode, &[(&WRITES, 1), (&mix, after)]);
        episode.finish().map(drop).map_err(|failing| explain::fifo(&failing))
    }
}

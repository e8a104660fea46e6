//! What a RAM and a FIFO have in common on the bench: the steps of a test, and the results owed.

use super::{BoundMemory, Drive, Driver};
use crate::Word;
use crate::check::verify::BoundCore;
use crate::check::verify::bench::{Expected, Transfer};
use crate::code::word;
use crate::sweep::Reference;

/// Follows a memory from step to step, and has the scoreboard judge each result.
pub trait Monitor<'a>: Clone {
    /// Gives one clock, or as many as the handshake needs.
    fn step(&mut self, step: &Step);

    /// Waits for each result that is owed.
    fn finish(&mut self);

    fn driver(&self) -> &Driver<'a>;

    fn driver_mut(&mut self) -> &mut Driver<'a>;
}

/// One step of a test. Any list of steps is a fair test, so a failing one can be cut down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Step {
    pub drive: Drive,
    /// In a RAM it comes before the request, and is left out unless the word is clean and at rest.
    /// In a FIFO it hits the word that this step writes, as that reaches the array.
    pub flip: Option<Flip>,
}

/// An upset of some stored bits of one word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flip {
    pub address: u64,
    pub bits: Word,
}

/// A word as a read may find it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    /// `None` if it may be anything.
    pub data: Option<Word>,
    pub error: Word,
}

/// Says what a read has to give. A fault that the user may allow is excused here once it has
/// been reported, so that the test can go on.
#[derive(Clone)]
pub struct Oracle<'a> {
    pub memory: &'a BoundMemory,
    pub core: &'a BoundCore,
    /// The machine's outputs that are not judged.
    pub excused: Vec<usize>,
    /// The clocks after a write in which a read may still find the old word.
    pub stale_clocks: u64,
}

impl From<Drive> for Step {
    fn from(drive: Drive) -> Self {
        Self { drive, flip: None }
    }
}

impl View {
    pub fn clean(self) -> Self {
        Self { error: Word::ZERO, ..self }
    }
}

impl Oracle<'_> {
    /// The data comes first. The core's outputs are the memory's, less any that proved a wrong guess.
    pub fn transfer(&self, view: View) -> Transfer {
        let Some(data) = view.data else { return Transfer::default() };
        let mut expected = Vec::new();
        for (own, value) in self.core.outputs().iter().zip(self.core.decoded(data, view.error)) {
            let field = self.memory.outputs.iter().position(|other| other.bus == own.bus);
            let Some(output) = field.map(|field| self.memory.field(field)) else { continue };
            let is_judged = value.is_some() && !own.is_sticky && !self.excused.contains(&output);
            let mask = if is_judged { word::ones(own.bus.width()) } else { Word::ZERO };
            let value = value.unwrap_or_default() ^ if own.is_inverted { mask } else { Word::ZERO };
            expected.push(Expected { output, value, mask });
        }
        Transfer { expected, ..Transfer::default() }
    }

    /// Whether any core would notice `error`. Some pass over a flip of one check bit.
    pub fn is_plain(&self, error: Word) -> bool {
        let is_data = |bit| self.core.code.data_positions().contains(&Some(bit));
        error.count_ones() == 2 || error != 0 && is_data(error.trailing_zeros())
    }
}

//! What an output of a decoder has to be, for each class of error.

use super::{Assignment, ErrorClass, ErrorClasses, Flag, Hex, Role};
use crate::Word;

/// Values are as on the pins. Those of a word are relative to the word that was sent.
#[derive(Clone, Debug)]
pub struct Rule {
    lane: Option<usize>,
    pub clean: Option<Word>,
    /// By flipped bit.
    pub singles: Vec<Option<Word>>,
    pub corrected: Option<Word>,
    pub detected: Option<Word>,
}

impl Rule {
    /// That of an output which is not checked.
    pub const ANYTHING: Self =
        Self { lane: None, clean: None, singles: Vec::new(), corrected: None, detected: None };

    /// The usual rule of the output's role, with the changes that the contract makes.
    pub fn of(output: &Assignment, code_bits: u32, corrects: bool) -> Self {
        let (any, low, high) = (None, Some(Word::ZERO), Some(Word::ONE));
        let [clean, single, corrected, detected] = match output.role.flag() {
            Some(Flag::Single | Flag::Fixed) => [low, high, any, low],
            Some(Flag::Double) => [low, low, low, high],
            Some(Flag::Any | Flag::Error) => [low, high, high, high],
            Some(Flag::Parity | Flag::Status) => [low, any, any, any],
            None if output.role == Role::Syndrome || !corrects => [low, any, any, any],
            None => [low, low, low, any],
        };
        let is_inverted = output.active_low && output.role.flag().is_some();
        let value = |given: Option<Hex>, usual: Option<Word>| {
            given.map(|hex| hex.0).or(usual).map(|word| word ^ Word::from(is_inverted))
        };
        let expect = &output.expect;
        let for_flip = |bit: u32| {
            let given = expect.single.get(bit as usize).or(expect.single.first());
            value(given.copied(), single).filter(|_| !expect.overlooks.contains(&bit))
        };
        Self {
            lane: expect.lane,
            clean: value(expect.clean, clean),
            singles: (0..code_bits).map(for_flip).collect(),
            corrected: value(expect.corrected, corrected),
            detected: value(expect.detected, detected),
        }
    }

    /// `None` where any value will do.
    pub fn expected(&self, classes: &ErrorClasses, error: Word) -> Option<Word> {
        match classes.of(error, self.lane) {
            ErrorClass::Clean => self.clean,
            ErrorClass::Single(bit) => *self.singles.get(bit as usize)?,
            ErrorClass::Corrected => self.corrected,
            ErrorClass::Detected => self.detected,
            ErrorClass::Beyond => None,
        }
    }
}

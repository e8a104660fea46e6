//! Failures, counted by output and by flipped bit.

use std::collections::BTreeSet;

use hamming_hil_protocol::unit::CORE_ENCODER;

use crate::Word;
use crate::board::unit::Field;
use crate::design::Core;
use crate::sweep::Checked;

/// More failing data words than this are a pattern and not a list.
pub const FEW_WORDS: usize = 3;

/// How one output fared in some cases.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Score {
    /// The cases in which something was expected of it.
    pub cases: u64,
    /// Those in which it was wrong.
    pub wrong: u64,
    /// The bits that were wrong in any case.
    pub(super) ever_wrong: Word,
    /// The bits that were right in any case.
    pub(super) ever_right: Word,
    /// The bits that were high when they should have been low.
    pub(super) wrongly_high: Word,
    pub(super) ever_high: Word,
    pub(super) ever_low: Word,
}

impl Score {
    fn record(&mut self, expected: Word, got: Word) {
        self.cases += 1;
        self.wrong += u64::from(expected != got);
        self.ever_wrong |= expected ^ got;
        self.ever_right |= !(expected ^ got);
        self.wrongly_high |= got & !expected;
        self.ever_high |= got;
        self.ever_low |= !got;
    }

    pub(crate) fn wrong_bits(&self) -> u32 {
        self.ever_wrong.count_ones()
    }

    /// The wrong bits, if they were the same in every case.
    pub(super) fn steady_fault(&self) -> Option<Word> {
        Some(self.ever_wrong).filter(|&bits| bits != 0 && bits & self.ever_right == 0)
    }
}

/// How one output of the decoder fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scores {
    /// The output's name in reports.
    pub name: &'static str,
    /// With no error.
    pub clean: Score,
    /// With each bit flipped, from bit 0 up.
    pub singles: Vec<Score>,
    /// With two bits flipped.
    pub doubles: Score,
    /// With more.
    pub heavier: Score,
}

/// The map of a sweep's failures. Show it every case.
#[derive(Clone, Debug)]
pub struct Tally {
    pub(super) encoder: Score,
    pub(super) outputs: Vec<Scores>,
    /// The first few data words that fail in the encoder, and in the decoder.
    pub(super) failing_words: [BTreeSet<Word>; 2],
}

impl Tally {
    /// No cases yet.
    pub fn new(core: &Core) -> Self {
        Self::of(&core.outputs, core.code_bits)
    }

    pub(crate) fn of(outputs: &[Field], code_bits: u32) -> Self {
        let (none, n) = (Score::default(), code_bits as usize);
        let scores = |name| Scores {
            name,
            clean: none,
            singles: vec![none; n],
            doubles: none,
            heavier: none,
        };
        let outputs = outputs.iter().map(|field| scores(field.name)).collect();
        Self { encoder: none, outputs, failing_words: Default::default() }
    }

    /// Counts a case.
    pub fn record(&mut self, checked: Checked<'_>) {
        let (Checked { case, got, .. }, is_encoder) =
            (checked, checked.unit.number == CORE_ENCODER);
        let words = &mut self.failing_words[usize::from(!is_encoder)];
        if !checked.passed() && words.len() <= FEW_WORDS {
            words.insert(case.data);
        }
        for (field, (expected, &got)) in case.expected.iter().zip(got).enumerate() {
            let scores = &mut self.outputs[field];
            let score = match case.error.count_ones() {
                _ if is_encoder => &mut self.encoder,
                0 => &mut scores.clean,
                1 => &mut scores.singles[case.error.trailing_zeros() as usize],
                2 => &mut scores.doubles,
                _ => &mut scores.heavier,
            };
            expected.inspect(|&expected| score.record(expected, got));
        }
    }

    pub(crate) fn encoder(&self) -> Score {
        self.encoder
    }

    /// The counts of one output for no flipped bit, for one, for two and for more.
    pub(crate) fn by_flips(&self, field: usize) -> [Score; 4] {
        let Scores { clean, singles, doubles, heavier, .. } = &self.outputs[field];
        let (cases, wrong) =
            (singles.iter().map(|it| it.cases).sum(), singles.iter().map(|it| it.wrong).sum());
        [*clean, Score { cases, wrong, ..Score::default() }, *doubles, *heavier]
    }

    /// The codeword bits whose flip leaves one output wrong.
    pub(crate) fn wrong_positions(&self, field: usize) -> u32 {
        self.outputs[field].singles.iter().filter(|score| score.wrong > 0).count() as u32
    }

    pub(crate) fn is_wrong(&self, field: usize) -> bool {
        self.by_flips(field).iter().any(|score| score.wrong > 0)
    }

    pub(crate) fn has_failures(&self) -> bool {
        self.failing_words.iter().any(|words| !words.is_empty())
    }

    /// The decoder's outputs that were ever wrong.
    pub fn failing_outputs(&self) -> impl Iterator<Item = &Scores> {
        self.outputs.iter().filter(|scores| {
            scores
                .singles
                .iter()
                .chain([&scores.clean, &scores.doubles, &scores.heavier])
                .any(|score| score.wrong > 0)
        })
    }
}

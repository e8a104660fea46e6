//! Results. Their serialised form is the JSON report, schema 1.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{Checked, FailureMap, Role, Shard};
use crate::board::link::LinkStats;
use crate::board::unit::Field;
use crate::code::BitNames;
use crate::code::word::{self, Word};
use crate::{Board, BoardKind, Status};

/// How many failures an [`Outcome`] keeps.
const KEPT_FAILURES: usize = 8;

/// The verdict of a run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON format.
    pub schema: u32,
    /// Whether the run was complete, checked something and found no mismatch.
    pub passed: bool,
    /// Whether every planned case was run.
    pub complete: bool,
    /// The first board.
    pub board: Option<BoardReport>,
    /// Every board that took part.
    pub boards: Vec<BoardReport>,
    /// The seed of any sample.
    pub seed: u64,
    /// The part of the sweep that this was, if not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// The vector that a sweep on the chip began at, if an earlier run did those before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resumed_at: Option<u64>,
    /// One entry for each suite.
    pub results: Vec<Outcome>,
    /// The traffic of all links together.
    pub link: LinkStats,
}

impl Report {
    /// The verdict on `results`, which came from `boards`.
    pub fn new(results: Vec<Outcome>, boards: &[Board], seed: u64, shard: Option<Shard>) -> Self {
        let complete = results.iter().all(|outcome| outcome.complete);
        let passed = complete
            && results.iter().any(|outcome| outcome.vectors > 0)
            && results.iter().all(|outcome| outcome.mismatches == 0);
        let mut link = LinkStats::default();
        boards.iter().for_each(|board| link += board.stats());
        let boards: Vec<_> = boards.iter().map(BoardReport::of).collect();
        let board = boards.first().cloned();
        let resumed_at = None;
        Self { schema: 1, passed, complete, board, boards, seed, shard, resumed_at, results, link }
    }

    pub(crate) fn with_dropouts(mut self, dropouts: &[Option<String>]) -> Self {
        for (board, dropout) in self.boards.iter_mut().zip(dropouts) {
            board.error.clone_from(dropout);
        }
        self
    }
}

/// Where results came from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoardReport {
    /// Virtual, or behind a port.
    pub kind: BoardKind,
    /// The build ID that the image gave.
    pub build_id: String,
    /// The port's path or address.
    pub port: String,
    /// The rate in use.
    pub baud: u32,
    /// Why it dropped out, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

impl BoardReport {
    /// Describes an open board.
    pub fn of(board: &Board) -> Self {
        let (build_id, port) = (board.identity().build_id.to_string(), board.name().into());
        Self { kind: board.kind(), build_id, port, baud: board.baud(), error: None }
    }
}

/// The result of one suite.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The suite's name.
    pub name: String,
    /// Whether every case of its kind was run. Never true of a shard or an incomplete run.
    pub exhaustive: bool,
    /// Whether a solver showed what the sample could not.
    pub proved: bool,
    /// Whether every planned case was run.
    pub complete: bool,
    /// All cases that were run.
    pub vectors: u64,
    /// Those that went through an encoder.
    pub encoded: u64,
    /// Those that went through a decoder.
    pub decoded: u64,
    /// Those with a wrong output.
    pub mismatches: u64,
    /// The first few of them, smallest first.
    pub failures: Vec<Failure>,
    /// What the decoder said about double errors, if it was given any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub double_errors: Option<DoubleErrors>,
    /// The failures by data word and flipped bit.
    #[serde(skip)]
    pub map: FailureMap,
    /// The vectors up to the first of `failures`: a row for each signal, with its name first.
    #[serde(skip)]
    pub timing: Vec<Vec<String>>,
    /// Whether a finding fails it, in a job that judges several cores apart.
    #[serde(skip)]
    pub(crate) is_faulty: Option<bool>,
}

/// How often a decoder noticed two errors. Only SECDED codes always do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct DoubleErrors {
    /// Reported as uncorrectable.
    pub flagged: u64,
    /// Taken for a single error, and made worse.
    pub miscorrected: u64,
}

impl Outcome {
    /// A suite that has not started.
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Returns whether it is now the first of the failures.
    pub(crate) fn record(&mut self, role: Role, checked: Checked<'_>) -> bool {
        self.vectors += 1;
        match role {
            Role::Encode => self.encoded += 1,
            Role::Decode => self.decoded += 1,
        }
        let status = checked.unit.outputs.iter().position(|field| *field == Field::STATUS);
        if let (2, Some(status)) = (checked.case.error.count_ones(), status) {
            let tally = self.double_errors.get_or_insert_default();
            if checked.got[status] == Status::Uncorrectable as u128 {
                tally.flagged += 1;
            } else {
                tally.miscorrected += 1;
            }
        }
        if checked.passed() {
            return false;
        }
        self.mismatches += 1;
        let failure = Failure::of(checked);
        let is_first = self.failures.first().is_none_or(|first| failure.size() < first.size());
        self.keep(failure);
        is_first
    }

    /// Words the damage of each failure with `names`.
    pub(crate) fn name_bits(&mut self, names: &BitNames) {
        self.failures.iter_mut().for_each(|it| it.damage = damage(it.error, names));
    }

    /// Adds `failure` to those kept, if it is among the smallest.
    pub fn keep(&mut self, failure: Failure) {
        // A row of a table need not say which data word it is about.
        if failure.line.is_none() {
            self.map.mark(failure.data, failure.error);
        }
        let place = self.failures.partition_point(|kept| kept.size() <= failure.size());
        self.failures.insert(place, failure);
        self.failures.truncate(KEPT_FAILURES);
    }
}

/// A case with a wrong output.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The unit's name.
    pub unit: String,
    /// The line of the vector file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// In a spreadsheet, the sheet and the cell of that line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<String>,
    /// The clock edge within a stimulus.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock: Option<usize>,
    /// The data word.
    #[serde(serialize_with = "word::serialize")]
    pub data: Word,
    /// The codeword bits that were flipped.
    #[serde(serialize_with = "word::serialize")]
    pub error: Word,
    /// The same in words, as in `bit 5 flipped (position 6)`.
    #[serde(skip)]
    pub damage: String,
    /// The unit's inputs.
    pub sent: Values,
    /// The outputs that the model expects.
    pub expected: Values,
    /// The outputs from the board.
    pub got: Values,
}

impl Failure {
    /// The record of a checked case.
    pub fn of(Checked { unit, case, got }: Checked<'_>) -> Self {
        let named = |fields: &[Field], values: &[Word]| {
            Values(fields.iter().copied().zip(values.iter().copied()).collect())
        };
        let expected = unit.outputs.iter().zip(&case.expected);
        Self {
            unit: unit.name.clone(),
            line: case.line,
            place: None,
            clock: case.clock,
            data: case.data,
            error: case.error,
            damage: damage(case.error, &BitNames::default()),
            sent: named(&unit.inputs, &case.inputs),
            expected: Values(
                expected.filter_map(|(field, value)| Some((*field, (*value)?))).collect(),
            ),
            got: named(&unit.outputs, got),
        }
    }

    /// Earlier in a file or a stimulus; then single errors before multiple ones; then by value.
    fn size(&self) -> impl Ord {
        (self.line, self.clock, self.error.count_ones().max(1), self.data, self.error)
    }
}

/// As in `no error`, or `bit 5 flipped (position 6)`.
pub(crate) fn damage(error: Word, names: &BitNames) -> String {
    match &word::set_bits(error).collect::<Vec<_>>()[..] {
        [] => "no error".into(),
        bits => names.sentence(bits, |bits| format!("{bits} flipped")),
    }
}

/// Fields with their values. In JSON it is an object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values(pub Vec<(Field, Word)>);

impl Values {
    /// The value of the field called `name`.
    pub fn get(&self, name: &str) -> Option<Word> {
        self.0.iter().find(|(field, _)| field.name == name).map(|(_, value)| *value)
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(self.0.len()))?;
        for &(field, value) in &self.0 {
            let text = field.label(value).map_or_else(|| word::hex(value), String::from);
            object.serialize_entry(field.name, &text)?;
        }
        object.end()
    }
}

//! The role of a port.

use serde::{Deserialize, Serialize};

use super::{Hex, is_default};
use crate::Word;

/// One line of a unit's `ports`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assignment {
    /// As in Verilog: `rst`, `code[7:1]`, `{parity, data[3:0]}`, or a wire inside, `u_dec.word[6:0]`.
    pub port: String,
    pub role: Role,
    #[serde(default, skip_serializing_if = "is_default")]
    pub active_low: bool,
    /// For an input that is tied or held.
    pub value: Option<Hex>,
    /// For a value that is shown on seven segments.
    pub digit: Option<Digit>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub expect: Expectation,
    #[serde(default)]
    pub basis: Basis,
}

/// Where an entry of a contract comes from, the strongest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    #[default]
    User,
    Structure,
    Name,
    Behaviour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    DataIn,
    Codeword,
    Received,
    DataOut,
    Corrected,
    Syndrome,
    SingleFlag,
    CorrectionFlag,
    DoubleFlag,
    AnyFlag,
    ErrorFlag,
    ParityFlag,
    Status,
    Clock,
    Reset,
    Enable,
    ValidIn,
    Start,
    /// The receiver can take a result.
    ReadyIn,
    ValidOut,
    ReadyOut,
    /// Signals that travel beside a word. The first input comes out on the first output.
    SideIn,
    SideOut,
    /// An output that frames a serial word.
    Marker,
    /// An input whose other values are no part of this core.
    Tied,
    /// An input whose other values are left untested.
    Held,
    /// An output that is left untested.
    Unchecked,
    /// A port that carries nothing of this core.
    Spare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Single,
    /// As `Single`, though perhaps only when the error was in a data bit.
    Fixed,
    Double,
    Any,
    /// The name says "error" and no more.
    Error,
    /// About the overall parity bit, in one of several senses.
    Parity,
    /// Two or three bits that tell the cases apart in a way of their own.
    Status,
}

/// The bit of a display's port that lights segment a. The others follow it in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Digit {
    ALowest,
    AHighest,
}

/// Where an output does something else than its role usually asks. For a flag, 1 is raised.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Expectation {
    /// The lane that a flag reports on.
    pub lane: Option<usize>,
    pub clean: Option<Hex>,
    /// One value for all single errors, or one for each flipped bit.
    #[serde(skip_serializing_if = "is_default")]
    pub single: Vec<Hex>,
    /// For several errors that are corrected.
    pub corrected: Option<Hex>,
    /// For errors that are only detected.
    pub detected: Option<Hex>,
    /// The bits whose flip alone it need not show.
    #[serde(skip_serializing_if = "is_default")]
    pub overlooks: Vec<u32>,
    /// Whether a position counts only while a flag is raised, so that it may start at zero.
    #[serde(skip_serializing_if = "is_default")]
    pub flagged: bool,
    /// The lowest of the four data bits that a digit shows.
    #[serde(skip_serializing_if = "is_default")]
    pub from_bit: u32,
}

const FLAGS: [(Role, Flag); 7] = [
    (Role::SingleFlag, Flag::Single),
    (Role::CorrectionFlag, Flag::Fixed),
    (Role::DoubleFlag, Flag::Double),
    (Role::AnyFlag, Flag::Any),
    (Role::ErrorFlag, Flag::Error),
    (Role::ParityFlag, Flag::Parity),
    (Role::Status, Flag::Status),
];

impl Assignment {
    pub fn new(port: impl ToString, role: Role, basis: Basis) -> Self {
        let (active_low, value, digit, expect) = Default::default();
        Self { port: port.to_string(), role, active_low, value, digit, expect, basis }
    }

    pub fn held(port: impl ToString, value: Word, role: Role, basis: Basis) -> Self {
        Self { value: Some(Hex(value)), ..Self::new(port, role, basis) }
    }

    /// How it is read, as the end of a sentence: ", active low, segments a to g from bit 0".
    pub fn manner(&self) -> String {
        let level = match (self.role, self.active_low) {
            (Role::Clock, true) => ", falling edge",
            (_, true) => ", active low",
            (Role::Reset, false) => ", active high",
            (_, false) => "",
        };
        let segments = match self.digit {
            Some(Digit::ALowest) => ", segments a to g from bit 0",
            Some(Digit::AHighest) => ", segments g to a from bit 0",
            None => "",
        };
        format!("{level}{segments}")
    }
}

impl From<Flag> for Role {
    fn from(flag: Flag) -> Self {
        FLAGS.iter().find(|row| row.1 == flag).map_or(Self::Status, |row| row.0)
    }
}

impl Role {
    pub fn flag(self) -> Option<Flag> {
        FLAGS.iter().find(|row| row.0 == self).map(|row| row.1)
    }

    /// Whether it is compared with what the code asks for.
    pub fn is_result(self) -> bool {
        use Role::{Codeword, Corrected, DataOut, Syndrome};
        matches!(self, Codeword | DataOut | Corrected | Syndrome) || self.flag().is_some()
    }

    /// Whether the bench drives it.
    pub fn is_input(self) -> bool {
        use Role::{Marker, ReadyOut, SideOut, Spare, Unchecked, ValidOut};
        !self.is_result()
            && !matches!(self, ValidOut | ReadyOut | SideOut | Marker | Unchecked | Spare)
    }

    /// Its words in a report.
    pub fn describe(self) -> &'static str {
        match self {
            Self::DataIn | Self::DataOut => "data",
            Self::Codeword => "codeword",
            Self::Received => "received word",
            Self::Corrected => "corrected codeword",
            Self::Syndrome => "syndrome",
            Self::SingleFlag => "single-error flag",
            Self::CorrectionFlag => "correction flag",
            Self::DoubleFlag => "double-error flag",
            Self::AnyFlag => "any-error flag",
            Self::ErrorFlag => "error flag",
            Self::ParityFlag => "parity flag",
            Self::Status => "error flags",
            Self::Clock => "clock",
            Self::Reset => "reset",
            Self::Enable => "enable",
            Self::ValidIn => "input is valid",
            Self::Start => "start",
            Self::ReadyIn => "result is taken",
            Self::ValidOut => "result is ready",
            Self::ReadyOut => "ready for a word",
            Self::SideIn | Self::SideOut => "side signal",
            Self::Marker => "marks the word",
            Self::Tied | Self::Held => "held",
            Self::Unchecked => "not checked",
            Self::Spare => "spare",
        }
    }
}

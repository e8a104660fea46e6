//! How an ECC RAM or an ECC FIFO is written and read.
//!
//! A FIFO is a memory with no address. One whose first word falls through has a latency of 0.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Not;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Memory {
    /// The words that a RAM has to hold, or the rows of a FIFO's array.
    pub depth: u64,
    /// The address of the first word.
    #[serde(default, skip_serializing_if = "is_default")]
    pub first_address: u64,
    /// The low bits of an address that count the bytes of a word.
    #[serde(default, skip_serializing_if = "is_default")]
    pub byte_bits: u32,
    /// The inputs that are high at rest. All others are low.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rest_high: Vec<String>,
    /// The inputs that leave their rest for a reset.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resets: Vec<String>,
    /// Whether a RAM may lose its words in a reset.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub reset_clears: bool,
    /// The clocks for which each request stays on the inputs, with its strobes at rest.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pause: u32,
    #[serde(default)]
    pub read_during_write: ReadDuringWrite,
    pub write: Write,
    pub read: Read,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scrubber: Option<Scrubber>,
    /// The outputs that tell of earlier errors, or of the words inside.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub status: Vec<Status>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Write {
    pub data: String,
    /// The input with a bit for each byte, or other equal part, that is to be written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lanes: Option<String>,
    /// Whether the output that marks the result of a read also answers each write.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub is_answered: bool,
    pub request: Request,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Read {
    pub data: String,
    /// The clocks from the one in which a read is taken to its result.
    pub latency: u32,
    /// The output that marks the result.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub valid: Option<Level>,
    /// Whether the result shows only while a read is still asked for.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub is_held: bool,
    /// The latency of each output that does not come with the data. That is a fault, and this
    /// only lets the sweep tell it from a wrong value.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub out_of_step: BTreeMap<String, u32>,
    pub request: Request,
}

/// How a write or a read is asked for, and when it is taken.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Request {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
    /// The inputs that leave their rest. A RAM with none for a read is read at every clock.
    pub strobes: Vec<String>,
    /// It is taken at a clock at which all of these outputs are active.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ready: Vec<Level>,
    /// Whether it waits for `ready`, as for `busy`, `full` and `empty`. Otherwise it is raised
    /// at once and held, as `valid` is.
    #[serde(skip_serializing_if = "Not::not")]
    pub waits: bool,
}

/// What a read gives in the clock of a write to its address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReadDuringWrite {
    /// A write and a read never share a clock.
    #[default]
    Never,
    /// The old word or the new one, with its own flags.
    OldOrNew,
    /// Anything. A read of another address is right.
    Undefined,
}

/// It goes from word to word, and repairs those with an error.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Scrubber {
    /// The input that makes it work. With none it runs freely.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<String>,
    /// Whether that input is pulsed, and not held.
    #[serde(skip_serializing_if = "Not::not")]
    pub is_pulsed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Status {
    pub port: String,
    pub shows: Shows,
    #[serde(default)]
    pub errors: Errors,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shows {
    /// The number of errors so far. It may wrap round or stop at its highest value.
    Count,
    /// The address of the first error, or of a later one.
    LoggedAddress,
    /// The address of the latest error.
    LastAddress,
    /// The address of the read whose flags are raised, at that clock.
    ReadAddress,
    /// The number of words in a FIFO.
    Level,
}

/// The errors that an output tells of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Errors {
    Single,
    Double,
    #[default]
    Any,
}

/// An output and its active level, written as `ready` or as `!full`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Level {
    pub port: String,
    pub is_high: bool,
}

impl Memory {
    pub fn is_fifo(&self) -> bool {
        self.write.request.address.is_none()
    }

    /// `RAM` or `FIFO`.
    pub fn noun(&self) -> &'static str {
        if self.is_fifo() { "FIFO" } else { "RAM" }
    }

    /// The value on an address port for word number `index`.
    pub fn address(&self, index: u64) -> u64 {
        self.first_address + (index << self.byte_bits)
    }
}

impl Errors {
    /// Whether it covers a word with this many flipped bits.
    pub fn covers(self, flips: u32) -> bool {
        matches!((self, flips), (Self::Single, 1) | (Self::Double, 2) | (Self::Any, 1..))
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_high { "" } else { "!" }, self.port)
    }
}

impl From<String> for Level {
    fn from(text: String) -> Self {
        let port = text.trim_start_matches(['!', '~']);
        Self { is_high: port == text, port: port.into() }
    }
}

impl From<Level> for String {
    fn from(level: Level) -> Self {
        level.to_string()
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIFO: &str = r#"
        depth = 16
        resets = ["rst"]
        read-during-write = "old-or-new"
        write = { data = "din", request = { strobes = ["wr_en"], ready = ["!full"], waits = true } }
        read = { data = "dout", latency = 1, request = { strobes = ["rd_en"], ready = ["filled"] } }
    "#;

    #[test]
    fn a_contract_is_read_back_as_it_is_written() {
        let fifo: Memory = toml::from_str(FIFO).unwrap();
        assert!(fifo.is_fifo() && fifo.read.request.ready[0].is_high);
        assert_eq!(fifo.write.request.ready, [Level { port: "full".into(), is_high: false }]);
        assert_eq!(toml::from_str::<Memory>(&toml::to_string(&fifo).unwrap()).unwrap(), fifo);
    }

    #[test]
    fn a_misspelt_key_is_named() {
        let error = toml::from_str::<Memory>(&FIFO.replace("waits", "wait")).unwrap_err();
        assert!(error.to_string().contains("unknown field `wait`"), "{error}");
    }
}

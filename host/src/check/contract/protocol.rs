//! When words go into an encoder or a decoder, and when its results come out.

use serde::{Deserialize, Serialize};

use super::framing::Framing;

/// All that verification needs to know about time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Protocol {
    /// What each side signal carries, in the order of their ports.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sides: Vec<Side>,
    /// The outputs that may stay raised for later words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sticky: Vec<String>,
    /// Whether a word that cannot be corrected gets no result.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub drops_uncorrectable: bool,
    pub interface: Interface,
    pub capture: Capture,
    /// For a module that takes or gives a word one bit at a time. `interface` and `capture` then
    /// speak of whole words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub serial: Option<Framing>,
}

/// The rules by which words follow each other. Each has a file in `check/protocol`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Interface {
    FixedLatency(FixedLatency),
    Stream(Stream),
    Command(Command),
    Held(Held),
}

/// Each result comes a fixed number of clocks after its word, and no output marks it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct FixedLatency {
    pub latency: u32,
    /// What the input that marks a word does.
    pub offer: Gate,
    pub enable: Gate,
    /// Whether the outputs may show anything during a stall.
    pub blank_in_stall: bool,
    /// Whether each output has to hold still, or rest at one value, between results.
    pub rests: bool,
}

/// `valid`, with or without `ready`: a word moves at each clock at which both are high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Stream {
    pub enable: Gate,
}

/// `start`, `done` and perhaps `busy`: one word at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Command {
    /// Whether `start` stays high until `done`, as a four-phase request does.
    pub start_held: bool,
    /// Whether the word has to stay on the input until `done`.
    pub word_held: bool,
    pub done: Done,
    /// Whether `done` is high before the first start.
    pub done_at_rest: bool,
    /// The clocks to wait after `done`, before the next start.
    pub recovery: u32,
    pub enable: Gate,
}

/// The word stays on the input until its result has been read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Held {
    /// The result is read after this many clocks, or at the first `valid` from then on.
    pub clocks: u32,
    pub start: Start,
}

/// What an enable does while it is inactive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Gate {
    /// There is none, or it is never made inactive.
    #[default]
    AlwaysOn,
    /// Nothing moves, in or out.
    Stalls,
    /// No word is taken, and those inside go on.
    Loads,
    /// It slows the module down, and the handshake shows that.
    Slows,
}

/// How `done` marks a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Done {
    /// Each clock at which it is high has a new result.
    #[default]
    Pulse,
    /// It may stay high until the next start, and then falls at once.
    Level,
    /// Only its rise counts.
    Edge,
    /// It stays high for as long as `start` does, and then falls: a four-phase acknowledge.
    Acknowledge,
}

/// How a module is told that a word is there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// The word is offered all the time.
    #[default]
    Steady,
    /// It is offered until it is taken.
    Pulse,
    /// A reset comes first, with the word already on the input.
    Reset,
}

/// How a single word is run from reset, for the sweep and its proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Capture {
    pub start: Start,
    pub when: Moment,
    /// The clocks that a word takes.
    pub clocks: u32,
}

/// When a single word's result is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Moment {
    /// Exactly `clocks` after the word. Another word may follow at every clock.
    #[default]
    Pipelined,
    /// When an output first marks it.
    FirstValid,
    /// After `clocks` and a margin, when the outputs have settled.
    Settled,
}

/// A signal that travels beside a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    /// It marks the first word of a packet.
    First,
    Last,
    /// It may have any value.
    Tag,
}

impl Default for Interface {
    /// That of a module with no clock.
    fn default() -> Self {
        Self::FixedLatency(FixedLatency::default())
    }
}

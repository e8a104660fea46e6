//! The test plan: what has to be shown about a core, and how far it was.

/// Something that a sound core does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    /// It compiles to gates with no latch, loop, conflict or `x`.
    Structure,
    /// Each port is there, and has a role.
    Ports,
    /// The code can correct and detect what the core promises.
    Distance,
    /// The encoder gives the code's codewords.
    Encoding,
    CleanWords,
    SingleErrors,
    DoubleErrors,
    /// Words stay right whatever comes before and after them.
    Sequences,
    /// It works at the other levels of its mode inputs.
    Modes,
    /// A module around the parts joins them rightly.
    Wiring,
}

/// How far a property was shown. Of two results, the later in this list counts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    Untested,
    /// It held within this bound, as in "5,000 clocks".
    Bounded(String),
    /// Every case was simulated.
    Exhaustive,
    /// A solver or an argument covers every case.
    Proved,
    Refuted,
}

/// A module, or one of its ports.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub module: String,
    pub port: Option<String>,
}

/// The result of a test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shown {
    pub property: Property,
    pub scope: Scope,
    pub evidence: Evidence,
}

impl Scope {
    /// The module, with all its ports.
    pub fn module(name: &str) -> Self {
        Self { module: name.into(), port: None }
    }

    pub fn port(module: &str, port: impl ToString) -> Self {
        Self { module: module.into(), port: Some(port.to_string()) }
    }
}

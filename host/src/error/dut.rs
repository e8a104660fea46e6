//! Why a user's core, the design under test, cannot be tested.

use std::path::PathBuf;

use crate::phrase::quoted;

/// One way to read the sources, for the user to choose.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The files to give, if not the same again.
    pub files: Option<Vec<PathBuf>>,
    /// The module to take as the encoder.
    pub encoder: Option<String>,
    /// The module to take as the decoder.
    pub decoder: Option<String>,
    /// The module to take as the whole core.
    pub top: Option<String>,
    /// What would still stand in the way, if anything.
    pub obstacle: Option<String>,
}

/// Why a core cannot be compiled or connected.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields are")]
pub enum DutError {
    #[error("the files have no module with ports")]
    NoModule,
    #[error("{} is empty", .0.display())]
    EmptyFile(PathBuf),
    #[error("there are over {most} files")]
    TooManyFiles { most: usize },
    #[error("{place}: cannot follow `{entry}` in this list of files")]
    FileList { place: String, entry: String },
    #[error("{place}: the adapter is not finished; replace each `FILL_IN")]
    AdapterUnfinished { place: String },
    /// `choices` leave the files with the errors out.
    #[error("the sources do not compile:\n{errors}")]
    Compile { errors: String, choices: Vec<Choice> },
    #[error("the sources take over {seconds} s to compile")]
    CompileTime { seconds: u64 },
    #[error("the sources take over {mebibytes} MiB of memory to compile")]
    CompileMemory { mebibytes: u64 },
    #[error("{} is outside the directories that may be read", .0.display())]
    Outside(PathBuf),
    #[error("VHDL is read through GHDL, which cannot be started: {0}")]
    NoGhdl(std::io::Error),
    #[error("{place}: GHDL cannot convert this faithfully: {construct}")]
    Unconvertible { place: String, construct: String },
    #[error("{} cannot be a testbench: {reason}", path.display())]
    BadTestbench { path: PathBuf, reason: String },
    #[error("no {kind} is called `{name}`; there are {}", quoted(known))]
    NoSuch { kind: &'static str, name: String, known: Vec<String> },
    #[error("`{name}` is not a parameter of {}, which have {}", quoted(modules), or_none(known))]
    NoSuchParameter { name: String, modules: Vec<String>, known: Vec<String> },
    #[error("`{0}` is set twice; give it one value")]
    SetTwice(String),
    #[error("{0}")]
    BadPort(String),
    #[error("{0}")]
    PinFile(String),
    /// `choices` has the best first.
    #[error("{reason}")]
    Ambiguous { reason: String, choices: Vec<Choice> },
    #[error("a ({n},{k}) code is over the limit of {most_k} data bits and {most_n} codeword bits")]
    TooWide { n: u32, k: u32, most_n: u32, most_k: u32 },
    #[error("`{module}` takes over {most} clocks for one word")]
    TooSlow { module: String, most: u32 },
    #[error("no code can be inferred from what `{module}` does: {reason}")]
    NoCode { module: String, reason: String },
    #[error("`{0}` is not the ID of a finding that can be allowed")]
    NotAllowable(String),
    #[error("cannot use the contract {}: {cause}", path.display())]
    BadContract { path: PathBuf, cause: String },
    #[error("a word of {bits} bits has too many errors of {errors} bits to try")]
    TooManyErrors { errors: u32, bits: u32 },
    #[error("the reference does not pass: {0}")]
    FaultyReference(String),
    #[error("this core promises nothing for two errors")]
    DoublesUndefined,
    #[error("this core promises nothing for the error {0:#x}; flip fewer bits")]
    ErrorUndefined(ethnum::U256),
    #[error("the lanes compare what a decoder gives, and there is only an encoder")]
    LanesNeedDecoder,
}

fn or_none(names: &[String]) -> String {
    if names.is_empty() { "none".into() } else { quoted(names) }
}

//! Why a name or a file gives no code.

use crate::phrase::joined;

/// Why a name or a file gives no code.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields are")]
pub enum CodeError {
    #[error(
        "no code is called `{0}`, and no file; names are like hamming-7-4, secded-72-64 and hsiao-39-32"
    )]
    Unknown(String),
    #[error("there is no {name}; the nearest are {}", joined(nearest))]
    Size { name: String, nearest: Vec<String> },
    #[error(
        "a ({n},{k}) code is outside the limits: 1 to {most_k} data bits, and up to {most_n} in all"
    )]
    Limit { n: u32, k: u32, most_n: u32, most_k: u32 },
    #[error(
        "the distance is {distance}, and has to be 3 or more: {reason}, counted from 0 on the left"
    )]
    Distance { distance: u32, reason: String },
    #[error("{rows} rows of {n} bits could be read as G or as H; write `G =` or `H =` before them")]
    TwoReadings { n: u32, rows: u32 },
    #[error("{0}")]
    Malformed(String),
    #[error("{path}: {cause}")]
    InFile { path: String, cause: String },
    #[error("{0} needs an image of its own, so it has to be swept alone")]
    NotAlone(String),
    #[doc(hidden)]
    #[error("bursts need one of the eight built-in codes, and {0} is not")]
    NoBursts(String),
    #[error("a C header has no stages, and hardware may have up to {most}")]
    Stages { most: u32 },
}

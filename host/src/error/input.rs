//! Options and files that a job cannot use.

use std::io;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use ethnum::U256;

use super::TableError;

/// Why an option or a file cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields are")]
pub enum InputError {
    #[error("cannot read {}: {cause}", path.display())]
    CannotRead { path: PathBuf, cause: io::Error },
    #[error("cannot read {}: it is over the limit of {} MiB", path.display(), limit >> 20)]
    FileTooLarge { path: PathBuf, limit: u64 },
    #[error("cannot read {}: it is not text", path.display())]
    NotText { path: PathBuf },
    // The system's own words would name the temporary file.
    #[error("cannot create {}: {}", path.display(), match cause.kind() {
        io::ErrorKind::NotFound => "there is no such directory".into(),
        kind => kind.to_string(),
    })]
    CannotCreate { path: PathBuf, cause: io::Error },
    #[error("{} is also an input or another output", path.display())]
    OutputClash { path: PathBuf },
    #[error("{} does not look like {kind}, and would be lost", path.display())]
    WouldReplace { path: PathBuf, kind: &'static str },
    #[error("{} has been edited, or is not a file that hamming-hil wrote, and would be lost", path.display())]
    Edited { path: PathBuf },

    #[error(transparent)]
    Table(Box<TableError>),
    #[error("a table cannot be written as a .{extension} file")]
    TableExtension { extension: String },
    #[error("a memory file is binary or hex, and cannot be decimal")]
    DecimalMemory,
    #[error("that is {rows} rows, and such a file takes {most}")]
    TooManyRows { rows: u128, most: u128 },
    #[error("a burst may have 1 to {most} bytes, not {bytes}")]
    Burst { bytes: u64, most: u32 },

    #[error("the board follows {} to {} baud, not {baud}", rates.start(), rates.end())]
    Baud { baud: u32, rates: RangeInclusive<u32> },
    #[error("a virtual board needs no programming: it starts with its image")]
    ProgrammingVirtual,
    #[error("the job has no board to run on")]
    NoBoards,
    #[error("each board needs a JTAG port of its own, but they are {boards} and {jtags}")]
    JtagCount { boards: usize, jtags: usize },
    #[error("a recording holds the traffic of one board")]
    RecordingOfSeveral,
    #[error("a replay cannot be recorded")]
    RecordingOfReplay,
    #[error("{} exists, and is not a recording", path.display())]
    RecordingOverFile { path: PathBuf },
    #[error("cannot replay {}, line {line}: {why}", path.display())]
    NotARecording { path: PathBuf, line: usize, why: String },

    #[error("{word:#x} has {} bits, but a {what} has {bits}", U256::BITS - word.leading_zeros())]
    WordTooWide { word: U256, what: String, bits: u32 },
    #[error("there is nothing to check")]
    NothingToCheck,
    #[error("there is nothing to check in this shard")]
    EmptyShard,
    #[error("2^{bits} words cannot be swept")]
    TooManyWords { bits: u32 },
    #[error("this sweep flips one or two bits, and cannot send every received word")]
    NoEveryWord,
    #[error(
        "every received word can be sent for codewords of up to {most} bits, and {code} has {bits}"
    )]
    EveryWordTooWide { code: String, bits: u32, most: u32 },
    #[error("a sweep of every received word cannot have a number of words too")]
    EveryWordCounted,

    #[error("a sweep on the chip takes one code, and no lab design, bitstream or trace")]
    OnChipOptions,
    #[error("the lanes reach the first 2^{reach} of 2^{bits} words")]
    BeyondLanes { reach: u32, bits: u32 },
    #[error("this core cannot take a new word at every clock")]
    LanesNeedPipeline,
    #[error("the decoder's outputs depend on the data word in a way that the lanes cannot compare")]
    LanesCannotCompare,
    #[error("this sweep has vectors {} to {}, so it cannot resume at {position}", vectors.start, vectors.end - 1)]
    ResumeOutside { position: u64, vectors: Range<u64> },
}

//! What to do with a stream of bytes.

use crate::Code;
use crate::code::NamedCode;
use crate::error::InputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Encode,
    Decode,
    Correct,
}

/// An operation on bytes, for [`Coprocessor::run`](super::Coprocessor::run).
///
/// A *container* names its code, and carries the length and a checksum of its data. A *raw* stream
/// is only codewords: each takes ⌈n/8⌉ bytes, least significant first, and data is taken from bit 0
/// of the first byte upward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Job {
    pub(super) operation: Operation,
    /// Absent only where a container will name it.
    pub(super) code: Option<NamedCode>,
    pub(super) raw: bool,
    pub(super) salvage: bool,
    /// The longest burst that an encoder is to guard against.
    pub(super) burst: Option<u32>,
}

impl Job {
    /// The most bytes for [`Job::encode_interleaved`]. A block of *n* times that is in memory.
    pub const LONGEST_BURST: u32 = 256 * 1024;

    /// Data in, a container out.
    pub fn encode(code: Code) -> Self {
        Self { operation: Operation::Encode, ..Self::decode().expecting(code) }
    }

    /// As [`Job::encode`], with the words interleaved: any one run of up to `burst` damaged bytes in
    /// each block is corrected, and so is one in the header and one in the trailer.
    pub fn encode_interleaved(code: Code, burst: u64) -> crate::Result<Self> {
        match u32::try_from(burst) {
            Ok(burst @ 1..=Self::LONGEST_BURST) => {
                Ok(Self { burst: Some(burst), ..Self::encode(code) })
            }
            _ => Err(InputError::Burst { bytes: burst, most: Self::LONGEST_BURST }.into()),
        }
    }

    /// A container in, its data out.
    pub fn decode() -> Self {
        Self { operation: Operation::Decode, code: None, raw: false, salvage: false, burst: None }
    }

    /// A container in, the same container out with its flipped bits put right.
    pub fn correct() -> Self {
        Self { operation: Operation::Correct, ..Self::decode() }
    }

    /// Data in, raw codewords out. Zeros fill the last data word.
    pub fn encode_raw(code: Code) -> Self {
        Self { raw: true, ..Self::encode(code) }
    }

    /// Raw codewords in, their data out. With no checksum, a wrong correction goes unnoticed.
    pub fn decode_raw(code: Code) -> Self {
        Self { raw: true, ..Self::decode().expecting(code) }
    }

    /// Raw codewords in, repaired ones out. With no checksum, a wrong correction goes unnoticed.
    pub fn correct_raw(code: Code) -> Self {
        Self { raw: true, ..Self::correct().expecting(code) }
    }

    /// Refuses a container in any other code. A salvage uses `code` if the header is lost.
    pub fn expecting(self, code: Code) -> Self {
        self.in_code(code.into())
    }

    /// The same job in any other code.
    pub fn in_code(self, code: NamedCode) -> Self {
        Self { code: Some(code), ..self }
    }

    /// Goes on writing after damage, with each uncorrectable word as it came.
    ///
    /// Otherwise the output stops before the first such word, and the rest is only counted.
    /// Either way the job ends in [`Error::Damaged`](super::Error::Damaged).
    pub fn salvage(self) -> Self {
        Self { salvage: true, ..self }
    }
}

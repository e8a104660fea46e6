//! The header and the trailer of a container; `docs/container.md` gives every byte.
//!
//! Each is a record that ends in its own CRC-32 and is written three times. A vote on each bit is
//! the Hamming (3,1) code, which bears more noise than any code that the body can be in.

use super::{Error, Result};
use crate::Code;
use crate::code::NamedCode;

const MAGIC: &[u8; 6] = b"\x89HIL\r\n";
pub const COPIES: usize = 3;

/// A code's number in a header is its place here. Files depend on it, so only append.
const CODES: [Code; 8] = [
    Code::Hamming7_4,
    Code::Hamming7_4Systematic,
    Code::Hamming12_8,
    Code::Secded8_4,
    Code::Secded13_8,
    Code::Secded22_16,
    Code::Secded39_32,
    Code::Secded72_64,
];

/// How the body is laid out, with its number in a header.
#[derive(Clone, Copy)]
pub enum Version {
    Plain = 1,
    Interleaved = 2,
}

/// What is added to the number if the code is not built in, and so follows the header.
const WITH_MATRIX: u8 = 2;

/// What the start of an input turned out to be.
pub enum Header {
    Sound {
        version: Version,
        code: Code,
    },
    /// The code follows, for [`matrix`](super::matrix) to read.
    WithMatrix(Version),
    CutOff,
    Damaged,
    Foreign,
}

impl Header {
    const RECORD: usize = 12;
    pub const BYTES: usize = COPIES * Self::RECORD;

    pub fn write(version: Version, code: NamedCode) -> Vec<u8> {
        let number = code.built_in().and_then(|code| CODES.iter().position(|&known| known == code));
        let fields =
            number.map_or([version as u8 + WITH_MATRIX, 0], |number| [version as u8, number as u8]);
        protect(&[MAGIC, &fields])
    }

    /// All that comes before the codewords of a container that is not interleaved.
    pub fn opening(code: NamedCode) -> Vec<u8> {
        [Self::write(Version::Plain, code), super::matrix::write(code)].concat()
    }

    /// `bytes` are the first [`Header::BYTES`] of the input, or all of a shorter one.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let has_magic = bytes.chunks(Self::RECORD).any(|copy| copy.starts_with(MAGIC));
        if bytes.len() < Self::BYTES {
            let is_ours = has_magic || !bytes.is_empty() && MAGIC.starts_with(bytes);
            return Ok(if is_ours { Self::CutOff } else { Self::Foreign });
        }
        match recover(bytes) {
            Some((record, _)) if record.starts_with(MAGIC) => {
                let (version, code) = (record[6], record[7]);
                let numbered = |number| {
                    [Version::Plain, Version::Interleaved]
                        .into_iter()
                        .find(|&known| known as u8 == number)
                };
                match (
                    numbered(version),
                    numbered(version.wrapping_sub(WITH_MATRIX)),
                    CODES.get(usize::from(code)),
                ) {
                    (Some(version), _, Some(&code)) => Ok(Self::Sound { version, code }),
                    (_, Some(version), _) if code == 0 => Ok(Self::WithMatrix(version)),
                    _ => Err(Error::Unsupported { version, code }),
                }
            }
            _ if has_magic || vote(bytes).starts_with(MAGIC) => Ok(Self::Damaged),
            _ => Ok(Self::Foreign),
        }
    }
}

/// What is known only once all the data has been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trailer {
    /// The bytes of data.
    pub length: u64,
    /// Their CRC-32.
    pub checksum: u32,
}

impl Trailer {
    /// No codeword that is short enough to fit in this is the start of it.
    pub const MARK: &[u8; 4] = b"\x89END";
    pub const RECORD: usize = 20;
    pub const BYTES: usize = COPIES * Self::RECORD;

    pub fn write(self) -> Vec<u8> {
        protect(&[Self::MARK, &self.length.to_le_bytes(), &self.checksum.to_le_bytes()])
    }

    /// Reads all three copies, and counts the bits that were wrong.
    pub fn read(copies: &[u8; Self::BYTES]) -> Option<(Self, u64)> {
        let (record, bits_corrected) = recover(copies)?;
        Some((Self::read_copy(&record)?, bits_corrected))
    }

    /// Reads one copy, if it is intact.
    pub fn read_copy(record: &[u8]) -> Option<Self> {
        let (&length, rest) = record.strip_prefix(Self::MARK)?.split_first_chunk()?;
        let checksum = u32::from_le_bytes(*rest.first_chunk()?);
        is_intact(record).then_some(Self { length: u64::from_le_bytes(length), checksum })
    }
}

/// Three copies of `fields` and their CRC-32.
pub fn protect(fields: &[&[u8]]) -> Vec<u8> {
    let mut record = fields.concat();
    record.extend(crc32fast::hash(&record).to_le_bytes());
    record.repeat(COPIES)
}

/// The record, by a vote or else from any intact copy, and the number of bits that differ from it.
pub fn recover(copies: &[u8]) -> Option<(Vec<u8>, u64)> {
    let each_alone = copies.chunks(copies.len() / COPIES).map(<[u8]>::to_vec);
    let record = [vote(copies)].into_iter().chain(each_alone).find(|record| is_intact(record))?;
    let wrong = distance(copies, &record.repeat(COPIES));
    Some((record, wrong))
}

/// The bits in which the two differ, as far as both go.
pub fn distance(one: &[u8], other: &[u8]) -> u64 {
    one.iter().zip(other).map(|(a, b)| u64::from((a ^ b).count_ones())).sum()
}

fn vote(copies: &[u8]) -> Vec<u8> {
    let length = copies.len() / COPIES;
    let majority = |index| {
        let [a, b, c] = [0, 1, 2].map(|copy| copies[copy * length + index]);
        a & b | b & c | c & a
    };
    (0..length).map(majority).collect()
}

fn is_intact(record: &[u8]) -> bool {
    let sealed = record.split_last_chunk();
    sealed.is_some_and(|(fields, &crc)| crc32fast::hash(fields).to_le_bytes() == crc)
}

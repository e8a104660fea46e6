//! The code that a container of version 3 or 4 carries: a record of its sizes, and one of its rows.

use tokio::io::{AsyncRead, AsyncReadExt};

use super::container::{COPIES, protect, recover};
use super::{Error, Result};
use crate::Word;
use crate::code::{LinearCode, NamedCode, word};

const SIZES_BYTES: usize = record_bytes(2);
/// What any *n* and *k* can ask for.
pub const MOST_BYTES: usize = SIZES_BYTES + record_bytes(32 * 256);

const fn record_bytes(length: usize) -> usize {
    COPIES * (length + size_of::<u32>())
}

/// Nothing, for a built-in code.
pub fn write(code: NamedCode) -> Vec<u8> {
    if code.built_in().is_some() {
        return Vec::new();
    }
    let (linear, bytes) = (code.linear(), code.code_bits().div_ceil(8) as usize);
    let words = [linear.offset()].into_iter().chain(linear.generator().iter().copied());
    let rows: Vec<_> = words.flat_map(|word| word.to_le_bytes().into_iter().take(bytes)).collect();
    [protect(&[&[code.code_bits() as u8, code.data_bits() as u8]]), protect(&[&rows])].concat()
}

/// `None` if it is damaged or cut off. What was read is added to `start`.
pub async fn read(
    input: &mut (impl AsyncRead + Unpin),
    start: &mut Vec<u8>,
) -> Result<Option<NamedCode>> {
    let first = start.len();
    input.take(SIZES_BYTES as u64).read_to_end(start).await.map_err(Error::Read)?;
    let rows = Sizes::parse(&start[first..]).map_or(0, Sizes::rows_bytes);
    input.take(rows as u64).read_to_end(start).await.map_err(Error::Read)?;
    Ok(parse(&start[first..]))
}

/// The code at the start of `bytes`, unless it is damaged or cut off.
pub fn parse(bytes: &[u8]) -> Option<NamedCode> {
    let sizes = Sizes::parse(bytes)?;
    let (rows, _) = recover(bytes[SIZES_BYTES..].get(..sizes.rows_bytes())?)?;
    let word = |row: &[u8]| {
        row.iter().rev().fold(Word::ZERO, |word, &byte| word << 8 | Word::from(byte))
            & word::ones(sizes.n.into())
    };
    let mut words = rows.chunks(sizes.word_bytes()).map(word);
    let offset = words.next()?;
    NamedCode::of(LinearCode::new(sizes.n.into(), offset, words.take(sizes.k.into()).collect()))
        .ok()
}

#[derive(Clone, Copy)]
struct Sizes {
    n: u8,
    k: u8,
}

impl Sizes {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let (record, _) = recover(bytes.get(..SIZES_BYTES)?)?;
        Some(Self { n: record[0], k: record[1] })
    }

    fn word_bytes(self) -> usize {
        usize::from(self.n).div_ceil(8).max(1)
    }

    fn rows_bytes(self) -> usize {
        record_bytes(self.word_bytes() * (usize::from(self.k) + 1))
    }
}

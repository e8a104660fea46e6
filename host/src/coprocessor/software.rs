//! Blocks of words on this machine's processor, by tables that are filled from the plain model.

use std::array;

use super::job::Operation;
use super::lane::{Block, Verdicts};
use super::layout::{Layout, little_endian, low_bits};
use crate::{Code, Status};

pub struct Software {
    code: Code,
    layout: Layout,
    tables: Box<dyn Tables>,
}

impl Software {
    pub fn new(code: Code) -> Self {
        let layout = Layout::of(code);
        let tables: Box<dyn Tables> = match code {
            Code::Hamming7_4 | Code::Hamming7_4Systematic | Code::Secded8_4 => {
                Box::new(Narrow::<256>::new(code))
            }
            Code::Hamming12_8 => Box::new(Narrow::<4096>::new(code)),
            Code::Secded13_8 => Box::new(Narrow::<8192>::new(code)),
            Code::Secded22_16 => Box::new(Wide::<2, 3>::new(code)),
            Code::Secded39_32 => Box::new(Wide::<4, 5>::new(code)),
            Code::Secded72_64 => Box::new(Wide::<8, 9>::new(code)),
        };
        Self { code, layout, tables }
    }

    /// Fills `block`, whose buffers are used again, from whole groups.
    pub fn run(&self, operation: Operation, input: &[u8], block: &mut Block) {
        let Layout { word_bytes, data_bytes, code_bytes, .. } = self.layout;
        let Block { data, codewords, verdicts } = block;
        *verdicts = Verdicts::default();
        if operation == Operation::Encode {
            codewords.resize(input.len() / data_bytes * code_bytes, 0);
            return self.tables.encode(input, codewords);
        }
        data.resize(input.len() / code_bytes * data_bytes, 0);
        self.tables.decode(input, data, verdicts);
        if operation == Operation::Correct {
            // A corrected word is the codeword of its data. Any other stays as it came.
            codewords.resize(input.len(), 0);
            self.tables.encode(data, codewords);
            for index in &verdicts.uncorrectable {
                let bytes = index * word_bytes..(index + 1) * word_bytes;
                let word = little_endian(&input[bytes.clone()]) & low_bits(self.code.code_bits());
                codewords[bytes].copy_from_slice(&word.to_le_bytes()[..word_bytes]);
            }
        }
    }
}

trait Tables: Send + Sync {
    fn encode(&self, data: &[u8], codewords: &mut [u8]);
    fn decode(&self, received: &[u8], data: &mut [u8], verdicts: &mut Verdicts);
}

/// A code that turns one byte into two, and is small enough to list its `WORDS` received words.
struct Narrow<const WORDS: usize> {
    encoded: [[u8; 2]; 256],
    decoded: [(u8, Status); WORDS],
}

impl<const WORDS: usize> Narrow<WORDS> {
    /// Whether the two bytes are two codewords, of a nibble each.
    const NIBBLES: bool = WORDS == 256;

    fn new(code: Code) -> Self {
        let encoded = array::from_fn(|byte| {
            let high = if Self::NIBBLES { code.encode(byte as u64 >> 4) } else { 0 };
            ((code.encode(byte as u64) | high << 8) as u16).to_le_bytes()
        });
        let decoded = array::from_fn(|word| code.decode(word as u128));
        Self { encoded, decoded: decoded.map(|it| (it.data as u8, it.status)) }
    }
}

impl<const WORDS: usize> Tables for Narrow<WORDS> {
    fn encode(&self, data: &[u8], codewords: &mut [u8]) {
        let encode = |byte: u8| self.encoded[usize::from(byte)];
        // Eight bytes at a time, so that one wide store does for eight narrow ones.
        let (runs, rest) = data.as_chunks::<8>();
        let (encoded_runs, encoded_rest) = codewords.as_chunks_mut().0.as_chunks_mut();
        runs.iter().zip(encoded_runs).for_each(|(run, pairs)| *pairs = run.map(encode));
        rest.iter().zip(encoded_rest).for_each(|(&byte, pair)| *pair = encode(byte));
    }

    fn decode(&self, received: &[u8], data: &mut [u8], verdicts: &mut Verdicts) {
        for (group, (&pair, byte)) in received.as_chunks().0.iter().zip(data).enumerate() {
            let mut decode = |index: usize, word: u16| {
                let (data, status) = self.decoded[usize::from(word) % WORDS];
                verdicts.record(index, status);
                data
            };
            let word = u16::from_le_bytes(pair);
            *byte = match Self::NIBBLES {
                true => decode(2 * group, word) | decode(2 * group + 1, word >> 8) << 4,
                false => decode(group, word),
            };
        }
    }
}

/// A code whose `CODE` bytes are `DATA` bytes of data as they are, and one of check bits.
struct Wide<const DATA: usize, const CODE: usize> {
    /// The code is linear, so each byte of data adds its own part to the check bits.
    checks: [[u8; 256]; DATA],
    /// By the check bits that are not as the data would have them: the data bits to flip.
    repairs: [(u64, Status); 256],
}

impl<const DATA: usize, const CODE: usize> Wide<DATA, CODE> {
    fn new(code: Code) -> Self {
        let part = |place, byte| (code.encode((byte as u64) << (8 * place)) >> (8 * DATA)) as u8;
        // The syndrome depends only on the error, so that of the zero word stands for all.
        let repairs = array::from_fn(|wrong| code.decode((wrong as u128) << (8 * DATA)));
        Self {
            checks: array::from_fn(|place| array::from_fn(|byte| part(place, byte))),
            repairs: repairs.map(|it| (it.data, it.status)),
        }
    }

    fn check_bits(&self, data: &[u8]) -> u8 {
        let parts = self.checks.iter().zip(data);
        parts.fold(0, |checks, (part, &byte)| checks ^ part[usize::from(byte)])
    }
}

impl<const DATA: usize, const CODE: usize> Tables for Wide<DATA, CODE> {
    fn encode(&self, data: &[u8], codewords: &mut [u8]) {
        let words = codewords.as_chunks_mut::<CODE>().0;
        for (data, word) in data.as_chunks::<DATA>().0.iter().zip(words) {
            word[..DATA].copy_from_slice(data);
            word[DATA] = self.check_bits(data);
        }
    }

    fn decode(&self, received: &[u8], data: &mut [u8], verdicts: &mut Verdicts) {
        let words = received.as_chunks::<CODE>().0.iter();
        for (index, (word, data)) in words.zip(data.as_chunks_mut::<DATA>().0).enumerate() {
            data.copy_from_slice(&word[..DATA]);
            let wrong = self.check_bits(word) ^ word[DATA];
            if wrong != 0 {
                let (flips, status) = self.repairs[usize::from(wrong)];
                data.iter_mut().zip(flips.to_le_bytes()).for_each(|(byte, flip)| *byte ^= flip);
                verdicts.record(index, status);
            }
        }
    }
}

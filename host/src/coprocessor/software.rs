//! Blocks of words on this machine's processor, in any code.

use hamming_hil_gf2::{Matrices, Ones, WordDecoder, WordEncoder};

use super::job::Operation;
use super::lane::Block;
use crate::code::LinearCode;
use crate::code::word::{self, Word};

pub enum Software {
    Encode(WordEncoder),
    Decode(WordDecoder),
    Correct(WordDecoder),
}

impl Software {
    pub fn new(code: &LinearCode, operation: Operation) -> Self {
        let each = |rows: &[Word]| rows.iter().copied().map(ones).collect();
        let matrices = Matrices {
            offset: ones(code.offset()),
            generator: each(code.generator()),
            syndromes: each(code.syndromes()),
            extraction: each(&code.data_parts()),
        };
        match operation {
            Operation::Encode => Self::Encode(WordEncoder::new(&matrices)),
            Operation::Decode => Self::Decode(WordDecoder::new(&matrices)),
            Operation::Correct => Self::Correct(WordDecoder::new(&matrices)),
        }
    }

    /// Fills `block`, whose buffers are used again, from whole groups.
    pub fn run(&mut self, input: &[u8], block: &mut Block) {
        let Block { data, codewords, verdicts } = block;
        match self {
            Self::Encode(encoder) => encoder.encode(input, codewords),
            Self::Decode(decoder) => *verdicts = decoder.decode(input, data, None),
            Self::Correct(decoder) => *verdicts = decoder.decode(input, data, Some(codewords)),
        }
    }
}

pub fn ones(word: Word) -> Ones {
    word::set_bits(word).map(|bit| bit as usize).collect()
}

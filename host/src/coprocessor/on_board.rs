//! Blocks of words through a board, with as few bytes on the wire as will do.
//!
//! A vector takes the same room in both directions, so each operation asks only for the outputs
//! that it needs. A decoder's are, from bit 0: data, syndrome, status, corrected codeword.

use hamming_hil_protocol::Access;

use super::job::Operation;
use super::lane::Block;
use super::layout::{Layout, little_endian, low_bits};
use crate::board::link::{Batch, Pipeline};
use crate::board::unit::{Field, Unit};
use crate::{Board, Code, Result, Status};

pub struct OnBoard<'a> {
    pub pipeline: Pipeline<'a>,
    code: Code,
    layout: Layout,
    operation: Operation,
    access: Access,
}

impl<'a> OnBoard<'a> {
    pub fn new(board: &'a mut Board, code: Code, operation: Operation) -> Self {
        let layout = Layout::of(code);
        let whole = Unit::decoder(code).access();
        let access = match operation {
            Operation::Encode => Unit::encoder(code).access(),
            // Data and syndrome are as wide as the codeword, and the syndrome implies the status.
            Operation::Decode => Access { slot: layout.word_bytes as u8, ..whole },
            Operation::Correct => {
                let first_output = (code.code_bits() / 8) as u8;
                Access { slot: whole.slot - first_output, first_output, ..whole }
            }
        };
        Self { pipeline: board.pipeline(), code, layout, operation, access }
    }

    pub fn best_input(&self) -> usize {
        let groups = Batch::best_length(self.access) / self.layout.words;
        match self.operation {
            Operation::Encode => groups * self.layout.data_bytes,
            Operation::Decode | Operation::Correct => groups * self.layout.code_bytes,
        }
    }

    pub fn push(&mut self, input: &[u8]) -> Result<()> {
        let (Layout { words, word_bytes, data_bytes, .. }, mut vectors) = (self.layout, Vec::new());
        let mut send = |word: u128, bits| {
            vectors.extend(&(word & low_bits(bits)).to_le_bytes()[..self.access.slot.into()]);
        };
        let (data_bits, code_bits) = (self.code.data_bits(), self.code.code_bits());
        if self.operation == Operation::Encode {
            for group in input.chunks(data_bytes).map(little_endian) {
                (0..words as u32).for_each(|word| send(group >> (word * data_bits), data_bits));
            }
        } else {
            input.chunks(word_bytes).for_each(|word| send(little_endian(word), code_bits));
        }
        self.pipeline.push(Batch { access: self.access, vectors, indivisible: false })
    }

    pub async fn next(&mut self) -> Result<Block> {
        let outputs = self.pipeline.next().await?.unwrap_or_default();
        let (code, mut block) = (self.code, Block::default());
        let (data_bits, code_bits) = (code.data_bits(), code.code_bits());
        for (index, slot) in outputs.chunks(self.access.slot.into()).map(little_endian).enumerate()
        {
            match self.operation {
                Operation::Encode => self.put_codeword(&mut block, slot),
                Operation::Decode => {
                    let syndrome = (slot & low_bits(code_bits)) >> data_bits;
                    block.record(index, code.status(syndrome as u8));
                    self.put_data(&mut block, index, slot & low_bits(data_bits));
                }
                Operation::Correct => {
                    let from_status = slot >> (code_bits % 8);
                    let corrected = from_status >> Field::STATUS.bits;
                    block.record(index, status(from_status));
                    self.put_codeword(&mut block, corrected);
                    let positions = code.data_positions().iter().rev();
                    let data = positions.fold(0, |data, bit| data << 1 | corrected >> bit & 1);
                    self.put_data(&mut block, index, data);
                }
            }
        }
        Ok(block)
    }

    fn put_codeword(&self, block: &mut Block, word: u128) {
        let word = word & low_bits(self.code.code_bits());
        block.codewords.extend(&word.to_le_bytes()[..self.layout.word_bytes]);
    }

    fn put_data(&self, block: &mut Block, index: usize, data: u128) {
        match block.data.last_mut() {
            Some(byte) if !index.is_multiple_of(self.layout.words) => *byte |= (data as u8) << 4,
            _ => block.data.extend(&data.to_le_bytes()[..self.layout.data_bytes]),
        }
    }
}

/// Reads a decoder's two flags. Both at once is a fault of the board, so the word is not trusted.
pub fn status(flags: u128) -> Status {
    match flags & low_bits(Field::STATUS.bits) {
        0 => Status::Clean,
        1 => Status::Corrected,
        _ => Status::Uncorrectable,
    }
}

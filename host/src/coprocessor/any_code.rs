//! Blocks of words through a board, in a code that is not built in.

use super::job::Operation;
use super::lane::Block;
use super::on_board::status;
use crate::board::link::{Batch, Pipeline};
use crate::board::unit::Unit;
use crate::code::{NamedCode, word};
use crate::{Board, Result};

pub struct AnyCode<'a> {
    pub pipeline: Pipeline<'a>,
    code: NamedCode,
    operation: Operation,
    unit: Unit,
}

impl<'a> AnyCode<'a> {
    pub fn new(board: &'a mut Board, code: NamedCode, operation: Operation) -> Self {
        let [encoder, decoder] = Unit::pair(code);
        let unit = if operation == Operation::Encode { encoder } else { decoder };
        Self { pipeline: board.pipeline(), code, operation, unit }
    }

    pub fn best_input(&self) -> usize {
        Batch::best_length(self.unit.access()).div_ceil(8) * self.input_bits()
    }

    /// The room that a word has in the input.
    fn input_bits(&self) -> usize {
        match self.operation {
            Operation::Encode => self.code.data_bits() as usize,
            _ => self.code.code_bits().next_multiple_of(8) as usize,
        }
    }

    pub fn push(&mut self, input: &[u8]) -> Result<()> {
        let (room, bits) = (self.input_bits(), self.unit.inputs[0].bits as usize);
        let word = |start: usize| {
            word::from_bits((start..start + bits).map(|it| input[it / 8] >> (it % 8) & 1 == 1))
        };
        let words = (0..input.len() * 8 / room).map(|index| word(index * room));
        let mut vectors = Vec::new();
        words.for_each(|word| self.unit.pack(&[word], &mut vectors));
        self.pipeline.push(Batch { access: self.unit.access(), vectors, indivisible: false })
    }

    pub async fn next(&mut self) -> Result<Block> {
        let slots = self.pipeline.next().await?.unwrap_or_default();
        let outputs =
            slots.chunks(self.unit.access().slot.into()).map(|slot| self.unit.unpack(slot));
        let (mut block, k) = (Block::default(), self.code.data_bits() as usize);
        for (index, fields) in outputs.enumerate() {
            let codeword = fields[fields.len() - 1].to_le_bytes();
            block.codewords.extend(&codeword[..self.code.code_bits().div_ceil(8) as usize]);
            if let [data, _, flags, _] = fields[..] {
                block.record(index, status(flags.as_u128()));
                block.data.resize(((index + 1) * k).div_ceil(8), 0);
                let places = word::set_bits(data).map(|bit| index * k + bit as usize);
                places.for_each(|it| block.data[it / 8] |= 1 << (it % 8));
            }
        }
        Ok(block)
    }
}

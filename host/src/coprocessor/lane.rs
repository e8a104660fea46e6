//! Blocks of words go in, and come out in order, through a board or through software.

use hamming_hil_gf2::Verdicts;

use super::any_code::AnyCode;
use super::job::Operation;
use super::on_board::OnBoard;
use super::software::Software;
use crate::code::NamedCode;
use crate::{Board, Result, Status};

/// Large enough to hide the cost of a read, and small enough to stay in the processor's cache.
const SOFTWARE_BLOCK_BYTES: usize = 128 * 1024;

/// The results for some whole groups of words, laid out as in a raw stream.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Block {
    /// From decoding and correcting.
    pub data: Vec<u8>,
    /// From encoding and correcting.
    pub codewords: Vec<u8>,
    pub verdicts: Verdicts,
}

impl Block {
    pub fn record(&mut self, index: usize, status: Status) {
        match status {
            Status::Clean => (),
            Status::Corrected => self.verdicts.corrected += 1,
            Status::Uncorrectable => self.verdicts.uncorrectable.push(index),
        }
    }
}

/// One operation in one code.
pub struct Lane<'a> {
    engine: Engine<'a>,
    block: Block,
}

enum Engine<'a> {
    Board(OnBoard<'a>),
    AnyCode(AnyCode<'a>),
    Software { software: Software, is_ready: bool },
}

impl<'a> Lane<'a> {
    pub fn new(
        board: Option<&'a mut Board>,
        code: impl Into<NamedCode>,
        operation: Operation,
    ) -> Self {
        let code = code.into();
        let engine = match (board, code.built_in()) {
            (Some(board), None) => Engine::AnyCode(AnyCode::new(board, code, operation)),
            (Some(board), Some(code)) => Engine::Board(OnBoard::new(board, code, operation)),
            (None, _) => Engine::Software {
                software: Software::new(code.linear(), operation),
                is_ready: false,
            },
        };
        Self { engine, block: Block::default() }
    }

    /// The bytes of input that make the best block.
    pub fn best_input(&self) -> usize {
        match &self.engine {
            Engine::Board(board) => board.best_input(),
            Engine::AnyCode(board) => board.best_input(),
            Engine::Software { .. } => SOFTWARE_BLOCK_BYTES,
        }
    }

    pub fn has_room(&self) -> bool {
        match &self.engine {
            Engine::Board(board) => board.pipeline.has_room(),
            Engine::AnyCode(board) => board.pipeline.has_room(),
            Engine::Software { is_ready, .. } => !is_ready,
        }
    }

    pub fn is_empty(&self) -> bool {
        match &self.engine {
            Engine::Board(board) => board.pipeline.is_empty(),
            Engine::AnyCode(board) => board.pipeline.is_empty(),
            Engine::Software { is_ready, .. } => !is_ready,
        }
    }

    /// Takes whole groups. The lane must have room.
    pub fn push(&mut self, input: &[u8]) -> Result<()> {
        match &mut self.engine {
            Engine::Board(board) => board.push(input)?,
            Engine::AnyCode(board) => board.push(input)?,
            Engine::Software { software, is_ready } => {
                software.run(input, &mut self.block);
                *is_ready = true;
            }
        }
        Ok(())
    }

    /// The oldest block. The lane must not be empty. Dropping the future loses nothing.
    pub async fn next(&mut self) -> Result<&Block> {
        match &mut self.engine {
            Engine::Board(board) => self.block = board.next().await?,
            Engine::AnyCode(board) => self.block = board.next().await?,
            Engine::Software { is_ready, .. } => {
                // Nothing else may ever wait, and other tasks and timeouts need their turn.
                tokio::task::yield_now().await;
                *is_ready = false;
            }
        }
        Ok(&self.block)
    }
}

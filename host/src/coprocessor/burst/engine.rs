//! One block at a time, in place, on a board or in software.

use std::ops::Range;

use hamming_hil_gf2::{PlaneCoder, PlaneCounts};

use super::super::job::Operation;
use super::super::lane::Lane;
use super::super::software::ones;
use super::Geometry;
use crate::code::word;
use crate::{Board, Result};

pub struct Engine<'a> {
    geometry: Geometry,
    operation: Operation,
    kind: Kind<'a>,
}

enum Kind<'a> {
    Board(Box<Lane<'a>>),
    Software(PlaneCoder),
}

/// How the planes lie in the words of a raw stream, which is what a board takes and gives.
struct Raw {
    /// For each plane, its bit in a word.
    bits: Vec<u32>,
    /// The bits from one word to the next.
    stride: usize,
    plane: usize,
}

impl<'a> Engine<'a> {
    pub fn new(board: Option<&'a mut Board>, geometry: Geometry, operation: Operation) -> Self {
        let kind = match board {
            Some(board) => {
                Kind::Board(Lane::new(Some(board), geometry.systematic, operation).into())
            }
            None => Kind::Software(plane_coder(geometry)),
        };
        Self { geometry, operation, kind }
    }

    /// Fills the check planes, or else corrects the planes that the operation gives back.
    pub async fn run(&mut self, block: &mut [u8]) -> Result<PlaneCounts> {
        match &mut self.kind {
            Kind::Board(lane) => on_board(lane, self.geometry, self.operation, block).await,
            Kind::Software(planes) if self.operation == Operation::Encode => {
                planes.encode(block);
                Ok(PlaneCounts::default())
            }
            Kind::Software(planes) => Ok(planes.correct(block)),
        }
    }
}

fn plane_coder(geometry: Geometry) -> PlaneCoder {
    let (code, data_planes) = (geometry.systematic.linear(), geometry.code.data_bits() as usize);
    let check_bits = geometry.bits().split_off(data_planes);
    let rows = check_bits.iter().map(|&bit| ones(code.column(bit))).collect();
    let inverted = word::from_bits(check_bits.iter().map(|&bit| word::bit(code.offset(), bit)));
    PlaneCoder::new(geometry.plane, data_planes, rows, ones(inverted))
}

async fn on_board(
    lane: &mut Lane<'_>,
    geometry: Geometry,
    operation: Operation,
    block: &mut [u8],
) -> Result<PlaneCounts> {
    let Geometry { code, plane, .. } = geometry;
    let data =
        Raw { bits: (0..code.data_bits()).collect(), stride: code.data_bits() as usize, plane };
    let stride = code.code_bits().next_multiple_of(8) as usize;
    let codewords = Raw { bits: geometry.bits(), stride, plane };
    let input = if operation == Operation::Encode { &data } else { &codewords };

    let (words, step) = (geometry.words(), 8 * lane.best_input() / input.stride);
    let pieces = (0..words).step_by(step).map(|first| first..words.min(first + step));
    let (mut unsent, mut counts) = (pieces.clone(), PlaneCounts::default());
    for piece in pieces {
        while lane.has_room()
            && let Some(piece) = unsent.next()
        {
            lane.push(&input.gather(block, piece))?;
        }
        let results = lane.next().await?;
        match operation {
            Operation::Decode => data.scatter(&results.data, block, piece),
            _ => codewords.scatter(&results.codewords, block, piece),
        }
        counts.corrected += results.verdicts.corrected;
        counts.uncorrectable += results.verdicts.uncorrectable.len() as u64;
    }
    Ok(counts)
}

impl Raw {
    fn gather(&self, block: &[u8], words: Range<usize>) -> Vec<u8> {
        let mut raw = vec![0; words.len() * self.stride / 8];
        self.places(words)
            .for_each(|(in_block, in_raw)| copy_bit(block, in_block, &mut raw, in_raw));
        raw
    }

    fn scatter(&self, raw: &[u8], block: &mut [u8], words: Range<usize>) {
        self.places(words).for_each(|(in_block, in_raw)| copy_bit(raw, in_raw, block, in_block));
    }

    /// Where each bit of `words` is in a block, and in a stream of just those words.
    fn places(&self, words: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        words.enumerate().flat_map(move |(index, word)| {
            let bits = self.bits.iter().enumerate();
            bits.map(move |(plane, &bit)| {
                (8 * self.plane * plane + word, index * self.stride + bit as usize)
            })
        })
    }
}

fn copy_bit(source: &[u8], from: usize, target: &mut [u8], to: usize) {
    let bit = source[from / 8] >> (from % 8) & 1;
    target[to / 8] = target[to / 8] & !(1 << (to % 8)) | bit << (to % 8);
}

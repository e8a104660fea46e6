//! The kernel for any processor: each input byte looks up what it adds to a tile of the output.

use super::{Affine, BATCH, Kernel, TILE, span};

pub struct Tables {
    input_bytes: usize,
    output_bytes: usize,
    tiles: Vec<Tile>,
}

struct Tile {
    constant: u128,
    terms: Vec<Term>,
}

struct Term {
    input: usize,
    by_value: [u128; 256],
}

impl Tables {
    pub fn new(row: &Affine) -> Self {
        let tile_of = |bytes: &[u8], tile: usize| u128::from_le_bytes(bytes.as_chunks().0[tile]);
        let constant = row.in_tiles(&row.constant);
        let empty = |tile| Tile { constant: tile_of(&constant, tile), terms: Vec::new() };
        let mut tiles: Vec<_> = (0..constant.len() / TILE).map(empty).collect();
        for input in 0..row.input_bytes {
            let images = row.images(input);
            for (index, tile) in tiles.iter_mut().enumerate() {
                let parts = images.each_ref().map(|image| tile_of(image, index));
                if parts != [0; 8] {
                    tile.terms.push(Term { input, by_value: span(&parts) });
                }
            }
        }
        Self { input_bytes: row.input_bytes, output_bytes: row.output_bytes, tiles }
    }
}

impl Kernel for Tables {
    fn run(&self, input: &[u8], output: &mut [u8], batches: usize) {
        for (row, input) in input.chunks(self.input_bytes).take(batches * BATCH).enumerate() {
            let places = output[row * self.output_bytes..].as_chunks_mut().0;
            for (tile, place) in self.tiles.iter().zip(places) {
                let add = |sum, term: &Term| sum ^ term.by_value[usize::from(input[term.input])];
                *place = tile.terms.iter().fold(tile.constant, add).to_le_bytes();
            }
        }
    }
}

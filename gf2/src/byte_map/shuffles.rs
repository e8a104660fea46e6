//! The kernel for AVX2.
//!
//! It transposes a batch, so that each vector holds the same byte of 32 rows. Two byte shuffles then
//! look up what that byte's nibbles add to an output byte, for all the rows at once.

use std::arch::x86_64::{__m128i, __m256i};

use pulp::x86::V3;
use pulp::{NullaryFnOnce, cast};
use seq_macro::seq;

use super::{Affine, BATCH, Kernel, TILE, WINDOW, span};

/// A row has fewer bytes. A `u8` can then index them with no check.
const WIDEST_ROW: usize = 256;
const IDENTITY: [u8; 8] = [1, 2, 4, 8, 16, 32, 64, 128];

pub struct Shuffles {
    simd: V3,
    input_bytes: u8,
    output_bytes: u8,
    /// Filled up to whole tiles.
    outputs: Vec<OutputByte>,
}

struct OutputByte {
    constant: __m256i,
    /// An input byte that is added as it is.
    copy: Option<u8>,
    lookups: Vec<Lookup>,
}

struct Lookup {
    input: u8,
    by_low_nibble: __m256i,
    by_high_nibble: __m256i,
}

/// The number that fills the tiles best, since a tile costs the same however full it is.
pub fn groups_in_row(group: &Affine) -> usize {
    let tiles = |groups: usize| {
        (groups * group.input_bytes).div_ceil(TILE) + (groups * group.output_bytes).div_ceil(TILE)
    };
    let most = ((WIDEST_ROW - 1) / group.input_bytes.max(group.output_bytes)).min(TILE);
    (1..=most).min_by(|&one, &other| (tiles(one) * other).cmp(&(tiles(other) * one))).unwrap_or(1)
}

impl Shuffles {
    /// `None` if this processor has no AVX2, or the row is too wide.
    pub fn new(row: &Affine) -> Option<Self> {
        let simd = V3::try_new()?;
        let (input_bytes, output_bytes) =
            (row.input_bytes.try_into().ok()?, row.output_bytes.try_into().ok()?);
        let empty =
            |byte: u8| OutputByte { constant: cast([byte; 32]), copy: None, lookups: Vec::new() };
        let mut outputs: Vec<_> = row.in_tiles(&row.constant).into_iter().map(empty).collect();
        let table = |parts: &[u8]| cast([span::<u8, 16>(parts); 2]);
        for input in 0..input_bytes {
            let images = row.images(input.into());
            for (index, output) in outputs.iter_mut().enumerate() {
                match images.each_ref().map(|image| image[index]) {
                    [0, 0, 0, 0, 0, 0, 0, 0] => (),
                    IDENTITY if output.copy.is_none() => output.copy = Some(input),
                    parts => output.lookups.push(Lookup {
                        input,
                        by_low_nibble: table(&parts[..4]),
                        by_high_nibble: table(&parts[4..]),
                    }),
                }
            }
        }
        Some(Self { simd, input_bytes, output_bytes, outputs })
    }

    #[inline(always)]
    fn map_batch(&self, input: &[u8], output: &mut [u8], inputs: &mut [__m256i; WIDEST_ROW]) {
        let tiles =
            inputs.as_chunks_mut().0.iter_mut().take(usize::from(self.input_bytes).div_ceil(TILE));
        for (index, tile) in tiles.enumerate() {
            *tile = self.transpose(self.load(&input[index * TILE..].as_chunks().0[0]));
        }
        // The last tile reaches into the next row, so it has to be written first.
        for (index, outputs) in self.outputs.as_chunks::<TILE>().0.iter().enumerate().rev() {
            let tile = seq!(BYTE in 0..16 { [#(self.sum(&outputs[BYTE], inputs),)*] });
            self.store(self.transpose(tile), &mut output[index * TILE..].as_chunks_mut().0[0]);
        }
    }

    #[inline(always)]
    fn sum(&self, output: &OutputByte, inputs: &[__m256i; WIDEST_ROW]) -> __m256i {
        let (avx2, nibble) = (self.simd.avx2, cast([0x0f_u8; 32]));
        let mut sum = output.constant;
        if let Some(input) = output.copy {
            sum = avx2._mm256_xor_si256(sum, inputs[usize::from(input)]);
        }
        for lookup in &output.lookups {
            let bytes = inputs[usize::from(lookup.input)];
            let low = avx2._mm256_and_si256(bytes, nibble);
            let high = avx2._mm256_and_si256(avx2._mm256_srli_epi16::<4>(bytes), nibble);
            let low = avx2._mm256_shuffle_epi8(lookup.by_low_nibble, low);
            let high = avx2._mm256_shuffle_epi8(lookup.by_high_nibble, high);
            sum = avx2._mm256_xor_si256(sum, avx2._mm256_xor_si256(low, high));
        }
        sum
    }

    /// Vector *i* gets a tile of row *i* in its low half, and of row *i* + 16 in its high half.
    #[inline(always)]
    fn load(&self, input: &[u8; WINDOW]) -> [__m256i; TILE] {
        let tile = |row: usize| -> __m128i {
            cast(input[row * usize::from(self.input_bytes)..][..TILE].as_chunks::<TILE>().0[0])
        };
        let later_tile = |row: usize| tile(row + TILE);
        seq!(ROW in 0..16 { [#(self.simd.avx._mm256_set_m128i(later_tile(ROW), tile(ROW)),)*] })
    }

    /// In rising order, since a tile may reach into the next row.
    #[inline(always)]
    fn store(&self, vectors: [__m256i; TILE], output: &mut [u8; WINDOW]) {
        let halves: [[[u8; TILE]; 2]; TILE] = cast(vectors);
        let mut store = |row: usize| {
            output[row * usize::from(self.output_bytes)..][..TILE]
                .copy_from_slice(&halves[row % TILE][row / TILE]);
        };
        seq!(ROW in 0..32 { store(ROW); });
    }

    /// Transposes the 16 × 16 bytes in each half of the vectors, by four perfect shuffles.
    #[inline(always)]
    fn transpose(&self, rows: [__m256i; TILE]) -> [__m256i; TILE] {
        self.shuffle(self.shuffle(self.shuffle(self.shuffle(rows))))
    }

    #[inline(always)]
    fn shuffle(&self, rows: [__m256i; TILE]) -> [__m256i; TILE] {
        seq!(ROW in 0..16 { [#(self.interleave(&rows, ROW),)*] })
    }

    #[inline(always)]
    fn interleave(&self, rows: &[__m256i; TILE], row: usize) -> __m256i {
        let (upper, lower) = (rows[row / 2], rows[row / 2 + TILE / 2]);
        match row % 2 {
            0 => self.simd.avx2._mm256_unpacklo_epi8(upper, lower),
            _ => self.simd.avx2._mm256_unpackhi_epi8(upper, lower),
        }
    }
}

impl Kernel for Shuffles {
    fn run(&self, input: &[u8], output: &mut [u8], batches: usize) {
        self.simd.vectorize(Run { shuffles: self, input, output, batches });
    }
}

/// Not a closure, since it has to be inlined where AVX2 is enabled.
struct Run<'a> {
    shuffles: &'a Shuffles,
    input: &'a [u8],
    output: &'a mut [u8],
    batches: usize,
}

impl NullaryFnOnce for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn call(self) {
        let Self { shuffles, input, output, batches } = self;
        let mut inputs = [cast([0_u8; 32]); WIDEST_ROW];
        for row in (0..batches).map(|batch| batch * BATCH) {
            let (input, output) = (
                &input[row * usize::from(shuffles.input_bytes)..],
                &mut output[row * usize::from(shuffles.output_bytes)..],
            );
            shuffles.map_batch(input, output, &mut inputs);
        }
    }
}

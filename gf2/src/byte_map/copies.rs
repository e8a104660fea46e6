//! The kernel for a map that only keeps the first bytes of each group, as data-first codes need.

use super::{Affine, BATCH, Kernel, TILE, WINDOW};

pub struct Copies {
    input_bytes: u8,
    output_bytes: u8,
}

impl Copies {
    /// `None` for any other map.
    pub fn new(group: &Affine) -> Option<Self> {
        let Affine { input_bytes, output_bytes, .. } = *group;
        let (kept, dropped) = group.columns.split_at_checked(8 * output_bytes)?;
        let is_copy = kept.iter().enumerate().all(|(bit, column)| column[..] == [bit])
            && dropped.iter().chain([&group.constant]).all(Vec::is_empty);
        (is_copy && output_bytes <= TILE).then_some(Self {
            input_bytes: input_bytes.try_into().ok()?,
            output_bytes: output_bytes.try_into().ok()?,
        })
    }
}

impl Kernel for Copies {
    fn run(&self, input: &[u8], output: &mut [u8], batches: usize) {
        let (input_bytes, output_bytes) =
            (usize::from(self.input_bytes), usize::from(self.output_bytes));
        for first in (0..batches).map(|batch| batch * BATCH) {
            let input: &[u8; WINDOW] = &input[first * input_bytes..].as_chunks().0[0];
            let output: &mut [u8; WINDOW] =
                &mut output[first * output_bytes..].as_chunks_mut().0[0];
            for group in 0..BATCH {
                output[group * output_bytes..][..TILE]
                    .copy_from_slice(&input[group * input_bytes..][..TILE]);
            }
        }
    }
}

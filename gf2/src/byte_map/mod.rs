//! An affine map over GF(2), applied to each group of bytes in a stream.
//!
//! Encoding, finding syndromes and taking the data out of codewords are all such maps.

mod copies;
#[cfg(target_arch = "x86_64")]
mod shuffles;
mod tables;

use crate::{Ones, to_bytes};

/// A kernel reads and writes this many bytes at once, and so may reach past the end of a row.
const TILE: usize = 16;
/// The rows that a kernel takes at once.
const BATCH: usize = 32;
/// The bytes that a kernel may look at, from any place in a batch. A fixed size spares it checks.
const WINDOW: usize = BATCH * 256;

/// The map of one group, or of a *row* of several groups.
#[derive(Clone)]
pub struct Affine {
    pub input_bytes: usize,
    pub output_bytes: usize,
    /// For each input bit, the output bits that it flips.
    pub columns: Vec<Ones>,
    /// The output for an input of zeros.
    pub constant: Ones,
}

impl Affine {
    /// `count` copies side by side, each of which takes `columns.len()` bits and gives `output_bits`.
    pub fn tiled(columns: &[Ones], constant: &[usize], output_bits: usize, count: usize) -> Self {
        let (mut all_columns, mut all_constant) = (Vec::new(), Vec::new());
        for start in (0..count).map(|copy| copy * output_bits) {
            let moved = |ones: &[usize]| -> Ones { ones.iter().map(|bit| start + bit).collect() };
            all_columns.extend(columns.iter().map(|column| moved(column)));
            all_constant.extend(moved(constant));
        }
        Self {
            input_bytes: all_columns.len() / 8,
            output_bytes: count * output_bits / 8,
            columns: all_columns,
            constant: all_constant,
        }
    }

    fn row_of(&self, groups: usize) -> Self {
        Self::tiled(&self.columns, &self.constant, 8 * self.output_bytes, groups)
    }

    /// For each bit of input byte `index`, the bytes that it flips, in whole tiles.
    fn images(&self, index: usize) -> [Vec<u8>; 8] {
        std::array::from_fn(|bit| self.in_tiles(&self.columns[8 * index + bit]))
    }

    fn in_tiles(&self, ones: &[usize]) -> Vec<u8> {
        to_bytes(ones, self.output_bytes.next_multiple_of(TILE))
    }
}

/// The XOR of `parts[bit]` for each bit that is set in the index.
fn span<T: Copy + Default + std::ops::BitXor<Output = T>, const N: usize>(parts: &[T]) -> [T; N] {
    let mut table = [T::default(); N];
    for index in 1..N {
        table[index] = table[index & (index - 1)] ^ parts[index.trailing_zeros() as usize];
    }
    table
}

trait Kernel: Send + Sync {
    /// Maps `batches` × [`BATCH`] rows. Both slices have [`WINDOW`] bytes to spare after those.
    fn run(&self, input: &[u8], output: &mut [u8], batches: usize);
}

pub struct ByteMap {
    group_input: usize,
    group_output: usize,
    groups_in_batch: usize,
    kernel: Box<dyn Kernel>,
}

impl ByteMap {
    /// With the best kernel for this processor, unless `HAMMING_HIL_INSTRUCTIONS` is `portable`.
    pub fn new(group: &Affine) -> Self {
        if let Some(copies) = copies::Copies::new(group) {
            return Self::with(group, 1, copies);
        }
        let is_portable =
            std::env::var_os("HAMMING_HIL_INSTRUCTIONS").is_some_and(|name| name == "portable");
        let vectorised = if is_portable { None } else { Self::vectorised(group) };
        vectorised.unwrap_or_else(|| Self::portable(group))
    }

    #[cfg(target_arch = "x86_64")]
    fn vectorised(group: &Affine) -> Option<Self> {
        let groups = shuffles::groups_in_row(group);
        Some(Self::with(group, groups, shuffles::Shuffles::new(&group.row_of(groups))?))
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn vectorised(_: &Affine) -> Option<Self> {
        None
    }

    fn portable(group: &Affine) -> Self {
        let groups = (TILE / group.input_bytes.max(group.output_bytes)).max(1);
        Self::with(group, groups, tables::Tables::new(&group.row_of(groups)))
    }

    fn with(group: &Affine, groups_in_row: usize, kernel: impl Kernel + 'static) -> Self {
        Self {
            group_input: group.input_bytes,
            group_output: group.output_bytes,
            groups_in_batch: BATCH * groups_in_row,
            kernel: Box::new(kernel),
        }
    }

    /// Replaces `output` with the map of each whole group of `input`.
    pub fn apply(&self, input: &[u8], output: &mut Vec<u8>) {
        let groups = input.len() / self.group_input;
        let batch_input = self.groups_in_batch * self.group_input;
        let batch_output = self.groups_in_batch * self.group_output;
        let batches = groups.div_ceil(self.groups_in_batch);
        output.resize(batches * batch_output + WINDOW, 0);

        let in_place =
            input.len().saturating_sub(WINDOW).min(groups * self.group_input) / batch_input;
        self.kernel.run(input, output, in_place);
        let mut rest = input[in_place * batch_input..].to_vec();
        rest.resize((batches - in_place) * batch_input + WINDOW, 0);
        self.kernel.run(&rest, &mut output[in_place * batch_output..], batches - in_place);
        output.truncate(groups * self.group_output);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flip;

    fn bit_by_bit(group: &Affine, input: &[u8]) -> Vec<u8> {
        let map = |input: &[u8]| {
            let mut output = to_bytes(&group.constant, group.output_bytes);
            for bit in (0..8 * input.len()).filter(|bit| input[bit / 8] >> (bit % 8) & 1 == 1) {
                group.columns[bit].iter().for_each(|&target| flip(&mut output, target));
            }
            output
        };
        input.chunks_exact(group.input_bytes).flat_map(map).collect()
    }

    #[test]
    fn only_a_plain_copy_is_taken_for_one() {
        let input: Vec<u8> = (0..9000).map(|byte| (byte % 251) as u8).collect();
        for (constant, extra) in [(vec![], vec![]), (vec![3], vec![]), (vec![], vec![3])] {
            let columns =
                (0..72).map(|bit| if bit < 64 { vec![bit] } else { extra.clone() }).collect();
            let (group, mut output) =
                (Affine { input_bytes: 9, output_bytes: 8, columns, constant }, Vec::new());
            ByteMap::new(&group).apply(&input, &mut output);
            assert!(output == bit_by_bit(&group, &input));
        }
    }

    #[test]
    fn each_kernel_agrees_with_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        let sizes = [1, 2, 3, 8, 9, 15, 16, 17, 33, 127, 192];
        for (input_bytes, output_bytes) in
            sizes.into_iter().flat_map(|one| sizes.map(|other| (one, other)))
        {
            let copied_bits = 8 * random.usize(..=input_bytes.min(output_bytes));
            let mut ones = || Vec::from_iter((0..3).map(|_| random.usize(..8 * output_bytes)));
            let column = |bit| if bit < copied_bits { vec![bit] } else { ones() };
            let columns = (0..8 * input_bytes).map(column).collect();
            let group = Affine { input_bytes, output_bytes, columns, constant: ones() };
            for map in ByteMap::vectorised(&group).into_iter().chain([ByteMap::portable(&group)]) {
                let (batch, mut output) = (map.groups_in_batch * input_bytes, vec![0xff; 99]);
                for length in [0, input_bytes, batch, batch + WINDOW, random.usize(..3 * batch)] {
                    let mut input = vec![0; length];
                    random.fill(&mut input);
                    map.apply(&input, &mut output);
                    assert!(
                        output == bit_by_bit(&group, &input),
                        "{input_bytes} to {output_bytes}"
                    );
                }
            }
        }
    }
}

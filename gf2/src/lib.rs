//! Encodes and decodes blocks of words in any binary linear code. It knows a code only as matrices.
//!
//! These loops are a crate of their own so that they can be optimised fully while the large host
//! crate is not. They serve `hamming-hil` alone, and are no stable interface.

mod byte_map;
mod planes;
mod words;

pub use planes::{LANE_BYTES, PlaneCoder, PlaneCounts};
pub use words::{Matrices, Verdicts, WordDecoder, WordEncoder};

/// A vector over GF(2), as the indices of its ones.
pub type Ones = Vec<usize>;

fn flip(bytes: &mut [u8], bit: usize) {
    bytes[bit / 8] ^= 1 << (bit % 8);
}

fn to_bytes(ones: &[usize], length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    ones.iter().for_each(|&bit| flip(&mut bytes, bit));
    bytes
}

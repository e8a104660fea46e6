//! Which of the many XOR networks of about one size a code gets.
//!
//! yosys maps such networks to sizes that differ by several per cent. Each seed here is the first with
//! which the pinned yosys makes a core no larger than the built-in one. A test holds them to that.

use crate::code::{Code, LinearCode};

#[derive(Clone, Copy, Default)]
pub struct Seeds {
    pub encoder: u64,
    pub decoder: u64,
    pub decoder_with_corrected: u64,
}

const CHOSEN: [(Code, Seeds); 3] = [
    (Code::Secded22_16, Seeds { encoder: 0, decoder: 1, decoder_with_corrected: 0 }),
    (Code::Secded39_32, Seeds { encoder: 1, decoder: 0, decoder_with_corrected: 0 }),
    (Code::Secded72_64, Seeds { encoder: 0, decoder: 54, decoder_with_corrected: 35 }),
];

pub fn of(code: &LinearCode) -> Seeds {
    let chosen = CHOSEN.iter().find(|(known, _)| code.has_equations_of(known.linear()));
    chosen.map_or_else(Seeds::default, |&(_, seeds)| seeds)
}

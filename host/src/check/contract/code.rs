//! The code of a core.

use serde::{Deserialize, Serialize};

use super::{Basis, Hex, is_default};
use crate::code::{LinearCode, word};

const MAX_DATA_BITS: u32 = 128;
const MAX_CODE_BITS: u32 = 192;

/// A codeword is `offset`, XOR the generator row of each data bit that is set.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CodeEntry {
    /// The bits of a codeword.
    pub bits: u32,
    pub generator: Vec<Hex>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset: Hex,
    #[serde(default)]
    pub basis: Basis,
}

impl CodeEntry {
    pub fn of(code: &LinearCode, basis: Basis) -> Self {
        let generator = code.generator().iter().copied().map(Hex).collect();
        Self { bits: code.code_bits(), generator, offset: Hex(code.offset()), basis }
    }

    pub fn linear(&self) -> LinearCode {
        LinearCode::new(self.bits, self.offset.0, self.generator.iter().map(|row| row.0).collect())
    }

    /// Why a file's entry is no code.
    pub(super) fn mistake(&self) -> Option<String> {
        let (n, k) = (self.bits, self.generator.len() as u32);
        if !(1..=MAX_DATA_BITS).contains(&k) || !(k..=MAX_CODE_BITS).contains(&n) {
            return Some(format!(
                "a code has 1 to {MAX_DATA_BITS} generator rows, and from that many to \
                 {MAX_CODE_BITS} bits; this one has {k} and {n}"
            ));
        }
        let wide =
            self.generator.iter().chain([&self.offset]).find(|row| word::width(row.0) > n)?;
        Some(format!("{:#x} does not fit in a codeword of {n} bits", wide.0))
    }
}

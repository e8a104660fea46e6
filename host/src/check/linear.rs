//! A binary linear code, plus a constant.

use std::collections::{HashMap, HashSet};

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::Code;
use crate::word::{self, Word, set_bits};

/// The code that an encoder computes: `offset` XOR the generator row of each set data bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearCode {
    code_bits: u32,
    offset: Word,
    generator: Vec<Word>,
    distance: u32,
    /// The fewest bits whose flip gives another codeword, if they are at most two.
    weak_bits: Vec<Vec<u32>>,
}

impl LinearCode {
    /// The code of `code_bits` bits with one `generator` row for each data bit.
    pub fn new(code_bits: u32, offset: Word, generator: Vec<Word>) -> Self {
        let (distance, weak_bits) = match syndromes(code_bits, &generator) {
            Some(syndromes) => distance(&syndromes),
            None => (0, Vec::new()),
        };
        Self { code_bits, offset, generator, distance, weak_bits }
    }

    /// A built-in code.
    pub fn of(code: Code) -> Self {
        let rows = (0..code.data_bits()).map(|bit| code.encode(1 << bit).into());
        Self::new(code.code_bits(), Word::ZERO, rows.collect())
    }

    /// *k*.
    pub fn data_bits(&self) -> u32 {
        self.generator.len() as u32
    }

    /// *n*.
    pub fn code_bits(&self) -> u32 {
        self.code_bits
    }

    /// The codeword of zero.
    pub fn offset(&self) -> Word {
        self.offset
    }

    /// The codeword of each one-hot data word, less the offset.
    pub fn generator(&self) -> &[Word] {
        &self.generator
    }

    /// The minimum distance. 0 means that two data words share a codeword, and 5 means 5 or more.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    /// The codeword of `data`.
    pub fn encode(&self, data: Word) -> Word {
        set_bits(data).fold(self.offset, |word, bit| word ^ self.generator[bit as usize])
    }

    /// The data bits that are XORed into codeword bit `bit`.
    pub fn column(&self, bit: u32) -> Word {
        self.generator.iter().rev().fold(Word::ZERO, |column, row| column << 1 | row >> bit & 1)
    }

    /// For each data bit, the codeword bit that is a copy of it, if one is.
    pub fn data_positions(&self) -> Vec<Option<u32>> {
        let columns: HashMap<_, _> =
            (0..self.code_bits).rev().map(|bit| (self.column(bit), bit)).collect();
        (0..self.data_bits()).map(|bit| columns.get(&(Word::ONE << bit)).copied()).collect()
    }

    /// The other codeword bits.
    pub fn check_positions(&self) -> Vec<u32> {
        let data = self.data_positions();
        (0..self.code_bits).filter(|&bit| !data.contains(&Some(bit))).collect()
    }

    /// At distance 1, each bit that no check covers. At distance 2, each group with one syndrome.
    pub(super) fn weak_bits(&self) -> &[Vec<u32>] {
        &self.weak_bits
    }
}

/// The syndrome of each bit under some parity-check matrix, or `None` if the rows are dependent.
fn syndromes(code_bits: u32, generator: &[Word]) -> Option<Vec<Word>> {
    // Reduced rows, each with a pivot bit that no other row has.
    let mut basis: Vec<(Word, Word)> = Vec::new();
    let reduce = |basis: &[(Word, Word)], word: Word| {
        basis
            .iter()
            .fold(word, |word, &(pivot, row)| if word & pivot == 0 { word } else { word ^ row })
    };
    for &row in generator {
        let row = reduce(&basis, row);
        basis.push((Word::ONE << word::width(row).checked_sub(1)?, row));
    }
    Some((0..code_bits).map(|bit| reduce(&basis, Word::ONE << bit)).collect())
}

/// The distance is the fewest syndromes that cancel.
fn distance(syndromes: &[Word]) -> (u32, Vec<Vec<u32>>) {
    let mut groups: HashMap<Word, Vec<u32>> = HashMap::new();
    (0..).zip(syndromes).for_each(|(bit, &syndrome)| groups.entry(syndrome).or_default().push(bit));
    if let Some(unprotected) = groups.remove(&Word::ZERO) {
        return (1, vec![unprotected]);
    }
    let mut shared: Vec<_> = groups.values().filter(|bits| bits.len() > 1).cloned().collect();
    if !shared.is_empty() {
        shared.sort();
        return (2, shared);
    }
    let pairs = (0..syndromes.len()).flat_map(|a| (0..a).map(move |b| syndromes[a] ^ syndromes[b]));
    let (count, sums) = (pairs.clone().count(), pairs.collect::<HashSet<_>>());
    match syndromes.iter().any(|syndrome| sums.contains(syndrome)) {
        true => (3, Vec::new()),
        false => (if sums.len() < count { 4 } else { 5 }, Vec::new()),
    }
}

impl Serialize for LinearCode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let generator: Vec<_> = self.generator.iter().map(|&row| word::hex(row)).collect();
        let mut object = serializer.serialize_struct("LinearCode", 6)?;
        object.serialize_field("n", &self.code_bits)?;
        object.serialize_field("k", &self.data_bits())?;
        object.serialize_field("distance", &self.distance)?;
        object.serialize_field("offset", &word::hex(self.offset))?;
        object.serialize_field("generator", &generator)?;
        object.serialize_field("description", &self.to_string())?;
        object.end()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_codes_have_their_distances() {
        for &code in Code::ALL {
            assert_eq!(LinearCode::of(code).distance(), 3 + u32::from(code.is_secded()), "{code}");
        }
    }

    proptest::proptest! {
        #[test]
        fn the_distance_is_the_weight_of_the_lightest_codeword(
            rows in proptest::collection::vec(0u128..1 << 10, 1..6)
        ) {
            let code = LinearCode::new(10, Word::ZERO, rows.iter().map(|&r| r.into()).collect());
            let weights = (1..1u32 << rows.len()).map(|data| code.encode(data.into()).count_ones());
            assert_eq!(Some(code.distance()), weights.min().map(|weight| weight.min(5)));
        }
    }
}

//! Linear algebra over GF(2). A matrix is a list of rows, and a row is a word.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::word::{self, Word};

/// A generator matrix in reduced form.
#[derive(Clone, Debug, Default)]
pub struct Reduced {
    /// For each row, the bit that no other row has.
    pub pivots: Vec<u32>,
    rows: Vec<Word>,
    /// For each row, the data word that it is the codeword of.
    data: Vec<Word>,
}

impl Reduced {
    /// `None` if the rows are dependent. Each pivot is the `preferred` one, where that is possible.
    pub fn of(generator: &[Word], preferred: &[Option<u32>]) -> Option<Self> {
        let mut reduced = Self::default();
        for (index, &row) in generator.iter().enumerate() {
            let row_of = |pivot: &u32| word::bit(row, *pivot);
            let known = reduced.pivots.iter().zip(&reduced.rows).filter(|(pivot, _)| row_of(pivot));
            let new = known.fold(row, |new, (_, known)| new ^ known);
            let data = reduced.data_of(row) ^ Word::ONE << index;
            let pivot = preferred[index].filter(|&bit| word::bit(new, bit));
            let pivot = pivot.or(word::width(new).checked_sub(1))?;
            for (known, its_data) in reduced.rows.iter_mut().zip(&mut reduced.data) {
                if word::bit(*known, pivot) {
                    (*known, *its_data) = (*known ^ new, *its_data ^ data);
                }
            }
            reduced.pivots.push(pivot);
            reduced.rows.push(new);
            reduced.data.push(data);
        }
        Some(reduced)
    }

    /// The data word whose codeword agrees with `word` in the pivots.
    pub fn data_of(&self, word: Word) -> Word {
        let rows = self.pivots.iter().zip(&self.data).filter(|(pivot, _)| word::bit(word, **pivot));
        rows.fold(Word::ZERO, |data, (_, part)| data ^ part)
    }

    /// A parity-check matrix: one row for each bit that is no pivot, from bit 0 up.
    pub fn checks(&self, code_bits: u32) -> Vec<Word> {
        let check = |bit: u32| {
            let rows = self.pivots.iter().zip(&self.rows).filter(|(_, row)| word::bit(**row, bit));
            rows.fold(Word::ONE << bit, |mask, (&pivot, _)| mask | Word::ONE << pivot)
        };
        (0..code_bits).filter(|bit| !self.pivots.contains(bit)).map(check).collect()
    }
}

/// Column `bit` of a matrix, with row 0 in bit 0.
pub fn column(rows: &[Word], bit: u32) -> Word {
    word::from_bits(rows.iter().map(|&row| word::bit(row, bit)))
}

/// The product of a matrix and a word: the parity of `word` under each row.
pub fn product(rows: &[Word], word: Word) -> Word {
    word::from_bits(rows.iter().map(|row| (row & word).count_ones() % 2 == 1))
}

/// The fewest syndromes that cancel, up to 5, and the bits to blame if they are under 3.
pub fn distance(syndromes: &[Word]) -> (u32, Vec<Vec<u32>>) {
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
    let pairs =
        || (0..syndromes.len()).flat_map(|a| (0..a).map(move |b| syndromes[a] ^ syndromes[b]));
    let singles: BTreeSet<_> = syndromes.iter().collect();
    if pairs().any(|sum| singles.contains(&sum)) {
        return (3, Vec::new());
    }
    let mut sums = HashSet::new();
    (if pairs().all(|sum| sums.insert(sum)) { 5 } else { 4 }, Vec::new())
}

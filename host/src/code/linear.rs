//! A binary linear code, plus a constant.

use std::collections::HashMap;
use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Code;
use super::matrix::{self, Reduced};
use super::word::{self, Word, set_bits};

/// What a decoder made of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The syndrome is zero.
    Clean,
    /// The syndrome is that of one bit, which was flipped.
    Corrected,
    /// Any other syndrome. The word is left as it came.
    Uncorrectable,
}

impl Status {
    /// The names used in reports, in the order of the board's status values.
    pub const NAMES: &[&str] = &["clean", "corrected", "uncorrectable"];
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

/// All that the model's decoder gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoding {
    /// The codeword after correction.
    pub corrected: Word,
    /// The data of `corrected`.
    pub data: Word,
    /// One bit for each parity check.
    pub syndrome: Word,
    /// What the syndrome means.
    pub status: Status,
}

/// A code of any matrix. A codeword is `offset` XOR the generator row of each set data bit.
///
/// Two codes are equal if they give the same codewords.
#[derive(Clone, Debug)]
pub struct LinearCode {
    code_bits: u32,
    offset: Word,
    generator: Vec<Word>,
    reduced: Reduced,
    checks: Vec<Word>,
    /// The syndrome of an error in each bit.
    syndromes: Vec<Word>,
    distance: u32,
    /// The fewest bits whose flip gives another codeword, if they are at most two.
    weak_bits: Vec<Vec<u32>>,
}

impl LinearCode {
    /// The code of `code_bits` bits with one `generator` row for each data bit.
    pub fn new(code_bits: u32, offset: Word, generator: Vec<Word>) -> Self {
        let (reduced, checks, syndromes, weak_bits) = Default::default();
        let mut code = Self {
            code_bits,
            offset,
            generator,
            reduced,
            checks,
            syndromes,
            distance: 0,
            weak_bits,
        };
        if let Some(reduced) = Reduced::of(&code.generator, &code.data_positions()) {
            code.set_checks(reduced.checks(code_bits));
            (code.distance, code.weak_bits) = matrix::distance(&code.syndromes);
            code.reduced = reduced;
        }
        code
    }

    /// A built-in code.
    pub fn of(code: Code) -> Self {
        code.linear().clone()
    }

    /// The code in which bit *i* has the syndrome `columns[i]`. The powers of two are check bits.
    pub(crate) fn hamming(columns: &[u32], overall_parity: bool) -> Self {
        let (bits, length) = (|| (0_u32..).zip(columns), columns.len() as u32);
        let row = |(bit, column): (u32, &u32)| {
            let checks = bits().filter(|(_, it)| it.is_power_of_two() && *it & column != 0);
            let row = checks.fold(Word::ONE << bit, |row, (check, _)| row | Word::ONE << check);
            row | Word::from(overall_parity && row.count_ones() % 2 == 1) << length
        };
        let generator = bits().filter(|(_, it)| !it.is_power_of_two()).map(row).collect();
        let mut code = Self::new(length + u32::from(overall_parity), Word::ZERO, generator);

        let columns: Vec<Word> = columns.iter().map(|&column| column.into()).collect();
        let rows = 0..length - code.data_bits();
        let checks = rows.map(|row| matrix::column(&columns, row));
        code.set_checks(checks.chain(overall_parity.then(|| word::ones(length + 1))).collect());
        code
    }

    /// The code whose codewords pass each of `checks`, which then also give its syndromes.
    ///
    /// A bit that only one check covers is that check's bit. `None` if the rows are dependent.
    pub(crate) fn passing(code_bits: u32, checks: &[Word]) -> Option<Self> {
        let own_bit =
            |row: u32| (0..code_bits).find(|&bit| matrix::column(checks, bit) == Word::ONE << row);
        let own_bits: Vec<_> = (0..checks.len() as u32).map(own_bit).collect();
        let generator = Reduced::of(checks, &own_bits)?.checks(code_bits);
        Self::new(code_bits, Word::ZERO, generator).with_checks(checks)
    }

    /// With the syndromes of `checks`, if those are a parity-check matrix of it.
    pub(crate) fn with_checks(mut self, checks: &[Word]) -> Option<Self> {
        Reduced::of(checks, &vec![None; checks.len()])?;
        let passes = self.generator.iter().all(|&row| matrix::product(checks, row) == 0);
        (passes && checks.len() + self.generator.len() == self.code_bits as usize).then_some(())?;
        self.set_checks(checks.to_vec());
        Some(self)
    }

    /// The same, with the bits of `offset` inverted.
    pub(crate) fn inverted(self, offset: Word) -> Self {
        Self { offset, ..self }
    }

    /// The syndrome of an error in each bit.
    pub fn syndromes(&self) -> &[Word] {
        &self.syndromes
    }

    /// For each data bit, the codeword bits whose XOR it is, once the offset is taken off.
    pub(crate) fn extraction(&self) -> Vec<Word> {
        let parts = self.data_parts();
        (0..self.data_bits()).map(|bit| matrix::column(&parts, bit)).collect()
    }

    /// For each codeword bit, the data bits that it is a part of.
    pub(crate) fn data_parts(&self) -> Vec<Word> {
        (0..self.code_bits).map(|bit| self.reduced.data_of(Word::ONE << bit)).collect()
    }

    /// The code with the same codewords, in which the data is a plain copy of the information set.
    ///
    /// `None` if that is this code.
    pub(crate) fn made_systematic(&self) -> Option<Self> {
        let unmoved = |word: Word| self.encode(self.reduced.data_of(word)) ^ self.offset;
        let generator = self.information_set().iter().map(|&bit| unmoved(Word::ONE << bit));
        let (offset, generator) = (self.offset ^ unmoved(self.offset), Vec::from_iter(generator));
        let differs = offset != self.offset || generator != self.generator;
        differs.then(|| Self::new(self.code_bits, offset, generator))
    }

    fn set_checks(&mut self, checks: Vec<Word>) {
        self.syndromes = (0..self.code_bits).map(|bit| matrix::column(&checks, bit)).collect();
        self.checks = checks;
    }

    /// The parity-check matrix: syndrome bit *i* is the parity of the bits in row *i*.
    pub fn checks(&self) -> &[Word] {
        &self.checks
    }

    /// Codeword bits that fix the data word. Where the data is copied, they are those copies.
    pub(crate) fn information_set(&self) -> &[u32] {
        &self.reduced.pivots
    }

    /// Corrects up to one error in the low *n* bits of `received`.
    pub fn decode(&self, received: Word) -> Decoding {
        let received = received & word::ones(self.code_bits);
        let syndrome = matrix::product(&self.checks, received ^ self.offset);
        let corrected =
            received ^ self.bit_in_error(syndrome).map_or(Word::ZERO, |it| Word::ONE << it);
        let data = self.reduced.data_of(corrected ^ self.offset);
        Decoding { corrected, data, syndrome, status: self.status(syndrome) }
    }

    pub(crate) fn bit_in_error(&self, syndrome: Word) -> Option<u32> {
        let bit = self.syndromes.iter().position(|&it| it == syndrome && syndrome != 0);
        bit.map(|bit| bit as u32)
    }

    pub(crate) fn status(&self, syndrome: Word) -> Status {
        match self.bit_in_error(syndrome) {
            Some(_) => Status::Corrected,
            None if syndrome == 0 => Status::Clean,
            None => Status::Uncorrectable,
        }
    }

    /// The position that a lab sheet gives each bit, from bit 0 up, if the code is positional.
    ///
    /// Positions count from 1 at either end of the word. An overall parity bit has none.
    pub fn lab_positions(&self) -> Option<Vec<Option<u32>>> {
        let (n, spare) = (self.code_bits, u32::from(self.distance == 4));
        let numbered = |(is_reversed, skipped): (bool, u32)| -> Vec<_> {
            let position = |bit| (if is_reversed { n - bit } else { bit + 1 }) - skipped;
            (0..n)
                .map(|bit| Some(position(bit)).filter(|it| (1..=n - spare).contains(it)))
                .collect()
        };
        let cancel = |positions: &Vec<Option<u32>>, row: Word| {
            set_bits(row).fold(0, |sum, bit| sum ^ positions[bit as usize].unwrap_or(0)) == 0
        };
        let numberings = [(false, 0), (false, spare), (true, 0), (true, spare)].map(numbered);
        let fits = |positions: &Vec<_>| self.generator.iter().all(|&row| cancel(positions, row));
        numberings.into_iter().find(fits).filter(|_| self.distance >= 3)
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
        matrix::column(&self.generator, bit)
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
    pub(crate) fn weak_bits(&self) -> &[Vec<u32>] {
        &self.weak_bits
    }
}

impl PartialEq for LinearCode {
    fn eq(&self, other: &Self) -> bool {
        self.has_equations_of(other) && self.offset == other.offset
    }
}

impl Eq for LinearCode {}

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

    #[test]
    fn only_a_positional_code_has_positions() {
        let positions = Code::Secded8_4.linear().lab_positions().unwrap();
        assert_eq!((positions[0], positions[6], positions[7]), (Some(1), Some(7), None));
        assert_eq!(Code::Secded22_16.linear().lab_positions(), None);
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn any_matrix_of_distance_three_corrects_one_error(
            rows in proptest::collection::vec(0u128..1 << 14, 1..6), offset in 0u128..1 << 14, data: u8
        ) {
            let code = LinearCode::new(14, offset.into(), rows.iter().map(|&r| r.into()).collect());
            let data = Word::from(data) & word::ones(code.data_bits());
            for bit in (0..14).filter(|_| code.distance() >= 3) {
                let decoded = code.decode(code.encode(data) ^ Word::ONE << bit);
                assert_eq!((decoded.data, decoded.status), (data, Status::Corrected));
            }
        }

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

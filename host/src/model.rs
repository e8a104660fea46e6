//! The eight codes, as parity-check matrices. This is the truth that the board is held to.
//!
//! It shares nothing with the RTL, and the tests pin it to the outputs of other people's cores.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use crate::Error;

/// A built-in code. Bit 0 is the least significant, and all parity is even.
///
/// ```
/// use hamming_hil::{Code, Status};
///
/// let code: Code = "hamming-7-4".parse()?;
/// assert_eq!(code.encode(0xb), 0x55);
/// let decoded = code.decode(0x45);
/// assert_eq!((decoded.data, decoded.syndrome, decoded.status), (0xb, 5, Status::Corrected));
/// # Ok::<(), hamming_hil::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// Positional: bit p−1 has position p, and check bits sit at the powers of two.
    Hamming7_4,
    /// D1 to D4 in bits 0 to 3, then D1⊕D2⊕D4, D2⊕D3⊕D4 and D1⊕D3⊕D4.
    Hamming7_4Systematic,
    /// Positional.
    Hamming12_8,
    /// [`Code::Hamming7_4`] with overall parity on top.
    Secded8_4,
    /// [`Code::Hamming12_8`] with overall parity on top.
    Secded13_8,
    /// The positional equations; data, then check bits, then overall parity.
    Secded22_16,
    /// Laid out as [`Code::Secded22_16`].
    Secded39_32,
    /// Laid out as [`Code::Secded22_16`].
    Secded72_64,
}

/// What a decoder made of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

/// All that a decoder gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The codeword after correction.
    pub corrected: u128,
    /// The data bits of `corrected`.
    pub data: u64,
    /// One bit for each parity check. In a SECDED code the top one covers the whole word.
    pub syndrome: u8,
    /// What the syndrome means.
    pub status: Status,
}

impl Code {
    /// The catalogue.
    pub const ALL: &[Self] = &[
        Self::Hamming7_4,
        Self::Hamming7_4Systematic,
        Self::Hamming12_8,
        Self::Secded8_4,
        Self::Secded13_8,
        Self::Secded22_16,
        Self::Secded39_32,
        Self::Secded72_64,
    ];

    /// The name used on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hamming7_4 => "hamming-7-4",
            Self::Hamming7_4Systematic => "hamming-7-4-systematic",
            Self::Hamming12_8 => "hamming-12-8",
            Self::Secded8_4 => "secded-8-4",
            Self::Secded13_8 => "secded-13-8",
            Self::Secded22_16 => "secded-22-16",
            Self::Secded39_32 => "secded-39-32",
            Self::Secded72_64 => "secded-72-64",
        }
    }

    /// The code's place in [`Code::ALL`], which numbers its units on the board.
    pub fn index(self) -> u8 {
        self as u8
    }

    /// *k*, the width of a data word.
    pub fn data_bits(self) -> u32 {
        self.matrix().data_bits.len() as u32
    }

    /// *n*, the width of a codeword.
    pub fn code_bits(self) -> u32 {
        self.data_bits() + self.syndrome_bits()
    }

    /// The width of a syndrome.
    pub fn syndrome_bits(self) -> u32 {
        self.matrix().checks.len() as u32
    }

    /// Whether overall parity lets it tell two errors from one.
    pub fn is_secded(self) -> bool {
        !matches!(self, Self::Hamming7_4 | Self::Hamming7_4Systematic | Self::Hamming12_8)
    }

    /// The parity-check matrix: syndrome bit *i* is the parity of the codeword bits in mask *i*.
    pub fn check_masks(self) -> impl Iterator<Item = u128> {
        self.matrix().checks.iter().map(|check| check.mask)
    }

    /// The codeword bit that carries each data bit.
    pub fn data_positions(self) -> &'static [u32] {
        &self.matrix().data_bits
    }

    /// The codeword of the low *k* bits of `data`.
    pub fn encode(self, data: u64) -> u128 {
        let mut word = 0;
        for (index, bit) in self.data_positions().iter().enumerate() {
            word |= u128::from(data >> index & 1) << bit;
        }
        for check in &self.matrix().checks {
            word |= u128::from(parity(word & check.mask)) << check.own_bit;
        }
        word
    }

    /// Decodes the low *n* bits of `received`.
    pub fn decode(self, received: u128) -> Decoded {
        let received = received & ((1 << self.code_bits()) - 1);
        let syndrome = self.matrix().syndrome(received);
        let corrected = received ^ self.bit_in_error(syndrome).map_or(0, |bit| 1 << bit);
        let data_bits = self.data_positions().iter().rev();
        let data = data_bits.fold(0, |data, bit| data << 1 | (corrected >> bit & 1) as u64);
        Decoded { corrected, data, syndrome, status: self.status(syndrome) }
    }

    /// The one bit whose flip gives `syndrome`, if there is one.
    pub fn bit_in_error(self, syndrome: u8) -> Option<u32> {
        self.matrix().columns.iter().position(|&column| column == syndrome).map(|bit| bit as u32)
    }

    /// What `syndrome` means.
    pub fn status(self, syndrome: u8) -> Status {
        match self.bit_in_error(syndrome) {
            Some(_) => Status::Corrected,
            None if syndrome == 0 => Status::Clean,
            None => Status::Uncorrectable,
        }
    }

    fn matrix(self) -> &'static Matrix {
        static MATRICES: LazyLock<Vec<Matrix>> =
            LazyLock::new(|| Code::ALL.iter().map(|&code| Matrix::of(code)).collect());
        &MATRICES[self as usize]
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|code| code.name().eq_ignore_ascii_case(name)).ok_or_else(
            || {
                let names: Vec<_> = Self::ALL.iter().map(|code| code.name()).collect();
                Error::Input(format!("no code is called `{name}`; there are {}", names.join(", ")))
            },
        )
    }
}

struct Check {
    mask: u128,
    /// The bit that the encoder sets to make this check even.
    own_bit: u32,
}

struct Matrix {
    data_bits: Vec<u32>,
    checks: Vec<Check>,
    /// The syndrome of an error in each bit.
    columns: Vec<u8>,
}

impl Matrix {
    fn of(code: Code) -> Self {
        let data_first = |last: u8| {
            let (checks, data): (Vec<u8>, _) = (1..=last).partition(|p| p.is_power_of_two());
            [data, checks].concat()
        };
        // For each bit from 0 up, the Hamming checks that cover it.
        let covered_by: Vec<u8> = match code {
            Code::Hamming7_4 | Code::Secded8_4 => (1..=7).collect(),
            Code::Hamming7_4Systematic => vec![0b101, 0b011, 0b110, 0b111, 0b001, 0b010, 0b100],
            Code::Hamming12_8 | Code::Secded13_8 => (1..=12).collect(),
            Code::Secded22_16 => data_first(21),
            Code::Secded39_32 => data_first(38),
            Code::Secded72_64 => data_first(71),
        };
        let bits = || (0u32..).zip(&covered_by);

        let own_bits = bits().filter(|(_, checks)| checks.is_power_of_two());
        let mut checks: Vec<_> = own_bits
            .map(|(own_bit, check)| Check {
                mask: bits().filter(|(_, by)| *by & check != 0).map(|(bit, _)| 1 << bit).sum(),
                own_bit,
            })
            .collect();
        if code.is_secded() {
            let own_bit = covered_by.len() as u32;
            checks.push(Check { mask: (2 << own_bit) - 1, own_bit });
        }
        let data_bits =
            bits().filter(|(_, by)| !by.is_power_of_two()).map(|(bit, _)| bit).collect();

        let mut matrix = Self { data_bits, checks, columns: Vec::new() };
        let width = matrix.data_bits.len() + matrix.checks.len();
        matrix.columns = (0..width).map(|bit| matrix.syndrome(1 << bit)).collect();
        matrix
    }

    fn syndrome(&self, word: u128) -> u8 {
        self.checks
            .iter()
            .rev()
            .fold(0, |syndrome, check| syndrome << 1 | parity(word & check.mask))
    }
}

fn parity(bits: u128) -> u8 {
    (bits.count_ones() & 1) as u8
}

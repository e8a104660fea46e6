//! Shows which faults change no output for any data word, without trying the words.
//!
//! With the error pattern fixed, nearly every net is an XOR of data bits and a constant, and is
//! followed as such. A net that is not becomes a new unknown. That can only keep a harmless fault
//! in the campaign, never leave a harmful one out.

use hamming_hil::gateware::netlist::{HIGH, Lut, Netlist};
use hamming_hil::sweep::Errors;
use hamming_hil::{Code, Word};

use crate::Rows;

/// An XOR of terms. Bit 0 is the constant 1, the data bits follow, and then the unknowns.
type Sum = Word;

#[derive(Clone)]
struct Nets {
    sums: Vec<Sum>,
    next_unknown: u32,
}

/// For each LUT, the rows that are not shown harmless for every word with up to two errors.
pub fn rows_that_may_show(netlist: &Netlist, code: Code) -> Vec<Rows> {
    let mut rows = vec![0; netlist.luts.len()];
    for inputs in input_sums(netlist, code) {
        let mut nets =
            Nets { sums: vec![Sum::ZERO; netlist.nets], next_unknown: 1 + code.data_bits() };
        nets.sums[HIGH] = Sum::ONE;
        inputs.into_iter().for_each(|(net, sum)| nets.sums[net] = sum);
        netlist.luts.iter().for_each(|lut| nets.evaluate(lut));

        for (index, lut) in netlist.luts.iter().enumerate() {
            let reachable = nets.reachable_rows(lut).iter().fold(0, |all, row| all | 1 << row);
            if reachable & !rows[index] != 0 && nets.inversion_may_show(netlist, index) {
                rows[index] |= reachable;
            }
        }
    }
    rows
}

/// The input nets for each error pattern; an encoder has only the one set.
fn input_sums(netlist: &Netlist, code: Code) -> Vec<Vec<(usize, Sum)>> {
    let data_bit = |bit: u32| Sum::ONE << (1 + bit);
    if let Some(data) = netlist.inputs.get("data_i") {
        return vec![data.iter().copied().zip((0..).map(data_bit)).collect()];
    }
    let codeword_bit = |bit: u32| -> Sum {
        let terms = (0..code.data_bits()).filter(|data| code.encode(1 << data) >> bit & 1 == 1);
        terms.map(data_bit).sum()
    };
    let received = |error: Word| {
        let sums = (0..).map(|bit| codeword_bit(bit) ^ (error >> bit & 1));
        netlist.inputs["received_i"].iter().copied().zip(sums).collect()
    };
    Errors::Two.patterns(code.code_bits()).unwrap().into_iter().map(received).collect()
}

impl Nets {
    /// The XOR of the inputs of `lut` that are set in `pins`.
    fn sum_of(&self, lut: &Lut, pins: u16) -> Sum {
        let chosen = lut.inputs.iter().enumerate().filter(|(pin, _)| pins >> pin & 1 == 1);
        chosen.fold(Sum::ZERO, |sum, (_, &net)| sum ^ self.sums[net])
    }

    /// A row can be selected unless some inputs XOR to a constant that it contradicts.
    fn reachable_rows(&self, lut: &Lut) -> Vec<u16> {
        let all = 0..1_u16 << lut.inputs.len();
        let sums = all.clone().map(|pins| (pins, self.sum_of(lut, pins)));
        let constants: Vec<_> = sums.filter(|(_, sum)| *sum <= 1).collect();
        all.filter(|row| constants.iter().all(|(pins, sum)| *sum == parity(row & pins))).collect()
    }

    fn evaluate(&mut self, lut: &Lut) {
        let rows = self.reachable_rows(lut);
        let as_xor_of = |pins: u16| {
            let constant = |row: &u16| parity(row & pins) ^ u128::from(lut.table >> row & 1);
            let fits = rows.iter().all(|row| constant(row) == constant(&rows[0]));
            fits.then(|| self.sum_of(lut, pins) ^ constant(&rows[0]))
        };
        self.sums[lut.output] =
            (0..1 << lut.inputs.len()).find_map(as_xor_of).unwrap_or_else(|| {
                self.next_unknown += 1;
                Sum::ONE.checked_shl(self.next_unknown - 1).expect("at most 255 terms")
            });
    }

    fn inversion_may_show(&self, netlist: &Netlist, index: usize) -> bool {
        let mut faulty = self.clone();
        faulty.sums[netlist.luts[index].output] ^= 1;
        for lut in &netlist.luts[index + 1..] {
            if lut.inputs.iter().any(|&net| faulty.sums[net] != self.sums[net]) {
                faulty.evaluate(lut);
            }
        }
        netlist.outputs.values().flatten().any(|&net| faulty.sums[net] != self.sums[net])
    }
}

fn parity(bits: u16) -> u128 {
    (bits.count_ones() & 1).into()
}

//! Runs a sweep's cases through a netlist, 128 at a time, with each LUT inverted in turn.

use hamming_hil::gateware::netlist::{HIGH, Lut, Netlist};
use hamming_hil::sweep::{Case, Series};
use hamming_hil::{Word, unit::Field};

use crate::Rows;

/// One bit for each case.
type Cases = u128;

/// For each LUT, the rows in which some case of `series` would show a wrong output.
pub fn rows_that_show(netlist: &Netlist, series: &Series) -> Vec<Rows> {
    let inputs = netlist.inputs.values().max_by_key(|port| port.len()).unwrap();
    let outputs: Vec<_> = netlist.outputs.values().flatten().copied().collect();
    let cases: Vec<Case> = (0..series.steps).flat_map(&series.cases).collect();
    let mut shown = vec![0; netlist.luts.len()];

    for cases in cases.chunks(Cases::BITS as usize) {
        let in_use = Cases::MAX >> (Cases::BITS as usize - cases.len());
        let mut nets = vec![0; netlist.nets];
        nets[HIGH] = Cases::MAX;
        for (&net, value) in
            inputs.iter().zip(transpose(cases, &series.unit.inputs, |it, f| it.inputs[f]))
        {
            nets[net] = value;
        }
        settle(&netlist.luts, &mut nets);

        let expected = transpose(cases, &series.unit.outputs, |it, f| it.expected[f].unwrap());
        let failing = |nets: &[Cases]| {
            outputs.iter().zip(&expected).fold(0, |any, (&net, right)| any | nets[net] ^ right)
                & in_use
        };
        assert_eq!(failing(&nets), 0, "the core fails with no fault in it");

        for (index, lut) in netlist.luts.iter().enumerate() {
            let mut faulty = nets.clone();
            faulty[lut.output] = !faulty[lut.output];
            settle(&netlist.luts[index + 1..], &mut faulty);
            let failing = failing(&faulty);
            for row in 0..1 << lut.inputs.len() {
                shown[index] |= Rows::from(selecting(lut, row, &nets) & failing != 0) << row;
            }
        }
    }
    shown
}

/// Each bit of `fields`, from bit 0 up, across all `cases`.
fn transpose(cases: &[Case], fields: &[Field], value: fn(&Case, usize) -> Word) -> Vec<Cases> {
    let bits =
        fields.iter().enumerate().flat_map(|(f, field)| (0..field.bits).map(move |bit| (f, bit)));
    let across = |(field, bit): (usize, u32)| {
        cases.iter().rev().fold(0, |all, case| all << 1 | (value(case, field) >> bit).as_u128() & 1)
    };
    bits.map(across).collect()
}

fn selecting(lut: &Lut, row: u32, nets: &[Cases]) -> Cases {
    let matches =
        |(pin, &net): (usize, &usize)| if row >> pin & 1 == 1 { nets[net] } else { !nets[net] };
    lut.inputs.iter().enumerate().map(matches).fold(Cases::MAX, |all, one| all & one)
}

fn settle(luts: &[Lut], nets: &mut [Cases]) {
    for lut in luts {
        let high_rows = (0..1 << lut.inputs.len()).filter(|row| lut.table >> row & 1 == 1);
        nets[lut.output] = high_rows.fold(0, |any, row| any | selecting(lut, row, nets));
    }
}

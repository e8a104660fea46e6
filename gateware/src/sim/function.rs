//! Truth tables of up to six inputs, into which small LUTs are folded so that fewer nets toggle.

use crate::netlist::{FlipFlop, HIGH, LOW, Lut, Net, Netlist};

const MOST_INPUTS: usize = u64::BITS.ilog2() as usize;

/// What decides one net.
#[derive(Clone)]
pub struct Function {
    pub inputs: Vec<Net>,
    /// Bit *i* is the result when the inputs, read with the first as bit 0, are *i*.
    pub table: u64,
    pub output: Net,
}

impl Function {
    /// Tabulates `result` over `nets`, leaving out repeats and constants. `None` if too many remain.
    fn new(
        nets: &[Net],
        output: Net,
        result: impl Fn(&dyn Fn(Net) -> bool) -> bool,
    ) -> Option<Self> {
        let mut inputs: Vec<_> =
            nets.iter().copied().filter(|net| ![LOW, HIGH].contains(net)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let is_high = |row: &u32| {
            result(&|net| inputs.binary_search(&net).map_or(net == HIGH, |pin| row >> pin & 1 == 1))
        };
        let rows = (inputs.len() <= MOST_INPUTS).then(|| 0..1 << inputs.len())?;
        let table = rows.filter(is_high).map(|row| 1 << row).sum();
        Some(Self { inputs, table, output })
    }

    fn of_lut(lut: &Lut) -> Self {
        Self { inputs: lut.inputs.clone(), table: lut.table.into(), output: lut.output }
    }

    /// Whether the flip-flop toggles at the next edge.
    fn of_flip_flop(&FlipFlop { data, enable, reset, initial, output }: &FlipFlop) -> Self {
        let toggles = |row: &u64| {
            let [data, enable, reset, output] = [1, 2, 4, 8].map(|pin| row & pin != 0);
            if reset { output != initial } else { enable && output != data }
        };
        let table = (0..16).filter(toggles).map(|row| 1 << row).sum();
        Self { inputs: vec![data, enable, reset, output], table, output }
    }

    fn result(&self, value: &dyn Fn(Net) -> bool) -> bool {
        let row = self.inputs.iter().rev().fold(0, |row, &net| row << 1 | u32::from(value(net)));
        self.table >> row & 1 == 1
    }

    /// This function of the inputs of `inner`, in place of its output.
    fn absorbing(&self, inner: &Self) -> Option<Self> {
        let others = self.inputs.iter().filter(|&&net| net != inner.output);
        let nets: Vec<_> = others.chain(&inner.inputs).copied().collect();
        Self::new(&nets, self.output, |value| {
            self.result(&|net| if net == inner.output { inner.result(value) } else { value(net) })
        })
    }
}

/// The LUTs, still in order, and when each flip-flop toggles.
///
/// A LUT that has one reader and is not a port is folded into that reader, if it fits.
pub fn fold(netlist: &Netlist) -> (Vec<Function>, Vec<Function>) {
    let luts = netlist.luts.iter().map(Function::of_lut);
    let mut functions: Vec<_> =
        luts.chain(netlist.flip_flops.iter().map(Function::of_flip_flop)).collect();
    let mut readers = vec![Vec::new(); netlist.nets];
    for (index, function) in functions.iter().enumerate() {
        function.inputs.iter().for_each(|&net| readers[net].push(index));
    }
    let is_port = |net| netlist.outputs.values().flatten().any(|&port| port == net);

    // From the outputs back, so that a whole tree can end up in its root.
    let mut kept = vec![true; netlist.luts.len()];
    for index in (0..netlist.luts.len()).rev() {
        let inner = functions[index].clone();
        readers[inner.output].sort_unstable();
        readers[inner.output].dedup();
        if let [reader] = readers[inner.output][..]
            && !is_port(inner.output)
            && let Some(both) = functions[reader].absorbing(&inner)
        {
            (functions[reader], kept[index]) = (both, false);
            for &net in &inner.inputs {
                readers[net].iter_mut().filter(|it| **it == index).for_each(|it| *it = reader);
            }
        }
    }
    let flip_flops = functions.split_off(netlist.luts.len());
    let luts = functions.into_iter().zip(kept).filter_map(|(lut, kept)| kept.then_some(lut));
    (luts.collect(), flip_flops)
}

//! Cancels XORs before a SAT solver sees them.
//!
//! That two XOR trees of different shapes are equal takes a solver exponential time, and every
//! claim about a Hamming code rests on it. So each net is also kept as a sum of terms, in which a
//! term that comes twice drops out. Nets with the same sum become one, and a net whose inputs have
//! all dropped out, as the data does from a syndrome, is rebuilt from what is left.

use std::collections::{BTreeSet, HashMap};

use crate::gates::{Builder, Gate, HIGH, LOW, Machine, Net, Signal, UNKNOWN};

/// The XOR of some terms: [`HIGH`], inputs and ANDs.
type Sum = BTreeSet<Net>;

/// Builds gates, and cancels as it goes. [`UNKNOWN`] stands for any level, and spreads.
pub struct Formula {
    pub builder: Builder,
    pub inputs: Vec<Vec<Net>>,
    /// The inputs are the terms below this.
    first_gate: Net,
    sums: HashMap<Net, Sum>,
    by_sum: HashMap<Sum, Net>,
    /// The operands of each AND.
    factors: HashMap<Net, [Net; 2]>,
    done: HashMap<Gate, Net>,
}

/// The same function as `machine`, which has no registers. An `x` is high, as on a board.
pub fn cancel(machine: &Machine) -> Machine {
    let mut formula = Formula::new(&machine.inputs);
    let mut copy = vec![HIGH; machine.size()];
    copy[LOW] = LOW;
    for (own, copied) in machine.input_nets().zip(formula.inputs.concat()) {
        copy[own] = copied;
    }
    for (net, &gate) in machine.gates().iter().enumerate() {
        if gate != Gate::Source {
            copy[net] = formula.gate(gate.reading(&copy));
        }
    }
    let copied =
        |output: &Signal| Signal::new("", Vec::from_iter(output.nets.iter().map(|&net| copy[net])));
    formula.builder.finish(machine.outputs.iter().map(copied).collect())
}

impl Formula {
    pub fn new(inputs: &[Signal]) -> Self {
        let mut builder = Builder::default();
        let inputs = builder.inputs_like(inputs);
        let (first_gate, terms) = (builder.size(), inputs.concat());
        let (sums, by_sum, factors, done) = Default::default();
        let mut formula = Self { builder, inputs, first_gate, sums, by_sum, factors, done };
        formula.record(LOW, Sum::new());
        for term in terms.into_iter().chain([HIGH]) {
            formula.record(term, [term].into());
        }
        formula
    }

    /// The net for `gate`, whose operands are nets of this formula.
    pub fn gate(&mut self, gate: Gate) -> Net {
        if let Some(net) = plain_result(gate).or_else(|| self.done.get(&gate).copied()) {
            return net;
        }
        let net = match gate {
            Gate::Source => UNKNOWN,
            Gate::Not(a) => self.not(a),
            Gate::And(a, b) => self.and(a, b),
            Gate::Or(a, b) => {
                let (a, b) = (self.not(a), self.not(b));
                let neither = self.and(a, b);
                self.not(neither)
            }
            Gate::Xor(a, b) => self.xor(a, b),
            Gate::Mux { select, low, high } => self.mux(select, low, high),
        };
        self.done.insert(gate, net);
        net
    }

    fn not(&mut self, a: Net) -> Net {
        self.xor(a, HIGH)
    }

    fn xor(&mut self, a: Net, b: Net) -> Net {
        self.linear(&self.sums[&a] ^ &self.sums[&b], &[a, b], |builder| builder.xor(a, b))
    }

    fn and(&mut self, a: Net, b: Net) -> Net {
        if let Some(net) = plain_result(Gate::And(a, b)) {
            return net;
        }
        if self.are_opposite(a, b) {
            return LOW;
        }
        let Some([select, low, high]) = self.inverted_multiplexer(a, b) else {
            return self.product(a, b);
        };
        let chosen = self.mux(select, low, high);
        self.not(chosen)
    }

    /// An AND, as a term of its own.
    fn product(&mut self, a: Net, b: Net) -> Net {
        let net = self.builder.and(a, b);
        if !self.sums.contains_key(&net) {
            self.factors.insert(net, [a, b]);
            self.record(net, [net].into());
        }
        net
    }

    fn mux(&mut self, select: Net, low: Net, high: Net) -> Net {
        let difference = self.xor(low, high);
        let change = if self.are_opposite(select, difference) {
            LOW
        } else {
            self.product(select, difference)
        };
        let sum = &self.sums[&low] ^ &self.sums[&change];
        self.linear(sum, &[select, low, high], |builder| builder.mux(select, low, high))
    }

    /// `!(s & x) & !(!s & y)` is `!(s ? x : y)`. An XOR is the case in which `y` is `!x`.
    fn inverted_multiplexer(&self, a: Net, b: Net) -> Option<[Net; 3]> {
        let (&[a0, a1], &[b0, b1]) = (self.inverted_factors(a)?, self.inverted_factors(b)?);
        let orders = [[a0, a1, b0, b1], [a0, a1, b1, b0], [a1, a0, b0, b1], [a1, a0, b1, b0]];
        let [select, high, _, low] =
            orders.into_iter().find(|&[select, _, other, _]| self.are_opposite(select, other))?;
        Some([select, low, high])
    }

    fn inverted_factors(&self, net: Net) -> Option<&[Net; 2]> {
        let sum = &self.sums[&net];
        self.factors.get(sum.last().filter(|_| sum.len() == 2 && sum.contains(&HIGH))?)
    }

    fn are_opposite(&self, a: Net, b: Net) -> bool {
        self.sums[&a].symmetric_difference(&self.sums[&b]).eq([&HIGH])
    }

    /// The net for `sum`. Unless the inputs have cancelled, a solver does best with `as_written`.
    fn linear(
        &mut self,
        sum: Sum,
        operands: &[Net],
        as_written: impl FnOnce(&mut Builder) -> Net,
    ) -> Net {
        if let Some(&known) = self.by_sum.get(&sum) {
            return known;
        }
        let has_inputs = |sum: &Sum| sum.range(UNKNOWN..self.first_gate).next().is_some();
        let net = if !has_inputs(&sum) && operands.iter().any(|net| has_inputs(&self.sums[net])) {
            sum.iter().fold(LOW, |net, &term| self.builder.xor(net, term))
        } else {
            as_written(&mut self.builder)
        };
        self.record(net, sum);
        net
    }

    fn record(&mut self, net: Net, sum: Sum) {
        self.by_sum.insert(sum.clone(), net);
        self.sums.entry(net).or_insert(sum);
    }
}

/// The result of a gate, if constants or unknowns settle it.
fn plain_result(gate: Gate) -> Option<Net> {
    Some(match gate {
        Gate::Not(LOW) | Gate::Or(HIGH, _) | Gate::Or(_, HIGH) => HIGH,
        Gate::Not(HIGH) | Gate::And(LOW, _) | Gate::And(_, LOW) => LOW,
        Gate::And(HIGH, net) | Gate::And(net, HIGH) => net,
        Gate::Or(LOW, net) | Gate::Or(net, LOW) | Gate::Xor(LOW, net) | Gate::Xor(net, LOW) => net,
        Gate::And(a, b) | Gate::Or(a, b) | Gate::Mux { low: a, high: b, .. } if a == b => a,
        Gate::Mux { select: LOW, low: net, .. } | Gate::Mux { select: HIGH, high: net, .. } => net,
        _ if gate.operands().any(|net| net == UNKNOWN) => UNKNOWN,
        _ => return None,
    })
}

#[cfg(test)]
mod tests;

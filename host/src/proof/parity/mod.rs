//! Cancels XORs before a SAT solver sees them.
//!
//! That two XOR trees of different shapes are equal takes a solver exponential time, and every
//! claim about a Hamming code rests on it. So each net is also kept as a sum of terms, in which a
//! term that comes twice drops out. Nets with the same sum become one, and a net whose inputs have
//! all dropped out, as the data does from a syndrome, is rebuilt from what is left.

use std::collections::{BTreeSet, HashMap};

use super::aiger::{Aig, Literal};

/// An index into [`Formula::nodes`].
pub type Net = usize;

/// The XOR of some terms: nets that are neither an XOR nor a multiplexer.
type Sum = BTreeSet<Net>;

const TRUE: Net = 0;
const FALSE: Net = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    /// The input of this number, which is the same at every clock.
    Input(usize),
    /// What the flip-flop of this number holds at first.
    State(usize),
    And([Net; 2]),
    Xor(Vec<Net>),
    /// The select, and what it picks when high and when low.
    Multiplexer([Net; 3]),
}

/// A circuit's outputs after some clocks, with no flip-flops left.
#[derive(Debug, Default)]
pub struct Formula {
    /// Each comes after the nodes that it reads.
    pub nodes: Vec<Node>,
    pub outputs: Vec<Net>,
    sums: Vec<Sum>,
    by_sum: HashMap<Sum, Net>,
    terms: HashMap<Node, Net>,
}

impl Formula {
    /// Runs `aig` from any state, with an edge between each two of `resets`, the levels of `reset`.
    pub fn unroll(aig: &Aig, reset: &str, resets: impl IntoIterator<Item = bool>) -> Self {
        let mut formula = Self::default();
        formula.term(Node::True);
        formula.add(Node::Xor(Vec::new()), Sum::new());

        let gates: HashMap<_, _> = aig.ands.iter().map(|&[gate, a, b]| (gate, [a, b])).collect();
        let mut nets = vec![FALSE; aig.variables];
        let mut state: Vec<_> =
            (0..aig.flip_flops.len()).map(|i| formula.term(Node::State(i))).collect();
        for level in resets {
            for (index, (input, name)) in aig.inputs.iter().enumerate() {
                let fixed = (name == reset).then_some(if level { TRUE } else { FALSE });
                nets[input / 2] = fixed.unwrap_or_else(|| formula.term(Node::Input(index)));
            }
            aig.flip_flops
                .iter()
                .zip(state)
                .for_each(|([output, _], held)| nets[output / 2] = held);
            for &[gate, a, b] in &aig.ands {
                nets[gate / 2] = if let Some(pins) = multiplexer(&gates, a, b) {
                    let pins = pins.map(|pin| formula.literal(&nets, pin));
                    formula.select(pins)
                } else {
                    let pins = [a, b].map(|pin| formula.literal(&nets, pin));
                    formula.and(pins)
                };
            }
            state =
                aig.flip_flops.iter().map(|&[_, input]| formula.literal(&nets, input)).collect();
        }
        formula.outputs =
            aig.outputs.iter().map(|&(output, _)| formula.literal(&nets, output)).collect();
        formula
    }

    /// The nets that the outputs need, in order.
    pub fn needed(&self) -> BTreeSet<Net> {
        let mut needed: BTreeSet<_> = self.outputs.iter().copied().collect();
        for (net, node) in self.nodes.iter().enumerate().rev() {
            if needed.contains(&net) {
                needed.extend(node.operands());
            }
        }
        needed
    }

    fn literal(&mut self, nets: &[Net], literal: Literal) -> Net {
        if literal % 2 == 1 { self.xor(nets[literal / 2], TRUE) } else { nets[literal / 2] }
    }

    fn and(&mut self, [a, b]: [Net; 2]) -> Net {
        match [a.min(b), a.max(b)] {
            [TRUE, other] => other,
            [FALSE, _] => FALSE,
            _ if a == b => a,
            _ if self.sums[a].symmetric_difference(&self.sums[b]).eq([&TRUE]) => FALSE,
            pins => self.term(Node::And(pins)),
        }
    }

    fn xor(&mut self, a: Net, b: Net) -> Net {
        self.linear(Node::Xor(vec![a, b]), &self.sums[a] ^ &self.sums[b])
    }

    fn select(&mut self, pins @ [select, high, low]: [Net; 3]) -> Net {
        let difference = self.xor(high, low);
        let change = self.and([select, difference]);
        self.linear(Node::Multiplexer(pins), &self.sums[low] ^ &self.sums[change])
    }

    /// The net for `sum`. Unless the inputs have cancelled, the solver does best with `node`.
    fn linear(&mut self, node: Node, sum: Sum) -> Net {
        if let Some(&known) = self.by_sum.get(&sum) {
            return known;
        }
        let has_inputs =
            |sum: &Sum| sum.iter().any(|&term| matches!(self.nodes[term], Node::Input(_)));
        let cancelled =
            !has_inputs(&sum) && node.operands().iter().any(|&net| has_inputs(&self.sums[net]));
        self.add(if cancelled { Node::Xor(sum.iter().copied().collect()) } else { node }, sum)
    }

    fn term(&mut self, node: Node) -> Net {
        let next = self.nodes.len();
        match *self.terms.entry(node.clone()).or_insert(next) {
            new if new == next => self.add(node, [new].into()),
            known => known,
        }
    }

    fn add(&mut self, node: Node, sum: Sum) -> Net {
        let net = self.nodes.len();
        self.by_sum.insert(sum.clone(), net);
        self.sums.push(sum);
        self.nodes.push(node);
        net
    }
}

impl Node {
    pub fn operands(&self) -> &[Net] {
        match self {
            Self::True | Self::Input(_) | Self::State(_) => &[],
            Self::And(nets) => nets,
            Self::Xor(nets) => nets,
            Self::Multiplexer(nets) => nets,
        }
    }
}

/// `!(s & x) & !(!s & y)` is `s ? !x : !y`. An XOR is the case in which `y` is `!x`.
fn multiplexer(
    gates: &HashMap<Literal, [Literal; 2]>,
    a: Literal,
    b: Literal,
) -> Option<[Literal; 3]> {
    let (&[a0, a1], &[b0, b1]) = (gates.get(&(a ^ 1))?, gates.get(&(b ^ 1))?);
    let orders = [(a0, a1, b0, b1), (a0, a1, b1, b0), (a1, a0, b0, b1), (a1, a0, b1, b0)];
    orders.into_iter().find(|(s, _, not_s, _)| s ^ not_s == 1).map(|(s, x, _, y)| [s, x ^ 1, y ^ 1])
}

#[cfg(test)]
mod tests;

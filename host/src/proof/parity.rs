//! Cancels XORs before a SAT solver sees them.
//!
//! That two XOR trees of different shapes are equal takes a solver exponential time, and every
//! claim about a Hamming code rests on it. So each net is rewritten as a set of terms to XOR, in
//! which a term that comes twice drops out. A syndrome is then plainly free of the data.

use std::collections::{BTreeSet, HashMap};

use super::aiger::{Aig, Literal};

/// The XOR of some terms, by their numbers. Term 0 is true.
pub type Sum = BTreeSet<usize>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    True,
    /// The input of this number, which is the same at every clock.
    Input(usize),
    /// What the flip-flop of this number holds at first.
    State(usize),
    And(Sum, Sum),
}

/// A circuit's outputs after some clocks, with no flip-flops left.
#[derive(Debug, Default)]
pub struct Formula {
    /// Each comes after the terms that it uses.
    pub terms: Vec<Term>,
    pub outputs: Vec<Sum>,
    numbers: HashMap<Term, usize>,
}

impl Formula {
    /// Runs `aig` from any state, with an edge between each two of `resets`, the levels of `reset`.
    pub fn unroll(aig: &Aig, reset: &str, resets: impl IntoIterator<Item = bool>) -> Self {
        let mut formula = Self::default();
        formula.term(Term::True);
        let gates: HashMap<_, _> = aig.ands.iter().map(|&[gate, a, b]| (gate, [a, b])).collect();
        let mut sums = vec![Sum::new(); aig.variables];
        let mut state: Vec<_> =
            (0..aig.flip_flops.len()).map(|i| formula.term(Term::State(i))).collect();

        for level in resets {
            for (index, (input, name)) in aig.inputs.iter().enumerate() {
                let free = formula.term(Term::Input(index));
                sums[input / 2] = if name == reset { invert_if(level, &Sum::new()) } else { free };
            }
            aig.flip_flops
                .iter()
                .zip(state)
                .for_each(|([output, _], held)| sums[output / 2] = held);
            for &[gate, a, b] in &aig.ands {
                sums[gate / 2] = match multiplexer(&gates, a, b) {
                    Some([select, high, low]) => {
                        let [select, high, low] = [select, high, low].map(|l| sum(&sums, l));
                        &formula.and(select, &high ^ &low) ^ &low
                    }
                    None => formula.and(sum(&sums, a), sum(&sums, b)),
                };
            }
            state = aig.flip_flops.iter().map(|&[_, input]| sum(&sums, input)).collect();
        }
        formula.outputs = aig.outputs.iter().map(|&(output, _)| sum(&sums, output)).collect();
        formula
    }

    fn and(&mut self, a: Sum, b: Sum) -> Sum {
        let is_true = |sum: &Sum| sum.iter().eq(&[0]);
        match () {
            () if a.is_empty() || b.is_empty() || is_true(&(&a ^ &b)) => Sum::new(),
            () if is_true(&a) => b,
            () if is_true(&b) || a == b => a,
            () if a < b => self.term(Term::And(a, b)),
            () => self.term(Term::And(b, a)),
        }
    }

    fn term(&mut self, term: Term) -> Sum {
        let number = self.numbers.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        });
        [*number].into()
    }

    /// The terms that the outputs need, in order.
    pub fn needed(&self) -> Sum {
        let mut needed: Sum = self.outputs.iter().flatten().copied().collect();
        for (number, term) in self.terms.iter().enumerate().rev() {
            if let (Term::And(a, b), true) = (term, needed.contains(&number)) {
                needed.extend(a.union(b));
            }
        }
        needed
    }
}

fn sum(sums: &[Sum], literal: Literal) -> Sum {
    invert_if(literal % 2 == 1, &sums[literal / 2])
}

fn invert_if(invert: bool, sum: &Sum) -> Sum {
    if invert { sum ^ &[0].into() } else { sum.clone() }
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
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Variable 1 is the reset, 2 to 4 are inputs and 5 is a flip-flop. Every gate is an output.
    fn circuit(steps: &[(bool, [usize; 3])]) -> Aig {
        let mut ands: Vec<[Literal; 3]> = Vec::new();
        for &(is_multiplexer, picks) in steps {
            let next = 12 + 2 * ands.len();
            let [s, x, y] = picks.map(|pick| pick % next);
            let gates = [[next, s, x], [next + 2, y, s ^ 1], [next + 4, next + 1, next + 3]];
            ands.extend(&gates[..if is_multiplexer { 3 } else { 1 }]);
        }
        let inputs = ["rst", "a", "b", "c"].into_iter().zip(1..).map(|(n, v)| (2 * v, n.into()));
        let outputs = ands.iter().map(|gate| (gate[0], String::new())).collect();
        let flip_flops = vec![[10, 10 + 2 * ands.len()]];
        Aig { variables: 6 + ands.len(), inputs: inputs.collect(), outputs, flip_flops, ands }
    }

    fn simulate(aig: &Aig, free: [bool; 4], resets: &[bool]) -> Vec<bool> {
        let (mut values, mut state) = (Vec::new(), free[3]);
        for &reset in resets {
            values = vec![false, reset, free[0], free[1], free[2], state];
            for &[_, a, b] in &aig.ands {
                values.push([a, b].iter().all(|l| values[l / 2] ^ (l % 2 == 1)));
            }
            state = values[values.len() - 1];
        }
        values.split_off(6)
    }

    fn evaluate(formula: &Formula, free: [bool; 4]) -> Vec<bool> {
        let add = |values: &[bool], sum: &Sum| sum.iter().fold(false, |all, &t| all ^ values[t]);
        let mut values = Vec::new();
        for term in &formula.terms {
            values.push(match term {
                Term::True => true,
                Term::Input(index) => *index > 0 && free[index - 1],
                Term::State(_) => free[3],
                Term::And(a, b) => add(&values, a) && add(&values, b),
            });
        }
        formula.outputs.iter().map(|sum| add(&values, sum)).collect()
    }

    proptest! {
        #[test]
        fn a_formula_computes_what_its_circuit_does(
            steps in prop::collection::vec(any::<(bool, [usize; 3])>(), 1..25),
            resets in prop::collection::vec(any::<bool>(), 1..4),
        ) {
            let aig = circuit(&steps);
            let formula = Formula::unroll(&aig, "rst", resets.clone());
            for free in (0..16).map(|case| [1, 2, 4, 8].map(|bit| case & bit != 0)) {
                assert_eq!(evaluate(&formula, free), simulate(&aig, free, &resets));
            }
        }
    }

    #[test]
    fn an_input_that_comes_twice_drops_out() {
        let (a, b, a_xor_b) = (4, 6, 16);
        let aig = circuit(&[(true, [a, b, b ^ 1]), (true, [a_xor_b, a, a ^ 1])]);
        let formula = Formula::unroll(&aig, "rst", [false]);
        let terms: Vec<_> = formula.outputs[5].iter().map(|&term| &formula.terms[term]).collect();
        assert_eq!(terms, [&Term::Input(2)]);
    }
}

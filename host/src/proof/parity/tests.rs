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
    let mut values: Vec<bool> = Vec::new();
    for node in &formula.nodes {
        values.push(match *node {
            Node::True => true,
            Node::Input(index) => free[index - 1],
            Node::State(_) => free[3],
            Node::And([a, b]) => values[a] && values[b],
            Node::Xor(ref nets) => nets.iter().fold(false, |sum, &net| sum ^ values[net]),
            Node::Multiplexer([s, high, low]) => values[if values[s] { high } else { low }],
        });
    }
    formula.outputs.iter().map(|&net| values[net]).collect()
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
    assert_eq!(formula.nodes[formula.outputs[5]], Node::Input(2));
}

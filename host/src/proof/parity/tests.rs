use proptest::prelude::*;

use super::*;
use crate::Word;
use crate::gates::Simulator;

/// Four inputs, and a gate of some kind for each step. Every net is an output.
fn circuit(steps: &[(u8, [usize; 3])]) -> Machine {
    let mut builder = Builder::default();
    let mut nets = [vec![LOW, HIGH, UNKNOWN], builder.input("a", 4)].concat();
    for &(kind, picks) in steps {
        let [a, b, c] = picks.map(|pick| nets[pick % nets.len()]);
        nets.push(match kind % 6 {
            0 => builder.not(a),
            1 => builder.and(a, b),
            2 => builder.or(a, b),
            3 => builder.xor(a, b),
            4 => builder.mux(a, b, c),
            _ => {
                let (high, low) = (builder.and(a, b), builder.and_not(c, a));
                builder.or(high, low)
            }
        });
    }
    builder.finish(vec![Signal::new("", nets)])
}

fn truth_table(machine: &Machine) -> Vec<Word> {
    let mut simulator = Simulator::new(machine);
    simulator.set_each(0, &Vec::from_iter((0..16).map(Word::new)));
    simulator.settle();
    (0..16).map(|lane| simulator.outputs(lane)[0].bits).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn cancelling_keeps_the_function(
        steps in prop::collection::vec(any::<(u8, [usize; 3])>(), 1..40),
    ) {
        let machine = circuit(&steps);
        assert_eq!(truth_table(&cancel(&machine)), truth_table(&machine));
    }
}

#[test]
fn an_input_that_comes_twice_drops_out_even_of_ands_and_ors() {
    let (a, b, not_b, a_xor_b) = (3, 4, 7, 8);
    let machine = cancel(&circuit(&[(0, [b; 3]), (5, [a, not_b, b]), (3, [a_xor_b, a, a])]));
    assert_eq!(machine.outputs[0].nets.last(), Some(&machine.inputs[0].nets[1]));
}

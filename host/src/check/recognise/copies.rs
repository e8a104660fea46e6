//! Which output bits follow which input bits. A corrected bit is a copy of one input bit for most
//! words, and yet depends on nearly all of them.

use crate::Word;
use crate::check::binding::{Bus, Control, Wiring};
use crate::check::circuit::{Circuit, Port};
use crate::check::verify::harness::random_words;
use crate::code::word;
use crate::gates::{Builder, Signal, Simulator};

const RESET_CLOCKS: usize = 2;
const SETTLING_CLOCKS: usize = 16;
/// Of 64 words, a corrected bit of a (7,4) code differs from its input for 8.
const MOST_DIFFERENCES: u32 = 18;

/// The level of one bit for each of 64 words.
pub type Column = u64;

pub fn columns(words: &[Word], bits: u32) -> Vec<Column> {
    let column = |bit| word::from_bits(words.iter().map(|&word| word::bit(word, bit))).as_u64();
    (0..bits).map(column).collect()
}

/// The columns of each output, once each of `words` has been held on `input` for a while.
pub fn settled(circuit: &Circuit, input: &Bus, words: &[Word]) -> Vec<Vec<Column>> {
    let mut builder = Builder::default();
    let (reset, word) = (builder.input("reset", 1)[0], builder.input("word", input.width()));
    let cut = |(port, at): (&Port, u32)| {
        (port.clone(), word[at as usize..][..port.width as usize].to_vec())
    };
    let mut driven = Vec::new();
    for control in Wiring::of(circuit).controls {
        let nets = match control.control {
            Control::Reset => vec![builder.level(reset, control.high)],
            _ => Builder::constants(control.working(), control.port.width),
        };
        driven.push((control.port, nets));
    }
    driven.extend(input.offsets().map(cut));
    let nets = circuit.place_in(&mut builder, &driven);
    let machine =
        builder.finish(circuit.outputs.iter().map(|port| Signal::new("", nets(port))).collect());

    let mut simulator = Simulator::new(&machine);
    simulator.set_each(1, words);
    for clock in (0..RESET_CLOCKS + SETTLING_CLOCKS).filter(|_| circuit.is_clocked()) {
        simulator.set(0, (clock < RESET_CLOCKS).into());
        simulator.step();
    }
    simulator.settle();
    machine
        .outputs
        .iter()
        .map(|port| port.nets.iter().map(|&net| simulator.lanes(net)).collect())
        .collect()
}

/// How many bits of `input` can affect `output`.
pub fn reach(circuit: &Circuit, input: &Bus, output: &Port) -> u32 {
    let cone = circuit.machine.cone(circuit.nets(output).to_vec());
    input.0.iter().flat_map(|port| circuit.nets(port)).filter(|&&net| cone[net]).count() as u32
}

/// Whether some bit of `output` depends on most bits of `input`, as only a decoder's results do.
pub fn is_decoded(circuit: &Circuit, input: &Bus, output: &Port) -> bool {
    let is_deep = |bit| reach(circuit, input, &output.slice(bit, 1)) * 3 > input.width() * 2;
    reach(circuit, input, output) * 3 > input.width() * 2 && (0..output.width.min(16)).any(is_deep)
}

/// Bits of an output that each follow another bit of the input.
pub struct Run {
    pub port: Port,
    pub is_inverted: bool,
}

/// The longest such run in each output, if it has at least half as many bits as `input`.
pub fn runs(circuit: &Circuit, input: &Bus) -> Vec<Run> {
    let words = random_words(input.width(), Simulator::LANES, 9);
    let sent = columns(&words, input.width());
    let source = |column: Column, is_inverted: bool| {
        let column = if is_inverted { !column } else { column };
        sent.iter().position(|sent| (sent ^ column).count_ones() <= MOST_DIFFERENCES)
    };
    let mut found = Vec::new();
    for (port, columns) in circuit.outputs.iter().zip(settled(circuit, input, &words)) {
        let longest = |is_inverted: bool| {
            let sources: Vec<_> =
                columns.iter().map(|&column| source(column, is_inverted)).collect();
            let is_first =
                |bit: usize| sources[bit].is_some() && !sources[..bit].contains(&sources[bit]);
            let run =
                port.runs(|bit| is_first(bit as usize)).into_iter().max_by_key(|run| run.width)?;
            Some(Run { port: run, is_inverted })
        };
        let run = [true, false].into_iter().filter_map(longest).max_by_key(|run| run.port.width);
        found.extend(run.filter(|run| run.port.width * 2 >= input.width() && run.port.width > 2));
    }
    found
}

/// `circuit` with each of `words` as a port of its own, named for what it is. The rest of such a
/// port is taken bit by bit, since it may hold flags.
pub fn carved(circuit: &Circuit, n: u32, words: &[Run]) -> Circuit {
    let mut parts = Vec::new();
    for Run { port, is_inverted } in words {
        let role = if port.width == n { "corrected" } else { "data" };
        let whole = circuit.outputs.iter().filter(|whole| whole.covers(port));
        let rest = Bus(whole.flat_map(|whole| whole.less(std::slice::from_ref(port))).collect());
        parts.extend(rest.bits().into_iter().map(|bit| bit.found_as("other")));
        parts.push(
            port.clone().found_as(&format!("{role}{}", if *is_inverted { "_n" } else { "" })),
        );
    }
    circuit.split(&parts)
}

//! Several parities of one word, from as few XORs of up to four terms as a greedy search finds.
//!
//! Each XOR is one LUT. Synthesis tools hardly find these shared terms by themselves.

use crate::code::word::{self, Word};

const LUT_INPUTS: usize = 4;
/// The search tries every set of parities, so it takes this many at a time.
const PARITIES_AT_ONCE: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// A bit of the word.
    Input(u32),
    /// One of [`XorNetwork::gates`].
    Gate(usize),
}

#[derive(Default)]
pub struct XorNetwork {
    /// Each uses only the gates before it.
    pub gates: Vec<Vec<Term>>,
    /// The terms of each parity.
    pub outputs: Vec<Vec<Term>>,
}

#[derive(Clone, Copy)]
struct Signal {
    term: Term,
    /// The gates on its longest path.
    depth: u32,
    /// The parities that still need it, one bit for each.
    users: u32,
}

impl XorNetwork {
    /// Output *i* is the parity of the bits in `masks[i]`. `seed` breaks the search's ties.
    pub fn of(masks: &[Word], seed: u64) -> Self {
        let (mut network, mut random) = (Self::default(), fastrand::Rng::with_seed(seed));
        masks.chunks(PARITIES_AT_ONCE).for_each(|masks| network.add_outputs(masks, &mut random));
        network
    }

    fn add_outputs(&mut self, masks: &[Word], random: &mut fastrand::Rng) {
        let input = |bit| {
            let users = word::from_bits(masks.iter().map(|&mask| word::bit(mask, bit))).as_u32();
            Signal { term: Term::Input(bit), depth: 0, users }
        };
        let mut signals: Vec<_> = (0..Word::BITS).map(input).collect();
        loop {
            signals.retain(|signal| signal.users != 0);
            let Some(users) = best_to_share(&signals, masks.len(), random) else { break };
            let mut shared: Vec<_> =
                signals.iter_mut().filter(|signal| signal.feeds(users)).collect();
            shared.sort_by_cached_key(|signal| {
                (signal.depth, signal.users.count_ones(), random.u32(..))
            });
            shared.truncate(LUT_INPUTS);
            shared.iter_mut().for_each(|signal| signal.users ^= users);
            let gate = self.gate(shared.into_iter().map(|signal| *signal).collect(), users);
            signals.push(gate);
        }
        for output in 0..masks.len() {
            let own = signals.iter().copied().filter(|signal| signal.feeds(1 << output));
            self.add_tree(own.collect());
        }
    }

    /// Joins the shallowest signals first. Only the first gate may have spare inputs.
    fn add_tree(&mut self, mut signals: Vec<Signal>) {
        while signals.len() > LUT_INPUTS {
            signals.sort_by_key(|signal| signal.depth);
            let inputs = (signals.len() - 2) % (LUT_INPUTS - 1) + 2;
            let gate = self.gate(signals.drain(..inputs).collect(), 0);
            signals.push(gate);
        }
        self.outputs.push(terms(&signals));
    }

    fn gate(&mut self, inputs: Vec<Signal>, users: u32) -> Signal {
        let depth = inputs.iter().map(|signal| signal.depth + 1).max().unwrap_or_default();
        self.gates.push(terms(&inputs));
        Signal { term: Term::Gate(self.gates.len() - 1), depth, users }
    }
}

impl Signal {
    fn feeds(&self, users: u32) -> bool {
        self.users & users == users
    }
}

fn terms(signals: &[Signal]) -> Vec<Term> {
    let mut terms: Vec<_> = signals.iter().map(|signal| signal.term).collect();
    terms.sort();
    terms
}

/// The set of parities that gains most from one more shared gate, if any gains.
fn best_to_share(signals: &[Signal], parities: usize, random: &mut fastrand::Rng) -> Option<u32> {
    let candidate = |users: u32| {
        let common = signals.iter().filter(|signal| signal.feeds(users)).count();
        let terms_saved = users.count_ones() as usize * common.min(LUT_INPUTS).saturating_sub(1);
        (terms_saved >= LUT_INPUTS).then(|| (terms_saved, random.u32(..), users))
    };
    (1..1 << parities).filter_map(candidate).max().map(|(.., users)| users)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mask_of(network: &XorNetwork, terms: &[Term]) -> Word {
        assert!(terms.len() <= LUT_INPUTS);
        terms.iter().fold(Word::ZERO, |mask, term| match *term {
            Term::Input(bit) => mask ^ Word::ONE << bit,
            Term::Gate(gate) => mask ^ mask_of(network, &network.gates[gate]),
        })
    }

    #[test]
    fn each_output_is_the_parity_that_was_asked_for() {
        let mut random = fastrand::Rng::with_seed(1);
        for (count, bits) in [(1, 1), (3, 7), (8, 72), (12, 30), (4, 128), (6, 2)] {
            let mut mask = || Word::from(random.u128(..)) & word::ones(bits);
            let masks: Vec<_> = (0..count).map(|_| mask()).collect();
            let network = XorNetwork::of(&masks, 0);
            assert!(network.outputs.iter().map(|terms| mask_of(&network, terms)).eq(masks));
        }
    }
}

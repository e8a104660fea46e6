//! The equations of an encoder and a decoder, in no language yet.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::plan::Plan;
use super::seeds;
use super::xor_network::{Term, XorNetwork};
use crate::code::word::{self, Word};

/// The bits that one LUT can compare.
const WIDEST_FIELD: u32 = 4;
/// A list of syndromes in more blocks than this costs a decoder about a fifth of its size.
const MOST_CHEAP_BLOCKS: usize = 3;

/// One bit.
#[derive(Clone)]
pub enum Expression {
    /// A signal of one bit.
    Wire(String),
    /// A bit of a vector.
    Bit(&'static str, u32),
    /// Whether these bits of the syndrome have this value.
    SyndromeIs(Range<u32>, Word),
    Not(Box<Expression>),
    /// With no terms it is 0.
    Xor(Vec<Expression>),
    And(Vec<Expression>),
    Or(Vec<Expression>),
}

use Expression::{And, Bit, Not, Or, SyndromeIs, Wire, Xor};

pub struct Assignment {
    pub target: Expression,
    pub value: Expression,
}

/// Assignments, and the signals of one bit that they bring in.
pub struct Parities {
    pub wires: Vec<String>,
    pub assignments: Vec<Assignment>,
}

/// `code` from `data_i`.
pub fn encoder(plan: &Plan) -> Parities {
    let columns: Vec<_> = (0..plan.n).map(|bit| plan.code.column(bit)).collect();
    parities("data_i", &columns, "code", plan.code.offset(), seeds::of(plan.code).encoder)
}

/// `checks` from `received`.
pub fn checks(plan: &Plan) -> Parities {
    let seeds = seeds::of(plan.code);
    let seed = if plan.gives_corrected { seeds.decoder_with_corrected } else { seeds.decoder };
    parities("received", plan.code.checks(), "checks", Word::ZERO, seed)
}

fn parities(
    input: &'static str,
    masks: &[Word],
    output: &'static str,
    inverted: Word,
    seed: u64,
) -> Parities {
    let is_copy = |mask: &Word| mask.count_ones() == 1;
    let sums: Vec<_> = masks.iter().copied().filter(|mask| !is_copy(mask)).collect();
    let network = XorNetwork::of(&sums, seed);
    let wires: Vec<_> = (0..network.gates.len()).map(|gate| format!("x{gate}")).collect();
    let xor = |terms: &Vec<Term>| {
        let signal = |term: &Term| match *term {
            Term::Input(bit) => Bit(input, bit),
            Term::Gate(gate) => Wire(wires[gate].clone()),
        };
        Xor(terms.iter().map(signal).collect())
    };
    let mut assignments = Vec::new();
    for (wire, terms) in wires.iter().zip(&network.gates) {
        assignments.push(Assignment { target: Wire(wire.clone()), value: xor(terms) });
    }
    let mut sums = network.outputs.iter().map(xor);
    for (bit, mask) in (0..).zip(masks) {
        let sum = if is_copy(mask) { None } else { sums.next() };
        let plain = sum.unwrap_or(Bit(input, mask.trailing_zeros()));
        let value = if word::bit(inverted, bit) { Not(plain.into()) } else { plain };
        assignments.push(Assignment { target: Bit(output, bit), value });
    }
    Parities { wires, assignments }
}

/// `data`, and `corrected` if the plan has it, from `word` and `syndrome`.
pub fn corrections(plan: &Plan) -> Vec<Assignment> {
    let (syndromes, extraction) = (plan.code.syndromes(), plan.code.extraction());
    let data_sources = extraction.iter().fold(Word::ZERO, |all, row| all | row);
    let repaired = if plan.gives_corrected { word::ones(plan.n) } else { data_sources };
    let wanted: Vec<_> = word::set_bits(repaired).map(|bit| syndromes[bit as usize]).collect();
    let fields = cheapest_fields(plan.r, &wanted);
    let repair = |bit: u32| {
        let compare = |field: &Range<u32>| syndrome_is(field, part(syndromes[bit as usize], field));
        Xor(vec![Bit("word", bit), And(fields.iter().rev().map(compare).collect())])
    };
    let source = |bit| if plan.gives_corrected { Bit("corrected", bit) } else { repair(bit) };

    let mut assignments = Vec::new();
    for bit in (0..plan.n).filter(|_| plan.gives_corrected) {
        assignments.push(Assignment { target: Bit("corrected", bit), value: repair(bit) });
    }
    for (bit, row) in (0..).zip(extraction) {
        let value = Xor(word::set_bits(row).map(source).collect());
        assignments.push(Assignment { target: Bit("data", bit), value });
    }
    assignments
}

/// Cuts the syndrome into three fields, so that a bit's repair is one LUT behind shared comparators.
fn cheapest_fields(bits: u32, syndromes: &[Word]) -> Vec<Range<u32>> {
    let comparators = |field: &Range<u32>| match field.len() {
        0 | 1 => 0,
        _ => BTreeSet::from_iter(syndromes.iter().map(|&syndrome| part(syndrome, field))).len(),
    };
    let cuts = (1..=WIDEST_FIELD)
        .flat_map(|low| (1..=WIDEST_FIELD).map(move |middle| (low, low + middle)));
    let choices = cuts.filter(|&(_, high)| bits > 3 && high < bits && bits - high <= WIDEST_FIELD);
    let choices = choices.map(|(low, high)| vec![0..low, low..high, high..bits]);
    let cheapest = choices.min_by_key(|fields| fields.iter().map(comparators).sum::<usize>());
    cheapest.unwrap_or(Vec::from_iter(Some(0..bits)))
}

fn syndrome_is(field: &Range<u32>, value: Word) -> Expression {
    match field.len() {
        1 if value == 0 => Not(Bit("syndrome", field.start).into()),
        1 => Bit("syndrome", field.start),
        _ => SyndromeIs(field.clone(), value),
    }
}

fn part(syndrome: Word, field: &Range<u32>) -> Word {
    syndrome >> field.start & word::ones(field.end - field.start)
}

/// Each of [`Plan::flag_names`], from `syndrome`.
pub fn flags(plan: &Plan) -> Vec<Assignment> {
    let any_error = Not(SyndromeIs(0..plan.r, Word::ZERO).into());
    let values = match plan.flag_names() {
        [_] => vec![any_error],
        names => vec![single_error(plan), And(vec![any_error, Not(Wire(names[0].into()).into())])],
    };
    let assign = |(name, value): (&&str, _)| Assignment { target: Wire((*name).into()), value };
    plan.flag_names().iter().zip(values).map(assign).collect()
}

/// Odd parity takes every triple error for a single one, so it serves only where a list is costly.
///
/// An inverted code always has the list, since one of its stuck words may have odd parity.
fn single_error(plan: &Plan) -> Expression {
    let blocks = single_error_blocks(plan);
    let is_odd = |syndrome: &Word| syndrome.count_ones() % 2 == 1;
    let may_use_parity = plan.code.offset() == 0 && plan.code.syndromes().iter().all(is_odd);
    match may_use_parity && blocks.len() > MOST_CHEAP_BLOCKS {
        true => Xor((0..plan.r).map(|bit| Bit("syndrome", bit)).collect()),
        false => Or(blocks),
    }
}

/// The syndromes of single errors, in blocks: any of some high parts, with any of some low parts.
fn single_error_blocks(plan: &Plan) -> Vec<Expression> {
    let (low, high) = (0..WIDEST_FIELD.min(plan.r - 1), WIDEST_FIELD.min(plan.r - 1)..plan.r);
    let mut lows_of_high: BTreeMap<Word, BTreeSet<Word>> = BTreeMap::new();
    for &syndrome in plan.code.syndromes() {
        lows_of_high.entry(part(syndrome, &high)).or_default().insert(part(syndrome, &low));
    }
    let mut highs_of_lows: BTreeMap<BTreeSet<Word>, BTreeSet<Word>> = BTreeMap::new();
    for (value, lows) in lows_of_high {
        highs_of_lows.entry(lows).or_default().insert(value);
    }
    let one_of = |field: &Range<u32>, values: BTreeSet<Word>| {
        Or(values.into_iter().map(|value| syndrome_is(field, value)).collect())
    };
    let block = |(lows, highs): (BTreeSet<Word>, _)| match lows.len() == 1 << low.end {
        true => one_of(&high, highs),
        false => And(vec![one_of(&high, highs), one_of(&low, lows)]),
    };
    highs_of_lows.into_iter().map(block).collect()
}

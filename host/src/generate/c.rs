//! A C99 header, and a program that tests it.

use std::collections::BTreeMap;

use super::plan::Plan;
use crate::code::word::{self, Word};

const HEADER: &str = include_str!("templates/header.h.in");
const TEST: &str = include_str!("templates/test.c.in");

pub fn files(plan: &Plan) -> Vec<(String, String)> {
    let (code, words) = (plan.code, plan.test_words());
    let limbs = Limbs { bits: if plan.n > 32 { 64 } else { 32 } };
    let equations: Vec<_> = (0..plan.n).map(|bit| code.column(bit)).collect();
    let values = [
        ("encoding", limbs.statements(&equations, plan.k)),
        ("extraction", limbs.statements(&code.extraction(), plan.n)),
        ("checks", limbs.table(code.checks(), plan.n)),
        ("offset_limbs", limbs.list(code.offset(), plan.n)),
        ("offset", bytes(plan.n, code.offset())),
        ("data_limbs", limbs.count(plan.k).to_string()),
        ("code_limbs", limbs.count(plan.n).to_string()),
        ("syndrome_limbs", limbs.count(plan.r).to_string()),
        ("builtin_parity", format!("__builtin_parity{}", if limbs.bits > 32 { "ll" } else { "l" })),
        ("words", byte_table(plan.k, words.iter().map(|&(data, _)| data))),
        ("codewords", byte_table(plan.n, words.iter().map(|&(_, codeword)| codeword))),
        ("syndromes", byte_table(plan.r, code.syndromes().iter().copied().chain([Word::ZERO]))),
        ("detects", u32::from(code.distance() > 3).to_string()),
        ("prefix", plan.prefix.clone()),
        ("PREFIX", plan.prefix.to_uppercase()),
        ("LIMB", limbs.bits.to_string()),
        ("K", plan.k.to_string()),
        ("N", plan.n.to_string()),
    ];
    let file = |suffix, what, template| {
        (
            format!("{}{suffix}", plan.prefix),
            plan.heading("//", what) + &plan.fill(template, &values),
        )
    };
    vec![file(".h", "An encoder and a decoder", HEADER), file("_test.c", "A test", TEST)]
}

/// The machine words that the header computes with.
#[derive(Clone, Copy)]
struct Limbs {
    bits: u32,
}

/// Bits that go from one limb to another by the same shift.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    target_limb: u32,
    source: &'static str,
    source_limb: u32,
    shift_left: i32,
}

impl Limbs {
    fn count(self, bits: u32) -> u32 {
        bits.div_ceil(self.bits)
    }

    fn list(self, word: Word, bits: u32) -> String {
        let limb = |index| format!("{:#x}u", word >> (index * self.bits) & word::ones(self.bits));
        Vec::from_iter((0..self.count(bits)).map(limb)).join(", ")
    }

    fn table(self, rows: &[Word], bits: u32) -> String {
        rows.iter().map(|&row| format!("        {},\n", self.list(row, bits))).collect()
    }

    /// XORs the parity of `word` under `rows[i]` into bit *i* of `result`.
    ///
    /// A row of one bit is only a copy, so it needs no mask in a table.
    fn statements(self, rows: &[Word], word_bits: u32) -> String {
        let (mut masks, mut moves) = (Vec::new(), BTreeMap::<Move, u64>::new());
        for (target, &row) in (0..).zip(rows) {
            let (source, bit) = match row.count_ones() {
                1 => ("word", row.trailing_zeros()),
                _ => ("sums", masks.len() as u32),
            };
            masks.extend((source == "sums").then_some(row));
            let (target_limb, source_limb) = (target / self.bits, bit / self.bits);
            let shift_left = (target % self.bits) as i32 - (bit % self.bits) as i32;
            *moves.entry(Move { target_limb, source, source_limb, shift_left }).or_default() |=
                1 << (bit % self.bits);
        }

        let mut text = String::new();
        if !masks.is_empty() {
            let (table, rows) = (self.table(&masks, word_bits), masks.len() as u32);
            let (sum_limbs, word_limbs) = (self.count(rows), self.count(word_bits));
            text += &format!("    static const $prefix_limb masks[] = {{\n{table}    }};\n");
            text += &format!("    $prefix_limb sums[{sum_limbs}] = {{0}};\n");
            text += &format!("    $prefix_multiply(sums, masks, {rows}, word, {word_limbs});\n");
        }
        for (Move { target_limb, source, source_limb, shift_left }, mask) in moves {
            let bits = format!("{source}[{source_limb}] & {mask:#x}u");
            let moved = match shift_left {
                0 => bits,
                1.. => format!("({bits}) << {shift_left}"),
                _ => format!("({bits}) >> {}", -shift_left),
            };
            text += &format!("    result[{target_limb}] ^= {moved};\n");
        }
        text
    }
}

fn bytes(bits: u32, word: Word) -> String {
    let bytes = word.to_le_bytes().into_iter().take(bits.div_ceil(8) as usize);
    format!("{{{}}}", bytes.map(|byte| format!("{byte:#04x}")).collect::<Vec<_>>().join(", "))
}

fn byte_table(bits: u32, rows: impl IntoIterator<Item = Word>) -> String {
    rows.into_iter().map(|row| format!("        {},\n", bytes(bits, row))).collect()
}

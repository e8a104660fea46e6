//! The tables with one column for each bit of a codeword, the highest first.

use crate::Word;
use crate::code::{LinearCode, word};
use crate::sweep::FailureMap;
use maud::{Markup, html};

fn has(word: Word, bit: u32) -> bool {
    word >> bit & 1 == 1
}

pub fn check_matrix(code: &LinearCode) -> Markup {
    if code.checks().is_empty() {
        return html! { p { "There is none, since two data words share a codeword." } };
    }
    let (bits, data) = ((0..code.code_bits()).rev(), code.data_positions());
    let copied = |bit| data.iter().position(|it| *it == Some(bit));
    html! {
        .scrolls {
            table.grid.matrix {
                tr { th { "bit" } @for bit in bits.clone() { th { (bit) } } }
                tr {
                    th { "data bit" }
                    @for bit in bits.clone() { th { @if let Some(it) = copied(bit) { (it) } } }
                }
                @for (index, &row) in code.checks().iter().enumerate() {
                    tr {
                        th { "check " (index) }
                        @for bit in bits.clone() {
                            td.one[has(row, bit)] { (u8::from(has(row, bit))) }
                        }
                    }
                }
            }
        }
    }
}

pub fn failure_map(map: &FailureMap, code: Option<&LinearCode>) -> Markup {
    let widest = map.words.values().map(|it| word::width(it.singles)).max().unwrap_or(0);
    let bits = (0..code.map_or(widest, LinearCode::code_bits)).rev();
    let has_several = map.words.values().any(|it| it.several);
    let cell = |failed: bool| html! { td.failed[failed] { @if failed { "×" } } };
    html! {
        p {
            "Each row is a data word that failed, and each × a flipped bit with which it failed."
            @if map.is_cut { " Only the first " (map.words.len()) " words are shown." }
        }
        .scrolls {
            table.grid.map {
                tr {
                    th { "flipped bit" }
                    th { "none" }
                    @for bit in bits.clone() { th { (bit) } }
                    @if has_several { th { "several" } }
                }
                @for (&data, flips) in &map.words {
                    tr {
                        th { (word::hex(data)) }
                        (cell(flips.none))
                        @for bit in bits.clone() { (cell(has(flips.singles, bit))) }
                        @if has_several { (cell(flips.several)) }
                    }
                }
            }
        }
    }
}

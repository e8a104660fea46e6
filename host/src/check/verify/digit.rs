//! Seven segments, read back as the value that a person sees.

use crate::Word;
use crate::check::contract::Digit;
use crate::gates::{Builder, LOW, Net};

pub const SEGMENTS: u32 = 7;
/// In the value of a display: some digit of it is dark, or shows only a dash.
const BLANK: u32 = 1;
/// Likewise: some digit of it has a shape that is no digit.
const GARBLED: u32 = 2;

/// Each usual shape, with segment a in bit 0, and its value. A 6, 7 or 9 may have one more segment.
const SHAPES: [(u8, u8); 19] = [
    (0x3f, 0x0),
    (0x06, 0x1),
    (0x5b, 0x2),
    (0x4f, 0x3),
    (0x66, 0x4),
    (0x6d, 0x5),
    (0x7d, 0x6),
    (0x07, 0x7),
    (0x27, 0x7),
    (0x7f, 0x8),
    (0x6f, 0x9),
    (0x67, 0x9),
    (0x77, 0xa),
    (0x5f, 0xa),
    (0x7c, 0xb),
    (0x39, 0xc),
    (0x58, 0xc),
    (0x5e, 0xd),
    (0x79, 0xe),
];
const LETTER_F: (u8, u8) = (0x71, 0xf);
const BLANKS: [u8; 2] = [0x00, 0x40];

fn shapes() -> impl Iterator<Item = (u8, u8)> {
    SHAPES.into_iter().chain([LETTER_F])
}

/// The value of the digit with these segments lit.
pub fn read(segments: u8, order: Digit) -> Option<u8> {
    let shape = if order == Digit::ALowest { segments } else { segments.reverse_bits() >> 1 };
    shapes().find(|&(own, _)| own == shape).map(|(_, value)| value)
}

/// Gates for four bits of each digit in `segments`, and above them [`BLANK`] and [`GARBLED`].
pub fn value(builder: &mut Builder, segments: &[Net], order: Digit) -> Vec<Net> {
    let (mut bits, mut is_blank, mut is_garbled) = (Vec::new(), LOW, LOW);
    for digit in segments.chunks(SEGMENTS as usize) {
        let mut digit = digit.to_vec();
        if order == Digit::AHighest {
            digit.reverse();
        }
        let mut shows_any = |shapes: Vec<u8>| {
            let each: Vec<_> = shapes.iter().map(|&it| builder.equals(&digit, it.into())).collect();
            builder.any(each)
        };
        for bit in 0..4 {
            let with_bit = shapes().filter(|(_, value)| value >> bit & 1 == 1);
            bits.push(shows_any(with_bit.map(|(shape, _)| shape).collect()));
        }
        let blank = shows_any(BLANKS.into());
        let known = shows_any(shapes().map(|(shape, _)| shape).chain(BLANKS).collect());
        let garbled = builder.not(known);
        (is_blank, is_garbled) = (builder.or(is_blank, blank), builder.or(is_garbled, garbled));
    }
    bits.into_iter().chain([is_blank, is_garbled]).collect()
}

/// Whether a value of a display with `segments` segments holds a shape that is no digit.
pub fn is_garbled(value: Word, segments: u32) -> bool {
    value >> (segments / SEGMENTS * 4) & Word::from(GARBLED) != 0
}

/// What a person sees for that value.
pub fn describe(value: Word, segments: u32) -> String {
    match value >> (segments / SEGMENTS * 4) & Word::from(BLANK) != 0 {
        _ if is_garbled(value, segments) => "a shape that is no digit".into(),
        true => "nothing".into(),
        false => format!("{value:X}"),
    }
}

//! A number in the source, which can be written again in the same style with another value.

use crate::Word;

#[derive(Clone, Debug)]
pub struct Literal<'a> {
    pub value: Word,
    /// `None` for a plain integer.
    pub bits: Option<u32>,
    radix: u32,
    before: &'a str,
    digits: &'a str,
    after: &'a str,
}

impl<'a> Literal<'a> {
    /// Reads `12`, `4'b01_01`, `'1`, `"0101"`, `x"5"` and `'1'`.
    pub fn read(text: &'a str) -> Option<Self> {
        let radix_of = |letter: &str| match letter {
            "b" | "B" | "" => Some(2),
            "o" | "O" => Some(8),
            "d" | "D" => Some(10),
            "h" | "H" | "x" | "X" => Some(16),
            _ => None,
        };
        let (start, end, radix, size) = match text.find(['"', '\'']) {
            None => (0, text.len(), 10, None),
            Some(quote) if text.len() > quote + 2 && text.ends_with(['"', '\'']) => {
                (quote + 1, text.len() - 1, radix_of(&text[..quote])?, None)
            }
            Some(0) if text.len() == 2 => (1, 2, 2, None),
            Some(tick) => {
                let radix = radix_of(text.get(tick + 1..tick + 2)?)?;
                (tick + 2, text.len(), radix, text[..tick].parse().ok())
            }
        };
        let digits = &text[start..end];
        let plain = digits.replace('_', "");
        let written = (radix != 10).then(|| plain.len() as u32 * u32::ilog2(radix));
        let bits = size.or(written);
        let value = Word::from_str_radix(&plain, radix).ok()?;
        let literal =
            Self { value, bits, radix, before: &text[..start], digits, after: &text[end..] };
        bits.is_none_or(|bits| (1..=Word::BITS).contains(&bits)).then_some(literal)
    }

    /// Whether its bits are written out, as those of a mask are.
    pub fn is_pattern(&self) -> bool {
        self.radix != 10
    }

    /// Its text with another value, if that fits.
    pub fn with(&self, value: Word) -> Option<String> {
        if self.bits.is_some_and(|bits| Word::BITS - value.leading_zeros() > bits) {
            return None;
        }
        let width = self.digits.replace('_', "").len();
        let mut digits = match self.radix {
            2 => format!("{value:0width$b}"),
            8 => format!("{value:0width$o}"),
            16 if self.digits.contains(char::is_uppercase) => format!("{value:0width$X}"),
            16 => format!("{value:0width$x}"),
            _ => value.to_string(),
        };
        if digits.len() == width {
            self.digits.match_indices('_').for_each(|(at, _)| digits.insert(at, '_'));
        }
        Some(format!("{}{digits}{}", self.before, self.after))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_value_keeps_the_style() {
        let six = |text| Literal::read(text).and_then(|literal| literal.with(Word::new(6)));
        let styles = [
            ("12", "6"),
            ("8'b0000_0001", "8'b0000_0110"),
            ("12'hA0", "12'h06"),
            ("3'd1", "3'd6"),
            ("\"0001\"", "\"0110\""),
            ("x\"F0\"", "x\"06\""),
        ];
        styles.iter().for_each(|(old, new)| assert_eq!(six(old).as_deref(), Some(*new)));
        assert_eq!([six("2'd1"), six("'1'"), six("'0"), six("4'b10xx")], [None, None, None, None]);
    }
}

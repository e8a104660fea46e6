//! Inverted codes, in which neither the all-zero nor the all-one word is a codeword.

use super::word::{self, Word};
use super::{LinearCode, Status, matrix};

/// What the name of an inverted code ends in.
pub const SUFFIX: &str = "-inverted";

/// `code` with those check bits inverted that get the most stuck words flagged as uncorrectable.
///
/// Every second check bit is the first choice, since that is what OpenTitan inverts. Containers and
/// users' memories hold these codewords, so the order of the choices must stay.
pub fn of(code: &LinearCode) -> LinearCode {
    let check_bits = code.check_positions();
    let offset_of = |choice: u32| {
        let chosen =
            word::set_bits(choice.into()).filter_map(|index| check_bits.get(index as usize));
        chosen.fold(Word::ZERO, |offset, &bit| offset | Word::ONE << bit)
    };
    let weakness = |offset: &Word| -> u32 {
        let of_stuck =
            |stuck: Word| match code.status(matrix::product(code.checks(), stuck ^ offset)) {
                Status::Uncorrectable => 0,
                Status::Corrected => 1,
                Status::Clean => 3,
            };
        of_stuck(Word::ZERO) + of_stuck(Word::MAX)
    };
    let choices = [0xaaaa_aaaa].into_iter().chain(1..1 << check_bits.len());
    code.clone().inverted(choices.map(offset_of).min_by_key(weakness).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::NamedCode;
    use crate::code::family::names_of_size;
    use crate::code::profile::StuckWords;

    fn inverted(name: &str) -> NamedCode {
        format!("{name}{SUFFIX}").parse().unwrap()
    }

    #[test]
    fn no_stuck_word_is_a_codeword() {
        for k in [1, 2, 3, 4, 5, 8, 11, 26, 57, 120] {
            for name in (k..k + 10).flat_map(|n| names_of_size(n, k).take(2)) {
                let stuck = StuckWords::of(inverted(&name).linear());
                assert!(![stuck.all_zero, stuck.all_one].contains(&Status::Clean), "{name}");
            }
        }
    }

    #[test]
    fn the_usual_memory_widths_flag_both_as_uncorrectable() {
        for size in ["13-8", "22-16", "39-32", "72-64", "137-128"] {
            for name in ["secded", "hsiao"].map(|family| format!("{family}-{size}")) {
                let stuck = StuckWords::of(inverted(&name).linear());
                assert_eq!([stuck.all_zero, stuck.all_one], [Status::Uncorrectable; 2], "{name}");
            }
        }
    }

    #[test]
    fn an_inverted_code_is_known_by_its_words() {
        let code = inverted("secded-72-64").linear();
        assert_eq!(code.offset(), Word::new(0xaa) << 64_u32);
        assert_eq!(NamedCode::of(code.clone()).unwrap().name(), "secded-72-64-inverted");
    }
}

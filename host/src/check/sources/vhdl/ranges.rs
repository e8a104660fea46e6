//! A port's own indices. GHDL numbers every vector from 0.

use super::lexer::group;
use super::units::units;
use crate::check::sources::Sources;
use crate::check::sources::lexer::Token;

impl Sources {
    /// The left and the right index of a VHDL port of `width` bits, if its text shows them.
    pub fn vhdl_range(&self, entity: &str, port: &str, width: u32) -> Option<(i64, i64)> {
        let (file, module) = self.definition(entity).filter(|_| self.is_vhdl(entity))?;
        range(&units(&self.files[file].text[module.span.start..]).first()?.tokens, port, width)
    }
}

/// One bound may depend on a generic. The width then gives it.
fn range(entity: &[Token<'_>], port: &str, width: u32) -> Option<(i64, i64)> {
    let ports = &entity[entity.iter().position(|token| token.is("port"))?..];
    let kind = ports.split(|token| token.text == ";").find_map(|declaration| {
        let (names, kind) = declaration.split_at(declaration.iter().position(|it| it.text == ":")?);
        names.iter().any(|name| name.is(port)).then_some(kind)
    })?;
    let opening = kind.iter().position(|token| token.text == "(")?;
    let [_, bounds @ .., _] = group(&kind[opening..]) else { return None };
    let middle = bounds.iter().position(|token| token.is("to downto"))?;
    let number = |bound: &[Token<'_>]| match bound {
        [only] => only.text.parse::<u32>().ok().map(i64::from),
        _ => None,
    };
    let span = (i64::from(width) - 1) * if bounds[middle].is("to") { 1 } else { -1 };
    match (number(&bounds[..middle]), number(&bounds[middle + 1..])) {
        (Some(left), right) => {
            right.is_none_or(|it| it == left + span).then_some((left, left + span))
        }
        (None, right) => right.map(|right| (right - span, right)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::*;

    #[test]
    fn a_range_has_the_indices_of_the_source() {
        let entity = tokens(
            "entity e is generic (a : bits(9 downto 0)); port (a, B : in bits(4 downto 1);
             c : out bits(1 to f(N)); d : out bits(N - 1 downto 2); e : in words(0 to 1); f : bit);",
        );
        let ranges = ["a", "b", "c", "d", "e", "f"].map(|port| range(&entity, port, 4));
        assert_eq!(ranges, [Some((4, 1)), Some((4, 1)), Some((1, 4)), Some((5, 2)), None, None]);
    }
}

//! An entity's generics, and values for those that have no default.

use super::lexer::{group, tokens};
use crate::check::Parameter;
use crate::check::sources::Sources;
use crate::check::sources::lexer::{Token, is_identifier};

/// The name of each generic, and whether it has a default. `entity` starts after its `is`.
pub fn declared<'a>(entity: &[Token<'a>]) -> Vec<(&'a str, bool)> {
    let Some((_, list)) = entity.split_first().filter(|(first, _)| first.is("generic")) else {
        return Vec::new();
    };
    let mut generics = Vec::new();
    for declaration in group(list).split(|token| token.text == ";") {
        let names = declaration.iter().take_while(|token| token.text != ":");
        let names = names.filter(|it| is_identifier(it.text) && !it.is("constant"));
        generics.extend(names.map(|it| (it.text, initial_value(declaration).is_some())));
    }
    generics
}

/// What follows the `:=` of a declaration.
fn initial_value<'t, 'a>(declaration: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let at = declaration.windows(2).position(|it| [it[0].text, it[1].text] == [":", "="])?;
    Some(&declaration[at + 2..])
}

/// The number that `value` is, itself or as a constant that `file` declares.
fn number<'a>(value: &[Token<'a>], file: &[Token<'a>]) -> Option<&'a str> {
    let literal = |it: &Token<'a>| it.text.parse::<u32>().is_ok().then_some(it.text);
    let [value] = value else { return None };
    literal(value).or_else(|| {
        file.split(|it| it.text == ";").find_map(|declaration| {
            declaration.windows(2).find(|it| it[0].is(value.text) && it[1].text == ":")?;
            let initial = initial_value(declaration)?;
            literal(initial.first()?).filter(|_| initial.get(1).is_none_or(|it| it.text == ")"))
        })
    })
}

/// The number that `file` gives to `generic`, which is at `position` among those of `entity`.
fn mapped<'a>(file: &[Token<'a>], entity: &str, generic: &str, position: usize) -> Option<&'a str> {
    file.split(|it| it.text == ";").find_map(|instance| {
        let at = instance.windows(2).position(|it| it[0].is("generic") && it[1].is("map"))?;
        instance[..at].iter().rev().take(4).find(|it| it.is(entity))?;
        let [_, list @ .., _] = group(&instance[at + 2..]) else { return None };
        list.split(|it| it.text == ",").enumerate().find_map(|(index, actual)| match actual {
            [name, arrow, _, value @ ..] if arrow.text == "=" => {
                number(value, file).filter(|_| name.is(generic))
            }
            value => number(value, file).filter(|_| index == position),
        })
    })
}

impl Sources {
    /// A value for each generic of `entity` that has none: that which a testbench or a top gives it.
    pub fn generics_in_use(&self, entity: &str, given: &[Parameter]) -> Vec<Parameter> {
        let Some((file, module)) = self.definition(entity).filter(|_| self.is_vhdl(entity)) else {
            return Vec::new();
        };
        let own = tokens(&self.files[file].text[module.span.start..]);
        let in_use = |(position, (generic, has_default)): (usize, (&str, bool))| {
            let is_set = given.iter().any(|it| it.name.eq_ignore_ascii_case(generic));
            let mut files = self.files.iter().filter(|it| it.is_vhdl && !has_default && !is_set);
            let value = files.find_map(|it| {
                mapped(&tokens(&it.text), self.declared_name(entity), generic, position)
            })?;
            Some(Parameter { name: generic.into(), value: value.into() })
        };
        declared(own.get(3..).unwrap_or_default())
            .into_iter()
            .enumerate()
            .filter_map(in_use)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_number_is_taken() {
        let source = "constant W : natural := 16; constant X : natural := 2 * W;
            v : other generic map (C => 1);
            u : entity work.e(rtl) generic map (8, B => w, C => X, D => 4 + 4) port map (5);";
        let generics = ["A", "b", "C", "D", "E"].into_iter().enumerate();
        let values: Vec<_> =
            generics.map(|(at, it)| mapped(&tokens(source), "e", it, at)).collect();
        assert_eq!(values, [Some("8"), Some("16"), None, None, None]);
    }
}

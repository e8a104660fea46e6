//! VHDL, which GHDL turns into Verilog, one entity at a time.

mod architectures;
mod generics;
mod ghdl;
mod lexer;
mod preparation;
mod ranges;
mod repair;

use std::collections::BTreeSet;

use super::lexer::Token;
use super::outline::{ModuleText, Outline};
use lexer::tokens;

/// The entities of a file as modules, and its packages. Words are in lower case, as VHDL has none.
///
/// An architecture or a package body for a unit of another file counts as a package of that name.
pub fn outline(source: &str) -> Outline {
    let tokens = tokens(source);
    let mut outline = Outline { loose_words: words(&tokens), ..Outline::default() };
    for unit in units(&tokens) {
        let Some(name) = unit.windows(2).find(|pair| pair[1].is("is")).map(|it| it[0].text) else {
            continue;
        };
        let entity = outline.modules.iter_mut().find(|it| it.name.eq_ignore_ascii_case(name));
        match entity {
            Some(entity) => entity.words.extend(words(unit)),
            None if unit[0].is("entity") => outline.modules.push(ModuleText {
                name: name.into(),
                span: unit[0].span(),
                has_ports: unit.iter().any(|token| token.is("port")),
                parameters: generics::declared(&unit[3..]).iter().map(|it| it.0.into()).collect(),
                words: words(unit),
                digest: String::new(),
                is_stub: false,
            }),
            None => outline.packages.push(name.to_lowercase()),
        }
        if let Some(entity) =
            outline.modules.iter_mut().find(|it| it.name.eq_ignore_ascii_case(name))
        {
            entity.digest.extend(unit.iter().map(|token| token.text.to_lowercase()));
        }
    }
    outline
}

/// Each entity, architecture and package, up to the start of the next.
fn units<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let opens_unit = |&at: &usize| match &tokens[at..] {
        [kind, _, is, ..] if kind.is("entity package") && is.is("is") => true,
        [kind, body, _, is, ..] if kind.is("package") && body.is("body") => is.is("is"),
        [kind, _, of, _, is, ..] => kind.is("architecture") && of.is("of") && is.is("is"),
        _ => false,
    };
    let starts: Vec<_> = (0..tokens.len()).filter(opens_unit).chain([tokens.len()]).collect();
    (1..starts.len()).map(move |next| &tokens[starts[next - 1]..starts[next]])
}

fn words(tokens: &[Token<'_>]) -> BTreeSet<String> {
    tokens.iter().map(|token| token.text.to_lowercase()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entity_has_its_generics_and_the_words_of_its_architecture() {
        let source =
            "ENTITY Top IS GENERIC (K, R : natural := f(2); W : bit); PORT (a : in bit); END;
            architecture r of top is begin u : entity work.Sub port map (a); end;
            entity tb is end entity tb; architecture r of other is begin end;";
        let Outline { modules, packages, .. } = outline(source);
        assert_eq!(Vec::from_iter(&modules[0].parameters), ["K", "R", "W"]);
        assert!(modules[0].words.contains("sub") && modules[0].has_ports && !modules[1].has_ports);
        assert_eq!(packages, ["other"]);
    }

    proptest::proptest! {
        #[test]
        fn any_text_has_an_outline(
            words in proptest::collection::vec("entity|package|body|is|of|generic|e|[();:'\"é-]", 0..12)
        ) {
            assert!(outline(&words.join(" ")).modules.len() <= words.len());
        }
    }
}

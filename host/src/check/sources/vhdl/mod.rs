//! VHDL, which GHDL turns into Verilog, one entity at a time.

mod conversion;
mod files;
mod generics;
mod ghdl;
mod header;
mod latches;
mod lexer;
mod limits;
mod preparation;
mod ranges;
mod repair;
mod simulation;
mod units;
mod workarounds;

use std::collections::BTreeSet;

use super::lexer::Token;
use super::outline::{ModuleText, Outline};
use super::{Place, Sources};
pub use header::{Encoding, Header, Leaf};
use lexer::tokens;
pub use simulation::{Reading, Simulated, Simulation};
use units::{Kind, units};

/// The entities of a file as modules, and its packages. Words are in lower case, as VHDL has none.
///
/// An architecture or a package body for a unit of another file counts as a package of that name.
pub fn outline(source: &str) -> Outline {
    let mut outline = Outline { loose_words: words(&tokens(source)), ..Outline::default() };
    for unit in units(source) {
        let (name, tokens) = (unit.name, &unit.tokens);
        let digest = tokens.iter().map(|token| token.text.to_lowercase());
        match outline.modules.iter_mut().find(|entity| entity.name.eq_ignore_ascii_case(name)) {
            Some(entity) => {
                entity.words.extend(words(tokens));
                entity.digest.extend(digest);
            }
            None if unit.kind == Kind::Entity => {
                let generics = generics::declared(tokens.get(3..).unwrap_or_default());
                outline.modules.push(ModuleText {
                    name: name.into(),
                    span: tokens[0].span(),
                    has_ports: tokens.iter().any(|token| token.is("port")),
                    parameters: generics.iter().map(|(name, _)| (*name).into()).collect(),
                    words: words(tokens),
                    digest: digest.collect(),
                    is_stub: false,
                });
            }
            None => outline.packages.push(name.to_lowercase()),
        }
    }
    outline
}

impl Sources {
    /// The name in the source. It lacks the `@2` of a module that has several versions.
    pub fn declared_name<'a>(&'a self, module: &'a str) -> &'a str {
        self.unit(module).map_or(module, |unit| &self.index.units[unit].name)
    }

    /// Where `module` is declared.
    pub fn home(&self, module: &str) -> Option<Place> {
        self.unit(module).map(|unit| self.place_of(unit))
    }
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
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn any_text_has_an_outline(
            words in proptest::collection::vec("entity|package|body|is|of|generic|e|[();:'\"é-]", 0..12)
        ) {
            assert!(outline(&words.join(" ")).modules.len() <= words.len());
        }
    }
}

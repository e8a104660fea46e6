//! The design units of a file, and those that one entity needs. GHDL gets no others, so a broken
//! one beside a core cannot stop it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::lexer::{group, tokens};
use crate::check::sources::lexer::Token;
use crate::check::sources::{Sources, paths};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Entity,
    Architecture,
    /// A package, its body, a context or a configuration.
    Other,
}

#[derive(Clone, Debug)]
pub struct Unit<'a> {
    pub kind: Kind,
    /// An architecture has its entity's.
    pub name: &'a str,
    /// The `library` and `use` clauses before it.
    pub clauses: Vec<Token<'a>>,
    /// From its first keyword.
    pub tokens: Vec<Token<'a>>,
}

impl<'a> Unit<'a> {
    pub fn span(&self) -> Range<usize> {
        let first = self.clauses.first().unwrap_or(&self.tokens[0]);
        first.start..self.tokens[self.tokens.len() - 1].span().end
    }

    /// The words, in lower case, that stand where the name of another unit can.
    fn references(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for run in self.clauses.windows(3).chain(self.tokens.windows(3)) {
            let is_instance = run[0].text == ":" && run[1].is("component");
            if is_instance || run[1].is(". : use new entity configuration") {
                names.insert(run[2].text.to_lowercase());
            }
            if run[0].is("configuration") && run[2].is("of") {
                names.insert(self.tokens[3].text.to_lowercase());
            }
        }
        names
    }

    /// Whether it has `entity(architecture)`, or a configuration's `for architecture`.
    fn asks_for(&self, architecture: &Self) -> bool {
        let own_name = architecture.tokens[1].text;
        self.tokens.windows(3).any(|run| {
            run[2].is(own_name)
                && (run[1].is("for") || run[0].is(architecture.name) && run[1].is("("))
        })
    }
}

pub fn units(source: &str) -> Vec<Unit<'_>> {
    let (tokens, mut units) = (tokens(source), Vec::<Unit<'_>>::new());
    let mut pending = Vec::new();
    for at in 0..tokens.len() {
        let is_declaring =
            |unit: &Unit<'_>| unit.kind == Kind::Architecture && region_begin(&pending).is_none();
        // An architecture may declare a package of its own.
        let is_nested = tokens[at].is("package") && units.last().is_some_and(is_declaring);
        if let Some((kind, name)) = heading(&tokens[at..]).filter(|_| !is_nested) {
            let clauses =
                pending.split_off(if units.is_empty() { 0 } else { clauses_start(&pending) });
            if let Some(last) = units.last_mut() {
                last.tokens = std::mem::take(&mut pending);
            }
            units.push(Unit { kind, name, clauses, tokens: Vec::new() });
        }
        pending.push(tokens[at]);
    }
    if let Some(last) = units.last_mut() {
        last.tokens = pending;
    }
    units
}

fn heading<'a>(tokens: &[Token<'a>]) -> Option<(Kind, &'a str)> {
    let first = tokens.first()?;
    match &tokens[1..] {
        [name, is, ..] if is.is("is") && first.is("entity") => Some((Kind::Entity, name.text)),
        [name, is, ..] if is.is("is") && first.is("package context") => {
            Some((Kind::Other, name.text))
        }
        [body, name, ..] if first.is("package") && body.is("body") => {
            tokens.get(3)?.is("is").then_some((Kind::Other, name.text))
        }
        [name, of, entity, is, ..] if of.is("of") && is.is("is") => match first {
            _ if first.is("architecture") => Some((Kind::Architecture, entity.text)),
            _ if first.is("configuration") => Some((Kind::Other, name.text)),
            _ => None,
        },
        _ => None,
    }
}

/// Where the clauses at the end of `tokens` start. They belong to the next unit.
fn clauses_start(tokens: &[Token<'_>]) -> usize {
    let statements = tokens.split_inclusive(|token| token.text == ";").rev();
    let is_clause = |statement: &&[Token<'_>]| statement[0].is("library use context");
    let length: usize = statements.take_while(is_clause).map(<[_]>::len).sum();
    (tokens.len() - length).max(1)
}

/// The index of the `begin` that ends the declarations at the start of `tokens`.
pub fn region_begin(tokens: &[Token<'_>]) -> Option<usize> {
    let mut open_subprograms = 0;
    for (at, token) in tokens.iter().enumerate() {
        if token.is("function procedure") && has_body(&tokens[at + 1..]) {
            open_subprograms += 1;
        } else if token.is("begin") && open_subprograms == 0 {
            return Some(at);
        } else if token.is("begin") {
            open_subprograms -= 1;
        }
    }
    None
}

/// `subprogram` starts with its name.
fn has_body(subprogram: &[Token<'_>]) -> bool {
    let mut rest = subprogram;
    // In `attribute a of f : function is`, the word names a class.
    if rest.first().is_some_and(|token| token.is("is")) {
        return false;
    }
    loop {
        match rest {
            [is, next, ..] if is.is("is") => return !next.is("new <"),
            [first, ..] if first.text != ";" => rest = &rest[group(rest).len().max(1)..],
            _ => return false,
        }
    }
}

/// The units that an entity needs.
#[derive(Default)]
pub struct Design<'a> {
    /// By the index of their file.
    pub units: BTreeMap<usize, Vec<Unit<'a>>>,
    pub superseded: Vec<Superseded<'a>>,
}

/// An architecture that a later one replaces, and that nothing asks for by name. A simulator
/// takes the last and GHDL's synthesis the first, so GHDL gets only the last.
pub struct Superseded<'a> {
    pub entity: &'a str,
    pub name: &'a str,
}

impl<'a> Design<'a> {
    pub fn all_units(&self) -> impl Iterator<Item = &Unit<'a>> {
        self.units.values().flatten()
    }
}

impl Sources {
    /// Those that `entity` needs.
    pub fn superseded(&self, entity: &str) -> Vec<Superseded<'_>> {
        self.design(entity).superseded
    }

    pub(in crate::check::sources) fn design(&self, entity: &str) -> Design<'_> {
        let (mut found, mut seen) = (Vec::<(usize, Unit<'_>)>::new(), BTreeSet::new());
        let home = self.definition(entity).map(|(file, _)| file);
        let mut waiting = vec![(self.declared_name(entity).to_lowercase(), home)];
        while let Some((name, user)) = waiting.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            for (file, unit) in self.units_called(&name, user) {
                waiting.extend(unit.references().into_iter().map(|other| (other, Some(file))));
                found.push((file, unit));
            }
        }

        let mut design = Design::default();
        for (at, (file, unit)) in found.iter().enumerate() {
            let is_rival = |other: &Unit<'_>| {
                other.kind == Kind::Architecture && other.name.eq_ignore_ascii_case(unit.name)
            };
            let is_replaced =
                is_rival(unit) && found[at + 1..].iter().any(|later| is_rival(&later.1));
            if is_replaced && !found.iter().any(|(_, other)| other.asks_for(unit)) {
                design.superseded.push(Superseded { entity: unit.name, name: unit.tokens[1].text });
            } else {
                design.units.entry(*file).or_default().push(unit.clone());
            }
        }
        design
    }

    /// One primary unit, with its architectures or its body. Of several of that name, it
    /// is the nearest to the file `user`.
    fn units_called(&self, name: &str, user: Option<usize>) -> Vec<(usize, Unit<'_>)> {
        let (mut whole, mut parts) = (Vec::new(), Vec::new());
        for (index, file) in self.files.iter().enumerate().filter(|(_, file)| file.is_vhdl) {
            let has_part = file.outline.packages.iter().any(|own| own.eq_ignore_ascii_case(name));
            let mut entities =
                file.outline.modules.iter().filter_map(|own| own.name.split('@').next());
            if !has_part && !entities.any(|own| own.eq_ignore_ascii_case(name)) {
                continue;
            }
            let mut own = units(&file.text);
            own.retain(|unit| unit.name.eq_ignore_ascii_case(name));
            let is_primary =
                |unit: &Unit<'_>| unit.kind != Kind::Architecture && !unit.tokens[1].is("body");
            let has_primary = own.iter().any(is_primary);
            let own = own.into_iter().map(|unit| (index, unit));
            if has_primary { whole.push(Vec::from_iter(own)) } else { parts.extend(own) }
        }
        let distance = |file: usize| {
            let steps =
                |user: usize| paths::distance(&self.files[user].path, &self.files[file].path);
            (Some(file) != user, user.map(steps))
        };
        let nearest = whole.into_iter().min_by_key(|units| distance(units[0].0));
        nearest.into_iter().flatten().chain(parts).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_has_the_clauses_before_it_and_its_own_packages() {
        let source = "use a.b; entity e is end; library c; use c.d.all;
            architecture r of e is package p is end; begin end; package body q is end;";
        let texts: Vec<_> = units(source).iter().map(|unit| &source[unit.span()]).collect();
        assert_eq!(texts[0], "use a.b; entity e is end;");
        assert!(texts[1].starts_with("library c;") && texts[1].ends_with("begin end;"));
        assert_eq!(texts[2..], ["package body q is end;"]);
    }

    #[test]
    fn a_subprogram_has_a_begin_of_its_own() {
        let source =
            "function f (a : t; b : t) return t is procedure p is begin end; begin end function;
            function g return t; attribute a of g : function is 1; begin x";
        let tokens = tokens(source);
        assert_eq!(region_begin(&tokens), Some(tokens.len() - 2));
    }
}

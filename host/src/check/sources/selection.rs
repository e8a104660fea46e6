//! The least that has to be read to compile one module. Nothing else can then stop it.

use std::collections::{BTreeMap, BTreeSet};

use super::file::File;
use super::index::{Index, UnitId, bodies, macros_in, with_includes};
use super::lexer::tokens;
use super::outline::closing_word;
use super::paths::distance;
use super::project::Origin;

#[derive(Debug, Default)]
pub struct Selection {
    pub units: BTreeSet<UnitId>,
    /// Two versions of a module that are both needed, or of which either may be.
    pub conflict: Option<(UnitId, UnitId)>,
    /// The files that the compiler is given, in order.
    pub reading: Vec<usize>,
    /// Those, and the ones that they include.
    pub files: BTreeSet<usize>,
    /// The files that hold no needed unit, and may declare a name that one uses.
    pub guesses: BTreeSet<usize>,
    /// For each file that is read, the macros that it takes from files which it does not include.
    pub loans: BTreeMap<usize, Vec<Loan>>,
}

#[derive(Debug)]
pub struct Loan {
    pub name: String,
    pub lender: usize,
    /// Only an `` `ifdef `` asks for it, so the file would also compile without it.
    pub is_switch: bool,
}

impl Selection {
    /// With those of VHDL, and those that only lend a macro.
    pub fn all_files(&self, index: &Index) -> BTreeSet<usize> {
        let homes = self.units.iter().map(|&unit| index.units[unit].file);
        let lenders = self.loans.values().flatten().map(|loan| loan.lender);
        self.files.iter().copied().chain(homes).chain(lenders).collect()
    }
}

pub struct Selector<'a> {
    pub files: &'a [File],
    pub index: &'a Index,
    /// The macros that the user defined.
    pub given: BTreeSet<&'a str>,
    /// Guesses that did not compile.
    pub bad_guesses: &'a BTreeSet<usize>,
}

impl Selector<'_> {
    pub fn select(&self, top: UnitId) -> Selection {
        let mut selection = Selection::default();
        let mut order = Vec::new();
        self.take_units(top, &mut selection, &mut order);
        let guesses = self.guesses(&selection.units);
        for &guess in &guesses {
            let words = self.files[guess].outline.loose_words.iter();
            for &package in words.filter_map(|word| self.index.called(word).first()) {
                self.take_units(package, &mut selection, &mut order);
            }
        }
        // A package has to come before its users, and may not see what is declared outside it.
        let (packages, modules): (Vec<_>, Vec<_>) =
            order.into_iter().partition(|&unit| self.is_package(unit));
        let home = |&unit: &UnitId| self.index.units[unit].file;
        let (packages, modules) = (packages.iter().map(home), modules.iter().map(home));
        let homes: BTreeSet<_> = packages.clone().chain(modules.clone()).collect();
        selection.guesses = guesses.iter().filter(|file| !homes.contains(file)).copied().collect();
        for file in packages.chain(guesses).chain(modules) {
            // A class in a header is compiled where the header is included.
            let is_included = self.files[file].is_header() && !selection.guesses.contains(&file);
            if !self.files[file].is_vhdl && !is_included && !selection.reading.contains(&file) {
                selection.reading.push(file);
            }
        }
        for file in selection.reading.clone() {
            let seen = self.with_textual_includes(file, &selection.units);
            selection.loans.insert(file, self.loans(file, &seen, &selection.units));
            selection.files.extend(seen);
        }
        selection
    }

    /// Adds `top` and its parts, with one copy of each.
    fn take_units(&self, top: UnitId, selection: &mut Selection, order: &mut Vec<UnitId>) {
        for unit in self.index.parts_first(top) {
            let own = &self.index.units[unit];
            selection.conflict = selection.conflict.or(own.undecided);
            selection.conflict =
                selection.conflict.or(self.other_entity(unit).map(|other| (unit, other)));
            let mut namesakes = self.index.called(&own.name).iter();
            match namesakes.find(|other| selection.units.contains(other)) {
                Some(&other) if !self.index.is_same_text(unit, other, self.files) => {
                    selection.conflict = selection.conflict.or(Some((other, unit)));
                }
                Some(&other) if !self.index.are_alternatives(unit, other, self.files) => {}
                _ => {
                    selection.units.insert(unit);
                    order.push(unit);
                }
            }
        }
    }

    /// Another version of an entity. GHDL has one library, so nothing tells which is meant.
    fn other_entity(&self, unit: UnitId) -> Option<UnitId> {
        let file = |unit: UnitId| &self.files[self.index.units[unit].file];
        let mut namesakes = self.index.called(&self.index.units[unit].name).iter().copied();
        namesakes.find(|&other| {
            file(unit).is_vhdl
                && file(other).is_vhdl
                && file(other).origin <= file(unit).origin
                && !self.index.is_same_text(unit, other, self.files)
        })
    }

    fn is_package(&self, unit: UnitId) -> bool {
        !self.files[self.index.units[unit].file].is_vhdl
            && closing_word(self.code(unit)) == Some("endpackage")
    }

    fn code(&self, unit: UnitId) -> &str {
        match &self.files[self.index.units[unit].file] {
            file if file.is_vhdl => "",
            file => file.code(&self.index.text(unit, self.files).span),
        }
    }

    /// `file`, and those whose text the compiler puts into it. Only `units` are left there.
    fn with_textual_includes(&self, file: usize, units: &BTreeSet<UnitId>) -> BTreeSet<usize> {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![file]);
        while let Some(file) = waiting.pop() {
            let user = &self.files[file];
            if reached.insert(file) {
                let textual = user.includes().filter(|(reference, included)| {
                    let rank = user.unit_at(reference.string.start);
                    rank.is_none_or(|rank| units.contains(&self.index.at(file, rank)))
                        && user.takes_text(reference, &self.files[*included])
                });
                waiting.extend(textual.map(|(_, included)| included));
            }
        }
        reached
    }

    /// The files that declare, outside every unit, a name that `units` use and do not declare.
    fn guesses(&self, units: &BTreeSet<UnitId>) -> Vec<usize> {
        let mut guesses = Vec::new();
        if self.index.name_homes.is_empty() {
            return guesses;
        }
        let packages = units.iter().filter(|&&unit| self.is_package(unit));
        let imported: BTreeSet<_> =
            packages.flat_map(|&unit| tokens(self.code(unit))).map(|token| token.text).collect();
        let mut waiting: Vec<_> =
            units.iter().map(|&unit| (self.index.units[unit].file, self.code(unit))).collect();
        while let Some((user, code)) = waiting.pop() {
            let seen = self.with_textual_includes(user, units);
            let included = with_includes([user], self.files);
            for name in undeclared_names(code).difference(&imported) {
                let Some(homes) = self.index.name_homes.get(*name) else { continue };
                let usable = homes.iter().filter(|home| !self.bad_guesses.contains(home));
                let nearest = usable.min_by_key(|&&home| self.remoteness(home, user, &included));
                if let Some(&home) = nearest
                    && homes.iter().all(|home| !seen.contains(home) && !guesses.contains(home))
                {
                    guesses.insert(0, home);
                    let file = &self.files[home];
                    waiting.extend(file.is_header().then_some((home, &*file.directives.code)));
                }
            }
        }
        guesses
    }

    /// The macros that the files `seen` need and do not define, each after those that it needs.
    fn loans(&self, user: usize, seen: &BTreeSet<usize>, units: &BTreeSet<UnitId>) -> Vec<Loan> {
        let mut wanted: Vec<(String, bool)> = Vec::new();
        for &file in seen {
            let code =
                self.files[file].code_with(|rank| units.contains(&self.index.at(file, rank)));
            let tested = self.files[file].directives.tested.iter();
            wanted.extend(tested.map(|name| (name.clone(), true)));
            wanted.extend(macros_in(&code).map(|name| (name.into(), false)));
        }
        let included = with_includes([user], self.files);
        let (mut loans, mut settled) = (Vec::new(), BTreeSet::new());
        while let Some((name, is_switch)) = wanted.pop() {
            let Some(homes) = self.index.macro_homes.get(&name) else { continue };
            if self.given.contains(name.as_str()) || !settled.insert(name.clone()) {
                continue;
            }
            let mut definers: Vec<_> = homes.iter().filter(|home| seen.contains(home)).collect();
            if definers.is_empty() {
                let willing = homes.iter().filter(|&&home| {
                    !is_switch || self.may_switch(&name, home, included.contains(&home))
                });
                let nearest = willing.min_by_key(|&&home| self.remoteness(home, user, &included));
                let Some(lender) = nearest else { continue };
                let tested = self.files[*lender].directives.tested.iter();
                wanted.extend(tested.map(|name| (name.clone(), true)));
                loans.push(Loan { name: name.clone(), lender: *lender, is_switch });
                definers.push(lender);
            }
            for body in definers.iter().flat_map(|&&home| bodies(&self.files[home], &name)) {
                wanted.extend(switches_in(body).map(|name| (name.into(), true)));
                wanted.extend(macros_in(body).map(|name| (name.into(), false)));
            }
        }
        loans.reverse();
        loans
    }

    /// Whether the macro `name` of the file `home` may decide an `` `ifdef `` in another file.
    /// That of a testbench may not, unless the user named the testbench.
    fn may_switch(&self, name: &str, home: usize, is_included: bool) -> bool {
        let file = &self.files[home];
        let is_design = |file: &File| file.outline.modules.iter().any(|unit| unit.has_ports);
        let mut includers = self.index.includers[home].iter().map(|&user| &self.files[user]);
        let is_meant = match file.origin {
            Origin::Named => true,
            Origin::Found if !file.is_header() => is_design(file),
            Origin::Found => includers.len() == 0 || includers.any(is_design),
            Origin::Library => false,
        };
        file.include_guard() != Some(name) && (is_included || is_meant)
    }

    fn remoteness(&self, home: usize, user: usize, included: &BTreeSet<usize>) -> impl Ord + use<> {
        let (file, from) = (&self.files[home], &self.files[user]);
        let is_bench = !file.is_header() && file.outline.modules.iter().all(|unit| !unit.has_ports);
        let is_named = file.origin == Origin::Named;
        let distance = distance(&from.real_path, &file.real_path);
        (!included.contains(&home), !is_named, distance, is_bench, !file.is_header())
    }
}

/// The words of `code`, less those that it certainly declares itself.
fn undeclared_names(code: &str) -> BTreeSet<&str> {
    let tokens = tokens(code);
    let mut names: BTreeSet<_> = tokens.iter().map(|token| token.text).collect();
    for pair in tokens.windows(2).filter(|pair| pair[1].text == "=") {
        let is_comparison = code[pair[1].start..].starts_with("==");
        if !is_comparison {
            names.remove(pair[0].text);
        }
    }
    names
}

/// The macros that the conditionals of a macro's body ask about.
fn switches_in(body: &str) -> impl Iterator<Item = &str> {
    let tokens = tokens(body);
    let is_switch = |at: usize| matches!(tokens[at - 1].text, "`ifdef" | "`ifndef" | "`elsif");
    let names: Vec<_> =
        (1..tokens.len()).filter(|&at| is_switch(at)).map(|at| tokens[at].text).collect();
    names.into_iter()
}

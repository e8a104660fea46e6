//! Which design unit each name stands for, and which units each one uses.
//!
//! A project often defines a name more than once. Copies count as one. Other versions each get a
//! label of their own, such as `decoder@2`, and a module uses the version that lies nearest to it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

use super::directives::Definition;
use super::file::File;
use super::lexer::{is_identifier, tokens};
use super::outline::{ModuleText, instantiated};
use super::paths::distance;
use super::project::Origin;

pub type UnitId = usize;

/// A module, an entity, a package or the like.
#[derive(Debug)]
pub struct Unit {
    pub file: usize,
    /// Its place in the file's outline.
    rank: usize,
    /// As the source spells it.
    pub name: String,
    /// The units that it names.
    parts: Vec<UnitId>,
    /// Two versions of a part, of which neither is nearer.
    pub undecided: Option<(UnitId, UnitId)>,
    pub is_used_by_verilog: bool,
    /// The first of its copies.
    original: UnitId,
    closure: OnceLock<BTreeSet<UnitId>>,
}

#[derive(Debug, Default)]
pub struct Index {
    pub units: Vec<Unit>,
    /// The modules that could be tested: one for each version, by its label.
    pub labelled: BTreeMap<String, UnitId>,
    by_name: HashMap<String, Vec<UnitId>>,
    /// For VHDL, which has no case.
    by_lowercase_name: HashMap<String, Vec<UnitId>>,
    /// The files that define each macro.
    pub macro_homes: HashMap<String, Vec<usize>>,
    /// The files that declare each name outside every unit.
    pub name_homes: HashMap<String, Vec<usize>>,
    /// For each file, those that include it.
    pub includers: Vec<Vec<usize>>,
    /// For each file, its first unit.
    first_units: Vec<UnitId>,
}

impl Index {
    /// `roots` are modules that count even if only a library has them.
    pub fn of(files: &mut [File], roots: &[&str]) -> Self {
        let mut index = Self { includers: vec![Vec::new(); files.len()], ..Self::default() };
        for (number, file) in files.iter().enumerate() {
            index.add(number, file);
        }
        for unit in 0..index.units.len() {
            index.connect(unit, files);
        }
        index.label(files, roots);
        // What is included inside a unit declares nothing outside it.
        let users =
            files.iter().flat_map(|user| user.includes().map(move |include| (user, include)));
        let fragments: BTreeSet<_> = users
            .filter_map(|(user, (name, file))| user.unit_at(name.string.start).map(|_| file))
            .collect();
        for homes in index.name_homes.values_mut() {
            homes.retain(|home| !fragments.contains(home));
        }
        index
    }

    pub fn text<'a>(&self, unit: UnitId, files: &'a [File]) -> &'a ModuleText {
        &files[self.units[unit].file].outline.modules[self.units[unit].rank]
    }

    /// The unit with this place in the outline of `file`.
    pub fn at(&self, file: usize, rank: usize) -> UnitId {
        self.first_units[file] + rank
    }

    pub fn called(&self, name: &str) -> &[UnitId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The module with this label, or the entity with this name in any case.
    pub fn module(&self, label: &str, files: &[File]) -> Option<UnitId> {
        self.labelled.get(label).copied().or_else(|| {
            let units = self.by_lowercase_name.get(&label.to_lowercase())?.iter().copied();
            let mut entities = units.filter(|&unit| files[self.units[unit].file].is_vhdl);
            entities.find(|&unit| self.labelled.get(&self.units[unit].name) == Some(&unit))
        })
    }

    /// `unit`, and every unit that it may use.
    pub fn closure(&self, unit: UnitId) -> &BTreeSet<UnitId> {
        self.units[unit].closure.get_or_init(|| self.reachable_from(vec![unit]))
    }

    /// Whether `outer` is `inner`, or may use it or a copy of it.
    pub fn uses(&self, outer: UnitId, inner: UnitId) -> bool {
        let closure = self.closure(outer);
        let mut namesakes = self.called(&self.units[inner].name).iter();
        namesakes.any(|unit| self.units[*unit].original == inner && closure.contains(unit))
    }

    pub fn original(&self, unit: UnitId) -> UnitId {
        self.units[unit].original
    }

    /// `unit` and all that it may use, each after its parts.
    pub fn parts_first(&self, unit: UnitId) -> Vec<UnitId> {
        let (mut order, mut seen, mut path) = (Vec::new(), BTreeSet::from([unit]), vec![unit]);
        while let Some(&current) = path.last() {
            match self.units[current].parts.iter().find(|part| !seen.contains(part)) {
                Some(&part) => {
                    seen.insert(part);
                    path.push(part);
                }
                None => order.extend(path.pop()),
            }
        }
        order
    }

    fn reachable_from(&self, mut waiting: Vec<UnitId>) -> BTreeSet<UnitId> {
        let mut reached = BTreeSet::new();
        while let Some(unit) = waiting.pop() {
            if reached.insert(unit) {
                waiting.extend(&self.units[unit].parts);
            }
        }
        reached
    }

    fn add(&mut self, number: usize, file: &File) {
        self.first_units.push(self.units.len());
        file.includes().for_each(|(_, included)| self.includers[included].push(number));
        for (rank, ModuleText { name, .. }) in file.outline.modules.iter().enumerate() {
            let id = self.units.len();
            self.by_name.entry(name.clone()).or_default().push(id);
            self.by_lowercase_name.entry(name.to_lowercase()).or_default().push(id);
            self.units.push(Unit {
                file: number,
                rank,
                name: name.clone(),
                parts: Vec::new(),
                undecided: None,
                is_used_by_verilog: false,
                original: id,
                closure: OnceLock::new(),
            });
        }
        for Definition { name, .. } in &file.directives.definitions {
            self.macro_homes.entry(name.clone()).or_default().push(number);
        }
        for name in &file.outline.loose_names {
            self.name_homes.entry(name.clone()).or_default().push(number);
        }
    }

    /// Finds the parts of `user`.
    fn connect(&mut self, user: UnitId, files: &[File]) {
        let (file, mut parts, mut undecided) = (self.units[user].file, Vec::new(), None);
        let names = if files[file].is_vhdl { &self.by_lowercase_name } else { &self.by_name };
        for word in self.words_of(user, files) {
            let Some(versions) = names.get(word) else { continue };
            if word.eq_ignore_ascii_case(&self.units[user].name) && versions.contains(&user) {
                continue;
            }
            let best = best_of(versions, |&unit| self.remoteness(unit, file, files));
            let differs = |&&other: &&UnitId| !self.is_same_text(best[0], other, files);
            undecided = undecided.or(best.iter().find(differs).map(|&other| (best[0], other)));
            parts.push(best[0]);
        }
        let namesakes = self.called(&self.units[user].name).iter();
        parts.extend(namesakes.filter(|&&other| self.are_alternatives(user, other, files)));
        for &part in parts.iter().filter(|_| !files[file].is_vhdl) {
            self.units[part].is_used_by_verilog = true;
        }
        (self.units[user].parts, self.units[user].undecided) = (parts, undecided);
    }

    /// The words by which `unit` may name another: its own, and those of its includes and macros.
    fn words_of<'a>(&self, unit: UnitId, files: &'a [File]) -> BTreeSet<&'a str> {
        let (file, text) = (&files[self.units[unit].file], self.text(unit, files));
        let mut words: BTreeSet<_> = text.words.iter().map(String::as_str).collect();
        if file.is_vhdl {
            return words;
        }
        let is_own = |at| text.span.contains(&at) || file.unit_at(at).is_none();
        let included = file.includes().filter(|(name, _)| is_own(name.string.start));
        let included = with_includes(included.map(|(_, file)| file), files);
        let headers = included.iter().map(|&header| &files[header]).filter(|file| file.is_header());
        let mut texts = vec![file.code(&text.span)];
        texts.extend(headers.map(|header| header.directives.code.as_str()));
        for file in included.iter().map(|&at| &files[at]).filter(|file| !file.is_vhdl).chain([file])
        {
            words.extend(file.outline.loose_words.iter().map(String::as_str));
        }
        let mut expanded = BTreeSet::new();
        while let Some(text) = texts.pop() {
            for name in macros_in(text).filter(|name| expanded.insert(*name)) {
                let homes = self.macro_homes.get(name).map_or(&[][..], Vec::as_slice);
                let remoteness = |&home: &usize| {
                    let is_own = included.contains(&home) || home == self.units[unit].file;
                    (!is_own, distance(&file.real_path, &files[home].real_path))
                };
                for body in
                    best_of(homes, remoteness).iter().flat_map(|&at| bodies(&files[at], name))
                {
                    words.extend(tokens(body).iter().map(|token| token.name()));
                    texts.push(body);
                }
            }
        }
        words
    }

    /// Orders the versions of a unit as seen from the file `user`, the likeliest first.
    fn remoteness(&self, unit: UnitId, user: usize, files: &[File]) -> impl Ord + use<> {
        let Unit { file: home, name, .. } = &self.units[unit];
        let (file, from) = (&files[*home], &files[user]);
        let is_included = from.includes().any(|(_, included)| included == *home);
        let (steps_up, steps_down) = distance(&from.real_path, &file.real_path);
        // A library often has a generic version beside one for each vendor's cells.
        let span = &self.text(unit, files).span;
        let lacks_part = !file.is_vhdl
            && instantiated(file.code(span)).iter().any(|part| self.called(part).is_empty());
        (
            self.kind(unit, files),
            *home != user && !is_included,
            file.origin,
            file.is_vhdl != from.is_vhdl,
            steps_up,
            lacks_part,
            file.is_model(span.start),
            steps_down,
            file.path.file_stem().is_none_or(|stem| stem != name.as_str()),
        )
    }

    fn kind(&self, unit: UnitId, files: &[File]) -> Kind {
        let (file, text) = (&files[self.units[unit].file], self.text(unit, files));
        if text.is_stub {
            Kind::Stub
        } else if file.is_netlist() {
            Kind::Netlist
        } else {
            Kind::Source
        }
    }

    /// Whether the compiler sees only one of the two, each in a branch of an `` `ifdef ``.
    pub fn are_alternatives(&self, one: UnitId, other: UnitId, files: &[File]) -> bool {
        let file = self.units[one].file;
        one != other && file == self.units[other].file && files[file].directives.has_open_choice
    }

    pub fn is_same_text(&self, one: UnitId, other: UnitId, files: &[File]) -> bool {
        self.text(one, files).digest == self.text(other, files).digest
            || self.are_alternatives(one, other, files)
    }

    /// The same for two copies that also use and include the same things.
    fn fingerprint(&self, unit: UnitId, files: &[File]) -> u64 {
        let mut texts = BTreeSet::new();
        for part in self.reachable_from(vec![unit]) {
            texts.insert(self.text(part, files).digest.as_str());
            for file in with_includes([self.units[part].file], files).iter().map(|&at| &files[at]) {
                let definitions = file.directives.definitions.iter();
                texts.extend(
                    definitions.map(|definition| file.text[definition.span.clone()].trim()),
                );
                if file.is_header() || !file.outline.loose_names.is_empty() {
                    texts.insert(&file.text);
                }
            }
        }
        let mut hasher = DefaultHasher::new();
        texts.hash(&mut hasher);
        hasher.finish()
    }

    /// Chooses the modules that could be tested, and tells their versions apart.
    fn label(&mut self, files: &mut [File], roots: &[&str]) {
        let is_own = |&unit: &UnitId| {
            let Unit { file, name, .. } = &self.units[unit];
            files[*file].origin != Origin::Library || roots.contains(&name.as_str())
        };
        let in_use = self.reachable_from((0..self.units.len()).filter(is_own).collect());
        let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for unit in in_use.into_iter().filter(|&unit| self.text(unit, files).has_ports) {
            by_name.entry(self.units[unit].name.clone()).or_default().push(unit);
        }
        for (name, units) in by_name {
            let rank =
                |&unit: &UnitId| (self.kind(unit, files), files[self.units[unit].file].origin);
            let versions = self.without_copies(best_of(&units, rank), files);
            for (number, &unit) in (1..).zip(&versions) {
                let Unit { file, rank, .. } = self.units[unit];
                // GHDL has one library, which holds one entity of each name.
                if versions.len() == 1 || files[file].is_vhdl {
                    self.labelled.entry(name.clone()).or_insert(unit);
                } else {
                    files[file].outline.modules[rank].name = format!("{name}@{number}");
                    self.labelled.insert(format!("{name}@{number}"), unit);
                }
            }
        }
    }

    fn without_copies(&mut self, mut units: Vec<UnitId>, files: &[File]) -> Vec<UnitId> {
        if units.len() > 1 {
            // A backup lies deeper than its original, or has a longer name.
            units.sort_by_key(|&unit| {
                let path = &files[self.units[unit].file].real_path;
                (path.components().count(), path.as_os_str().len())
            });
            let mut originals = HashMap::new();
            for &unit in &units {
                let original = *originals.entry(self.fingerprint(unit, files)).or_insert(unit);
                self.units[unit].original = original;
            }
            units.retain(|&unit| self.units[unit].original == unit);
        }
        units
    }
}

/// What a definition is, if a name has several. Only the first kind among them counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Source,
    Netlist,
    Stub,
}

/// All the items that have the least key.
pub fn best_of<T: Copy, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<T> {
    if items.len() < 2 {
        return items.into();
    }
    let least = items.iter().map(&key).min();
    items.iter().filter(|item| Some(key(item)) == least).copied().collect()
}

/// `starts`, and all that they include.
pub fn with_includes(starts: impl IntoIterator<Item = usize>, files: &[File]) -> BTreeSet<usize> {
    let (mut reached, mut waiting) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(file) = waiting.pop() {
        if reached.insert(file) {
            waiting.extend(files[file].includes().map(|(_, included)| included));
        }
    }
    reached
}

/// The names of the macros that `text` may use. Directives are among them.
pub fn macros_in(text: &str) -> impl Iterator<Item = &str> {
    let tokens = if text.contains('`') { tokens(text) } else { Vec::new() };
    let names = tokens.into_iter().filter_map(|token| token.text.strip_prefix('`'));
    names.filter(|name| is_identifier(name))
}

/// The text of each definition of the macro `name` in `file`.
pub fn bodies<'a>(file: &'a File, name: &str) -> impl Iterator<Item = &'a str> {
    let own = file.directives.definitions.iter().filter(move |definition| definition.name == name);
    own.map(|definition| &file.text[definition.body.clone()])
}

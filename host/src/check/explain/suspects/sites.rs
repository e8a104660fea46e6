//! Which nets each statement gives a value, and what the source calls them.
//!
//! An operator has a cell with its place. A plain wire or a constant has none, so a statement also
//! owns the bits of the named wires that it assigns.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use hamming_hil_gateware::yosys::{Bit, Cell, Direction, Module, Wire};

use super::taps;
use crate::check::explain::edits::Term;
use crate::check::explain::text::{File, Kind, Language, Statement, StatementId};

/// A line and a column, both from 1.
type LineColumn = (usize, usize);

#[derive(Clone, Copy)]
pub struct Position {
    pub file: usize,
    pub line: usize,
    pub column: usize,
}

/// The taps on what one statement gives a value.
#[derive(Default)]
pub struct Site {
    /// On the wires that nothing else assigns.
    pub own: Vec<usize>,
    /// On the results of its operators. The rest of an `always` block reads these, and no wire.
    pub results: Vec<usize>,
    /// On the wires that other statements assign too.
    pub shared: Vec<usize>,
}

/// A tap on a bit that the source can name.
pub struct NamedBit {
    pub unit: String,
    pub term: Term,
    pub tag: usize,
}

#[derive(Default)]
pub struct Sites {
    pub of: BTreeMap<StatementId, Site>,
    pub named: Vec<NamedBit>,
    tags: usize,
}

/// One module that is being tapped.
struct Tapping<'a> {
    files: &'a [File],
    written: &'a Module,
    locate: &'a dyn Fn(&str) -> Option<Position>,
    /// For each file, where each statement starts and ends.
    extents: Vec<Vec<Range<LineColumn>>>,
    first_tag: usize,
    tags: HashMap<Bit, usize>,
}

/// A statement that drives some bits of a wire.
#[derive(Clone, Copy)]
struct Driver {
    id: StatementId,
    /// Its first and last index, if it names them.
    indices: Option<(i64, i64)>,
}

impl Sites {
    /// Asks for taps in `gates`, which is `written` in single-bit gates with every wire kept.
    pub fn tap(
        &mut self,
        files: &[File],
        written: &Module,
        gates: &mut Module,
        locate: &dyn Fn(&str) -> Option<Position>,
    ) {
        let extents = files.iter().map(extents).collect();
        let (first_tag, tags) = (self.tags, HashMap::new());
        let mut tapping = Tapping { files, written, locate, extents, first_tag, tags };
        let mut sites = tapping.wires(&mut self.named);
        tapping.operators(&mut sites);
        for (id, site) in sites {
            let known = self.of.entry(id).or_default();
            known.own.extend(site.own);
            known.results.extend(site.results);
            known.shared.extend(site.shared);
        }
        self.tags += tapping.tags.len();
        taps::insert(written, gates, &tapping.tags, first_tag);
    }
}

fn extents(file: &File) -> Vec<Range<LineColumn>> {
    let extent = |statement: &Statement| {
        let span = file.span(&statement.whole);
        file.position(span.start)..file.position(span.end)
    };
    file.statements.iter().map(extent).collect()
}

impl Tapping<'_> {
    fn tag(&mut self, bit: Bit) -> usize {
        let next = self.first_tag + self.tags.len();
        *self.tags.entry(bit).or_insert(next)
    }

    fn statement(&self, id: StatementId) -> &Statement {
        &self.files[id.file].statements[id.index]
    }

    /// The statements on the line of a position, the likeliest to hold it first.
    fn on_line(&self, Position { file, line, column }: Position) -> Vec<StatementId> {
        let extents = &self.extents[file];
        let covers =
            |&index: &usize| (extents[index].start.0..=extents[index].end.0).contains(&line);
        let mut indices: Vec<_> = (0..extents.len()).filter(covers).collect();
        // GHDL's columns are those of its own Verilog.
        let has_column = self.files[file].language == Language::Verilog;
        indices.sort_by_key(|&index| {
            let kind = self.files[file].statements[index].kind;
            let holds = has_column && extents[index].contains(&(line, column));
            (kind == Kind::Declaration, !holds, kind != Kind::Assignment)
        });
        indices.into_iter().map(|index| StatementId { file, index }).collect()
    }

    /// The unit of each instance or block, by its path.
    fn units(&self) -> HashMap<String, String> {
        let mut units = HashMap::new();
        for (name, wire) in self.written.named_wires() {
            let ids = (self.locate)(&wire.attributes.src).map(|position| self.on_line(position));
            if let Some(&id) = ids.unwrap_or_default().first() {
                let scope = name.rsplit_once('.').unwrap_or_default().0;
                units.entry(scope.into()).or_insert_with(|| self.statement(id).unit.clone());
            }
        }
        units
    }

    fn wires(&mut self, named: &mut Vec<NamedBit>) -> BTreeMap<StatementId, Site> {
        let (mut sites, units) = (BTreeMap::<_, Site>::new(), self.units());
        for (path, wire) in self.written.named_wires() {
            let (scope, spelling) = path.rsplit_once('.').unwrap_or(("", path));
            let Some(unit) = units.get(scope) else { continue };
            let declares =
                |file: &&File| file.declaration(unit, &file.language.fold(spelling)).is_some();
            let Some(home) = self.files.iter().find(declares) else { continue };
            let name = home.language.fold(spelling);
            let is_input =
                self.written.ports.get(path).is_some_and(|port| port.direction == Direction::Input);
            let drivers =
                if is_input { Default::default() } else { self.drivers(unit, scope, &name) };
            for (significance, &bit) in wire.bits.iter().enumerate() {
                let (tag, index) = (self.tag(bit), index(home, unit, &name, wire, significance));
                let owners = drivers.iter().map(|drivers| covering(drivers, index));
                let owners = owners.into_iter().find(|ids| !ids.is_empty()).unwrap_or_default();
                for &id in &owners {
                    let site = sites.entry(id).or_default();
                    if owners.len() == 1 { &mut site.own } else { &mut site.shared }.push(tag);
                }
                let text = match (index, home.language) {
                    _ if wire.bits.len() == 1 => spelling.into(),
                    (Some(index), Language::Verilog) => format!("{spelling}[{index}]"),
                    (Some(index), Language::Vhdl) => format!("{spelling}({index})"),
                    (None, _) => continue,
                };
                let term = Term { name: name.clone(), significance: significance as u32, text };
                named.push(NamedBit { unit: unit.clone(), term, tag });
            }
        }
        sites
    }

    /// What may drive a wire, by rank: assignments, the connection of a port, and that to a port.
    fn drivers(&self, unit: &str, scope: &str, name: &str) -> [Vec<Driver>; 3] {
        let instance = scope.rsplit('.').next().unwrap_or_default();
        let (mut assignments, mut ports, mut actuals) = (Vec::new(), Vec::new(), Vec::new());
        for (number, file) in self.files.iter().enumerate() {
            for (index, statement) in file.statements.iter().enumerate() {
                let id = StatementId { file: number, index };
                let driver = |part: Range<usize>| {
                    let indices = (part.len() > 1).then(|| file.indices(part.start + 1)).flatten();
                    (file.tokens[part.start].word == name).then_some(Driver { id, indices })
                };
                let targets = || file.targets(statement).into_iter().filter_map(driver);
                let is_outer = || statement.owner == Some(file.language.fold(instance));
                match statement.kind {
                    Kind::Assignment if statement.unit == unit => assignments.extend(targets()),
                    Kind::Connection if is_outer() && statement.target.is_empty() => {
                        ports.push(Driver { id, indices: None });
                    }
                    Kind::Connection if is_outer() => ports.extend(targets()),
                    Kind::Connection if statement.unit == unit => {
                        actuals.extend(driver(statement.value.clone()));
                    }
                    _ => {}
                }
            }
        }
        [assignments, ports, actuals]
    }

    /// Taps the results that leave a statement.
    fn operators(&mut self, sites: &mut BTreeMap<StatementId, Site>) {
        let cells: Vec<_> =
            self.written.cells.values().map(|cell| (cell, self.owner(cell))).collect();
        let mut readers: HashMap<Bit, HashSet<_>> = HashMap::new();
        for (cell, owner) in &cells {
            cell.inputs().for_each(|bit| _ = readers.entry(bit).or_default().insert(*owner));
        }
        for (cell, owner) in cells {
            let Some(id) = owner else { continue };
            for bit in cell.outputs() {
                if readers.get(&bit).is_none_or(|all| all.iter().any(|reader| *reader != owner)) {
                    sites.entry(id).or_default().results.push(self.tag(bit));
                }
            }
        }
    }

    fn owner(&self, cell: &Cell) -> Option<StatementId> {
        let position @ Position { file, line, column } = (self.locate)(&cell.attributes.src)?;
        let (ids, language) = (self.on_line(position), self.files[file].language);
        let kind = |id: &StatementId| self.statement(*id).kind;
        // The cells of a `case` or an `if` have two places, of which the first is an arm's body.
        let is_of_branch = cell.attributes.src.contains('|');
        match cell.kind.as_str() {
            "$eq" | "$logic_not" if language == Language::Vhdl => {
                let is_test = |id: &&StatementId| matches!(kind(id), Kind::Label | Kind::Condition);
                ids.iter().find(is_test).or(ids.first()).copied()
            }
            "$eq" | "$logic_not" if is_of_branch => {
                let before =
                    self.extents[file].iter().take_while(|extent| extent.start <= (line, column));
                let mut ids = (0..before.count()).map(|index| StatementId { file, index });
                ids.rfind(|id| kind(id) == Kind::Label)
            }
            other if other.contains("dff") || other.contains("$mem") || is_of_branch => None,
            "$mux" | "$pmux" if language == Language::Vhdl => None,
            _ => ids.first().copied().filter(|id| kind(id) != Kind::Declaration),
        }
    }
}

fn covering(drivers: &[Driver], index: Option<i64>) -> Vec<StatementId> {
    let covers = |driver: &&Driver| match (driver.indices, index) {
        (Some((a, b)), Some(index)) => (a.min(b)..=a.max(b)).contains(&index),
        _ => true,
    };
    drivers.iter().filter(covers).map(|driver| driver.id).collect()
}

/// The declared index of a bit. An array of vectors has none.
fn index(home: &File, unit: &str, name: &str, wire: &Wire, significance: usize) -> Option<i64> {
    match home.range(unit, name) {
        Some((left, right)) if left.abs_diff(right) + 1 != wire.bits.len() as u64 => None,
        Some((left, right)) if left < right => Some(right - significance as i64),
        Some((_, right)) => Some(right + significance as i64),
        None => Some(wire.index(significance)),
    }
}

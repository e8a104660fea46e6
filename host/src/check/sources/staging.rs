//! The copies that yosys reads, under names of our own. Every line keeps its number.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use hamming_hil_gateware::sources::Files;

use super::file::{File, Target};
use super::lexer::{is_identifier, tokens};
use super::paths::has_extension;
use super::selection::{Loan, Selection};
use super::{Place, Sources, loader, simulation, structs};

pub const PREFIX: &str = "user_file_";
pub const SUFFIX: &str = ".sv";

/// A span of a text, and what replaces it.
pub type Edit = (Range<usize>, String);

pub fn staged_name(file: usize) -> String {
    format!("{PREFIX}{file}{SUFFIX}")
}

/// What earlier attempts to compile a module have shown.
#[derive(Clone, Debug, Default)]
pub struct Lessons {
    /// The files that use keywords of SystemVerilog as names.
    old_keywords: BTreeSet<usize>,
    /// Files that were read in case they declare something, and that do not compile.
    pub(super) bad_guesses: BTreeSet<usize>,
}

/// The Verilog that one module needs.
#[derive(Default)]
pub struct Staged {
    pub files: Files,
    /// The names of the files to give to the compiler.
    pub order: Vec<String>,
    pub(super) selection: Selection,
}

/// Writes the copies of one selection.
pub struct Stager<'a> {
    pub sources: &'a Sources,
    pub selection: Selection,
    pub lessons: &'a Lessons,
    /// Keeps the copies apart from those for other modules.
    pub directory: &'a str,
}

impl Stager<'_> {
    pub fn stage(self) -> Staged {
        let mut staged = Staged::default();
        let defines = self.sources.request().defines.iter();
        let defines = defines.map(|define| format!("`define {} {}\n", define.name, define.value));
        staged.read(format!("{}/defines.sv", self.directory), defines.collect());

        let mut declared = BTreeSet::new();
        for &file in &self.selection.reading {
            for (rank, loan) in self.selection.loans[&file].iter().enumerate() {
                let name = format!("{}/{file}_{rank}_{}", self.directory, staged_name(loan.lender));
                staged.read(name, self.lent(loan));
            }
            declared.insert(file);
            let mut text = self.copy(file, &mut declared, &mut staged.files);
            if self.lessons.old_keywords.contains(&file) {
                text = format!("`begin_keywords \"1364-2005\" {text}\n`end_keywords");
            }
            // A file's `default_nettype must not reach the files that happen to follow it.
            staged.read(self.name(file), format!("`default_nettype wire {text}\n"));
        }
        for &file in &self.selection.files {
            if !staged.files.contains_key(&self.name(file)) {
                let text = self.copy(file, &mut BTreeSet::new(), &mut staged.files);
                staged.files.insert(self.name(file), text + "\n");
            }
        }
        Staged { selection: self.selection, ..staged }
    }

    fn name(&self, file: usize) -> String {
        format!("{}/{}", self.directory, staged_name(file))
    }

    /// The lender's text with nothing left but the macro, and the conditionals around it.
    fn lent(&self, loan: &Loan) -> String {
        let file = &self.sources.files[loan.lender];
        let kept = directives(file, |name| name == loan.name);
        edited(&file.text, around((0..file.text.len(), String::new()), &kept)) + "\n"
    }

    /// `declared` has the files whose declarations the compiler has seen outside every unit.
    fn copy(&self, number: usize, declared: &mut BTreeSet<usize>, data: &mut Files) -> String {
        let (file, mut edits) = (&self.sources.files[number], Vec::new());
        let cut = |span: &Range<usize>| (span.clone(), String::new());
        let mut cuts: Vec<_> = file.outline.binds.iter().map(cut).collect();
        for (rank, unit) in file.outline.modules.iter().enumerate() {
            if !self.selection.units.contains(&self.sources.index.at(number, rank)) {
                cuts.push(cut(&unit.span));
            } else if unit.has_ports {
                let files = self.selection.files.iter().map(|&other| &self.sources.files[other]);
                edits.extend(structs::member_wires(file, unit, files));
            }
        }
        let code = tokens(&file.directives.code);
        for token in code.iter().filter(|token| token.text.starts_with('\\')) {
            if !self.sources.index.called(token.name()).is_empty() {
                edits.push((token.span(), safe_name(token.name())));
            }
        }
        for mark in &file.directives.disarmed {
            edits.push((mark.clone(), "shown_to_synthesis".into()));
        }
        edits.extend(self.references(file, declared, data));
        cuts.extend(simulation::edits(&code, |offset| file.is_model(offset)));
        cuts.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
        cuts.dedup_by(|(inner, _), (outer, _)| inner.start < outer.end);
        // Whatever is cut, each `ifdef has to keep its `endif, and other modules need the macros.
        let kept = directives(file, |_| true);
        edits.extend(cuts.into_iter().flat_map(|cut| around(cut, &kept)));
        edited(&file.text, edits)
    }

    /// Points each include and each `$readmemh` at a copy.
    fn references(
        &self,
        file: &File,
        declared: &mut BTreeSet<usize>,
        data: &mut Files,
    ) -> Vec<Edit> {
        let mut edits = Vec::new();
        for reference in &file.directives.references {
            let string = reference.string.clone();
            let directive = reference.include.unwrap_or(string.start)..string.end;
            match file.targets.get(&reference.name) {
                Some(&Target::Source(number)) => {
                    let included = &self.sources.files[number];
                    // Tools that compile each file alone let several include one unguarded header.
                    let is_repeated = file.unit_at(string.start).is_none()
                        && !included.outline.loose_names.is_empty()
                        && !included.directives.has_open_choice
                        && !file.directives.has_open_choice
                        && !declared.insert(number);
                    edits.push(match file.takes_text(reference, included) && !is_repeated {
                        true => (string, format!("\"{}\"", staged_name(number))),
                        false => (directive, String::new()),
                    });
                }
                Some(Target::Data(path)) if path.is_file() => {
                    let Ok(text) = loader::read(path) else { continue };
                    let name = format!("{}/data_{}", self.directory, data.len());
                    edits.push((string, format!("\"{name}\"")));
                    data.insert(name, text);
                }
                _ => {}
            }
        }
        edits
    }
}

impl Staged {
    /// Adds a file for the compiler to read after the others.
    pub fn read(&mut self, name: String, text: String) {
        self.order.push(name.clone());
        self.files.insert(name, text);
    }
}

impl Lessons {
    /// Learns from an error at `place`. Returns whether another attempt could get further.
    pub fn learn(
        &mut self,
        place: &Place,
        error: &str,
        staged: &Staged,
        sources: &Sources,
    ) -> bool {
        let file = place.file;
        if staged.selection.guesses.contains(&file) {
            return self.bad_guesses.insert(file);
        }
        let is_syntax = error.contains("expected");
        is_syntax
            && has_extension(&sources.files[file].path, &["v"])
            && self.old_keywords.insert(file)
    }

    /// For yosys's own reader, which has no `` `begin_keywords ``.
    pub fn without_keywords(self) -> Self {
        Self { old_keywords: BTreeSet::new(), ..self }
    }
}

/// What a script may call a module. An escaped name could hold anything.
pub fn safe_name(name: &str) -> String {
    match is_identifier(name) {
        true => name.into(),
        false => name.bytes().fold("escaped_".into(), |name, byte| format!("{name}{byte:02x}")),
    }
}

/// `edit` in pieces that leave the spans `kept`, which are in order, as they are.
fn around((span, mut text): Edit, kept: &[Range<usize>]) -> Vec<Edit> {
    let (mut edits, mut start) = (Vec::new(), span.start);
    let later = &kept[kept.partition_point(|part| part.start < span.start)..];
    for part in later.iter().take_while(|part| part.end <= span.end) {
        edits.push((start..part.start, std::mem::take(&mut text) + " "));
        start = part.end;
    }
    edits.push((start..span.end, text));
    edits
}

/// The conditionals of `file`, and the definitions that `is_kept`, in order.
fn directives(file: &File, is_kept: impl Fn(&str) -> bool) -> Vec<Range<usize>> {
    let definitions = file.directives.definitions.iter().filter(|own| is_kept(&own.name));
    let mut spans = file.directives.conditionals.clone();
    spans.extend(definitions.map(|own| own.span.clone()));
    spans.sort_by_key(|span| span.start);
    spans
}

/// `text` with each span replaced, and its line ends kept. An edit inside another is dropped.
pub fn edited(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
    let (mut copy, mut done) = (String::new(), 0);
    for (span, replacement) in edits {
        if span.start >= done {
            copy += &text[done..span.start];
            copy += &replacement;
            copy.extend(text[span.clone()].matches('\n'));
            done = span.end;
        }
    }
    copy + &text[done..]
}

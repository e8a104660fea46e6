//! Of an entity's architectures, a simulator takes the last and GHDL's synthesis the first. So
//! GHDL gets only the last.

use std::ops::Range;

use super::lexer::tokens;
use super::units;
use crate::check::sources::Sources;
use crate::check::sources::lexer::Token;

/// One that a later architecture replaces, and that no instance asks for by name.
pub struct Superseded<'a> {
    pub file: usize,
    pub entity: &'a str,
    pub name: &'a str,
    pub span: Range<usize>,
}

impl Sources {
    /// Those in the files that `entity` needs.
    pub fn superseded(&self, entity: &str) -> Vec<Superseded<'_>> {
        let files = self.vhdl_files_of(entity);
        let files: Vec<_> = files.iter().map(|&it| (it, tokens(&self.files[it].text))).collect();
        let mut all = Vec::new();
        for (file, tokens) in &files {
            all.extend(units(tokens).filter(|unit| unit[0].is("architecture")).map(|unit| {
                let span = unit[0].start..end_of(unit);
                Superseded { file: *file, entity: unit[3].text, name: unit[1].text, span }
            }));
        }
        let is_asked_for = |it: &Superseded<'_>| {
            let mut runs = files.iter().flat_map(|(_, tokens)| tokens.windows(3));
            runs.any(|run| run[0].is(it.entity) && run[1].text == "(" && run[2].is(it.name))
        };
        let entities: Vec<_> = all.iter().map(|it| it.entity.to_lowercase()).collect();
        let has_later = |at: usize| entities[at + 1..].contains(&entities[at]);
        let all = all.into_iter().enumerate();
        all.filter(|(at, it)| has_later(*at) && !is_asked_for(it)).map(|it| it.1).collect()
    }
}

/// The `library` and `use` clauses after its last `end` belong to the next unit.
fn end_of(unit: &[Token<'_>]) -> usize {
    let last = &unit[unit.iter().rposition(|token| token.is("end")).unwrap_or(0)..];
    last.iter().find(|token| token.text == ";").unwrap_or(&last[0]).span().end
}

//! The text of the files that a core is made of, to show and to edit.

use std::collections::BTreeSet;
use std::path::Path;

use super::{Lessons, Sources};

pub struct Listing<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    /// The same, with blanks for what is never compiled.
    pub code: &'a str,
    pub is_vhdl: bool,
}

impl Sources {
    pub fn listings(&self, tops: &[&str]) -> Vec<Listing<'_>> {
        let mut numbers = BTreeSet::new();
        for top in tops {
            let selection = self.unit(top).map(|unit| self.select(unit, &Lessons::default()));
            numbers.extend(selection.iter().flat_map(|selection| selection.all_files(&self.index)));
            for entity in self.entities_for(top) {
                numbers.extend(self.design(entity).units.into_keys());
            }
        }
        let listing = |number: usize| {
            let file = &self.files[number];
            let code = if file.is_vhdl { &file.text } else { &file.directives.code };
            Listing { path: &file.path, text: &file.text, code, is_vhdl: file.is_vhdl }
        };
        numbers.into_iter().map(listing).collect()
    }
}

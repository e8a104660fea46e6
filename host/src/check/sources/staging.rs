//! The copies that yosys reads, and the way back from its messages. Every line keeps its number.

use std::collections::BTreeSet;
use std::ops::Range;

use hamming_hil_gateware::sources::Files;

use super::{File, Place, Sources};

const PREFIX: &str = "user_file_";
const SUFFIX: &str = ".sv";

fn staged_name(index: usize) -> String {
    format!("{PREFIX}{index}{SUFFIX}")
}

impl Sources {
    /// The files with only the modules that `tops` need, and the order in which to read them.
    pub fn stage(&self, tops: &[&str]) -> (Files, Vec<String>) {
        let needed = self.needed_by(tops);
        let is_included = |index| self.files.iter().any(|f| f.included.contains(&Some(index)));
        let is_read =
            |&index: &usize| !(self.files[index].outline.is_header() && is_included(index));
        let copy = |(index, file)| {
            // A file's `default_nettype must not reach the files that happen to follow it.
            let reset = if is_read(&index) { "`default_nettype wire " } else { "" };
            (staged_name(index), format!("{reset}{}\n", self.copy(file, &needed)))
        };
        let mut order: Vec<_> = (0..self.files.len()).filter(is_read).collect();
        order.sort_by_key(|&index| self.reading_rank(&self.files[index]));
        (
            self.files.iter().enumerate().map(copy).collect(),
            order.into_iter().map(staged_name).collect(),
        )
    }

    /// Whether module `outer` is `inner`, or may instantiate it.
    pub fn uses(&self, outer: &str, inner: &str) -> bool {
        self.needed_by(&[outer]).contains(inner)
    }

    /// `tops`, and every module that they may instantiate.
    fn needed_by(&self, tops: &[&str]) -> BTreeSet<&str> {
        let is_loose = |name| self.files.iter().any(|file| file.outline.loose_words.contains(name));
        let roots = self.modules().filter(|m| tops.contains(&&*m.name) || is_loose(&m.name));
        let (mut waiting, mut needed): (Vec<_>, _) = (roots.collect(), BTreeSet::new());
        while let Some(module) = waiting.pop() {
            needed.insert(module.name.as_str());
            let is_new = |name: &String| module.words.contains(name) && !needed.contains(&**name);
            waiting.extend(self.modules().filter(|other| is_new(&other.name)));
        }
        needed
    }

    /// Macros, then packages, each after those that it names, then modules.
    fn reading_rank(&self, file: &File) -> impl Ord + use<> {
        let packages = self.files.iter().flat_map(|other| &other.outline.packages);
        let named = packages.filter(|name| file.outline.loose_words.contains(*name)).count();
        let defines = file.text.contains("`define") || !file.included.is_empty();
        (!file.outline.is_header(), file.outline.packages.is_empty(), named, !defines)
    }

    fn copy(&self, file: &File, needed: &BTreeSet<&str>) -> String {
        let mut edits: Vec<(Range<usize>, String)> = Vec::new();
        for module in &file.outline.modules {
            let lends_macros = module.has_ports && module.words.contains("`define");
            if !(module.has_ports && needed.contains(module.name.as_str()) || lends_macros) {
                edits.push((module.span.clone(), String::new()));
            }
        }
        for ((span, _), target) in file.outline.includes.iter().zip(&file.included) {
            // A file of modules is read once, by itself, however many others include it.
            let directive = |index: usize| match self.files[index].outline.is_header() {
                _ if file.text[span.clone()].starts_with('"') => {
                    format!("\"{}\"", staged_name(index))
                }
                true => format!("`include \"{}\"", staged_name(index)),
                false => String::new(),
            };
            edits.extend(target.map(|index| (span.clone(), directive(index))));
        }
        edits.sort_by_key(|(span, _)| span.start);

        let (mut copy, mut done) = (String::new(), 0);
        for (span, replacement) in edits {
            if span.start >= done {
                copy += &file.text[done..span.start];
                copy += &replacement;
                copy.extend(file.text[span.clone()].matches('\n'));
                done = span.end;
            }
        }
        copy + &file.text[done..]
    }

    /// Reads the first `file:line` of a tool's message, and returns the rest of the message too.
    pub fn locate<'a>(&self, message: &'a str) -> Option<(Place, &'a str)> {
        let (index, rest) = message.split_once(PREFIX)?.1.split_once(SUFFIX)?;
        let rest = rest.strip_prefix(':')?;
        let digits = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
        let (file, line): (usize, _) = (index.parse().ok()?, rest[..digits].parse().ok()?);
        let path = self.files.get(file)?.path.display().to_string();
        let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || ":.- ".contains(c));
        Some((Place { file, path, line }, rest))
    }

    /// The text of a line.
    pub fn quote(&self, place: &Place) -> &str {
        let mut lines = self.files[place.file].text.lines();
        lines.nth(place.line.saturating_sub(1)).unwrap_or_default().trim()
    }
}

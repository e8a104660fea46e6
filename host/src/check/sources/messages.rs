//! The way back from a tool's messages to the user's lines, and errors that we can word better.

use std::collections::BTreeSet;
use std::fmt;

use super::Sources;
use super::file::Target;
use super::lexer::tokens;
use super::notes::Omission;
use super::outline::closing_word;
use super::selection::Selection;
use super::staging::{PREFIX, SUFFIX};

const SHOWN_ERRORS: usize = 5;
const SHOWN_CHARACTERS: usize = 120;

/// A line of one of the user's files.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub(super) file: usize,
    pub path: String,
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.path, self.line)
    }
}

pub fn locate<'a>(sources: &Sources, message: &'a str) -> Option<(Place, &'a str)> {
    let (number, rest) = message.split_once(PREFIX)?.1.split_once(SUFFIX)?;
    let rest = rest.strip_prefix(':')?;
    let digits = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
    let (file, line): (usize, _) = (number.parse().ok()?, rest[..digits].parse().ok()?);
    let path = sources.files.get(file)?.path.display().to_string();
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || ":.- ".contains(c));
    Some((Place { file, path, line }, rest))
}

pub fn errors_in(
    sources: &Sources,
    log: &str,
    message: fn(&str) -> Option<&str>,
) -> Option<String> {
    let mut errors = Vec::new();
    for (place, rest) in log.lines().filter_map(|line| locate(sources, line)) {
        let Some(message) = message(rest) else { continue };
        let own = unreadable_include(sources, &place);
        let error = with_source(sources, &place, own.as_deref().unwrap_or(message));
        if !errors.contains(&error) {
            errors.push(error);
        }
        if errors.len() == SHOWN_ERRORS {
            break;
        }
    }
    if errors.first()?.contains("unknown ") {
        errors.extend(unread_files(sources));
    }
    Some(errors.join("\n"))
}

fn with_source(sources: &Sources, place: &Place, message: &str) -> String {
    let source = sources.files[place.file].text.lines().nth(place.line.saturating_sub(1));
    let source = source.unwrap_or_default().trim().replace(char::is_control, " ");
    let source: String = source.chars().take(SHOWN_CHARACTERS).collect();
    format!("  {place}: {message}\n      {source}")
}

/// The compiler gets no copy of a file that we could not read, and so calls it missing.
fn unreadable_include(sources: &Sources, place: &Place) -> Option<String> {
    let file = &sources.files[place.file];
    let mut references = file.directives.references.iter();
    let name = &references.find(|reference| file.line(reference.string.start) == place.line)?.name;
    match file.targets.get(name)? {
        Target::Unreadable(reason) => Some(format!("cannot read '{name}': {reason}")),
        _ => None,
    }
}

/// A line for each of the first files that could not be read.
pub fn unread_files(sources: &Sources) -> Option<String> {
    let unread = sources.project.omissions.iter().filter_map(|omission| match omission {
        Omission::Unread { path, reason } => {
            Some(format!("  {} was not read: {reason}", path.display()))
        }
        _ => None,
    });
    let lines: Vec<_> = unread.take(SHOWN_ERRORS).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The compiler would blame whatever it reads next.
pub fn unclosed_unit(sources: &Sources, selection: &Selection) -> Option<String> {
    selection.units.iter().find_map(|&unit| {
        let own = &sources.index.units[unit];
        let file = Some(&sources.files[own.file]).filter(|file| !file.is_vhdl)?;
        let code = file.code(&sources.text(unit).span);
        let closing = closing_word(code)?;
        let is_closed = tokens(code).iter().any(|token| token.text == closing);
        let message = format!("`{}` has no `{closing}`", own.name);
        (!is_closed).then(|| with_source(sources, &sources.place_of(unit), &message))
    })
}

/// An include that leads back to its own file, with no conditional that could stop it.
pub fn endless_include(sources: &Sources, selection: &Selection) -> Option<String> {
    let certain = |number: usize| {
        let file = &sources.files[number];
        file.includes().filter(move |(reference, included)| {
            reference.include.is_some()
                && !file.directives.has_open_choice
                && file.takes_text(reference, &sources.files[*included])
        })
    };
    for &start in &selection.files {
        let (mut waiting, mut seen) = (vec![start], BTreeSet::new());
        while let Some(user) = waiting.pop() {
            for (reference, included) in certain(user) {
                if included == start {
                    let message = format!("'{}' includes itself without end", reference.name);
                    let place = sources.place(user, reference.string.start);
                    return Some(with_source(sources, &place, &message));
                }
                waiting.extend(seen.insert(included).then_some(included));
            }
        }
    }
    None
}

//! A fault at its line, as a compiler shows an error, and its fix.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use console::style;

use crate::sweep::{Excerpt, Finding, Fix};

/// The rest of a long list of symptoms is in the JSON report.
const SHOWN_SYMPTOMS: usize = 4;

/// The places that are the cause: one for each edit of a fix, or else the likeliest.
pub fn causes(fault: &Finding) -> &[Excerpt] {
    fault.fix.as_ref().map_or(&fault.places[..fault.places.len().min(1)], |fix| &fix.edits)
}

/// The places that could be the cause instead.
pub fn alternatives(fault: &Finding) -> &[Excerpt] {
    fault.places.get(1..).unwrap_or_default()
}

/// Whether `finding` is told under its cause. One with a timing diagram keeps its own paragraph.
pub fn is_symptom(finding: &Finding) -> bool {
    finding.same_cause && finding.timing.is_empty()
}

/// The sentences of `fault` and of the findings that share its cause, but for the first.
pub fn symptoms<'a>(fault: &'a Finding, all: &'a [Finding]) -> Vec<String> {
    let shared = all.iter().filter(|other| is_symptom(other) && !fault.places.is_empty());
    let labelled = |other: &Finding| format!("{} [{}]", other.message, other.id);
    let more =
        [fault].into_iter().chain(shared.clone()).flat_map(|finding| finding.symptoms.clone());
    let mut sentences: Vec<_> = shared.map(labelled).chain(more).collect();
    crate::phrase::shorten(&mut sentences, SHOWN_SYMPTOMS, |more| {
        format!("{more} more like these")
    });
    sentences
}

/// What goes under the first line of a fault.
pub fn places(fault: &Finding, all: &[Finding]) -> String {
    let mut text = match &fault.fix {
        Some(found) => fix(found),
        None => {
            causes(fault).iter().map(|cause| draw("likely cause", Level::ERROR, cause)).collect()
        }
    };
    text.extend(alternatives(fault).iter().map(|place| draw("or", Level::NOTE, place)));
    let also = style("also:").cyan().bold();
    text.extend(symptoms(fault, all).iter().map(|sentence| format!("{also} {sentence}\n")));
    text
}

/// The edits with their sentences, and then the changed lines.
pub fn fix(fix: &Fix) -> String {
    let mut text: String = fix.edits.iter().map(|edit| draw("fix", Level::HELP, edit)).collect();
    for line in changed_lines(fix) {
        let line = line.replace(|letter: char| letter.is_control() && letter != '\t', " ");
        let line = if line.starts_with('-') { style(line).red() } else { style(line).green() };
        text += &format!("{line}\n");
    }
    text + PROVED + "\n"
}

pub const PROVED: &str = "With this change, the whole check passes on a copy of the files.";

pub fn changed_lines(fix: &Fix) -> impl Iterator<Item = &str> {
    let is_header = |line: &&str| line.starts_with("--- a/") || line.starts_with("+++ b/");
    fix.diff.lines().filter(move |line| line.starts_with(['-', '+']) && !is_header(line))
}

fn draw(label: &str, level: Level<'_>, place: &Excerpt) -> String {
    let title = level.with_name(label).primary_title(&place.message);
    let snippet = Snippet::source(&place.source).line_start(place.line).path(&place.file);
    let group = title.element(snippet.annotation(AnnotationKind::Primary.span(place.span())));
    let renderer = if console::colors_enabled() { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group]) + "\n"
}

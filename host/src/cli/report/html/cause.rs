//! The lines of source under a fault, and its fix.

use maud::{Markup, html};

use super::sentence;
use crate::cli::report::excerpts;
use crate::sweep::{Excerpt, Finding};

pub fn cause(fault: &Finding, all: &[Finding]) -> Markup {
    let label = if fault.fix.is_some() { "Cause" } else { "Likely cause" };
    html! {
        @for place in excerpts::causes(fault) { (excerpt(label, place)) }
        @if let Some(fix) = &fault.fix {
            p { b { "Fix" } " " (excerpts::PROVED) }
            pre.scrolls.source #fix {
                @for line in excerpts::changed_lines(fix) {
                    @if line.starts_with('-') { del { (line) } } @else { ins { (line) } }
                    "\n"
                }
            }
        }
        @for place in excerpts::alternatives(fault) { (excerpt("Or", place)) }
        @for symptom in excerpts::symptoms(fault, all) { p { b { "Also" } " " (sentence(&symptom)) } }
    }
}

fn excerpt(label: &str, place: &Excerpt) -> Markup {
    let (source, span) = (&place.source, place.span());
    html! {
        p { b { (label) } " " code { (place.file) ":" (place.line) } ": " (sentence(&place.message)) }
        pre.scrolls.source { (source[..span.start]) mark { (source[span.clone()]) } (source[span.end..]) }
    }
}

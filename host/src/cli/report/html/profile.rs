//! An error profile, as a bar for each class of error.

use maud::{Markup, html};

use crate::check::CoreDetails;
use crate::cli::report::profile::{label, share, stuck_words};

/// Told apart by those who do not see red and green.
const COLOURS: [&str; 3] = ["#0072b2", "#f0e442", "#d55e00"];
const EFFECTS: [&str; 3] = ["corrected", "detected", "silently wrong"];

pub fn chart(core: &CoreDetails) -> Markup {
    let bar = |colour: &str, width: &str| {
        html! {
            span style={ "display:inline-block;height:1em;print-color-adjust:exact;background:" (colour) ";width:" (width) } {}
        }
    };
    html! {
        @if let Some((profile, stuck)) = core.profile.as_ref().zip(core.stuck_words) {
            h2 { "Error profile of " (core.name) }
            .scrolls { table.profile {
                tr {
                    th { "errors" } th { "patterns" }
                    @for (effect, colour) in EFFECTS.iter().zip(COLOURS) { th { (bar(colour, "1em")) " " (effect) } }
                    th {}
                }
                @for counts in profile {
                    @let parts = [counts.corrected, counts.detected, counts.silent];
                    tr {
                        td { (label(counts.errors)) } td { (counts.patterns) }
                        @for part in parts { td { (share(part, counts.patterns)) } }
                        td style="white-space:nowrap" {
                            @for (part, colour) in parts.into_iter().zip(COLOURS) {
                                (bar(colour, &format!("{:.2}em", 12.0 * part as f64 / counts.patterns as f64)))
                            }
                        }
                    }
                }
            } }
            p { (stuck_words(stuck)) }
        }
    }
}

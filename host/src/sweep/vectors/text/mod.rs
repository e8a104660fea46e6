//! A file as lines, and a line as cells. Nothing here knows what a column means.

pub mod cells;
pub mod lines;
pub mod source;
pub mod workbook;

/// The most characters of the user's text that a message repeats.
const LONGEST_QUOTE: usize = 80;

/// The user's text for a message: short, and with nothing that a terminal would act on.
pub fn quoted(text: &str) -> String {
    let shown = text.chars().take(LONGEST_QUOTE);
    let shown: String = shown.map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let more = if text.chars().nth(LONGEST_QUOTE).is_some() { "…" } else { "" };
    format!("`{shown}{more}`")
}

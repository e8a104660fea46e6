//! A timing table, drawn as a timing diagram.

use maud::{Markup, html};

/// Lengths are in pixels. This is one character of the font.
const CHARACTER: usize = 8;
const ROW: usize = 30;
const SWING: usize = 20;
const SLOPE: usize = 4;
const EXPECTED: &str = "expected ";

#[derive(Clone, Copy)]
struct Columns {
    /// The room for the names.
    margin: usize,
    width: usize,
}

impl Columns {
    fn left(self, step: usize) -> usize {
        self.margin + step * self.width
    }
}

/// Each row has its name first, and the first row numbers the steps.
pub fn diagram(rows: &[Vec<String>]) -> Markup {
    let rows: Vec<_> = rows.iter().filter_map(|row| row.split_first()).collect();
    let Some(((unit, steps), signals)) = rows.split_first() else { return html! {} };
    let room = |text: &String| (text.chars().count() + 2) * CHARACTER;
    let columns = Columns {
        margin: rows.iter().map(|row| room(row.0)).max().unwrap_or(0),
        width: rows.iter().flat_map(|row| row.1).map(room).fold(6 * CHARACTER, usize::max),
    };
    let (width, height) = (columns.left(steps.len()) + 1, rows.len() * ROW);
    html! {
        p { "Values are hexadecimal, and the last column shows the failure." }
        .scrolls {
            // On a narrow screen it shrinks by up to a third, and then scrolls.
            svg #waveform viewBox={ "0 0 " (width) " " (height) }
                style={ "width: clamp(" (width * 2 / 3) "px, 100%, " (width) "px)" }
                role="img" aria-label="Timing diagram" {
                @if let Some(last) = steps.len().checked_sub(1) {
                    rect.failing x=(columns.left(last)) width=(columns.width) height=(height) {}
                }
                text y=(SWING) { (unit) }
                @for (step, number) in steps.iter().enumerate() {
                    path.edge d={ "M" (columns.left(step)) " 0V" (height) } {}
                    text.value x=(columns.left(step) + columns.width / 2) y=(SWING) { (number) }
                }
                @for (index, (name, values)) in signals.iter().enumerate() {
                    g.expected[name.starts_with(EXPECTED)]
                        transform={ "translate(0 " ((index + 1) * ROW + SLOPE) ")" } {
                        text y=(SWING - 5) { (name) }
                        (signal(name, values, columns))
                    }
                }
            }
        }
    }
}

fn signal(name: &str, values: &[String], columns: Columns) -> Markup {
    let is_level = |value: &String| ["0", "1"].contains(&value.as_str());
    if !name.contains(':') && values.iter().all(is_level) {
        wire(values, columns)
    } else {
        bus(values, columns)
    }
}

fn wire(levels: &[String], columns: Columns) -> Markup {
    let segment = |(step, level): (usize, &String)| {
        let (command, y) =
            (if step == 0 { 'M' } else { 'L' }, if level == "1" { 0 } else { SWING });
        format!("{command}{} {y}H{}", columns.left(step), columns.left(step + 1))
    };
    html! { path.wire d=(levels.iter().enumerate().map(segment).collect::<String>()) {} }
}

/// A value that stays is one lozenge.
fn bus(values: &[String], columns: Columns) -> Markup {
    let runs = values.chunk_by(|a, b| a == b).scan(0, |step, run| {
        *step += run.len();
        Some((columns.left(*step - run.len()), columns.left(*step), &run[0]))
    });
    let outline = |left: usize, right: usize| {
        let (middle, start, end) = (SWING / 2, left + SLOPE, right - SLOPE);
        format!("M{left} {middle}L{start} 0H{end}L{right} {middle}L{end} {SWING}H{start}Z")
    };
    html! {
        @for (left, right, value) in runs.filter(|run| !run.2.is_empty()) {
            path.bus d=(outline(left, right)) {}
            text.value x=(left.midpoint(right)) y=(SWING - 5) { (value) }
        }
    }
}

//! Lists in sentences.

use std::fmt::Display;

const MOST_ITEMS: usize = 8;

/// `bit 3`, `bits 3 and 5`, or `bits 1, 2, … and 9 more`.
pub fn list(noun: &str, items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    format!("{noun}{} {}", if items.len() == 1 { "" } else { "s" }, joined(items))
}

/// `a`, `a and b`, or `a, b and c`.
pub fn joined(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    shorten(&mut items, MOST_ITEMS, |more| format!("{more} more"));
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// As [`joined`], each in backticks.
pub fn quoted(items: impl IntoIterator<Item = impl Display>) -> String {
    joined(items.into_iter().map(|item| format!("`{item}`")))
}

/// Keeps `kept` items, and sums the others up in one, unless that would save nothing.
pub fn shorten(items: &mut Vec<String>, kept: usize, sum_up: impl Fn(usize) -> String) {
    if items.len() > kept + 1 {
        let more = total(&items.split_off(kept));
        items.push(sum_up(more));
    }
}

/// How many things `items` name. One that is already a sum, as `400 more lines` is, counts as such.
pub fn total(items: &[String]) -> usize {
    let sum = |item: &String| item.split_once(" more ")?.0.parse().ok();
    items.iter().map(|item| sum(item).unwrap_or(1)).sum()
}

/// As in "1 clock" and "2 clocks".
pub fn count(number: impl std::fmt::Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

//! The test plan, with one row for each kind of evidence.

use crate::check::{Evidence, PlanItem};
use crate::cli::ui::terminal::table;

/// A row names no more subjects than this. JSON and the page have every item.
const SHOWN_SUBJECTS: usize = 4;

pub fn evidence(item: &PlanItem) -> String {
    match &item.evidence {
        Evidence::Refuted => "refuted".into(),
        Evidence::Proved => "proved".into(),
        Evidence::Exhaustive => "exhaustive".into(),
        Evidence::Bounded(bound) => format!("bounded: {bound}"),
        Evidence::Untested if item.carries_code => "untested".into(),
        Evidence::Untested => "not needed".into(),
    }
}

pub fn is_in_part(plan: &[PlanItem]) -> bool {
    plan.iter().any(|item| item.carries_code && item.evidence == Evidence::Untested)
}

/// For the verdict: a sentence with a space before it, or nothing.
pub fn bounds(plan: &[PlanItem]) -> String {
    let bound = |item: &PlanItem| match &item.evidence {
        Evidence::Bounded(bound) => Some(bound.clone()),
        _ => None,
    };
    match &distinct(plan.iter().filter_map(bound))[..] {
        [] => String::new(),
        bounds => format!(" Bounded by: {}.", shortened(bounds, "; ")),
    }
}

pub fn text(plan: &[PlanItem]) -> String {
    let row = |kind: String| {
        let items = || plan.iter().filter(|item| evidence(item) == kind);
        let mut what = distinct(items().map(|item| item.property.to_string())).join(", ");
        if items().any(|item| !matches!(item.evidence, Evidence::Proved | Evidence::Exhaustive)) {
            what += &format!(
                " of {}",
                shortened(&distinct(items().map(|item| item.subject.clone())), ", ")
            );
        }
        let (kind, bound) = kind
            .split_once(": ")
            .map_or((&*kind, String::new()), |(kind, bound)| (kind, format!(": {bound}")));
        vec![format!("  {kind}"), items().count().to_string(), what + &bound]
    };
    let mut sorted = Vec::from_iter(plan);
    sorted.sort_by(|a, b| (&b.evidence, b.carries_code).cmp(&(&a.evidence, a.carries_code)));
    let rows: Vec<_> = distinct(sorted.into_iter().map(evidence)).into_iter().map(row).collect();
    if rows.is_empty() { String::new() } else { format!("Test plan:\n{}", table(&rows, &[1])) }
}

fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::BTreeSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}

fn shortened(items: &[String], separator: &str) -> String {
    match items.split_at(items.len().min(SHOWN_SUBJECTS)) {
        (shown, []) => shown.join(separator),
        (shown, more) => format!("{} and {} more", shown.join(separator), more.len()),
    }
}

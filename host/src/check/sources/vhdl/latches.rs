//! Makes each latch in GHDL's Verilog a latch for yosys too, at the line that causes it.
//!
//! GHDL writes a latch in two ways. From version 3, a whole signal has `always @(en) q <= d`, which
//! synthesis makes a wire. In every other case there is a loop of multiplexers.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::preparation::RESERVED;
use super::repair::{Line, target, value};
use crate::check::sources::lexer::Token;
use crate::check::sources::{Place, Sources};

pub fn mend_latches(lines: &mut Vec<Line>, sources: &Sources) {
    for at in 1..lines.len() {
        mend_event_control(lines, at, sources);
    }
    let steering = Steering::of(lines);
    let (mut latches, mut latched) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (index, members) in steering.loops().iter().enumerate() {
        let Some(latch) = steering.latch(members, &format!("n{index}_latch")) else { continue };
        let root = members[members.len() - 1];
        latched
            .entry(root.net.to_owned())
            .or_default()
            .push((root.index, format!("n{index}_latch")));
        latches.extend(latch);
    }
    let widths: HashMap<_, _> =
        latched.keys().map(|net| (net.clone(), steering.width(net))).collect();
    for (number, (net, bits)) in latched.iter().enumerate() {
        latches.extend(redirect(lines, net, widths[net], bits, &format!("n{number}_looped")));
    }
    let end = lines.len() - 1;
    lines.splice(end..end, latches);
}

/// `lines[at]` may be the `q <= d`, which GHDL places at the signal's declaration.
fn mend_event_control(lines: &mut [Line], at: usize, sources: &Sources) {
    let event = lines[at - 1].text.trim().strip_prefix("always @(");
    let is_edge = |event: &&str| event.starts_with("posedge ") || event.starts_with("negedge ");
    let Some(enable) = event.filter(|event| !is_edge(event)) else { return };
    lines[at - 1].text = format!("  always_latch if ({enable}");
    lines[at].text = lines[at].text.replace(" <= ", " = ");

    let net = target(&lines[at].text);
    let signal =
        lines.iter().find(|line| value(&line.text) == net).and_then(|line| target(&line.text));
    if let Some(place) = signal.and_then(|name| sources.assignment_after(&lines[at].place, name)) {
        lines[at - 1].place = place.clone();
        lines[at].place = place;
    }
}

impl Sources {
    /// Where a line lies in its file.
    pub(super) fn line_span(&self, place: &Place) -> Range<usize> {
        let mut lengths = self.files[place.file].text.split_inclusive('\n').map(str::len);
        let start = lengths.by_ref().take(place.line.saturating_sub(1)).sum();
        start..start + lengths.next().unwrap_or(0)
    }

    /// The first assignment to `signal` that follows its `declaration`.
    fn assignment_after(&self, declaration: &Place, signal: &str) -> Option<Place> {
        let (text, signal) = (&self.files[declaration.file].text, signal.replace(RESERVED, ""));
        let start = self.line_span(declaration).start;
        let assigns = |run: &&[Token<'_>]| run[0].is(&signal) && run[1].is("<") && run[2].is("=");
        let offset = super::tokens(&text[start..]).windows(3).find(assigns)?[0].start;
        Some(self.place(declaration.file, start + offset))
    }
}

/// Has the statement of `net` assign to `looped`, and returns one that gives `net` the latches.
fn redirect(
    lines: &mut [Line],
    net: &str,
    width: usize,
    latches: &[(usize, String)],
    looped: &str,
) -> Option<Line> {
    let declaration =
        lines.iter().position(|line| declared(&line.text).is_some_and(|(own, _)| own == net))?;
    lines[declaration].text += &format!(" reg [{}:0] {looped};", width - 1);
    for line in lines.iter_mut().filter(|line| target(&line.text) == Some(net)) {
        line.text = line.text.replacen(&format!(" {net} "), &format!(" {looped} "), 1);
    }
    let bit = |index| match latches.iter().find(|(own, _)| *own == index) {
        Some((_, latch)) => latch.clone(),
        None => format!("{looped}[{index}]"),
    };
    let bits: Vec<_> = (0..width).rev().map(bit).collect();
    let text = format!("  assign {net} = {{{}}};", bits.join(", "));
    Some(Line { place: lines.last()?.place.clone(), text })
}

/// The name and the width in a declaration.
fn declared(line: &str) -> Option<(&str, usize)> {
    let code = line.split([';', ',', ')']).next()?.trim_start_matches([' ', '(']);
    let mut words = code.split_whitespace();
    words
        .next()
        .filter(|kind| ["wire", "reg", "input", "output", "inout", "localparam"].contains(kind))?;
    let word = words.next()?;
    match word.strip_prefix('[').and_then(|range| range.strip_suffix(":0]")) {
        Some(top) => Some((words.next()?, top.parse::<usize>().ok()? + 1)),
        None => Some((word, 1)),
    }
}

/// One bit of a net or of a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Bit<'a> {
    net: &'a str,
    index: usize,
}

/// One input of a statement that only passes bits on.
struct Arm<'a> {
    /// The last arm has none.
    condition: Option<String>,
    /// From the least significant.
    bits: Vec<Bit<'a>>,
    place: &'a Place,
}

/// A module's copies, slices, concatenations and multiplexers.
#[derive(Default)]
struct Steering<'a> {
    widths: HashMap<&'a str, usize>,
    arms: HashMap<&'a str, Vec<Arm<'a>>>,
    /// GHDL writes the outputs and the signals first.
    order: Vec<&'a str>,
}

impl<'a> Steering<'a> {
    fn of(lines: &'a [Line]) -> Self {
        let widths = lines.iter().filter_map(|line| declared(&line.text)).collect();
        let (mut steering, mut selector) = (Self { widths, ..Self::default() }, "");
        let mut computed = HashSet::new();
        for Line { place, text } in lines {
            let start = text.trim_start();
            selector = start.strip_prefix("case ").unwrap_or(selector);
            let (Some(net), Some(value)) = (target(text), value(text)) else { continue };
            let label = start.split_whitespace().next().and_then(|word| word.strip_suffix(':'));
            let choices = match (label, value.split_once(" ? ")) {
                (Some("default"), _) => vec![(None, value)],
                (Some(label), _) => vec![(Some(format!("{selector} == {label}")), value)],
                _ if !start.starts_with("assign ") && !text.ends_with("(isignal)") => continue,
                (None, Some((condition, values))) => {
                    let Some((high, low)) = values.split_once(" : ") else { continue };
                    vec![(Some(condition.into()), high), (None, low)]
                }
                (None, None) => vec![(None, value)],
            };
            let arm = |(condition, operand)| {
                let bits =
                    steering.bits(operand).filter(|bits| bits.len() == steering.width(net))?;
                Some(Arm { condition, bits, place })
            };
            if let Some(arms) = choices.into_iter().map(arm).collect::<Option<Vec<_>>>() {
                steering.arms.entry(net).or_default().extend(arms);
                steering.order.push(net);
            } else {
                computed.insert(net);
            }
        }
        let has_one_driver =
            |arms: &[Arm<'_>]| arms.iter().rev().skip(1).all(|arm| arm.condition.is_some());
        steering.arms.retain(|net, arms| !computed.contains(net) && has_one_driver(arms));
        steering
    }

    fn width(&self, net: &str) -> usize {
        let of_literal = || net.split_once("'b")?.0.parse().ok();
        self.widths.get(net).copied().or_else(of_literal).unwrap_or(0)
    }

    /// Those of a net, a literal, a slice or a concatenation.
    fn bits(&self, operand: &'a str) -> Option<Vec<Bit<'a>>> {
        let operand = operand.trim();
        if let Some(parts) = operand.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            let parts = parts.rsplit(", ").map(|part| self.bits(part));
            return Some(parts.collect::<Option<Vec<_>>>()?.concat());
        }
        let (net, indices) = match self.width(operand) {
            0 => {
                let (net, range) = operand.strip_suffix(']')?.rsplit_once('[')?;
                let (high, low) = range.split_once(':').unwrap_or((range, range));
                (net.trim(), low.parse().ok()?..high.parse::<usize>().ok()? + 1)
            }
            width => (operand, 0..width),
        };
        (indices.end <= self.width(net)).then(|| indices.map(|index| Bit { net, index }).collect())
    }

    fn arms_of(&self, bit: Bit<'a>) -> &[Arm<'a>] {
        self.arms.get(bit.net).map_or(&[], Vec::as_slice)
    }

    /// For each bit that comes back to itself, the bits that it is made from. Each is after those
    /// that it reads, so the bit itself is last.
    fn loops(&self) -> Vec<Vec<Bit<'a>>> {
        let (mut loops, mut finished) = (Vec::new(), Vec::new());
        let (mut seen, mut on_path, mut roots) = (HashSet::new(), HashSet::new(), HashSet::new());
        let nets = self.order.iter();
        for start in nets.flat_map(|net| (0..self.width(net)).map(|index| Bit { net, index })) {
            // Each bit with its next arm, and the number of bits finished before it was entered.
            let mut path = Vec::from_iter(seen.insert(start).then_some((start, 0, finished.len())));
            while let Some((bit, arm, first)) = path.pop() {
                on_path.insert(bit);
                let Some(next) = self.arms_of(bit).get(arm).map(|arm| arm.bits[bit.index]) else {
                    on_path.remove(&bit);
                    finished.push(bit);
                    loops.extend(roots.contains(&bit).then(|| finished[first..].to_vec()));
                    continue;
                };
                path.push((bit, arm + 1, first));
                if on_path.contains(&next) {
                    roots.insert(next);
                } else if seen.insert(next) {
                    path.push((next, 0, finished.len()));
                }
            }
        }
        loops
    }

    /// A latch in place of a loop. Each bit on the way becomes `{is_new, value}`, and `is_new` is
    /// zero where the loop's old value passes. A loop with no multiplexer stays a loop.
    fn latch(&self, members: &[Bit<'a>], name: &str) -> Option<Vec<Line>> {
        let root = *members.last()?;
        let mut pairs = HashMap::from([(root, "2'b00".to_owned())]);
        let (mut texts, mut place) = (Vec::new(), None);
        for &bit in members {
            let arms = self.arms_of(bit);
            if !arms.iter().any(|arm| pairs.contains_key(&arm.bits[bit.index])) {
                continue;
            }
            let mut choice = String::new();
            for (at, arm) in arms.iter().enumerate() {
                let source = arm.bits[bit.index];
                let pair = pairs
                    .get(&source)
                    .cloned()
                    .unwrap_or(format!("{{1'b1, {}}}", self.text(source)));
                choice += &match arm.condition.as_ref().filter(|_| at + 1 < arms.len()) {
                    Some(condition) => format!("{condition} ? {pair} : "),
                    None => pair,
                };
            }
            place = place.or((arms.len() > 1).then_some(arms[0].place));
            let pair = format!("{name}_{}", texts.len());
            texts.push(format!("  wire [1:0] {pair} = {choice};"));
            pairs.insert(bit, pair);
        }
        let (pair, place) = (&pairs[&root], place?);
        texts.push(format!("  reg {name}; always_latch if ({pair}[1]) {name} = {pair}[0];"));
        Some(texts.into_iter().map(|text| Line { place: place.clone(), text }).collect())
    }

    fn text(&self, Bit { net, index }: Bit<'_>) -> String {
        match net.split_once("'b") {
            Some((_, digits)) => {
                let padding = digits.chars().next().filter(|&digit| digit != '1').unwrap_or('0');
                format!("1'b{}", digits.chars().rev().nth(index).unwrap_or(padding))
            }
            None if self.width(net) == 1 => format!("{net} "),
            None => format!("{net} [{index}]"),
        }
    }
}

//! What is on the wires of a bit-serial module at each clock of one word.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};

/// The most clocks that a wire may describe.
const MOST_LEVELS: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Framing {
    /// The clocks from the start of one word to the start of the next.
    pub clocks: usize,
    pub pace: Pace,
    /// Whether the input that marks each bit may fall in the middle of a word.
    pub gaps: bool,
    pub result: Readout,
    pub frame: Frame,
}

/// The inputs during one word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Frame {
    /// The bits of a word.
    pub bits: u32,
    /// The line, and then any input that marks its first or last bit. With none, the word goes in whole.
    pub lines: Vec<Wire>,
    pub offer: Wire,
    pub enable: Wire,
}

/// When a module can take a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Pace {
    OnDemand,
    /// It counts all the time, with this period.
    InStep(usize),
    /// It counts from its reset, and then stops.
    AfterReset,
}

/// When the result is there, in clocks from the start of the frame.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Readout {
    /// When the module first says so, from this clock on.
    MarkedFrom(usize),
    At(usize),
    /// Each bit, from bit 0 up, is on the output line at its own clock.
    BitsAt(Vec<usize>),
}

/// One level for each clock. The last also holds between words.
///
/// It is written as in `0 b6..b0 1*2 0`: a zero, bits 6 down to 0 of the word, two ones, and zeros.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Wire(pub Vec<Level>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Fixed(bool),
    /// This bit of the word.
    Bit(u32),
}

impl Frame {
    pub fn wires(&self) -> impl Iterator<Item = &Wire> {
        self.lines.iter().chain([&self.offer, &self.enable])
    }

    /// The clocks from the first bit on the line to the last. A word that comes whole has none.
    pub fn span(&self) -> Option<RangeInclusive<usize>> {
        let levels = &self.lines.first()?.0;
        let is_bit = |level: &Level| matches!(level, Level::Bit(_));
        Some(levels.iter().position(is_bit)?..=levels.iter().rposition(is_bit)?)
    }

    /// Whether bit 0 is the first on the line.
    pub fn counts_up(&self) -> bool {
        self.span().is_some_and(|span| self.lines[0].at(*span.start()) == Level::Bit(0))
    }

    /// A wire for each bit of the module's own input.
    pub fn word(&self) -> Vec<Wire> {
        match self.lines.is_empty() {
            true => (0..self.bits).map(|bit| Wire::steady(Level::Bit(bit))).collect(),
            false => self.lines.clone(),
        }
    }
}

impl Readout {
    /// The clock at which the whole result is known, or from which it is awaited.
    pub fn last_clock(&self) -> usize {
        match self {
            Self::MarkedFrom(clock) | Self::At(clock) => *clock,
            Self::BitsAt(clocks) => clocks.iter().max().map_or(0, |last| last.saturating_add(1)),
        }
    }
}

impl Wire {
    pub fn steady(level: Level) -> Self {
        Self(vec![level])
    }

    /// High during `clocks`.
    pub fn high(clocks: Range<usize>) -> Self {
        Self((0..=clocks.end).map(|clock| Level::Fixed(clocks.contains(&clock))).collect())
    }

    /// With the `bits` bits of the word numbered from the other end.
    pub fn reversed(&self, bits: u32) -> Self {
        let other = |&level| match level {
            Level::Bit(bit) => Level::Bit(bits - 1 - bit),
            fixed => fixed,
        };
        Self(self.0.iter().map(other).collect())
    }

    pub fn at(&self, clock: usize) -> Level {
        self.0[clock.min(self.0.len() - 1)]
    }

    pub fn idle(&self) -> Level {
        self.at(usize::MAX)
    }
}

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = |is_lowest| if is_lowest { "lowest bit first" } else { "highest bit first" };
        let mut parts = Vec::new();
        if self.frame.span().is_some() {
            parts.push(format!("serial input, {}", order(self.frame.counts_up())));
        }
        if let Readout::BitsAt(clocks) = &self.result {
            parts.push(format!("serial output, {}", order(clocks.first() <= clocks.last())));
        }
        match self.pace {
            Pace::OnDemand => {}
            Pace::InStep(period) => parts.push(format!("a word every {period} clocks")),
            Pace::AfterReset => parts.push("a reset before each word".into()),
        }
        f.write_str(&parts.join("; "))
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(is_high) => write!(f, "{}", u8::from(*is_high)),
            Self::Bit(bit) => write!(f, "b{bit}"),
        }
    }
}

impl From<Wire> for String {
    fn from(wire: Wire) -> Self {
        let (mut parts, mut rest) = (Vec::new(), &wire.0[..]);
        while let [first, ..] = *rest {
            let repeats = rest.iter().take_while(|level| **level == first).count();
            let run = [1, -1].into_iter().map(|step| run_length(rest, step)).max().unwrap_or(1);
            parts.push(match (repeats, run) {
                (2.., _) => format!("{first}*{repeats}"),
                (_, 2..) => format!("{first}..{}", rest[run - 1]),
                _ => first.to_string(),
            });
            rest = &rest[repeats.max(run)..];
        }
        parts.join(" ")
    }
}

/// How many of the first `levels` are bits whose numbers go up by `step`.
fn run_length(levels: &[Level], step: i32) -> usize {
    let follows = |pair: &&[Level]| match **pair {
        [Level::Bit(bit), Level::Bit(next)] => bit.checked_add_signed(step) == Some(next),
        _ => false,
    };
    1 + levels.windows(2).take_while(follows).count()
}

impl TryFrom<String> for Wire {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let mut levels = Vec::new();
        for part in text.split_whitespace() {
            let hint = || format!("`{part}` is no level: write `0`, `1`, `b3`, `b6..b0` or `1*7`");
            levels.extend(parse_part(part).ok_or_else(hint)?);
            if levels.len() > MOST_LEVELS {
                break;
            }
        }
        match levels.len() {
            1..=MOST_LEVELS => Ok(Self(levels)),
            _ => Err(format!("a wire needs 1 to {MOST_LEVELS} levels")),
        }
    }
}

fn parse_part(part: &str) -> Option<Vec<Level>> {
    let bit = |text: &str| text.strip_prefix('b')?.parse::<u8>().ok().map(u32::from);
    if let Some((first, last)) = part.split_once("..") {
        let (first, last) = (bit(first)?, bit(last)?);
        let mut levels: Vec<_> = (first.min(last)..=first.max(last)).map(Level::Bit).collect();
        if first > last {
            levels.reverse();
        }
        return Some(levels);
    }
    let (level, repeats) = part.split_once('*').unwrap_or((part, "1"));
    let level = match level {
        "0" | "1" => Level::Fixed(level == "1"),
        _ => Level::Bit(bit(level)?),
    };
    Some(vec![level; repeats.parse::<u16>().ok()?.into()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wire_is_read_back_as_it_is_written() {
        for text in ["1", "0 b6..b0 1*2 0", "b0*4 b1*4 0", "b0..b3 b2 0"] {
            assert_eq!(String::from(Wire::try_from(text.to_owned()).unwrap()), text);
        }
        let levels = [Level::Bit(1), Level::Bit(0), Level::Fixed(true), Level::Fixed(true)];
        assert_eq!(Wire::try_from("b1..b0 1*2".to_owned()), Ok(Wire(levels.into())));
    }

    #[test]
    fn a_wrong_level_is_named() {
        for text in ["0 x", "b1..2", "1*", "b999"] {
            assert!(Wire::try_from(text.to_owned()).unwrap_err().contains("is no level"), "{text}");
        }
        assert!(Wire::try_from(String::new()).is_err());
        assert!(Wire::try_from("1*9999".to_owned()).is_err());
    }
}

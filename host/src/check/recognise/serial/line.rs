//! Learns which bit is on a serial output at which clock, from many words at once.

use super::watch::Watch;
use crate::Word;
use crate::check::binding::{Bus, Half, Meaning, Output, Wiring};
use crate::check::circuit::Port;
use crate::check::contract::{Level, Wire};
use crate::code::word;

/// What an encoder sends.
#[derive(Clone, Debug)]
pub struct Line {
    pub port: Port,
    pub wire: Wire,
    /// The outputs that do the same for every word.
    pub markers: Vec<(Port, Wire)>,
}

fn is_fixed(lanes: &u64) -> bool {
    [0, u64::MAX].contains(lanes)
}

fn one_bit_outputs(half: &Half) -> impl Iterator<Item = &Port> {
    let results = half.outputs.iter().flat_map(|output| &output.bus.0);
    results.chain(&half.handshake.valid).chain(&half.handshake.ready)
}

impl Line {
    /// No two bits of a Hamming code are the same function of the data. So lanes that stay are
    /// one bit that is held, and lanes that come again are the word's next turn.
    pub fn of(half: &Half, watch: &Watch<'_>) -> Option<Self> {
        let outputs = one_bit_outputs(half).map(|port| (port.clone(), watch.lanes(port)));
        let (markers, lines): (Vec<_>, Vec<_>) =
            outputs.partition(|(_, lanes)| lanes.iter().all(is_fixed));
        let [(port, lanes)] = &lines[..] else { return None };
        let is_frame = |(port, lanes): &&(Port, Vec<u64>)| {
            let is_active = |lanes: &&u64| **lanes != 0;
            !port.says().is_ready()
                && !port.says().has("*done")
                && lanes.iter().filter(is_active).count() > 4
                && lanes.last() == Some(&0)
        };
        let frame = markers.iter().find(is_frame).map(|(_, lanes)| lanes);

        let (mut levels, mut bits) = (Vec::new(), Vec::new());
        for (clock, lanes) in lanes.iter().enumerate() {
            let is_outside = frame.is_some_and(|marks| marks[clock] == 0);
            if is_fixed(lanes) || is_outside {
                levels.push(Level::Fixed(*lanes == u64::MAX));
                continue;
            }
            if bits.len() > 2 && bits[0] == *lanes && bits.last() != Some(lanes) && frame.is_none()
            {
                break;
            }
            if bits.last() != Some(lanes) {
                bits.push(*lanes);
            }
            levels.push(Level::Bit(bits.len() as u32 - 1));
        }
        let markers = markers.iter().map(|(port, lanes)| {
            (port.clone(), shortened(lanes.iter().map(|&lanes| Level::Fixed(lanes != 0)).collect()))
        });
        let mut wire = shortened(levels);
        if matches!(wire.idle(), Level::Bit(_)) {
            wire.0.push(Level::Fixed(false));
        }
        (bits.len() > 2).then(|| Self { port: port.clone(), wire, markers: markers.collect() })
    }

    /// The same line, with its bits numbered from the last.
    pub fn reversed(&self) -> Self {
        Self { wire: self.wire.reversed(self.clocks().len() as u32), ..self.clone() }
    }

    /// Whether bit 0 comes first.
    pub fn counts_up(&self) -> bool {
        self.clocks().is_sorted()
    }

    /// The first clock of each bit.
    pub fn clocks(&self) -> Vec<usize> {
        (0..)
            .map_while(|bit| self.wire.0.iter().position(|level| *level == Level::Bit(bit)))
            .collect()
    }
}

fn shortened(mut levels: Vec<Level>) -> Wire {
    while matches!(levels[..], [.., a, b] if a == b) {
        levels.pop();
    }
    Wire(levels)
}

/// Where a word comes out, one bit at a time.
pub struct Match {
    pub port: Port,
    /// For each bit.
    pub clocks: Vec<usize>,
    /// The bits that differ, over all lanes.
    pub misses: u32,
}

/// The output and the clocks that agree best with the `bits` bits of `expected`, one word to a lane.
pub fn matching(half: &Half, watch: &Watch<'_>, expected: &[Word], bits: u32) -> Option<Match> {
    let on = |port: &Port| {
        let (lanes, mut found) =
            (watch.lanes(port), Match { port: port.clone(), clocks: Vec::new(), misses: 0 });
        for bit in 0..bits {
            let wanted =
                word::from_bits(expected.iter().map(|&word| word::bit(word, bit))).as_u64();
            let (misses, clock) =
                lanes.iter().map(|got| (got ^ wanted).count_ones()).zip(0..).min()?;
            found.clocks.push(clock);
            found.misses += misses;
        }
        Some(found)
    };
    half.outputs.iter().filter_map(|output| on(&output.bus.0[0])).min_by_key(|found| found.misses)
}

/// With each one-bit result as an output, since any may be the line.
pub fn with_every_line(wiring: &Wiring<'_>, input: Bus, meaning: Meaning) -> Half {
    let outputs = wiring.results.iter().map(|&port| Output::new(port.clone().into(), meaning));
    wiring.half(input, outputs.collect())
}

pub fn with_only(half: &Half, line: &Port, meaning: Meaning) -> Half {
    let kept = half.outputs.iter().map(|output| (output.bus.0[0] == *line).then_some(meaning));
    half.with_outputs(&kept.collect::<Vec<_>>())
}

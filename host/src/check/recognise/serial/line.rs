//! Learns which bit is on a serial output at which clock, from many words at once.

use super::frame::Watch;
use crate::Word;
use crate::check::binding::Half;
use crate::check::circuit::Port;
use crate::check::contract::{Level, Wire};
use crate::code::word;

/// What an encoder sends.
#[derive(Clone, Debug)]
pub struct Line {
    pub port: Port,
    /// Its bits are numbered in the order in which they come.
    pub wire: Wire,
    /// The outputs that do the same for every word.
    pub markers: Vec<(Port, Wire)>,
}

fn is_fixed(lanes: &u64) -> bool {
    [0, u64::MAX].contains(lanes)
}

fn one_bit_outputs(half: &Half) -> impl Iterator<Item = &Port> {
    let results = half.outputs.iter().flat_map(|it| &it.bus.0);
    results.chain(&half.handshake.valid).chain(&half.handshake.ready)
}

impl Line {
    /// No two bits of a Hamming code are the same function of the data. So lanes that stay are
    /// one bit that is held, and lanes that come again are the word's next turn.
    pub fn of(half: &Half, watch: &Watch<'_>) -> Option<Self> {
        let outputs = one_bit_outputs(half).map(|port| (port.clone(), watch.lanes(port)));
        let (markers, lines): (Vec<_>, Vec<_>) = outputs.partition(|it| it.1.iter().all(is_fixed));
        let [(port, lanes)] = &lines[..] else { return None };
        let is_frame = |(port, lanes): &&(Port, Vec<u64>)| {
            let is_active = |it: &&u64| **it != 0;
            !port.says().is_ready()
                && !port.says().has("*done")
                && lanes.iter().filter(is_active).count() > 4
                && lanes.last() == Some(&0)
        };
        let frame = markers.iter().find(is_frame).map(|it| &it.1);

        let (mut levels, mut bits) = (Vec::new(), Vec::new());
        for (clock, lanes) in lanes.iter().enumerate() {
            let is_outside = frame.is_some_and(|it| it[clock] == 0);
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
            (port.clone(), shortened(lanes.iter().map(|it| Level::Fixed(*it != 0)).collect()))
        });
        let mut wire = shortened(levels);
        if matches!(wire.idle(), Level::Bit(_)) {
            wire.0.push(Level::Fixed(false));
        }
        (bits.len() > 2).then(|| Self { port: port.clone(), wire, markers: markers.collect() })
    }

    /// The first clock of each bit.
    pub fn clocks(&self) -> Vec<usize> {
        (0..).map_while(|bit| self.wire.0.iter().position(|it| *it == Level::Bit(bit))).collect()
    }
}

fn shortened(mut levels: Vec<Level>) -> Wire {
    while matches!(levels[..], [.., a, b] if a == b) {
        levels.pop();
    }
    Wire(levels)
}

/// The output and the clocks that agree best with the `bits` bits of `expected`, one word to a lane.
pub fn matching(
    half: &Half,
    watch: &Watch<'_>,
    expected: &[Word],
    bits: u32,
) -> Option<(Port, Vec<usize>, u32)> {
    let readings = half.outputs.iter().map(|output| {
        let (port, mut misses) = (&output.bus.0[0], 0);
        let lanes = watch.lanes(port);
        let mut find = |bit| {
            let wanted = word::from_bits(expected.iter().map(|&it| word::bit(it, bit))).as_u64();
            let (wrong, clock) =
                lanes.iter().map(|it| (it ^ wanted).count_ones()).zip(0..).min()?;
            misses += wrong;
            Some(clock)
        };
        let clocks = (0..bits).map(&mut find).collect::<Option<_>>()?;
        Some((port.clone(), clocks, misses))
    });
    readings.flatten().min_by_key(|it| it.2)
}

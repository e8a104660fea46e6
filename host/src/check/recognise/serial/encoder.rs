//! An encoder that takes its data, or gives its codeword, one bit at a time.

use std::cmp::Reverse;

use super::line::{self, Line};
use super::watch::{Watch, lane_words};
use super::{frames, has_line_out, line_in};
use crate::check::binding::{Bus, Half, Meaning, Output, Wiring};
use crate::check::contract::{Assignment, Basis, Role};
use crate::check::contract::{Frame, Readout};
use crate::check::recognise::{Demand, parallel, usual_data_bits};
use crate::check::recognise::{Learnt, Misfit, Shape};
use crate::code::LinearCode;

/// For an encoder whose ports do not show it. A smaller one would test only a part of the code.
const USUAL_DATA_BITS: [u32; 6] = [32, 26, 16, 11, 8, 4];
/// Of the framings that make an encoder look equally good, this many meet the decoder.
const MOST_RIVALS: usize = 4;

pub struct Encoder {
    pub half: Half,
    /// What it sends, if that is serial.
    pub line: Option<Line>,
    pub code: LinearCode,
}

/// The data widths to try.
pub fn sizes(wiring: &Wiring<'_>, code: Demand<'_>) -> Vec<u32> {
    match (code, Bus::families(&wiring.results).iter().map(Bus::width).max()) {
        (Some(code), _) => vec![code.data_bits()],
        (_, Some(n @ 2..)) => usual_data_bits(n).collect(),
        _ => USUAL_DATA_BITS.into(),
    }
}

/// The best framings, at the first of `sizes` at which no data is lost. `sent` has the ports of the
/// codeword, if a decoder shows which they are.
pub fn likeliest(wiring: &Wiring<'_>, sizes: &[u32], sent: Option<&Bus>) -> Vec<Encoder> {
    let sizes = if line_in(wiring).is_some() { sizes } else { &[0] };
    let mut fallback = None;
    for (misfit, rivals) in sizes.iter().filter_map(|&k| best_of(framings(wiring, k, sent))) {
        let distance = rivals[0].code.distance();
        let is_sure =
            misfit.words == 0 && (distance > 3 || has_line_out(wiring) || sizes.len() > 2);
        if distance > 0 && (fallback.is_none() || is_sure) {
            return rivals;
        }
        fallback.get_or_insert(rivals);
    }
    fallback.unwrap_or_default()
}

/// Those that are most like a linear code, with the greatest distance.
fn best_of(framings: Vec<(Half, Option<Line>)>) -> Option<(Misfit, Vec<Encoder>)> {
    let mut ranked = Vec::new();
    for (half, line) in framings {
        if let Ok(Learnt { code, misfit, .. }) = Shape::of(half.clone(), None).learn(None) {
            ranked.push(((misfit, Reverse(code.distance().min(4))), Encoder { half, line, code }));
        }
    }
    let least = ranked.iter().map(|(rank, _)| *rank).min()?;
    let rivals = ranked.into_iter().filter(|(rank, _)| *rank == least).map(|(_, encoder)| encoder);
    Some((least.0, rivals.take(MOST_RIVALS).collect()))
}

/// `k` counts only if the data comes one bit at a time.
fn framings(wiring: &Wiring<'_>, k: u32, sent: Option<&Bus>) -> Vec<(Half, Option<Line>)> {
    let line = line_in(wiring);
    if !has_line_out(wiring) {
        let widest = Bus::families(&wiring.results).into_iter().max_by_key(Bus::width);
        let halves = match (line, sent.cloned().or(widest)) {
            (None, _) => Vec::from_iter(parallel::encoder(wiring)),
            (Some(_), Some(codeword)) if codeword.width() > k => {
                frames::feeding(wiring, k, &[Output::new(codeword, Meaning::Codeword)])
            }
            (Some(_), _) => Vec::new(),
        };
        return halves.into_iter().map(|half| (half, None)).collect();
    }
    let (frames, data) = match (line, parallel::data_input(wiring)) {
        (Some(line), _) => (frames::shifts(wiring, &line, k), line),
        (None, Ok(data)) => (vec![frames::whole(data.width())], data),
        (None, Err(_)) => return Vec::new(),
    };
    let inner = line::with_every_line(wiring, data, Meaning::Codeword);
    frames.iter().filter_map(|frame| sending(&inner, frame)).flatten().collect()
}

/// The encoder behind `frame`, with the bits that it sends numbered from either end.
fn sending(inner: &Half, frame: &Frame) -> Option<Vec<(Half, Option<Line>)>> {
    let watch = Watch::of(frame, inner, &lane_words(frame.bits))?;
    let line = Line::of(inner, &watch).filter(|line| line.clocks().len() as u32 > frame.bits)?;
    let mut half = line::with_only(inner, &line.port, Meaning::Codeword);
    let markers = half.unchecked.extract_if(.., |port| port.width == 1);
    half.assignments
        .extend(markers.map(|port| Assignment::new(port, Role::Marker, Basis::Behaviour)));
    let wrapped =
        |line: Line| Some((watch.wrap(&half, frame, Readout::BitsAt(line.clocks()))?, Some(line)));
    [line.clone(), line.reversed()].into_iter().map(wrapped).collect()
}

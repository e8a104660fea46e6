//! A decoder that takes its word, or gives its result, one bit at a time.

use super::line::{self, Line, Match};
use super::watch::{Watch, lane_words};
use super::{frames, has_line_out, line_in};
use crate::Word;
use crate::check::binding::{Bus, Half, Meaning, Wiring, decoder_outputs, pin};
use crate::check::contract::{Frame, Readout};
use crate::check::findings::Id;
use crate::check::gates::Builder;
use crate::check::recognise::parallel;
use crate::code::LinearCode;
use crate::phrase::joined;

/// Each framing of a decoder for `code`. On a line it gets what was `sent`. `received` has the
/// ports of its word, if an encoder shows which they are.
pub fn readings(
    wiring: &Wiring<'_>,
    code: &LinearCode,
    sent: Option<&Line>,
    received: Option<&Bus>,
) -> Vec<Half> {
    let (k, n) = (code.data_bits(), code.code_bits());
    let (frames, input) = match (line_in(wiring), sent) {
        (Some(line), Some(sent)) => (frames::relaying(wiring, &line, n, sent), line),
        (Some(line), None) => (frames::shifts(wiring, &line, n), line),
        (None, _) => match received.cloned().or_else(|| parallel::received(wiring).ok()) {
            Some(input) if input.width() == n => (vec![frames::whole(n)], input),
            _ => return Vec::new(),
        },
    };
    if has_line_out(wiring) {
        let inner = line::with_every_line(wiring, input, Meaning::Data);
        return frames.iter().filter_map(|frame| sending(&inner, frame, code)).collect();
    }
    let Ok(outputs) = decoder_outputs(wiring, k, n) else { return Vec::new() };
    let inner = wiring.half(input, outputs);
    match line_in(wiring) {
        Some(_) => {
            frames.iter().flat_map(|frame| frames::with_whole_result(&inner, frame)).collect()
        }
        None => vec![inner],
    }
}

/// The decoder behind `frame`, with the line on which its result comes.
fn sending(inner: &Half, frame: &Frame, code: &LinearCode) -> Option<Half> {
    let (k, n) = (code.data_bits(), code.code_bits());
    let data = lane_words(k);
    let codewords: Vec<_> = data.iter().map(|&data| code.encode(data)).collect();
    // An error in each word keeps an echo of the input from looking like the result.
    let damaged = |(lane, codeword): (u32, &Word)| codeword ^ Word::from(lane > 0) << (lane % n);
    let watch = Watch::of(frame, inner, &(0..).zip(&codewords).map(damaged).collect::<Vec<_>>())?;
    let (Match { port, clocks, misses }, meaning) =
        match line::matching(inner, &watch, &codewords, n) {
            Some(whole) if whole.misses == 0 => (whole, Meaning::Corrected),
            _ => (line::matching(inner, &watch, &data, k)?, Meaning::Data),
        };
    let mut half = line::with_only(inner, &port, meaning);
    if misses == 0 && !clocks.is_sorted() && !clocks.iter().rev().is_sorted() {
        let mut bits: Vec<_> = (0..clocks.len()).collect();
        bits.sort_by_key(|&bit| clocks[bit]);
        let text =
            format!("`{port}` of `{}` gives bits {}, in that order", half.name, joined(bits));
        half.findings.report(Id::SerialOrder, port.place.as_ref(), text);
    }
    watch.wrap(&half, frame, Readout::BitsAt(clocks))
}

/// A decoder with a line for its input, that now gets the bits of its word in the opposite order.
pub fn with_word_reversed(decoder: &Half) -> Half {
    let (mut half, mut builder) = (decoder.clone(), Builder::default());
    let mut pins = builder.inputs_like(&decoder.machine.inputs);
    pins[pin::WORD].reverse();
    let outputs = builder.instance(&decoder.machine, &pins);
    half.machine = Half::finish(builder, outputs);
    if let Some(framing) = &mut half.handshake.serial {
        framing.frame.lines[0] = framing.frame.lines[0].reversed(framing.frame.bits);
        half.framing = Some(framing.to_string());
    }
    half
}

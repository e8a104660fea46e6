//! The errors that a decoder sets out to handle. Its flags and its code say most of that.

use super::decoder::Probe;
use crate::Word;
use crate::check::binding::{Flag, Meaning, Output};
use crate::check::contract::{Basis, Hex, Note, Promise, of_weight};
use crate::check::findings::Id;
use crate::code::LinearCode;
use crate::phrase::count;

const SAMPLE_PATTERNS: usize = 64;
/// A decoder that is not built for some errors corrects none of them. One that corrects this
/// share, in percent, is held to them all.
const INTENDED: u32 = 25;

/// The promise of a code that has no decoder.
pub fn of_code(code: &LinearCode, corrects: Option<u32>) -> Promise {
    let least = Promise { lanes: lanes(code), ..Promise::SINGLE_ERRORS };
    match corrects {
        Some(corrects) => {
            Promise { corrects, detects: corrects.max(1), basis: Basis::User, ..least }
        }
        None => least,
    }
}

/// The bits of each part, if the code is several short ones side by side.
fn lanes(code: &LinearCode) -> Vec<Hex> {
    let mut lanes: Vec<Word> = Vec::new();
    for &row in code.generator() {
        let first = lanes.iter().position(|lane| lane & row != 0).unwrap_or(lanes.len());
        let joined = lanes.iter().filter(|lane| *lane & row != 0).fold(row, |all, lane| all | lane);
        lanes.retain(|lane| lane & row == 0);
        lanes.insert(first, joined);
    }
    // A repetition code is split too, but its decoder votes on the whole word.
    let is_split = lanes.len() > 1 && (3..=4).contains(&code.distance());
    lanes.into_iter().filter(|_| is_split).map(Hex).collect()
}

/// Raises `promise` to what the decoder behind `probe` is built to correct.
pub fn learn_corrections(probe: &Probe<'_>, promise: &mut Promise, notes: &mut Vec<Note>) {
    let (code, n) = (probe.code, probe.code.code_bits());
    if promise.corrects == 0 || !promise.lanes.is_empty() || !probe.outputs[0].is_word() {
        return;
    }
    loop {
        let more = Promise { corrects: promise.corrects + 1, ..promise.clone() };
        if code.distance() < 5
            || !Promise::is_within_reach(n, more.corrects)
            || more.clash(code).is_some()
        {
            break;
        }
        let errors = count(more.corrects, "error");
        if promise.basis == Basis::User || corrected(probe, of_weight(n, more.corrects)) < INTENDED
        {
            let text = format!(
                "the code could correct {errors}, but the decoder is held to {}",
                promise.corrects
            );
            notes.extend((promise.basis != Basis::User).then(|| {
                Note::leaving_out(Id::WeakPromise, format!("the correction of {errors}"), text)
            }));
            break;
        }
        *promise = Promise { detects: more.corrects, basis: Basis::Behaviour, ..more };
    }
    let adjacent = Promise { adjacent: true, ..promise.clone() };
    let pairs = (1..n).map(|high| Word::new(0b11) << (high - 1));
    if promise.corrects == 1
        && adjacent.clash(code).is_none()
        && corrected(probe, pairs) >= 2 * INTENDED
    {
        *promise = Promise { basis: Basis::Behaviour, ..adjacent };
    }
}

/// The share of `patterns` that harm the data, and that the decoder undoes.
fn corrected(probe: &Probe<'_>, patterns: impl Iterator<Item = Word>) -> u32 {
    let mut patterns: Vec<_> = patterns.filter(|&error| probe.harms_data(error)).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut patterns);
    patterns.truncate(SAMPLE_PATTERNS);
    let right = probe.usual(&patterns).iter().filter(|response| response[0] == 0).count();
    (right * 100 / patterns.len().max(1)) as u32
}

/// `promise` with the errors that `outputs` can report, and why no more are tried.
pub fn with_detection(
    promise: &Promise,
    code: &LinearCode,
    outputs: &[&Output],
) -> (Promise, Option<Note>) {
    let has = |wanted| {
        outputs.iter().any(|it| matches!(it.meaning, Meaning::Flag { flag, .. } if flag == wanted))
    };
    let can_report = [Flag::Double, Flag::Any, Flag::Error, Flag::Status].into_iter().any(has);
    let next = promise.corrects.max(1) + 1;
    let more = Promise { detects: next, ..promise.clone() };
    let why_not = match code.distance() {
        _ if promise.corrects > 1 || promise.adjacent => {
            let is_tried = has(Flag::Double) && Promise::is_within_reach(code.code_bits(), next);
            return (if is_tried { more } else { promise.clone() }, None);
        }
        4.. if can_report => return (more, None),
        4.. => "the code can detect them, but no flag reports them",
        // Verification then finds that the code is too weak for its flag.
        3 if has(Flag::Double) && has_spare_check_bit(code) && promise.lanes.is_empty() => {
            return (more, None);
        }
        3 if has(Flag::Double) => "at distance 3 no flag can catch them all",
        _ => return (promise.clone(), None),
    };
    let text = format!("no double error was tried: {why_not}");
    (promise.clone(), Some(Note::leaving_out(Id::DoublesUntried, "double errors", text)))
}

/// Whether one check bit fewer could still name every position.
fn has_spare_check_bit(code: &LinearCode) -> bool {
    let (n, k) = (code.code_bits(), code.data_bits());
    1_u32.checked_shl(n - k - 1).is_none_or(|positions| positions >= n)
}

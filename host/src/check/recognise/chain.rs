//! A decoder in several modules that no file joins: a syndrome, a corrector, and perhaps more.

use crate::check::binding::{Bus, Control, Wiring};
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::Link;
use crate::gates::Flow;

/// The two as one circuit, if `next` takes something that `first` gives, and cannot do without it.
pub fn join(first: &Circuit, next: &Circuit) -> Option<Circuit> {
    let (before, after) = (Wiring::of(first), Wiring::of(next));
    let (given, passed) = (Bus::families(&before.results), Bus::families(&before.payload));
    let word_bits: u32 = passed.iter().map(Bus::width).sum();
    // A word that goes round a pipelined first module has to arrive with its own syndrome.
    let flow = before.flow();
    let stages = Flow::depth((0..first.outputs.len()).fold(0, |all, at| all | flow.delays(at)))?;
    let can_delay = stages == 0 || before.controls.iter().all(|it| it.control == Control::Reset);

    let (mut links, mut used, mut takes_syndrome) = (Vec::new(), Vec::new(), false);
    for input in Bus::families(&after.payload) {
        if let Some(source) = twin(&input, &given) {
            let is_narrow = source.width() > 1 && source.width() * 2 <= word_bits + 1;
            let is_syndrome = is_narrow && looks_like_syndrome(source, &input);
            takes_syndrome |= is_syndrome;
            used.extend(source.0.iter().filter(|_| !is_syndrome && source.width() > 2).cloned());
            links.extend(wires(source, &input, 0));
        } else if let Some(source) = twin(&input, &passed).filter(|_| can_delay) {
            links.extend(wires(source, &input, stages));
        } else if input.width() > 1 {
            return None;
        }
    }
    // A module of wires alone picks the data out of a word that is already corrected.
    let only_picks =
        !next.machine.has_parity_gates() && !used.is_empty() && after.payload.len() == used.len();
    let is_narrower = after.results.iter().any(|port| port.width < word_bits && port.width > 2);
    let takes_word = used.iter().map(|it| it.width).sum::<u32>() == word_bits;
    if !(takes_syndrome || only_picks && is_narrower && takes_word) {
        return None;
    }
    for input in &after.controls {
        let source = match input.control {
            Control::Offer => {
                before.valid.as_ref().or(before.control(Control::Offer).map(|it| &it.port))
            }
            control => before.control(control).map(|own| &own.port),
        };
        used.extend(source.cloned());
        links.extend(source.map(|source| link(source, &input.port, 0)));
    }
    let joined = first.followed_by(next, &links).ok()?;
    // Behind a clocked module, the first one's outputs are a stage early by design.
    let is_shown =
        |port: &&Port| next.outputs.contains(port) || !next.is_clocked() && !used.contains(port);
    let outputs = joined.outputs.iter().filter(is_shown).cloned().collect();
    Some(joined.with_outputs_spare_but(outputs))
}

fn looks_like_syndrome(given: &Bus, taken: &Bus) -> bool {
    let (given, taken) = (given.name(), taken.name());
    let is_other = given.is_check_bits() || given.is_data() || given.is_codeword();
    given.is_syndrome() || taken.is_syndrome() || given.stem() == taken.stem() && !is_other
}

/// The one of `buses` that is as wide as `wanted` and named like it, or else the only one as wide.
fn twin<'a>(wanted: &Bus, buses: &'a [Bus]) -> Option<&'a Bus> {
    let as_wide: Vec<_> = buses.iter().filter(|bus| bus.width() == wanted.width()).collect();
    let name = wanted.name();
    let is_namesake = |bus: &&Bus| {
        bus.name().stem() == name.stem() && (bus.width() > 1 || bus.name().rank() == name.rank())
    };
    let may_stand_in =
        |only: &Bus| !only.name().is_check_bits() || name.is_check_bits() || name.is_syndrome();
    match as_wide[..] {
        [only] if wanted.width() > 1 && may_stand_in(only) => Some(only),
        _ => as_wide.into_iter().find(is_namesake),
    }
}

/// Port to port where they match, and else bit to bit.
fn wires(from: &Bus, to: &Bus, delay: u32) -> Vec<Link> {
    let (mut from, mut to) = (from.clone(), to.clone());
    from.line_up_with(&to);
    to.line_up_with(&from);
    let matches = from.0.iter().map(|port| port.width).eq(to.0.iter().map(|port| port.width));
    let parts = |bus: &Bus| if matches { bus.0.clone() } else { bus.bits() };
    parts(&from).iter().zip(&parts(&to)).map(|(from, to)| link(from, to, delay)).collect()
}

fn link(from: &Port, to: &Port, delay: u32) -> Link {
    Link { to: to.to_string(), from: from.to_string(), delay }
}

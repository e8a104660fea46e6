//! The scoreboard's rules as gates.
//!
//! A queue of every word that is owed would be too much for a solver. So the monitor only counts
//! them, and compares one: the word that a free input tells it to watch. That may be any word.

use super::driver::{Claims, Driven};
use super::rest::Rest;
use crate::check::binding::pin;
use crate::check::verify::any_case::Expected;
use crate::check::verify::bench::traffic::Traffic;
use crate::gates::{Builder, HIGH, LOW, Net, constant};

pub struct Monitor {
    pub is_bad: Net,
    /// Whether the watched word leaves.
    pub is_covered: Net,
    pub is_watching: Net,
}

/// Where the watched word is.
struct Watched {
    begins: Net,
    /// Its result is the next to leave.
    is_oldest: Net,
    /// Its result was the last to leave.
    is_last: Net,
    is_anywhere: Net,
}

/// `rests` has an entry for each output pin.
pub fn watch(
    builder: &mut Builder,
    traffic: &Traffic<'_>,
    driven: &Driven,
    rests: &[Rest],
) -> Monitor {
    let Claims { delivered, waiting, kept, idle, broken } = driven.claims;
    // No core holds more words than it has registers, so the top bit means that some are lost.
    let owed = builder.counter(2 * (traffic.half.machine.registers.len() as u32 + 2));
    let owes_older = builder.any(owed.iter().copied());
    let shows_oldest = builder.or(delivered, waiting);
    let shows_unowed = builder.and_not(shows_oldest, owes_older);
    let is_owed = newly_owed(builder, traffic, driven, shows_unowed);
    count_both_ways(builder, &owed, &owed, is_owed, delivered, driven.is_reset);
    let owes = builder.or(owes_older, is_owed);
    let is_extra = builder.and_not(shows_oldest, owes);
    let is_stuck = stuck(builder, traffic, driven, owes);
    let mut faults = vec![broken, is_extra, is_stuck, owed[owed.len() - 1]];

    let watched = follow(builder, driven, is_owed, &owed);
    let shown = [builder.and(shows_oldest, watched.is_oldest), builder.and(kept, watched.is_last)];
    let (is_shown, is_resting) = (builder.any(shown), builder.and(idle, watched.is_last));
    for (pin, expected) in &driven.expected {
        let (got, mask) = (&driven.outputs[*pin], traffic.masks[*pin]);
        let mut remember = |&net: &Net| {
            let register = builder.sampled(net, watched.begins);
            if net <= HIGH { net } else { builder.mux(watched.begins, register, net) }
        };
        let value = expected.value.iter().map(&mut remember).collect();
        let expected = Expected { matters: remember(&expected.matters), value };
        let is_wrong = expected.is_missed(builder, got, mask);
        let has_left = if rests[*pin].holds { is_wrong } else { expected.matters };
        let is_elsewhere = rests[*pin].value.map_or(HIGH, |value| {
            let value = Builder::constants(value, got.len() as u32);
            Expected { matters: HIGH, value }.is_missed(builder, got, mask)
        });
        faults.push(builder.and(is_shown, is_wrong));
        faults.push(builder.all([is_resting, has_left, is_elsewhere]));
    }
    Monitor {
        is_bad: builder.any(faults),
        is_covered: builder.and(delivered, watched.is_oldest),
        is_watching: watched.is_anywhere,
    }
}

/// Whether a result is owed from this clock on, for the word on the input.
fn newly_owed(
    builder: &mut Builder,
    traffic: &Traffic<'_>,
    driven: &Driven,
    shows_unowed: Net,
) -> Net {
    let offer = driven.inputs[pin::OFFER][0];
    let is_early = builder.all([constant(traffic.may_show_early()), offer, shows_unowed]);
    let (was_early, is_gone) =
        (builder.register(false), builder.or(driven.is_taken, driven.is_reset));
    builder.hold(was_early, is_early, is_gone);
    let enters = builder.or(driven.is_taken, is_early);
    let enters = builder.and_not(enters, was_early);
    builder.and_not(enters, driven.request.is_dropped)
}

/// Follows the watched word: on the input, then inside behind the words that are `owed`, then out.
fn follow(builder: &mut Builder, driven: &Driven, is_owed: Net, owed: &[Net]) -> Watched {
    let Driven { is_reset, is_taken, claims: Claims { delivered, kept, idle, .. }, .. } = *driven;
    let [was_offered, was_inside, is_last] = [(); 3].map(|()| builder.register(false));
    // Few protocols say anything of a result that has left.
    let is_last_of_use = if kept == LOW && idle == LOW { LOW } else { is_last };
    let was_anywhere = builder.any([was_offered, was_inside, is_last_of_use]);
    let is_chosen = builder.and(driven.watch, driven.is_new);
    let begins = builder.and_not(is_chosen, was_anywhere);

    let is_offered = builder.or(was_offered, begins);
    let is_gone = builder.any([is_taken, is_owed, is_reset]);
    builder.hold(was_offered, begins, is_gone);

    let enters = builder.and(is_offered, is_owed);
    let is_inside = builder.or(was_inside, enters);
    let stored: Vec<_> = owed.iter().map(|_| builder.register(false)).collect();
    let ahead: Vec<_> =
        stored.iter().zip(owed).map(|(&stored, &owed)| builder.mux(enters, stored, owed)).collect();
    let is_behind = builder.any(ahead.iter().copied());
    let moves_up = builder.and(delivered, is_behind);
    count_both_ways(builder, &stored, &ahead, LOW, moves_up, is_reset);
    let is_oldest = builder.and_not(is_inside, is_behind);
    let leaves = builder.and(delivered, is_oldest);
    let is_out = builder.or(leaves, is_reset);
    builder.hold(was_inside, enters, is_out);

    let next = builder.mux(delivered, is_last, is_oldest);
    let next = builder.and_not(next, is_reset);
    builder.feed(is_last, next);
    let is_anywhere = builder.or(begins, was_anywhere);
    let is_anywhere = builder.and_not(is_anywhere, is_reset);
    Watched { begins, is_oldest, is_last: is_last_of_use, is_anywhere }
}

/// Whether a word has waited for too long to go in or to come out, with nothing holding it up.
fn stuck(builder: &mut Builder, traffic: &Traffic<'_>, driven: &Driven, owes: Net) -> Net {
    let request = driven.request;
    let is_due = builder.or(owes, request.has_word);
    let enters = builder.and(driven.is_taken, request.has_word);
    let has_moved = builder.any([enters, driven.claims.delivered, driven.inputs[pin::RESET][0]]);
    let is_free = builder.all([is_due, request.take, request.enable]);
    let is_quiet = builder.and_not(is_free, has_moved);
    let (quiet, is_over) = (builder.counter(traffic.patience()), builder.not(is_quiet));
    builder.count(&quiet, HIGH, is_over);
    let is_long = builder.equals(&quiet, traffic.patience().into());
    builder.and(is_quiet, is_long)
}

/// Feeds `counter` with `value`, one more at `up` and one less at `down`, or with zero at `clear`.
fn count_both_ways(
    builder: &mut Builder,
    counter: &[Net],
    value: &[Net],
    up: Net,
    down: Net,
    clear: Net,
) {
    let mut carry = builder.xor(up, down);
    for (&register, &bit) in counter.iter().zip(value) {
        let (sum, passes_on) = (builder.xor(bit, carry), builder.xor(bit, down));
        let next = builder.and_not(sum, clear);
        builder.feed(register, next);
        carry = builder.and(carry, passes_on);
    }
}

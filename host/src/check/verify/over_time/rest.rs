//! What each output does between results.
//!
//! A protocol may leave a choice: to hold the last result, or to rest at one value. The bench
//! remembers which it has seen. A monitor of one word has to be told, so a short run finds out.

use crate::Word;
use crate::check::binding::pin;
use crate::check::contract::{FixedLatency, Interface};
use crate::check::protocol::{Claim, Controls, Seen};
use crate::check::verify::bench::scenario::Item;
use crate::check::verify::bench::traffic::Traffic;

/// What one output may show between results.
#[derive(Clone, Copy)]
pub struct Rest {
    pub holds: bool,
    pub value: Option<Word>,
}

/// For each output pin.
pub fn observe(traffic: &Traffic<'_>) -> Vec<Rest> {
    let mut rests = vec![Rest { holds: true, value: None }; traffic.masks.len()];
    if !matches!(
        traffic.protocol.interface,
        Interface::FixedLatency(FixedLatency { rests: true, .. })
    ) {
        return rests;
    }
    let spaced = |case| Item { case, gap: 1, ..Item::default() };
    let run = traffic.run(&Vec::from_iter((0..traffic.cases.len()).map(spaced)));
    let (mut agent, mut results, mut last) = (traffic.agent(), run.results.iter(), None);
    let mut has_varied = vec![false; rests.len()];
    for clock in &run.clocks[traffic.reset.clocks as usize..] {
        let [offer, enable] = [pin::OFFER, pin::ENABLE].map(|pin| clock.inputs[pin] != 0);
        let claim =
            agent.watch(Controls { offer, enable, ..Controls::IDLE }, Seen::default()).claim;
        if claim == Claim::Delivered {
            last = results.next();
        }
        let Some(last) = last.filter(|_| claim == Claim::Idle) else { continue };
        for expected in &last.transfer.expected {
            let (pin, rest) = (expected.output, &mut rests[expected.output]);
            let bits = clock.outputs[pin].bits & expected.mask;
            rest.holds &= bits == expected.value & expected.mask;
            has_varied[pin] |= rest.value.is_some_and(|value| value != bits);
            rest.value = Some(bits).filter(|_| !has_varied[pin]);
        }
    }
    rests
}

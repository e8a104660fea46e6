//! `valid`, with or without `ready`: a word moves at each clock at which both are high.

use super::{Agent, Breach, Claim, Controls, ENABLE_UNTRIED, Observed, Request, Seen, Source};
use crate::check::binding::Handshake;
use crate::check::contract::{Gate, Stream};

#[derive(Clone, Debug)]
pub struct Handshaker {
    enable: Gate,
    has_offer: bool,
    has_take: bool,
    has_ready: bool,
    has_enable: bool,
    was_waiting: bool,
}

impl Handshaker {
    pub fn new(rules: Stream, ports: &Handshake) -> Self {
        Self {
            enable: rules.enable,
            has_offer: ports.offer.is_some(),
            has_take: ports.take.is_some(),
            has_ready: ports.ready.is_some(),
            has_enable: ports.enable.is_some(),
            was_waiting: false,
        }
    }
}

impl Agent for Handshaker {
    fn name(&self) -> String {
        String::from(if self.has_take || self.has_ready { "valid and ready" } else { "valid" })
    }

    fn untried(&self) -> Option<&'static str> {
        (self.has_enable && self.enable == Gate::AlwaysOn).then_some(ENABLE_UNTRIED)
    }

    fn can_stall(&self) -> bool {
        self.has_take
    }

    fn drive(&mut self, request: Request, _: &mut dyn FnMut() -> Seen) -> (Controls, Source) {
        let take = request.take || !self.has_take;
        // With no `ready` of its own, a half takes a word only while one may leave.
        let has_word = request.has_word && (take || self.has_ready);
        let enable = self.enable == Gate::AlwaysOn
            || request.enable && (has_word || self.has_offer || self.enable == Gate::Stalls);
        let offer = has_word || !self.has_offer;
        let is_shown = offer && (enable || self.has_offer);
        let source = if is_shown { Source::Next } else { Source::Junk };
        (Controls { offer, take, enable, reset: false }, source)
    }

    fn watch(&mut self, controls: Controls, seen: Seen) -> Observed {
        let Controls { offer, take, enable, .. } = controls;
        let is_stalled = self.enable == Gate::Stalls && !enable;
        let has_room = if self.has_ready { seen.ready } else { take };
        let is_taken = offer && has_room && (enable || self.enable == Gate::Slows);
        let claim = match seen.valid {
            true if take && !is_stalled => Claim::Delivered,
            true => Claim::Waiting,
            false if self.was_waiting && enable => Claim::Broken(Breach::Withdrawn),
            false => return Observed { is_taken, claim: Claim::Nothing },
        };
        self.was_waiting = claim == Claim::Waiting;
        Observed { is_taken, claim }
    }
}

//! A fixed latency, with or without an enable. No output says when a result is there.

use std::collections::VecDeque;

use super::{Agent, Claim, Controls, ENABLE_UNTRIED, Observed, Request, Seen, Source};
use crate::check::binding::Handshake;
use crate::check::contract::{FixedLatency, Gate};

#[derive(Clone, Debug)]
pub struct Pipeline {
    rules: FixedLatency,
    has_enable: bool,
    /// Whether each stage has a word, the last stage first.
    stages: VecDeque<bool>,
    /// Whether a word goes in only to push the others on.
    pushes: bool,
}

impl Pipeline {
    pub fn new(rules: FixedLatency, ports: &Handshake) -> Self {
        let stages = vec![false; rules.latency as usize].into();
        Self { rules, has_enable: ports.enable.is_some(), stages, pushes: false }
    }
}

impl Agent for Pipeline {
    fn name(&self) -> String {
        String::from(match (self.rules.offer, self.rules.enable) {
            (Gate::AlwaysOn, Gate::AlwaysOn) => "a word at every clock",
            (Gate::Stalls, _) | (_, Gate::Stalls) => "a fixed latency, with a clock enable",
            _ => "a fixed latency",
        })
    }

    fn untried(&self) -> Option<&'static str> {
        (self.has_enable && self.rules.enable == Gate::AlwaysOn).then_some(ENABLE_UNTRIED)
    }

    fn drive(&mut self, request: Request, _: &mut dyn FnMut() -> Seen) -> (Controls, Source) {
        let has_offer = self.rules.offer != Gate::AlwaysOn;
        // Where a gap stops every stage, only further words can push the last ones out.
        self.pushes = !request.has_word && !self.pushes;
        let has_word = |gate| request.has_word || gate == Gate::Stalls && self.pushes;
        let offer = has_word(self.rules.offer) || !has_offer;
        let enable = self.rules.enable == Gate::AlwaysOn
            || request.enable && (has_word(self.rules.enable) || has_offer);
        let source = if offer && enable { Source::Next } else { Source::Junk };
        (Controls { offer, enable, ..Controls::IDLE }, source)
    }

    fn watch(&mut self, controls: Controls, _: Seen) -> Observed {
        let stalls = |gate, level: bool| gate == Gate::Stalls && !level;
        if stalls(self.rules.offer, controls.offer) || stalls(self.rules.enable, controls.enable) {
            let is_shown = self.stages.front() == Some(&true) && !self.rules.blank_in_stall;
            let claim = if is_shown { Claim::Waiting } else { Claim::Nothing };
            return Observed { is_taken: false, claim };
        }
        let is_taken = controls.offer && controls.enable;
        self.stages.push_back(is_taken);
        let claim = match self.stages.pop_front() {
            Some(true) => Claim::Delivered,
            _ if self.rules.rests => Claim::Idle,
            _ => Claim::Nothing,
        };
        Observed { is_taken, claim }
    }
}

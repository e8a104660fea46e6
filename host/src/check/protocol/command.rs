//! `start`, `busy` and `done`: one word at a time.

use super::{
    Agent, Breach, Claim, Controls, ENABLE_UNTRIED, Observed, Request, Seen, Source, WAKE,
};
use crate::check::binding::Handshake;
use crate::check::contract::{Command, Done, Gate};

/// The clocks by which `busy` may lag or lead.
const SLACK: u32 = 2;
/// How long to wait for `done` to fall after a held `start` has.
const MOST_RELEASE: u32 = 4;

#[derive(Clone, Debug, Default)]
pub struct Commander {
    rules: Command,
    has_busy: bool,
    has_take: bool,
    has_enable: bool,
    /// The clocks since the start, while no result has come.
    working: Option<u32>,
    /// The clocks since the result, until the next start.
    resting: Option<u32>,
    /// The clocks for which `start` has been low.
    released: u32,
    /// The clocks since `busy` fell, with no result.
    overdue: u32,
    /// When a word that gets no result is through.
    deadline: Option<u32>,
    was_busy: bool,
    was_done: bool,
    was_waiting: bool,
}

impl Commander {
    pub fn new(rules: Command, ports: &Handshake) -> Self {
        Self {
            rules,
            has_busy: ports.ready.is_some() && ports.ready != ports.valid,
            has_take: ports.take.is_some(),
            has_enable: ports.enable.is_some(),
            released: MOST_RELEASE,
            was_done: rules.done_at_rest,
            ..Self::default()
        }
    }

    fn may_start(&self, before: Seen) -> bool {
        let recovery = self.rules.recovery;
        let must_fall = self.rules.start_held || self.has_take;
        let is_released = self.released > recovery && !before.valid
            || self.released >= MOST_RELEASE && self.rules.done != Done::Acknowledge;
        let has_recovered = self.resting.is_none_or(|clocks| clocks >= recovery);
        // A `busy` that fell long before `done` has promised more than the core may keep.
        let is_free = self.working.is_none() || self.overdue >= SLACK && !before.valid;
        is_free && has_recovered && (is_released || !must_fall) && (before.ready || !self.has_busy)
    }

    fn claim(&self, controls: Controls, seen: Seen, is_start: bool) -> Claim {
        let has_risen = seen.valid && !self.was_done || self.was_waiting;
        let is_new = match self.rules.done {
            Done::Pulse => seen.valid,
            Done::Level => has_risen || seen.valid && self.working.is_some(),
            Done::Edge | Done::Acknowledge => has_risen,
        };
        let is_requested = self.released == 0 && controls.offer;
        let has_fallen = self.was_done && !seen.valid && self.resting.is_some();
        let is_word_there = !self.rules.word_held || is_requested;
        match is_new {
            _ if self.was_waiting && !seen.valid => Claim::Broken(Breach::Withdrawn),
            true if self.has_take && !controls.take => Claim::Waiting,
            true if self.has_busy && !self.was_busy && self.working > Some(SLACK) => {
                Claim::Broken(Breach::NeverBusy)
            }
            true => Claim::Delivered,
            false if self.rules.done == Done::Acknowledge && has_fallen && is_requested => {
                Claim::Broken(Breach::EarlyRelease)
            }
            false if seen.valid && self.resting.is_some() && is_word_there && !is_start => {
                Claim::Kept
            }
            false => Claim::Nothing,
        }
    }
}

impl Agent for Commander {
    fn name(&self) -> String {
        let start = if self.rules.start_held { "start held until done" } else { "start and done" };
        format!("{start}{}", if self.rules.word_held { ", with the word held" } else { "" })
    }

    fn untried(&self) -> Option<&'static str> {
        (self.has_enable && self.rules.enable == Gate::AlwaysOn).then_some(ENABLE_UNTRIED)
    }

    fn wake(&self) -> u32 {
        WAKE
    }

    fn can_stall(&self) -> bool {
        self.has_take || self.rules.start_held
    }

    fn is_pipelined(&self) -> bool {
        false
    }

    fn expect_no_result(&mut self, clocks: u32) {
        self.deadline = Some(clocks);
    }

    fn drive(&mut self, request: Request, before: &mut dyn FnMut() -> Seen) -> (Controls, Source) {
        let before = before();
        let enable = request.enable || self.rules.enable == Gate::AlwaysOn;
        let controls = Controls { take: request.take && before.valid, enable, ..Controls::IDLE };
        if request.has_word && enable && self.may_start(before) {
            return (Controls { offer: true, ..controls }, Source::Next);
        }
        // A four-phase sender may be slow to let go, if `done` waits for it.
        let is_answered = before.valid || self.was_done && self.rules.done == Done::Acknowledge;
        let lingers = self.released == 0 && is_answered && !request.take;
        let offer = self.rules.start_held && (self.working.is_some() || lingers);
        let is_needed = offer || self.working.is_some() && self.rules.word_held;
        (Controls { offer, ..controls }, if is_needed { Source::Last } else { Source::Junk })
    }

    fn watch(&mut self, controls: Controls, seen: Seen) -> Observed {
        if !controls.enable {
            return Observed { is_taken: false, claim: Claim::Nothing };
        }
        let is_start = controls.offer && !(self.rules.start_held && self.released == 0);
        self.was_busy |= !seen.ready && self.working.is_some();
        let claim = self.claim(controls, seen, is_start);

        (self.was_done, self.was_waiting) = (seen.valid, claim == Claim::Waiting);
        let later = |clocks: u32, most: u32| most.min(clocks + 1);
        let longest = MOST_RELEASE.max(self.rules.recovery + 1);
        self.released = if controls.offer { 0 } else { later(self.released, longest) };
        let is_overdue = self.was_busy && seen.ready && !seen.valid;
        self.overdue = if is_overdue { later(self.overdue, SLACK) } else { 0 };
        self.working = self.working.map(|clocks| later(clocks, self.deadline.unwrap_or(SLACK + 1)));
        self.resting = self.resting.map(|clocks| later(clocks, self.rules.recovery));
        if is_start || self.deadline.is_some() && self.working >= self.deadline {
            (self.working, self.deadline) = (None, None);
        }
        if is_start {
            (self.working, self.resting, self.was_busy, self.overdue) = (Some(1), None, false, 0);
        }
        if claim == Claim::Delivered {
            (self.working, self.resting, self.was_busy) = (None, Some(0), false);
        }
        Observed { is_taken: is_start, claim }
    }
}

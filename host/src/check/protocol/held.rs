//! The word is held: it stays on the input until its result has been read.

use super::{Agent, Claim, Controls, Observed, Request, Seen, Source, WAKE};
use crate::check::binding::Handshake;
use crate::check::contract::{Held, Start};

#[derive(Clone, Debug)]
pub struct Holder {
    rules: Held,
    has_valid: bool,
    /// The clocks for which the word has been there.
    held: Option<u32>,
    /// When a word that gets no result is through.
    deadline: Option<u32>,
    /// Whether the next word was on the input during a reset at the last clock.
    is_loaded: bool,
}

impl Holder {
    pub fn new(rules: Held, ports: &Handshake) -> Self {
        Self {
            rules,
            has_valid: ports.valid.is_some(),
            held: None,
            deadline: None,
            is_loaded: false,
        }
    }
}

impl Agent for Holder {
    fn name(&self) -> String {
        String::from(match self.rules.start {
            Start::Reset => "one word after each reset",
            _ => "one word at a time, held",
        })
    }

    fn untried(&self) -> Option<&'static str> {
        Some(match self.rules.start {
            Start::Reset => "with a second word after one reset",
            _ => "with a new word before the last is through",
        })
    }

    fn wake(&self) -> u32 {
        if self.rules.start == Start::Pulse { WAKE } else { 0 }
    }

    fn is_pipelined(&self) -> bool {
        false
    }

    fn expect_no_result(&mut self, clocks: u32) {
        self.deadline = Some(clocks);
    }

    fn drive(&mut self, request: Request, _: &mut dyn FnMut() -> Seen) -> (Controls, Source) {
        let (start, idle) = (self.rules.start, Controls::IDLE);
        match self.held {
            Some(_) => (Controls { offer: start != Start::Pulse, ..idle }, Source::Last),
            None if start == Start::Reset && !std::mem::take(&mut self.is_loaded) => {
                self.is_loaded = request.has_word;
                (Controls { reset: true, ..idle }, Source::Next)
            }
            None if request.has_word => (Controls { offer: true, ..idle }, Source::Next),
            None => (idle, Source::Last),
        }
    }

    fn watch(&mut self, controls: Controls, seen: Seen) -> Observed {
        let is_taken = controls.offer && !controls.reset && self.held.is_none();
        let most = self.rules.clocks.max(self.deadline.unwrap_or(0));
        self.held = if is_taken { Some(0) } else { self.held.map(|clocks| most.min(clocks + 1)) };
        let is_due = self.held >= Some(self.rules.clocks) && (seen.valid || !self.has_valid);
        if is_due || self.deadline.is_some() && self.held >= self.deadline {
            (self.held, self.deadline) = (None, None);
        }
        Observed { is_taken, claim: if is_due { Claim::Delivered } else { Claim::Nothing } }
    }
}

//! A driver and a monitor for each way of passing words. None compares a result: the bench does.
//!
//! To add one, write an [`Agent`] in a file here, give its parameters a variant of [`Interface`],
//! and name it in [`agent`].

mod command;
pub mod fifo;
mod fixed_latency;
mod held;
pub mod memory;
mod reset;
pub mod serial;
mod stream;

pub use reset::Reset;

use super::binding::{Half, Handshake};
use super::contract::{Gate, Interface, Protocol, Start};
use super::verify::harness::MAX_CLOCKS;
use crate::error::DutError;

/// The clocks that a state machine may need to leave its first state.
pub const WAKE: u32 = 2;

/// The driver and the monitor of one interface, as they are after a reset.
pub fn agent(interface: Interface, ports: &Handshake) -> Box<dyn Agent> {
    match interface {
        Interface::FixedLatency(rules) => Box::new(fixed_latency::Pipeline::new(rules, ports)),
        Interface::Stream(rules) => Box::new(stream::Handshaker::new(rules, ports)),
        Interface::Command(rules) => Box::new(command::Commander::new(rules, ports)),
        Interface::Held(rules) => Box::new(held::Holder::new(rules, ports)),
    }
}

/// Refuses a protocol that `half` has not the ports for, or that would leave a port idle.
pub fn require_ports(half: &Half, protocol: &Protocol) -> Result<(), DutError> {
    let ports = &half.handshake;
    let (has_offer, has_valid) = (ports.offer.is_some(), ports.valid.is_some());
    let (enable, clocks, start) = match protocol.interface {
        Interface::FixedLatency(rules) => (rules.enable, rules.latency, Start::Steady),
        Interface::Stream(rules) => (rules.enable, 0, Start::Steady),
        Interface::Command(rules) => (rules.enable, rules.recovery, Start::Pulse),
        Interface::Held(rules) => (Gate::AlwaysOn, rules.clocks / 4, rules.start),
    };
    let needs_valid = matches!(protocol.interface, Interface::Stream(_) | Interface::Command(_));
    let needs_offer = matches!(protocol.interface, Interface::FixedLatency(rules) if rules.offer != Gate::AlwaysOn);
    let is_output =
        |name: &String| half.outputs.iter().any(|output| output.bus.to_string() == *name);
    let problem = if clocks > MAX_CLOCKS {
        return Err(DutError::TooSlow { module: half.name.clone(), most: MAX_CLOCKS });
    } else if needs_valid && !has_valid {
        "needs an output that marks each result".into()
    } else if (needs_offer || start == Start::Pulse) && !has_offer {
        "needs an input that marks each word".into()
    } else if start == Start::Reset && ports.reset.is_none() {
        "needs a reset".into()
    } else if enable != Gate::AlwaysOn && ports.enable.is_none() {
        "needs an enable".into()
    } else if let Some(name) = protocol.sticky.iter().find(|name| !is_output(name)) {
        format!("calls `{name}` sticky, which is no checked output")
    } else {
        return Ok(());
    };
    Err(misfit(half, &problem))
}

fn misfit(half: &Half, problem: &str) -> DutError {
    DutError::BadPort(format!("the protocol of `{}` {problem}", half.name))
}

/// Lets a proof try every way on from each state of an agent. So an agent's counters have to stop.
pub trait Fork {
    fn fork(&self) -> Box<dyn Agent>;

    /// Two agents with the same state do the same from now on.
    fn state(&self) -> String;
}

impl<A: Agent + Clone + std::fmt::Debug + 'static> Fork for A {
    fn fork(&self) -> Box<dyn Agent> {
        Box::new(self.clone())
    }

    fn state(&self) -> String {
        format!("{self:?}")
    }
}

pub trait Agent: Fork {
    /// The interface, for the report.
    fn name(&self) -> String;

    /// What this driver never does, as the end of a sentence.
    fn untried(&self) -> Option<&'static str>;

    /// The clocks to wait after a reset.
    fn wake(&self) -> u32 {
        0
    }

    /// Whether the driver makes use of [`Request::take`].
    fn can_stall(&self) -> bool {
        false
    }

    /// Whether a word may go in while another is inside.
    fn is_pipelined(&self) -> bool {
        true
    }

    /// The word that was just taken gets no result. It is through after `clocks`.
    fn expect_no_result(&mut self, _clocks: u32) {}

    /// The driver. `before` gives the outputs after the last edge, before any input changes.
    fn drive(&mut self, request: Request, before: &mut dyn FnMut() -> Seen) -> (Controls, Source);

    /// The monitor. It sees only the pins, so it can also follow inputs that another has chosen.
    fn watch(&mut self, controls: Controls, seen: Seen) -> Observed;
}

/// What a scenario wants at one clock.
#[derive(Clone, Copy)]
pub struct Request {
    pub has_word: bool,
    /// Whether the receiver could take a result.
    pub take: bool,
    pub enable: bool,
}

/// The handshake inputs at one clock.
#[derive(Clone, Copy)]
pub struct Controls {
    pub offer: bool,
    pub take: bool,
    pub enable: bool,
    /// Starts the core again, for one that has no other way.
    pub reset: bool,
}

/// The handshake outputs at one clock.
#[derive(Clone, Copy, Default)]
pub struct Seen {
    pub valid: bool,
    pub ready: bool,
}

/// The word that a driver puts on the input.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// The word that is waiting. With none, a clean one.
    Next,
    /// The word that was taken last.
    Last,
    /// A word that must not be taken.
    Junk,
}

/// What a monitor makes of one clock.
#[derive(Clone, Copy)]
pub struct Observed {
    /// Whether the word on the input is taken at this edge, so that a result is owed.
    pub is_taken: bool,
    pub claim: Claim,
}

/// What the outputs claim at one clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    Nothing,
    /// The oldest result is there, and leaves.
    Delivered,
    /// It is there, and stays.
    Waiting,
    /// The last result is still there.
    Kept,
    /// Each output either holds still, or rests at one value.
    Idle,
    /// The handshake itself has gone wrong.
    Broken(Breach),
}

/// A broken rule of a handshake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Breach {
    /// `valid` fell before its result was taken.
    Withdrawn,
    /// A result came, and `busy` never rose for it.
    NeverBusy,
    /// A four-phase acknowledge fell while its request was still high.
    EarlyRelease,
}

impl Controls {
    /// Nothing is offered, and nothing is held up.
    pub const IDLE: Self = Self { offer: false, take: true, enable: true, reset: false };
}

/// For [`Agent::untried`].
const ENABLE_UNTRIED: &str = "with its enable inactive";

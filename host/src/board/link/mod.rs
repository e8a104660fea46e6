//! Requests out, intact replies in, over anything that carries bytes.
//!
//! The board answers in order, so a reply proves that every earlier request without one was lost.
//! Nothing is sent again on a guess: when the line goes quiet, a short probe fetches that proof.
//! A stall therefore costs no retries, however long it is.

mod greeting;
mod in_process;
mod line;
mod network;
mod pipeline;
mod port;
mod racks;
mod rate;
mod serial;
mod telnet;

use std::collections::VecDeque;
use std::ops::AddAssign;
use std::time::Duration;

use hamming_hil_protocol::{
    Access, Identity, MAX_BODY, MAX_IN_FLIGHT, PAD, Reply, Request, Status,
};

pub use in_process::spawn_device;
pub(crate) use line::Line;
pub use pipeline::{Batch, Pipeline};
pub(crate) use port::Port;
pub use port::Stream;
pub(crate) use racks::Racks;

use crate::LinkError;
use crate::board::recording::Opening;

/// Left free in the window, so that probes fit too.
const PROBE_RESERVE: usize = 256;
const PROBE: Access = Access { slot: 1, ..Identity::ACCESS };
/// The quiet before the first probe: several times the 16 ms that a USB adapter may hold a byte.
const QUIET: Duration = Duration::from_millis(60);
const LONGEST_QUIET: Duration = Duration::from_secs(1);
/// The filler that goes before a probe when the board seems caught in a frame that nobody is sending.
const FLUSH_BYTES: usize = 1024;

/// What a link has carried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct LinkStats {
    /// Bytes towards the board.
    pub bytes_sent: u64,
    /// Bytes from the board.
    pub bytes_received: u64,
    /// Requests that had to be sent again.
    pub retries: u64,
}

impl AddAssign for LinkStats {
    fn add_assign(&mut self, other: Self) {
        self.bytes_sent += other.bytes_sent;
        self.bytes_received += other.bytes_received;
        self.retries += other.retries;
    }
}

struct Sent {
    sequence: u32,
    wire_bytes: usize,
    is_probe: bool,
}

struct Answer {
    sequence: u32,
    status: Status,
    outputs: Vec<u8>,
}

/// All state is here and none in a future, so any future may be dropped.
pub(crate) struct Link {
    line: Line,
    baud: u32,
    timeout: Duration,
    next_sequence: u32,
    in_flight: VecDeque<Sent>,
    /// What has come since the last intact reply.
    unparsed: Vec<u8>,
    /// Filler sent since the last intact reply.
    flushed: usize,
    pub stats: LinkStats,
    /// More virtual boards, which take the bulk of long work.
    pub racks: Option<Racks>,
}

impl Link {
    pub fn new(line: Line, opening: &Opening) -> Self {
        Self {
            line,
            baud: opening.baud.get(),
            timeout: Duration::from_micros(opening.timeout_us),
            next_sequence: opening.first_sequence,
            in_flight: VecDeque::new(),
            unparsed: Vec::new(),
            flushed: 0,
            stats: LinkStats::default(),
            racks: None,
        }
    }

    pub fn baud(&self) -> u32 {
        self.baud
    }

    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    fn has_room(&self, wire_bytes: usize) -> bool {
        self.in_flight.is_empty()
            || self.bytes_in_flight() + wire_bytes + PROBE_RESERVE <= MAX_IN_FLIGHT
    }

    fn bytes_in_flight(&self) -> usize {
        self.in_flight.iter().map(|sent| sent.wire_bytes).sum()
    }

    fn wire_time(&self, bytes: usize) -> Duration {
        Duration::from_secs_f64(bytes as f64 * 10.0 / f64::from(self.baud()))
    }

    /// Queues a request after `filler` bytes, and returns its sequence number.
    fn send(&mut self, filler: usize, access: Access, vectors: &[u8]) -> u32 {
        let sequence = self.next_sequence;
        self.next_sequence = sequence.wrapping_add(1);
        let mut wire = vec![PAD; filler];
        Request { sequence, access, vectors }.encode(&mut wire);
        self.line.queue(&wire);
        self.stats.bytes_sent += wire.len() as u64;
        let is_probe = access == PROBE;
        self.in_flight.push_back(Sent { sequence, wire_bytes: wire.len(), is_probe });
        sequence
    }

    /// The next intact reply. `waited` is the time without progress, which the caller resets.
    async fn receive(&mut self, waited: &mut Duration) -> Result<Answer, LinkError> {
        loop {
            let flushing = self.wire_time(self.flushed);
            if let Some(answer) = self.take_answer() {
                // On a slow line a flush takes seconds, and that is not the board's doing.
                *waited = waited.saturating_sub(flushing);
                return Ok(answer);
            }
            let allowed = self.timeout.saturating_add(self.wire_time(self.bytes_in_flight()));
            if *waited >= allowed {
                return Err(LinkError::Stalled(*waited));
            }
            let known = self.unparsed.len();
            let quiet = self.quiet_before_probe().min(allowed - *waited);
            let wait = self.line.wait(quiet, &mut self.unparsed).await?;
            *waited += wait.took;
            self.stats.bytes_received += (self.unparsed.len() - known) as u64;
            if wait.was_quiet {
                self.probe();
            }
        }
    }

    fn take_answer(&mut self) -> Option<Answer> {
        let place = |sequence| self.in_flight.iter().position(|sent| sent.sequence == sequence);
        let Some((reply, end)) = Reply::find(&self.unparsed, |sequence| place(sequence).is_some())
        else {
            self.unparsed.drain(..self.unparsed.len().saturating_sub(Reply::MAX_BYTES));
            return None;
        };
        let Reply { sequence, status, outputs, .. } = reply;
        let (answer, place) =
            (Answer { sequence, status, outputs: outputs.to_vec() }, place(sequence)?);
        self.in_flight.drain(..=place);
        self.unparsed.drain(..end);
        self.flushed = 0;
        Some(answer)
    }

    /// A board that is inside a frame answers every byte, so more comes than the oldest reply has.
    fn needs_flush(&self) -> bool {
        let oldest = self.in_flight.front();
        self.flushed <= MAX_BODY
            && oldest.is_some_and(|sent| self.unparsed.len() >= sent.wire_bytes)
    }

    fn quiet_before_probe(&self) -> Duration {
        let probes = self.in_flight.iter().filter(|sent| sent.is_probe).count();
        let doublings = if self.needs_flush() { 0 } else { probes.min(5) };
        // A USB bridge passes bytes on in pieces of up to 62.
        (QUIET * (1 << doublings)).min(LONGEST_QUIET) + self.wire_time(2 * 62)
    }

    fn probe(&mut self) {
        let flush = if self.needs_flush() { FLUSH_BYTES } else { 0 };
        self.flushed += flush;
        self.send(flush + greeting::LEAD_IN, PROBE, &[0]);
    }
}

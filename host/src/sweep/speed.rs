//! How fast a link is.

use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::Instant;

use crate::code::word::Word;
use crate::sweep::{Checked, Reference, Role, Series, Suite, Sweep};
use crate::{Board, Code, Result};

const ROUND_TRIPS: usize = 15;
/// A start bit, eight data bits and a stop bit.
const BITS_IN_A_BYTE: f64 = 10.0;

/// Measured by this computer's clock. On a virtual board it is the simulator's speed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Speed {
    /// The median time for one vector to go and come back alone.
    pub round_trip: Duration,
    /// Decoder vectors that were sent back to back.
    pub vectors: u64,
    /// Those that came back wrong.
    pub mismatches: u64,
    /// Their rate.
    pub vectors_per_second: f64,
    /// Their bytes in one direction, without framing, as a share of what the baud rate allows.
    pub share_of_line_rate: f64,
}

impl Speed {
    /// Whether every reply was right.
    pub fn passed(&self) -> bool {
        self.mismatches == 0
    }

    /// Times single vectors, and then keeps the decoder of `code` busy for about `duration`.
    pub async fn measure(board: &mut Board, code: Code, duration: Duration) -> Result<Self> {
        let unit = code.decoder();
        let mut round_trips = Vec::new();
        for _ in 0..ROUND_TRIPS {
            let started = Instant::now();
            board.run(&unit, &[[Word::ZERO]]).await?;
            round_trips.push(started.elapsed());
        }
        round_trips.sort();

        let (slot, baud) = (f64::from(unit.access().slot), f64::from(board.baud()));
        let case = move |step: u128| {
            let data = Word::new(step) & crate::code::word::ones(code.data_bits());
            code.decoder_case(data, Word::ONE << (step % u128::from(code.code_bits())))
        };
        let series = vec![Series::new(unit, Role::Decode, u64::MAX.into(), case)];
        let mut sweep =
            Sweep::plan(vec![Suite { name: "".into(), exhaustive: false, series }], None)?;

        // It is the link that is measured.
        board.drop_racks();
        // The time is that of the last reply, so a request that is half done does not count.
        let (started, enough) = (Instant::now(), Notify::new());
        let (mut elapsed, mut vectors, mut mismatches) = (Duration::ZERO, 0, 0);
        let mut count = |checked: Checked<'_>| {
            (elapsed, vectors) = (started.elapsed(), vectors + 1);
            mismatches += u64::from(!checked.passed());
            if elapsed >= duration {
                enough.notify_one();
            }
        };
        tokio::select! {
            () = enough.notified() => {}
            ended = sweep.run(std::slice::from_mut(board), &mut count) => ended?,
        }

        let vectors_per_second = vectors as f64 / elapsed.as_secs_f64();
        Ok(Self {
            round_trip: round_trips[ROUND_TRIPS / 2],
            vectors,
            mismatches,
            vectors_per_second,
            share_of_line_rate: vectors_per_second * slot * BITS_IN_A_BYTE / baud,
        })
    }
}

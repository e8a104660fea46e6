//! Boards: finding, programming and opening them, the link to one, and serving a virtual one.

mod boards;
pub mod discovery;
pub mod doctor;
mod images;
pub mod link;
pub mod loader;
mod program;
mod recording;
mod route;
pub mod serve;
mod target;
pub mod unit;

use hamming_hil_gateware::BAUD_RATES;
use hamming_hil_protocol::Identity;
pub use images::{decode_image, read_bitstream};

pub use boards::Boards;
pub(crate) use boards::Load;
pub use loader::Jtag;
pub use program::{ProgramJob, ProgramReport};
pub use recording::{Recorder, Replay};
use route::Route;
pub use target::{BoardKind, Options, Target};

use crate::board::link::{Batch, Link, LinkStats, Pipeline, Stream};
use crate::board::unit::Unit;
use crate::error::InputError;
use crate::{Result, Word};

/// A board that has answered, real or virtual.
///
/// Every method may be cancelled: a dropped future leaves the board usable.
pub struct Board {
    link: Link,
    identity: Identity,
    kind: BoardKind,
    name: String,
    fell_back: bool,
    is_simulated: bool,
}

impl Board {
    /// Opens `target` and asks it who it is.
    pub async fn open(target: &Target, options: Options) -> Result<Self> {
        Route { target, options, recorder: None }.open().await
    }

    /// Opens the port of `target` and closes it again, whatever the board behind it runs.
    pub async fn try_port(target: &Target, options: Options) -> Result<()> {
        Route { target, options, recorder: None }.try_port().await
    }

    /// Talks to a board over a stream of the caller's own, such as a tunnel or a test rig.
    pub async fn over(
        stream: impl Stream + 'static,
        kind: BoardKind,
        options: Options,
    ) -> Result<Self> {
        route::open_over(stream, kind, options).await
    }

    /// The protocol version, units and build ID that the board gave.
    pub fn identity(&self) -> Identity {
        self.identity
    }

    /// Whether it is virtual, or behind a port.
    pub fn kind(&self) -> BoardKind {
        self.kind
    }

    /// Its port's path or address.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rate in use.
    pub fn baud(&self) -> u32 {
        self.link.baud()
    }

    /// Whether the default rate failed and [`Options::FALLBACK_BAUD`] is in use.
    pub fn fell_back(&self) -> bool {
        self.fell_back
    }

    /// What the link has carried since it was opened.
    pub fn stats(&self) -> LinkStats {
        self.link.stats
    }

    /// The lowest level: raw vectors to any unit, with several requests in flight.
    pub fn pipeline(&mut self) -> Pipeline<'_> {
        Pipeline::new(&mut self.link)
    }

    /// Gives `unit` each row of input values, and returns a row of output values for each.
    pub async fn run<Row: AsRef<[Word]>>(
        &mut self,
        unit: &Unit,
        rows: &[Row],
    ) -> Result<Vec<Vec<Word>>> {
        let (access, mut vectors) = (unit.access(), Vec::new());
        rows.iter().for_each(|row| unit.pack(row.as_ref(), &mut vectors));
        let mut pipeline = self.pipeline();
        pipeline.push(Batch { access, vectors, indivisible: unit.clocked })?;
        let outputs = pipeline.next().await?.unwrap_or_default();
        Ok(outputs.chunks(access.slot.into()).map(|slot| unit.unpack(slot)).collect())
    }

    /// Whether it runs at the speed of its clock and its line.
    pub(crate) fn is_real_time(&self) -> bool {
        !self.is_simulated
    }

    /// How many virtual boards stand ready in racks, for long work.
    pub(crate) fn rack_boards(&self) -> usize {
        self.link.racks.as_ref().map_or(0, link::Racks::boards)
    }

    /// From now on, all work goes over the one link.
    pub(crate) fn drop_racks(&mut self) {
        self.link.racks = None;
    }

    /// Gives board *i* of the racks row *i*, and returns each one's outputs, unless one did not answer.
    pub(crate) async fn run_on_racks(
        &mut self,
        unit: &Unit,
        rows: &[Vec<Word>],
    ) -> Option<Vec<Vec<Word>>> {
        let (access, mut vectors) = (unit.access(), Vec::new());
        rows.iter().for_each(|row| unit.pack(row, &mut vectors));
        let requests: Vec<_> = vectors.chunks(access.slot.into()).map(|it| (access, it)).collect();
        let Link { racks, stats, .. } = &mut self.link;
        let outputs = racks.as_mut()?.send(&requests, stats).outputs(stats).await?;
        Some(outputs.iter().map(|slot| unit.unpack(slot)).collect())
    }
}

impl std::fmt::Debug for Board {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Board");
        fields.field("name", &self.name).field("identity", &self.identity).finish_non_exhaustive()
    }
}

fn usable_baud(options: Options, default: u32) -> Result<u32, InputError> {
    let (baud, slowest, fastest) =
        (options.baud.unwrap_or(default), BAUD_RATES.start(), BAUD_RATES.end());
    // An adapter's real rate may be a little outside the range, and the gateware follows it.
    if (slowest - slowest / 50..=fastest + fastest / 50).contains(&baud) {
        Ok(baud)
    } else {
        Err(InputError::Baud { baud, rates: BAUD_RATES })
    }
}

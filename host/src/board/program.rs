//! Loading an image, as a job.

use std::time::Duration;

use hamming_hil_gateware::Bitstream;
use hamming_hil_protocol::BuildId;

use super::loader::{Loading, Memory};
use super::{Board, Jtag, Options, Recorder, Route, Target, usable_baud};
use crate::error::InputError;
use crate::{Progress, Result, Session};

/// Loads an image with openFPGALoader, and confirms it over the UART or by the chip's status.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProgramJob {
    /// The image.
    pub bitstream: Bitstream,
    /// Where it goes. The default is SRAM.
    pub memory: Memory,
    /// How long the loader may make no progress. The default is [`Memory::time_limit`], or that
    /// of the flash behind an XVC server, which may be a virtual board that has to decode the image.
    pub time_limit: Option<Duration>,
    /// The board.
    pub target: Target,
    /// How to talk to it.
    pub options: Options,
    /// Its JTAG port. The default is USB.
    pub jtag: Jtag,
    /// Where to record the load and the traffic.
    pub recorder: Option<Recorder>,
}

/// A load that took. One that did not is an error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProgramReport {
    /// The port that answered.
    pub port: String,
    /// The build ID that the board reports now. It is 0 if the load has a `status` instead.
    pub build_id: BuildId,
    /// Whether the bitstream has a build ID to hold that to.
    pub confirmed: bool,
    /// For a bitstream with no build ID, the chip's status register, which says that it runs one.
    pub status: Option<u32>,
}

impl ProgramJob {
    /// A load of `bitstream` into the SRAM of `target`.
    pub fn new(bitstream: Bitstream, target: Target) -> Self {
        Self {
            bitstream,
            memory: Memory::Sram,
            time_limit: None,
            target,
            options: Options::default(),
            jtag: Jtag::Usb,
            recorder: None,
        }
    }

    /// Runs it.
    pub async fn run(&self, session: &Session) -> Result<ProgramReport> {
        let (loading, route) = self.plan()?;
        let confirmed = self.bitstream.build_id().is_some();
        let report = async {
            // A user's own design has no UART bridge to ask.
            if let Some(status) = loading.load(route).await?.filter(|_| !confirmed) {
                let port = self.target.to_string();
                return Ok(ProgramReport {
                    port,
                    build_id: BuildId(0),
                    confirmed,
                    status: Some(status),
                });
            }
            let board = self.announce(loading.confirm(route).await?, session);
            let (port, build_id) = (board.name().into(), board.identity().build_id);
            Ok(ProgramReport { port, build_id, confirmed, status: None })
        };
        while_loading(session, report).await
    }

    pub(super) async fn load(&self, session: &Session) -> Result<Board> {
        let (loading, route) = self.plan()?;
        Ok(self.announce(while_loading(session, loading.run(route)).await?, session))
    }

    fn plan(&self) -> Result<(Loading<'_>, Route<'_>)> {
        let Self { bitstream, memory, target, options, jtag, .. } = self;
        usable_baud(*options, Options::DEFAULT_BAUD)?;
        if target.is_virtual() {
            return Err(InputError::ProgrammingVirtual.into());
        }
        let slowest = if matches!(jtag, Jtag::Xvc(_)) { Memory::Flash } else { *memory };
        let limit = self.time_limit.unwrap_or(slowest.time_limit());
        let route = Route { target, options: *options, recorder: self.recorder.as_ref() };
        Ok((Loading { bitstream, memory: *memory, limit, jtag }, route))
    }

    fn announce(&self, board: Board, session: &Session) -> Board {
        if board.fell_back() {
            session.tell(Progress::FellBack);
        }
        if self.bitstream.build_id().is_none() {
            session.tell(Progress::Unconfirmed);
        }
        board
    }
}

async fn while_loading<T>(session: &Session, work: impl Future<Output = Result<T>>) -> Result<T> {
    session.tell(Progress::Loading);
    let result = session.until_stopped(work).await;
    session.tell(Progress::Idle);
    result
}

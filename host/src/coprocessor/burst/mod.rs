//! Versions 2 and 4 of the container, whose words are interleaved so that it bears bursts.
//!
//! A block has a *plane* for each bit of a codeword, and word `w` is bit `w` of every plane. A run
//! of bytes that is no longer than a plane then holds at most one bit of each word. The planes of
//! the data bits come first, and are the data as it is.

mod decode;
mod encode;
mod engine;
mod frame;

use hamming_hil_gf2::LANE_BYTES;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader, BufWriter};

use self::engine::Engine;
pub use self::frame::find_opening;
use super::job::{Job, Operation};
use super::{Error, Result, Summary, transfer};
use crate::Board;
use crate::code::NamedCode;

/// Small blocks are read and written, and their progress is shown, this many bytes at a time.
const BUFFER_BYTES: usize = 128 * 1024;

/// The sizes in a container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub code: NamedCode,
    /// The code with the same words in which the data stands as it is. For most, it is `code`.
    pub systematic: NamedCode,
    /// The bytes of a plane, and so of the longest burst.
    pub plane: usize,
}

impl Geometry {
    pub fn for_burst(code: NamedCode, bytes: u32) -> Self {
        let named = |linear| NamedCode::of(linear).expect("it has the same distance");
        let systematic = code.linear().made_systematic().map_or(code, named);
        Self { code, systematic, plane: (bytes as usize).next_multiple_of(LANE_BYTES) }
    }

    fn data_bytes(self) -> usize {
        self.plane * self.code.data_bits() as usize
    }

    fn block_bytes(self) -> usize {
        self.plane * self.code.code_bits() as usize
    }

    fn words(self) -> usize {
        8 * self.plane
    }

    /// The bit of a codeword that each plane holds: the data bits, then the check bits.
    fn bits(self) -> Vec<u32> {
        let data = self.systematic.linear().information_set();
        let checks = (0..self.code.code_bits()).filter(|bit| !data.contains(bit));
        data.iter().copied().chain(checks).collect()
    }
}

/// A job's two ends, and its counts.
struct Streams<'a, R, W, O> {
    input: BufReader<R>,
    output: BufWriter<W>,
    summary: &'a mut Summary,
    observer: O,
    /// The bytes that had been read when the observer was last called.
    observed: u64,
}

/// Does `job`. If that reads a container, its opening has been read.
pub async fn run(
    board: Option<&mut Board>,
    job: Job,
    geometry: Geometry,
    (input, output): (impl AsyncRead + Unpin, impl AsyncWrite + Unpin),
    summary: &mut Summary,
    observer: impl FnMut(&Summary),
) -> Result<()> {
    summary.burst = Some(geometry.plane as u32);
    let engine = Engine::new(board, geometry, job.operation);
    let input = BufReader::with_capacity(BUFFER_BYTES, input);
    let output = BufWriter::with_capacity(BUFFER_BYTES, output);
    let mut streams = Streams { input, output, summary, observer, observed: 0 };
    match job.operation {
        Operation::Encode => encode::run(engine, geometry, &mut streams).await?,
        _ => decode::run(engine, geometry, job, &mut streams).await?,
    }
    (streams.observer)(streams.summary);
    streams.output.flush().await.map_err(Error::Write)
}

impl<R: AsyncRead + Unpin, W: AsyncWrite + Unpin, O: FnMut(&Summary)> Streams<'_, R, W, O> {
    /// Returns the bytes that it read, which are too few only at the end of the input.
    async fn fill(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.input.read(&mut buffer[filled..]).await.map_err(Error::Read)? {
                0 => break,
                read => filled += read,
            }
        }
        self.summary.bytes_read += filled as u64;
        Ok(filled)
    }

    async fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = transfer::write(&mut self.output, bytes, self.summary).await;
        if written.is_err() || self.summary.bytes_read - self.observed >= BUFFER_BYTES as u64 {
            self.observed = self.summary.bytes_read;
            (self.observer)(self.summary);
            // Nothing else may ever wait, and other tasks and timeouts need their turn.
            tokio::task::yield_now().await;
        }
        written
    }
}

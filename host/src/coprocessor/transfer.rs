//! Moves a job's bytes: from the input, through a lane, to the output.

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};

use super::burst::{self, Geometry};
use super::decoding::Decoding;
use super::encoding::Encoding;
use super::job::{Job, Operation};
use super::lane::{Block, Lane};
use super::opening::{self, Body};
use super::{Error, Result, Summary};
use crate::Board;
use crate::code::NamedCode;

/// What differs between encoding and decoding. It does no I/O.
pub trait Framing: Send {
    /// The output before any word.
    fn opening(&self) -> Vec<u8>;

    /// How many of the latest bytes of input have to wait, in case they are the last.
    fn held_back(&self) -> usize;

    /// Takes the whole groups at the start of `input`, and returns their length.
    fn take(&mut self, input: &[u8]) -> usize;

    /// Takes the rest of the input, and returns the whole groups that it stands for.
    fn take_last(&mut self, input: &[u8], summary: &mut Summary) -> Vec<u8>;

    /// Counts a block, and returns the part of it that is output.
    fn deliver<'a>(&mut self, block: &'a Block, summary: &mut Summary) -> &'a [u8];

    /// The output after the last word.
    fn closing(&mut self, summary: &mut Summary) -> Vec<u8>;
}

pub async fn run(
    coprocessor: &mut super::Coprocessor,
    job: Job,
    mut input: impl AsyncRead + Unpin,
    output: impl AsyncWrite + Unpin,
    observer: impl FnMut(&Summary),
) -> Result<Summary> {
    let mut summary = Summary::default();
    let (body, read_ahead) = match (job.code, job.burst) {
        (Some(code), Some(bytes)) => (Body::Interleaved(Geometry::for_burst(code, bytes)), vec![]),
        (Some(code), _) if job.raw || job.operation == Operation::Encode => {
            (Body::Plain(code), vec![])
        }
        _ => opening::read(job, &mut input, &mut summary).await?,
    };
    summary.set_code(body.code());
    let board = coprocessor.board_for(body.working_code()).await?;
    let ends = (read_ahead.as_slice().chain(input), output);
    match body {
        Body::Plain(code) => run_plain(board, job, code, ends, &mut summary, observer).await?,
        Body::Interleaved(it) => burst::run(board, job, it, ends, &mut summary, observer).await?,
    }
    if summary.damage.is_empty() { Ok(summary) } else { Err(Error::Damaged(summary.into())) }
}

async fn run_plain(
    board: Option<&mut Board>,
    job: Job,
    code: NamedCode,
    (mut input, mut output): (impl AsyncRead + Unpin, impl AsyncWrite + Unpin),
    summary: &mut Summary,
    mut observer: impl FnMut(&Summary),
) -> Result<()> {
    let mut framing: Box<dyn Framing> = match job.operation {
        Operation::Encode => Box::new(Encoding::new(code, job.raw)),
        Operation::Decode | Operation::Correct => Box::new(Decoding::new(job, code)),
    };
    let mut lane = Lane::new(board, code, job.operation);
    let mut buffer = vec![0; lane.best_input() + framing.held_back()];
    let (mut filled, mut has_ended, mut is_trickling) = (0, false, false);

    write(&mut output, &framing.opening(), summary).await?;
    while !(has_ended && lane.is_empty()) {
        tokio::select! {
            // Input first keeps the line full. Waiting for both keeps a slow input's results coming.
            biased;
            read = input.read(&mut buffer[filled..]), if !has_ended && lane.has_room() => {
                let read = read.map_err(Error::Read)?;
                filled += read;
                (has_ended, is_trickling) = (read == 0, filled < buffer.len());
                if has_ended {
                    lane.push(&framing.take_last(&buffer[..filled], summary))?;
                } else {
                    let taken = framing.take(&buffer[..filled.saturating_sub(framing.held_back())]);
                    lane.push(&buffer[..taken])?;
                    buffer.copy_within(taken..filled, 0);
                    filled -= taken;
                }
            }
            block = lane.next(), if !lane.is_empty() => {
                let bytes = framing.deliver(block?, summary);
                let written = write(&mut output, bytes, summary).await;
                observer(summary);
                written?;
                if is_trickling {
                    output.flush().await.map_err(Error::Write)?;
                }
            }
        }
    }
    write(&mut output, &framing.closing(summary), summary).await?;
    output.flush().await.map_err(Error::Write)
}

pub async fn write(
    output: &mut (impl AsyncWrite + Unpin),
    bytes: &[u8],
    summary: &mut Summary,
) -> Result<()> {
    output.write_all(bytes).await.map_err(Error::Write)?;
    summary.bytes_written += bytes.len() as u64;
    Ok(())
}

//! Moves a job's bytes: from the input, through a lane, to the output.

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};

use super::container::Header;
use super::decoding::Decoding;
use super::encoding::Encoding;
use super::job::{Job, Operation};
use super::lane::{Block, Lane};
use super::{Damage, Error, Result, Summary};
use crate::{Board, Code};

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
    board: Option<&mut Board>,
    job: Job,
    mut input: impl AsyncRead + Unpin,
    mut output: impl AsyncWrite + Unpin,
    mut observer: impl FnMut(&Summary),
) -> Result<Summary> {
    let mut summary = Summary::default();
    let code = match job.code {
        Some(code) if job.raw || job.operation == Operation::Encode => code,
        _ => read_header(job, &mut input, &mut summary).await?,
    };
    summary.code = Some(code);
    let mut framing: Box<dyn Framing> = match job.operation {
        Operation::Encode => Box::new(Encoding::new(code, job.raw)),
        Operation::Decode | Operation::Correct => Box::new(Decoding::new(job, code)),
    };
    let mut lane = Lane::new(board, code, job.operation);
    let mut buffer = vec![0; lane.best_input() + framing.held_back()];
    let (mut filled, mut has_ended, mut is_trickling) = (0, false, false);

    write(&mut output, &framing.opening(), &mut summary).await?;
    while !(has_ended && lane.is_empty()) {
        tokio::select! {
            // Input first keeps the line full. Waiting for both keeps a slow input's results coming.
            biased;
            read = input.read(&mut buffer[filled..]), if !has_ended && lane.has_room() => {
                let read = read.map_err(Error::Read)?;
                filled += read;
                (has_ended, is_trickling) = (read == 0, filled < buffer.len());
                if has_ended {
                    lane.push(&framing.take_last(&buffer[..filled], &mut summary))?;
                } else {
                    let taken = framing.take(&buffer[..filled.saturating_sub(framing.held_back())]);
                    lane.push(&buffer[..taken])?;
                    buffer.copy_within(taken..filled, 0);
                    filled -= taken;
                }
            }
            block = lane.next(), if !lane.is_empty() => {
                let bytes = framing.deliver(block?, &mut summary);
                let written = write(&mut output, bytes, &mut summary).await;
                observer(&summary);
                written?;
                if is_trickling {
                    output.flush().await.map_err(Error::Write)?;
                }
            }
        }
    }
    write(&mut output, &framing.closing(&mut summary), &mut summary).await?;
    output.flush().await.map_err(Error::Write)?;
    if summary.damage.is_empty() { Ok(summary) } else { Err(Error::Damaged(summary.into())) }
}

async fn read_header(
    job: Job,
    input: impl AsyncRead + Unpin,
    summary: &mut Summary,
) -> Result<Code> {
    let mut bytes = Vec::new();
    input.take(Header::BYTES as u64).read_to_end(&mut bytes).await.map_err(Error::Read)?;
    summary.bytes_read = bytes.len() as u64;
    let fallback = job.code.filter(|_| job.salvage && bytes.len() == Header::BYTES);
    let damage = match (Header::read(&bytes)?, job.code) {
        (Header::Sound { code: found, .. }, Some(expected)) if found != expected => {
            return Err(Error::WrongCode { expected, found });
        }
        (Header::Sound { code, bits_corrected }, _) => {
            summary.framing_bits_corrected = bits_corrected;
            return Ok(code);
        }
        (Header::Foreign, _) if fallback.is_none() => return Err(Error::NotAContainer),
        (Header::Foreign | Header::Damaged, _) => Damage::Header,
        (Header::CutOff, _) => Damage::CutOff { offset: summary.bytes_read },
    };
    summary.damage.push(damage);
    fallback.ok_or_else(|| Error::Damaged(summary.clone().into()))
}

async fn write(
    output: &mut (impl AsyncWrite + Unpin),
    bytes: &[u8],
    summary: &mut Summary,
) -> Result<()> {
    output.write_all(bytes).await.map_err(Error::Write)?;
    summary.bytes_written += bytes.len() as u64;
    Ok(())
}

//! The start of a container: which version it is, and what is left of its header.

use tokio::io::{AsyncRead, AsyncReadExt};

use super::burst::{self, Geometry};
use super::container::{self, Header, Version};
use super::{Damage, Error, Job, Result, Summary};
use crate::code::NamedCode;

/// How the words of a job's codewords are laid out.
#[derive(Clone, Copy)]
pub enum Body {
    Plain(NamedCode),
    Interleaved(Geometry),
}

impl Body {
    pub fn code(self) -> NamedCode {
        match self {
            Self::Plain(code) => code,
            Self::Interleaved(geometry) => geometry.code,
        }
    }

    /// The code whose encoder and decoder do the work.
    pub fn working_code(self) -> NamedCode {
        match self {
            Self::Plain(code) => code,
            Self::Interleaved(geometry) => geometry.systematic,
        }
    }
}

/// Reads up to the body, and returns any bytes of that which had to be read too.
pub async fn read(
    job: Job,
    input: &mut (impl AsyncRead + Unpin),
    summary: &mut Summary,
) -> Result<(Body, Vec<u8>)> {
    let mut start = Vec::new();
    input.take(Header::BYTES as u64).read_to_end(&mut start).await.map_err(Error::Read)?;
    let header = Header::read(&start)?;
    let carried = match header {
        Header::Sound { version: Version::Plain, code } => Some(code.into()),
        Header::WithMatrix(Version::Plain) => super::matrix::read(input, &mut start).await?,
        _ => None,
    };
    let geometry = match header {
        Header::Sound { version: Version::Plain, .. }
        | Header::WithMatrix(Version::Plain)
        | Header::CutOff => None,
        _ => burst::find_opening(input, &mut start).await?,
    };
    let fallback = job.code.filter(|_| job.salvage && start.len() >= Header::BYTES);
    let cut_off = Damage::CutOff { offset: start.len() as u64 };

    let is_lost =
        matches!(header, Header::Foreign | Header::Damaged | Header::WithMatrix(Version::Plain));
    let (body, opening) = match (geometry, header, carried.or(fallback.filter(|_| is_lost))) {
        (Some(geometry), ..) => (Body::Interleaved(geometry), geometry.opening()),
        (.., Some(code)) if carried.is_some() => (Body::Plain(code), Header::opening(code)),
        (.., Some(code)) => {
            summary.damage.push(Damage::Header);
            let length = Header::opening(code).len();
            let more = length.saturating_sub(start.len()) as u64;
            input.take(more).read_to_end(&mut start).await.map_err(Error::Read)?;
            (Body::Plain(code), start[..length.min(start.len())].to_vec())
        }
        (_, Header::Sound { code, .. }, _) => {
            summary.set_code(code.into());
            let is_cut_off = start.len() < 2 * Header::BYTES;
            return Err(beyond_repair(
                if is_cut_off { cut_off } else { Damage::Header },
                &start,
                summary,
            ));
        }
        (_, Header::Foreign, _) => return Err(Error::NotAContainer),
        (_, Header::Damaged | Header::WithMatrix(_), _) => {
            return Err(beyond_repair(Damage::Header, &start, summary));
        }
        (_, Header::CutOff, _) => return Err(beyond_repair(cut_off, &start, summary)),
    };
    if let Some(expected) = job.code.filter(|&expected| expected != body.code()) {
        return Err(match (expected.built_in(), body.code().built_in()) {
            (Some(expected), Some(found)) => Error::WrongCode { expected, found },
            _ => Error::OtherCode { expected, found: body.code() },
        });
    }
    if start.len() < opening.len() {
        return Err(beyond_repair(cut_off, &start, summary));
    }
    summary.framing_bits_corrected = container::distance(&start, &opening);
    summary.bytes_read = opening.len() as u64;
    Ok((body, start.split_off(opening.len())))
}

fn beyond_repair(damage: Damage, read: &[u8], summary: &mut Summary) -> Error {
    summary.bytes_read = read.len() as u64;
    summary.damage.push(damage);
    Error::Damaged(summary.clone().into())
}

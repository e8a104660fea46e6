//! What comes before and after the blocks. Each record stands twice, with a plane of zeros between,
//! so that no burst reaches both.

use tokio::io::{AsyncRead, AsyncReadExt};

use super::super::container::{self, Header, Trailer, Version};
use super::super::{Damage, Error, Job, Result, matrix};
use super::{Geometry, LANE_BYTES};

const PLANE_MARK: &[u8; 4] = b"\x89MIX";
/// The header, and a record of the same size that gives the plane.
const OPENING_RECORD: usize = 2 * Header::BYTES;
const LONGEST_RECORD: usize = OPENING_RECORD + matrix::MOST_BYTES.next_multiple_of(LANE_BYTES);

/// What the last bytes of a container say.
#[derive(Default)]
pub struct Closing {
    /// How many of them belong to a block.
    pub body_bytes: usize,
    /// The trailer, if it can be read and agrees with the number of blocks.
    pub trailer: Option<Trailer>,
    pub bits_corrected: u64,
    pub damage: Option<Damage>,
}

impl Geometry {
    pub fn opening(self) -> Vec<u8> {
        self.twice(&self.opening_record())
    }

    /// Any matrix is filled up to whole lanes, so that the second copy can be searched for by lanes.
    fn opening_record(self) -> Vec<u8> {
        let plane = container::protect(&[PLANE_MARK, &(self.plane as u32).to_le_bytes()]);
        let mut matrix = matrix::write(self.code);
        matrix.resize(matrix.len().next_multiple_of(LANE_BYTES), 0);
        [Header::write(Version::Interleaved, self.code), plane, matrix].concat()
    }

    pub(super) fn closing(self, trailer: Trailer) -> Vec<u8> {
        self.twice(&trailer.write())
    }

    pub(super) fn closing_bytes(self) -> usize {
        2 * Trailer::BYTES + self.plane
    }

    fn twice(self, record: &[u8]) -> Vec<u8> {
        [record, &vec![0; self.plane], record].concat()
    }

    fn of_record(record: &[u8]) -> Option<Self> {
        let (header, plane) = record.get(..OPENING_RECORD)?.split_at(Header::BYTES);
        let (plane, _) = container::recover(plane)?;
        let plane = u32::from_le_bytes(*plane.strip_prefix(PLANE_MARK)?.first_chunk()?);
        let code = match Header::read(header).ok()? {
            Header::Sound { version: Version::Interleaved, code } => code.into(),
            Header::WithMatrix(Version::Interleaved) => matrix::parse(&record[OPENING_RECORD..])?,
            _ => return None,
        };
        let is_sound = (1..=Job::LONGEST_BURST).contains(&plane);
        Some(Self::for_burst(code, plane)).filter(|it| is_sound && it.plane == plane as usize)
    }

    /// `tail` ends the input. It starts at `offset`, after `blocks` blocks, and is short of two more.
    pub(super) fn find_closing(self, offset: u64, blocks: u64, tail: &[u8]) -> Closing {
        let at = |index: usize| offset + index as u64;
        let trailer_at = |start: usize| Some(Trailer::read(tail.get(start..)?.first_chunk()?)?.0);
        let blocks_of = |trailer: &Trailer| trailer.length.div_ceil(self.data_bytes() as u64);
        let cut_off = Damage::CutOff { offset: at(tail.len()) };
        let broken =
            |body_bytes, damage| Closing { body_bytes, damage: Some(damage), ..Closing::default() };

        for (more, start) in [(1, self.block_bytes()), (0, 0)] {
            let mut copies =
                [start, start + Trailer::BYTES + self.plane].into_iter().flat_map(trailer_at);
            if let Some(trailer) = copies.find(|it| blocks_of(it) == blocks + more) {
                let end = start + self.closing_bytes();
                let damage =
                    if end > tail.len() { cut_off } else { Damage::Appended { offset: at(end) } };
                return Closing {
                    body_bytes: start,
                    trailer: Some(trailer),
                    bits_corrected: container::distance(&tail[start..], &self.closing(trailer)),
                    damage: (end != tail.len()).then_some(damage),
                };
            }
        }

        let body_bytes = tail.len().saturating_sub(self.closing_bytes());
        let block = self.block_bytes() as u64;
        match tail.len().checked_sub(Trailer::BYTES).and_then(trailer_at) {
            Some(trailer) => {
                let expected = blocks_of(&trailer).saturating_mul(block);
                let found = blocks * block + body_bytes as u64;
                broken(body_bytes, Damage::Length { expected, found })
            }
            None if tail.len() % self.block_bytes() == self.closing_bytes() => {
                broken(body_bytes, Damage::Trailer { offset: at(body_bytes) })
            }
            None => broken(tail.len(), cut_off),
        }
    }
}

/// Reads on until `start`, the first bytes of the input, has a whole opening or plainly has none.
pub async fn find_opening(
    input: &mut (impl AsyncRead + Unpin),
    start: &mut Vec<u8>,
) -> Result<Option<Geometry>> {
    let mut read_up_to = async |length: usize, start: &mut Vec<u8>| {
        let more = length.saturating_sub(start.len()) as u64;
        (&mut *input).take(more).read_to_end(start).await.map_err(Error::Read)
    };
    for length in [OPENING_RECORD, LONGEST_RECORD] {
        read_up_to(length, start).await?;
        if let Some(first) = Geometry::of_record(start) {
            read_up_to(first.opening().len(), start).await?;
            return Ok(Some(first));
        }
    }
    read_up_to(2 * LONGEST_RECORD + Job::LONGEST_BURST as usize, start).await?;
    let second = |offset: usize| {
        Geometry::of_record(&start[offset..])
            .filter(|found| found.opening_record().len() + found.plane == offset)
    };
    Ok((OPENING_RECORD..start.len()).step_by(LANE_BYTES).find_map(second))
}

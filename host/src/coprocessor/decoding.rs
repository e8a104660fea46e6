//! The bookkeeping of a job that decodes or corrects: what may be written, and what is damaged.

use super::blanks::Blanks;
use super::container::Header;
use super::ending::{Ending, TAIL_BYTES};
use super::job::{Job, Operation};
use super::lane::Block;
use super::layout::Layout;
use super::transfer::Framing;
use super::{Damage, Summary, residue};
use crate::code::NamedCode;

pub struct Decoding {
    job: Job,
    code: NamedCode,
    layout: Layout,
    body_start: u64,
    /// The bytes of input that have been taken, with the header.
    taken: u64,
    /// The number of words in the input, once it has ended.
    total_words: u64,
    ending: Ending,
    checksum: crc32fast::Hasher,
    /// The checksum leaves the padding out, so a wrong correction there has to be seen here.
    padding_is_wrong: bool,
    /// The first few uncorrectable words.
    failed: Vec<u64>,
    blanks: Blanks,
}

impl Decoding {
    /// Any header has been read.
    pub fn new(job: Job, code: NamedCode) -> Self {
        Self {
            job,
            code,
            layout: Layout::of(code),
            body_start: body_start(job, code),
            taken: body_start(job, code),
            total_words: u64::MAX,
            ending: Ending::default(),
            checksum: crc32fast::Hasher::new(),
            padding_is_wrong: false,
            failed: Vec::new(),
            blanks: Blanks::starting_at(body_start(job, code)),
        }
    }

    fn offset(&self, word: u64) -> u64 {
        self.body_start + word * self.layout.word_bytes as u64
    }

    fn writes_framing(&self) -> bool {
        self.job.operation == Operation::Correct && !self.job.raw
    }

    fn raw_ending(&self, tail: &[u8]) -> Ending {
        let Layout { word_bytes, code_bytes, .. } = self.layout;
        let unit = if self.job.operation == Operation::Decode { code_bytes } else { word_bytes };
        let cut_off = Damage::CutOff { offset: self.taken + tail.len() as u64 };
        let damage = (!tail.len().is_multiple_of(unit)).then_some(cut_off);
        Ending { body_bytes: tail.len(), damage, ..Ending::default() }
    }

    /// Adds `data`, which starts at word `first`, to the checksum, and returns it less any padding.
    fn check<'a>(&mut self, first: u64, data: &'a [u8]) -> &'a [u8] {
        let length = self.ending.trailer.map_or(u64::MAX, |trailer| trailer.length);
        let left = length.saturating_sub(self.layout.data_offset(first));
        let (data, padding) = data.split_at(left.min(data.len() as u64) as usize);
        self.checksum.update(data);
        self.padding_is_wrong |= padding.iter().any(|&byte| byte != 0);
        data
    }

    /// What the checksum shows beyond the uncorrectable words, and where that may be.
    fn unseen_damage(&mut self) -> Vec<Damage> {
        let checksum = self.checksum.clone().finalize();
        let found = match self.ending.trailer.map(|it| (it.checksum ^ checksum, it.length)) {
            None if self.job.raw => return Vec::new(),
            None => None,
            Some((0, _)) if !(self.padding_is_wrong && self.failed.is_empty()) => {
                return Vec::new();
            }
            Some(_) if self.failed.is_empty() => Some(Damage::Checksum),
            Some(_) if self.failed.len() > residue::MOST_WORDS => None,
            Some((difference, length)) => {
                if residue::is_explained(difference, &self.failed, self.code.data_bits(), length) {
                    return Vec::new();
                }
                Some(Damage::Unlisted)
            }
        };
        let (layout, start) = (self.layout, self.body_start);
        let in_data = |offset| layout.data_offset((offset - start) / layout.word_bytes as u64);
        found.into_iter().chain(self.blanks.longest(in_data)).collect()
    }
}

fn body_start(job: Job, code: NamedCode) -> u64 {
    if job.raw { 0 } else { Header::opening(code).len() as u64 }
}

impl Framing for Decoding {
    fn opening(&self) -> Vec<u8> {
        if self.writes_framing() { Header::opening(self.code) } else { Vec::new() }
    }

    fn held_back(&self) -> usize {
        if self.job.raw { 0 } else { TAIL_BYTES }
    }

    fn take(&mut self, input: &[u8]) -> usize {
        let whole = input.len() - input.len() % self.layout.code_bytes;
        self.taken += whole as u64;
        self.blanks.add(&input[..whole]);
        whole
    }

    fn take_last(&mut self, tail: &[u8], summary: &mut Summary) -> Vec<u8> {
        let Layout { word_bytes, code_bytes, .. } = self.layout;
        self.ending = match self.job.raw {
            true => self.raw_ending(tail),
            false => Ending::find(self.layout, self.body_start, self.taken, tail),
        };
        summary.framing_bits_corrected += self.ending.bits_corrected;
        let whole = self.ending.body_bytes - self.ending.body_bytes % word_bytes;
        self.total_words = (self.taken + whole as u64 - self.body_start) / word_bytes as u64;
        self.taken += tail.len() as u64;
        self.blanks.add(tail);
        // The codeword of zero completes a group, and `deliver` leaves it out again.
        let filler = self.code.linear().offset().to_le_bytes();
        let mut last = tail[..whole].to_vec();
        while !last.len().is_multiple_of(code_bytes) {
            last.extend(&filler[..word_bytes]);
        }
        last
    }

    fn deliver<'a>(&mut self, block: &'a Block, summary: &mut Summary) -> &'a [u8] {
        let (layout, first, failed) = (self.layout, summary.words(), &block.verdicts.uncorrectable);
        let in_block = block.data.len() / layout.data_bytes * layout.words;
        let words = (in_block as u64).min(self.total_words - first);
        let writable = match failed.first() {
            _ if self.job.salvage => words,
            _ if !summary.damage.is_empty() => 0,
            Some(&index) => index as u64,
            None => words,
        };

        let listed = Summary::LISTED_WORDS.saturating_sub(summary.uncorrectable) as usize;
        for word in failed.iter().take(listed).map(|&index| first + index as u64) {
            let (offset, data_offset) = (self.offset(word), layout.data_offset(word));
            summary.damage.push(Damage::Uncorrectable { offset, data_offset });
            self.failed.push(word);
        }
        summary.uncorrectable += failed.len() as u64;
        summary.corrected += block.verdicts.corrected;
        summary.clean += words - block.verdicts.corrected - failed.len() as u64;
        summary.bytes_read = self.offset(first + words);

        let data = self.check(first, &block.data);
        match self.job.operation {
            Operation::Correct => &block.codewords[..writable as usize * layout.word_bytes],
            _ if self.job.salvage => data,
            _ => &data[..data.len().min(layout.data_offset(writable) as usize)],
        }
    }

    fn closing(&mut self, summary: &mut Summary) -> Vec<u8> {
        summary.bytes_read = self.taken;
        let trailer = self.ending.trailer;
        summary.damage.extend(self.unseen_damage());
        summary.damage.extend(self.ending.damage);
        // The trailer is never made anew, so a salvaged container still shows its damage.
        let may_write = self.writes_framing() && (self.job.salvage || summary.damage.is_empty());
        trailer.filter(|_| may_write).map_or_else(Vec::new, |trailer| trailer.write())
    }
}

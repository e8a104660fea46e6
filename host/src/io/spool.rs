//! Bytes that are written once and read again, in flat memory.

use std::io::{self, BufWriter, Read, Seek, SeekFrom};
use std::sync::Mutex;

use crate::threads::lock;

use tempfile::SpooledTempFile;

/// More than this goes to a nameless temporary file.
const MOST_IN_MEMORY: usize = 2 << 20;

pub type Writer = BufWriter<SpooledTempFile>;

pub struct Spool(Mutex<SpooledTempFile>);

impl Spool {
    pub fn writer() -> Writer {
        BufWriter::with_capacity(1 << 16, SpooledTempFile::new(MOST_IN_MEMORY))
    }

    pub fn of(writer: Writer) -> io::Result<Self> {
        Ok(Self(writer.into_inner()?.into()))
    }

    /// Each reader has a position of its own.
    pub fn reader_at(&self, position: u64) -> Reader<'_> {
        Reader { spool: self, position }
    }
}

pub struct Reader<'a> {
    spool: &'a Spool,
    position: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = lock(&self.spool.0);
        file.seek(SeekFrom::Start(self.position))?;
        let length = file.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

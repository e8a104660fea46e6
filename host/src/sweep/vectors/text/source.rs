//! The text of a table, kept so that it can be read more than once, even if it came from a pipe.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::workbook::{self, Places};
use crate::error::{InputError, TableError, TableFault};
use crate::io::spool::Spool;
use crate::io::text::Decoder;
use crate::sweep::vectors::{MAX_BYTES, MAX_LINES, Radix};

/// In bytes. A few lines are in memory at a time.
pub const LONGEST_LINE: usize = 2 << 20;
const PIECE_BYTES: u64 = 1 << 16;
/// How the lines of ModelSim, Questa and Riviera-PRO start.
const TRANSCRIPT_MARKS: [&str; 5] =
    ["# Loading work.", "# vsim ", "# run -all", "# ** Note: $", "# KERNEL:"];

pub struct Source {
    spool: Spool,
    /// What the file's name or a mention of `$readmemb` suggests. It only settles a doubt.
    pub likely_radix: Option<Radix>,
    /// Whether a simulator has put `#` before each line, so that it starts no comment.
    pub is_transcript: bool,
    pub places: Places,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let unreadable = |cause| InputError::CannotRead { path: path.into(), cause };
        let too_large = || InputError::FileTooLarge { path: path.into(), limit: MAX_BYTES };
        let in_file = |error: TableError| error.in_file(Some(path));
        let mut file = File::open(path).map_err(unreadable)?.take(MAX_BYTES + 1);
        let mut read = |most| {
            let mut bytes = Vec::new();
            file.by_ref().take(most).read_to_end(&mut bytes).map_err(unreadable)?;
            if file.limit() == 0 { Err(too_large()) } else { Ok(bytes) }
        };

        let (mut piece, mut text) = (read(PIECE_BYTES)?, Spool::writer());
        let mut places = Places::default();
        if crate::io::workbook::starts(&piece) {
            piece.extend(read(MAX_BYTES)?);
            places = workbook::write_as_text(&piece, &mut text).map_err(in_file)?;
        } else {
            let mut decoder = Decoder::for_start(&piece);
            while !piece.is_empty() {
                text.write_all(&decoder.piece(&piece)).map_err(|it| in_file(it.into()))?;
                piece = read(PIECE_BYTES)?;
            }
        }
        let source = Self::survey(Spool::of(text), Radix::of_extension(path)).map_err(in_file)?;
        Ok(Self { places, ..source })
    }

    pub fn of_text(text: &str) -> Result<Self, TableError> {
        let mut writer = Spool::writer();
        writer.write_all(&Decoder::for_start(b"").piece(text.as_bytes()))?;
        Self::survey(Spool::of(writer), None)
    }

    fn survey(spool: io::Result<Spool>, by_name: Option<Radix>) -> Result<Self, TableError> {
        let source = Self {
            spool: spool?,
            likely_radix: None,
            is_transcript: false,
            places: Places::default(),
        };
        let (mut mentions, mut has_mark, mut is_all_hashes) = ([false; 2], false, true);
        for line in source.lines() {
            let (_, line) = line?;
            mentions[0] |= line.contains("readmemb");
            mentions[1] |= line.contains("readmemh");
            has_mark |= TRANSCRIPT_MARKS.iter().any(|mark| line.starts_with(mark));
            is_all_hashes &= line.starts_with("# ") || matches!(line.trim(), "" | "#");
        }
        let likely_radix = match mentions {
            [true, false] => Some(Radix::Binary),
            [false, true] => Some(Radix::Hex),
            _ => by_name,
        };
        Ok(Self { likely_radix, is_transcript: has_mark || is_all_hashes, ..source })
    }

    /// Each line as it is in the file, with its number.
    pub fn lines(&self) -> impl Iterator<Item = Result<(usize, String), TableError>> {
        let mut reader = BufReader::with_capacity(PIECE_BYTES as usize, self.spool.reader_at(0));
        let mut bytes = Vec::new();
        let mut read = move |number| {
            bytes.clear();
            match reader.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut bytes)? {
                0 => Ok(None),
                _ if number > MAX_LINES => {
                    Err(TableFault::OverLimit { limit: MAX_LINES, unit: "lines" }.into())
                }
                length if length > LONGEST_LINE && !bytes.contains(&0) => Err(too_long(number)),
                _ => Ok(Some((number, Decoder::line(&bytes).ok_or(TableFault::NotText)?))),
            }
        };
        (1..).map_while(move |number| read(number).transpose())
    }
}

pub fn too_long(line: usize) -> TableError {
    TableFault::OverLimit { limit: LONGEST_LINE >> 20, unit: "MiB in a line" }.on_line(line)
}

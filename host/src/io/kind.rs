//! What an output may replace: an earlier output of its own kind, and never a user's work.
//!
//! In `--junit *.v`, with the report's name forgotten, the shell makes a source file the output.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::output::OutputFile;
use super::{seal, text};
use crate::error::InputError;

/// Enough to get past the comments at the start of any of these files.
const HEAD_BYTES: u64 = 4096;
/// No sealed file is larger.
const MOST_SEALED_BYTES: u64 = 64 << 20;
const SOURCE_EXTENSIONS: &[&str] = &[
    "v", "sv", "vh", "svh", "vhd", "vhdl", "f", "vlt", "cst", "sdc", "xdc", "pcf", "lpf", "qsf",
    "gprj", "tcl", "c", "h", "cc", "cpp", "hpp", "py", "rs", "m", "scala", "sh", "mk", "tex",
];
const CONTAINER_MAGIC: &[u8] = b"\x89HIL\r\n";
/// The columns of a table that `vectors --write` made.
const TABLE_HEADER: [&str; 7] =
    ["data", "codeword", "received", "corrected", "decoded", "syndrome", "status"];

/// The kind of an output file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A JUnit report.
    Junit,
    /// A VCD waveform.
    Trace,
    /// A bitstream.
    Bitstream,
    /// A table of vectors.
    Table,
    /// A code, as JSON.
    Code,
    /// A container.
    Container,
    /// The data of a container, which may replace anything but source code or another container.
    Data,
    /// Bytes of no format, which may replace anything but source code.
    Bytes,
    /// An HTML report.
    Html,
    /// The spreadsheet of `grade`, or its results for Gradescope.
    Grades,
    /// Generated source code. It is sealed.
    Source,
    /// A testbench. It is sealed.
    Testbench,
    /// A contract. It is sealed.
    Contract,
    /// A patch. It is sealed.
    Patch,
}

impl Kind {
    /// Refuses `path` if it holds anything but an earlier output of this kind.
    pub fn may_replace(self, path: &Path) -> Result<(), InputError> {
        let is_empty = !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if is_empty || OutputFile::is_direct(path) {
            return Ok(());
        }
        if self.is_sealed() {
            let is_unedited =
                text::read(path, MOST_SEALED_BYTES).is_ok_and(|text| seal::is_intact(&text));
            return is_unedited.then_some(()).ok_or(InputError::Edited { path: path.into() });
        }
        let refusal = InputError::WouldReplace { path: path.into(), kind: self.noun() };
        self.describes(path).then_some(()).ok_or(refusal)
    }

    /// Whether users go on to edit such a file, so that it ends with a checksum.
    pub(super) fn is_sealed(self) -> bool {
        matches!(self, Self::Source | Self::Testbench | Self::Contract | Self::Patch)
    }

    /// Whether a run may end without writing one, so that an old one would pass for its result.
    pub(super) fn goes_stale(self) -> bool {
        matches!(self, Self::Trace | Self::Patch)
    }

    fn describes(self, path: &Path) -> bool {
        // A file that cannot be read is judged by its name.
        let bytes = head_of(path);
        let is_container =
            bytes.windows(CONTAINER_MAGIC.len()).take(64).any(|bytes| bytes == CONTAINER_MAGIC);
        let head = text::decode_start(&bytes);
        let starts = |starts: &[&str]| starts.iter().any(|start| head.trim().starts_with(start));
        let extension = extension(path);
        let is_named = |extensions: &[&str]| extensions.contains(&extension.as_str());
        match self {
            _ if is_named(SOURCE_EXTENSIONS) || path.ends_with("Makefile") => false,
            Self::Junit if starts(&["<"]) => head.contains("<testsuite"),
            Self::Junit => is_named(&["xml"]),
            Self::Html => starts(&["<"]) && head.contains(r#"content="hamming-hil"#),
            Self::Trace => is_named(&["vcd"]) || starts(&["$comment", "$date", "$version"]),
            Self::Bitstream => is_named(&["fs"]) || head.lines().any(is_line_of_bitstream),
            Self::Table => starts(&["// Vectors of"]) || has_table_header(&head),
            Self::Code => starts(&["{"]) && head.contains("\"generator\""),
            Self::Container => is_container || is_named(&["", "hil", "ecc", "enc", "bin", "out"]),
            Self::Grades => {
                starts(&["submission,score,"]) || starts(&["{"]) && head.contains("\"max_score\"")
            }
            Self::Data => !is_container,
            Self::Bytes => true,
            Self::Source | Self::Testbench | Self::Contract | Self::Patch => false,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Junit => "a JUnit report",
            Self::Html => "an HTML report",
            Self::Trace => "a waveform",
            Self::Bitstream => "a bitstream",
            Self::Table => "a table that hamming-hil wrote",
            Self::Code => "a saved code",
            Self::Grades => "grades that hamming-hil wrote",
            Self::Container => "a container",
            Self::Data => "decoded data",
            Self::Bytes => "binary data",
            Self::Source | Self::Testbench | Self::Contract | Self::Patch => "a generated file",
        }
    }
}

/// Whether `path` is empty, or names this program near its start, as our reports and traces do.
pub(super) fn has_our_name(path: &Path) -> bool {
    let head = text::decode_start(&head_of(path));
    head.is_empty() || head.contains("hamming-hil") || head.contains("hamming_hil")
}

fn head_of(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut bytes));
    bytes
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A bitstream opens with a long line of ones.
fn is_line_of_bitstream(line: &str) -> bool {
    line.len() >= 128 && line.bytes().all(|byte| byte == b'1')
}

fn has_table_header(head: &str) -> bool {
    let header = head.lines().next().unwrap_or_default().replace(" (dec)", "");
    let names = header.split([',', '\t', '|', ' ']).filter(|name| !name.is_empty());
    names.eq(TABLE_HEADER)
}

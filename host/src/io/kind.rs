//! What an output is, so that it does not replace a file that is plainly something else.
//!
//! In `--junit *.v`, with the report's name forgotten, the shell makes a source file the output.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::output::OutputFile;
use crate::error::InputError;

/// Enough to get past the comments at the start of any of these files.
const HEAD_BYTES: u64 = 4096;
const SOURCE_EXTENSIONS: &[&str] =
    &["v", "sv", "vh", "svh", "vhd", "vhdl", "f", "cst", "sdc", "c", "h", "cpp", "py", "rs"];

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
    /// The data of a container, which may be anything but another container.
    Data,
    /// Bytes of no format, which may replace anything but source code.
    Bytes,
    /// An HTML report.
    Html,
}

impl Kind {
    /// Refuses `path` if it holds something that neither starts nor is named as this kind does.
    pub fn may_replace(self, path: &Path) -> Result<(), InputError> {
        if OutputFile::is_direct(path) {
            return Ok(());
        }
        // A file that cannot be read is judged by its name.
        let mut head = Vec::new();
        let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_empty = !path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
        match is_empty || self.could_be(&String::from_utf8_lossy(&head), &extension) {
            true => Ok(()),
            false => Err(InputError::WouldReplace { path: path.into(), kind: self.noun() }),
        }
    }

    fn could_be(self, head: &str, extension: &str) -> bool {
        let is_named = |extensions: &[&str]| extensions.contains(&extension);
        let starts = |starts: &[&str]| starts.iter().any(|it| head.trim_start().starts_with(it));
        let is_container = head.get(..64).unwrap_or(head).contains("\u{fffd}HIL\r\n");
        match self {
            Self::Data => !is_container,
            _ if is_named(SOURCE_EXTENSIONS) => false,
            Self::Junit if starts(&["<"]) => head.contains("<testsuite"),
            Self::Junit => is_named(&["xml"]),
            Self::Html if starts(&["<"]) => head.contains(r#"content="hamming-hil"#),
            Self::Html => is_named(&["html", "htm"]),
            Self::Trace => is_named(&["vcd"]) || starts(&["$comment", "$date", "$version"]),
            Self::Bitstream => is_named(&["fs"]) || head.lines().any(is_line_of_bitstream),
            Self::Table => {
                is_named(&["csv", "tsv", "mem", "memb", "memh", "hex", "vmem", "tv", "vec"])
                    || starts(&["// Vectors of", "| data"])
            }
            Self::Code => starts(&["{"]) && head.contains("\"generator\""),
            Self::Container => is_container || is_named(&["", "hil", "ecc", "enc", "bin", "out"]),
            Self::Bytes => true,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Junit => "a JUnit report",
            Self::Html => "an HTML report",
            Self::Trace => "a waveform",
            Self::Bitstream => "a bitstream",
            Self::Table => "a table of vectors",
            Self::Code => "a saved code",
            Self::Container => "a container",
            Self::Data => "decoded data",
            Self::Bytes => "binary data",
        }
    }
}

/// A bitstream opens with a long line of ones.
fn is_line_of_bitstream(line: &str) -> bool {
    line.len() >= 128 && line.bytes().all(|byte| byte == b'1')
}

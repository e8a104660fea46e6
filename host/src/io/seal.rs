//! A checksum in a comment, which shows whether a user has edited a file that we wrote.

use std::path::Path;

const SENTENCE: &str = "hamming-hil replaces this file only while it has this checksum: ";

/// `text` with a last line that seals it, as a comment in the language of `path`.
pub fn sealed(path: &Path, text: &str) -> String {
    let mark = match super::kind::extension(path).as_str() {
        "vhd" | "vhdl" => "--",
        "toml" | "diff" | "patch" => "#",
        _ => "//",
    };
    let line_end = if text.ends_with('\n') { "" } else { "\n" };
    format!("{text}{line_end}{mark} {SENTENCE}{}\n", checksum(text))
}

/// Whether `text` is as [`sealed`] left it.
pub fn is_intact(text: &str) -> bool {
    let Some((body, last_line)) = text.trim_end().rsplit_once('\n') else { return false };
    last_line.split_once(SENTENCE).is_some_and(|(_, sum)| sum == checksum(body))
}

/// Git and editors change line ends, and that is no edit.
fn checksum(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.trim_end().replace('\r', "").as_bytes()))
}

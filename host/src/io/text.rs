//! Text files as people save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::InputError;

/// Reads a text file of at most `limit` bytes; see [`decode`].
pub fn read(path: &Path, limit: u64) -> Result<String, InputError> {
    decode(&read_bytes(path, limit)?).ok_or_else(|| InputError::NotText { path: path.into() })
}

/// Reads any file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Err(cause) => Err(InputError::CannotRead { path: path.into(), cause }),
        Ok(length) if length as u64 > limit => {
            Err(InputError::FileTooLarge { path: path.into(), limit })
        }
        Ok(_) => Ok(bytes),
    }
}

/// Decodes UTF-8, UTF-16 or a Windows code page, and makes every line end `\n`.
///
/// Returns `None` for a binary file. Code pages agree on ASCII, which is all that carries meaning
/// in the files read here, so any of them is read as Windows-1252.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let code_page = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    // A byte-order mark overrides the guess.
    let (text, ..) = utf16_of(bytes).unwrap_or(code_page).decode(bytes);
    // DOS ends a file with Ctrl-Z, and joining files leaves marks in the middle.
    let text = text.trim_end_matches(['\0', '\x1a']).replace('\u{feff}', "");
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The start of a file as text, even if it is binary or ends within a character.
pub(super) fn decode_start(bytes: &[u8]) -> String {
    utf16_of(bytes).unwrap_or(UTF_8).decode(bytes).0.replace('\r', "\n")
}

/// The kind of UTF-16 that text with this start is in, if any.
fn utf16_of(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    match (Encoding::for_bom(bytes), zeros_from(0), zeros_from(1)) {
        (Some((marked, _)), ..) => Some(marked).filter(|&it| it != UTF_8),
        (_, even, odd) if odd * 4 > bytes.len() && odd > even * 4 => Some(UTF_16LE),
        (_, even, odd) if even * 4 > bytes.len() && even > odd * 4 => Some(UTF_16BE),
        _ => None,
    }
}

/// As [`decode`], for text that comes in pieces.
pub struct Decoder {
    utf16: Option<encoding_rs::Decoder>,
    follows_return: bool,
}

impl Decoder {
    pub fn for_start(start: &[u8]) -> Self {
        Self { utf16: utf16_of(start).map(Encoding::new_decoder), follows_return: false }
    }

    /// The next piece, with `\n` for each line end. [`Self::line`] reads each of its lines.
    pub fn piece(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut bytes = match &mut self.utf16 {
            Some(decoder) => {
                let mut text = String::with_capacity(2 * bytes.len() + 16);
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                text.into_bytes()
            }
            None => bytes.to_vec(),
        };
        bytes.retain_mut(|byte| {
            let is_second_half = self.follows_return && *byte == b'\n';
            self.follows_return = *byte == b'\r';
            *byte = if self.follows_return { b'\n' } else { *byte };
            !is_second_half
        });
        bytes
    }

    /// One line, or `None` if it is binary.
    pub fn line(bytes: &[u8]) -> Option<String> {
        let mut line = match str::from_utf8(bytes) {
            Ok(line) => line.to_owned(),
            Err(_) => WINDOWS_1252.decode(bytes).0.into_owned(),
        };
        if !line.is_ascii() {
            // Marks and hyphens that take no room come with text from a PDF or a web page.
            line.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{ad}'));
        }
        line.truncate(line.trim_end_matches(['\n', '\0', '\x1a']).len());
        (!line.contains('\0')).then_some(line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let saved: [Vec<u8>; 7] = [
            "caf\u{e9}\n1\n".into(),
            "\u{feff}caf\u{e9}\r\n1\r\n".into(),
            b"caf\xe9\r1\r\x1a".into(),
            utf16("\u{feff}caf\u{e9}\r\n1\r\n", u16::to_le_bytes),
            utf16("\u{feff}caf\u{e9}\n1\n", u16::to_be_bytes),
            utf16("caf\u{e9}\n1\n", u16::to_le_bytes),
            utf16("caf\u{e9}\n1\n", u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).as_deref(), Some("caf\u{e9}\n1\n"), "{bytes:?}");
        }
        assert_eq!(decode(b"PK\x03\x04\x14\0\0\0\x08\0 a spreadsheet"), None);
    }
}

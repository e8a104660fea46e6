//! A unified diff that `git apply` takes in the working directory.
//!
//! It has to match the file as it is saved, so it keeps the file's own bytes and line ends.

use std::path::{Component, Path, PathBuf};

use encoding_rs::{UTF_8, WINDOWS_1252};
use similar::{ChangeTag, TextDiff};

use crate::io::text;

const CONTEXT_LINES: usize = 3;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const MOST_BYTES: u64 = 8 << 20;

/// The diff from `old` to `new`, and whether it fits the bytes of the file at `path`.
pub fn diff(path: &Path, old: &str, new: &str) -> (Vec<u8>, bool) {
    let saved = path.is_file().then(|| text::read_bytes(path, MOST_BYTES).ok()).flatten();
    let saved = saved.filter(|bytes| has_lines_of(bytes, old));
    (hunks(&name(path), saved.as_deref().unwrap_or(old.as_bytes()), old, new), saved.is_some())
}

/// It has not if it is in UTF-16, or has changed since.
fn has_lines_of(bytes: &[u8], old: &str) -> bool {
    let lines = bytes.iter().filter(|&&byte| byte == b'\n').count();
    let is_same = text::decode(bytes).is_some_and(|text| text.replace('\u{a0}', " ") == old);
    is_same && !bytes.contains(&0) && lines == old.matches('\n').count()
}

fn hunks(name: &str, saved: &[u8], old: &str, new: &str) -> Vec<u8> {
    let lines: Vec<_> = saved.split_inclusive(|&byte| byte == b'\n').collect();
    let encoding = if str::from_utf8(saved).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let end = if lines.first().is_some_and(|line| line.ends_with(b"\r\n")) { "\r\n" } else { "\n" };
    // A tab ends a name that has a space in it.
    let tab = if name.contains(' ') { "\t" } else { "" };
    let mut bytes = format!("--- a/{name}{tab}\n+++ b/{name}{tab}\n").into_bytes();
    let diff = TextDiff::from_lines(old, new);
    for hunk in diff.unified_diff().context_radius(CONTEXT_LINES).iter_hunks() {
        bytes.extend(format!("{}\n", hunk.header()).bytes());
        for change in hunk.iter_changes() {
            bytes.extend(change.tag().to_string().bytes());
            if change.tag() == ChangeTag::Insert {
                let is_marked = change.new_index() == Some(0) && saved.starts_with(BYTE_ORDER_MARK);
                bytes.extend(BYTE_ORDER_MARK.iter().filter(|_| is_marked));
                bytes.extend(&*encoding.encode(&change.value().replace('\n', end)).0);
            } else {
                bytes.extend(change.old_index().map_or(&[][..], |index| lines[index]));
            }
            if !bytes.ends_with(b"\n") {
                bytes.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    bytes
}

/// `path` from the working directory, with no `.` and with forward slashes.
fn name(path: &Path) -> String {
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    let real = path
        .canonicalize()
        .ok()
        .and_then(|real| Some(PathBuf::from(real.strip_prefix(&here).ok()?)));
    let parts = real.as_deref().unwrap_or(path).components();
    let parts = parts.filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diff_keeps_the_bytes_of_the_file() {
        let (saved, old) = (b"// caf\xe9\r\np = a;\r\nend", "// caf\u{e9}\np = a;\nend");
        assert!(has_lines_of(saved, old) && !has_lines_of(saved, &old.replace('a', "b")));
        assert_eq!(
            hunks("my core.v", saved, old, &old.replace("= a", "= b")),
            b"--- a/my core.v\t\n+++ b/my core.v\t\n@@ -1,3 +1,3 @@\n \
              // caf\xe9\r\n-p = a;\r\n+p = b;\r\n end\n\\ No newline at end of file\n"
        );
    }
}

//! The outputs of one run, checked together before any work is done.

use std::fs;
use std::path::{Path, PathBuf};

use super::kind::{Kind, has_our_name};
use super::output::{self, OutputFile};
use crate::error::InputError;

/// The files that a run is going to write.
///
/// ```no_run
/// use hamming_hil::io::output::{Kind, Outputs, save_as};
/// # use std::path::PathBuf;
///
/// let (sources, testbench) = ([PathBuf::from("decoder.v")], PathBuf::from("tb.v"));
/// Outputs::default().and([&testbench], Kind::Testbench).claim(&sources)?;
/// save_as(&testbench, Kind::Testbench, "module tb; endmodule\n")?;
/// # Ok::<(), hamming_hil::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Outputs(Vec<(PathBuf, Kind)>);

impl Outputs {
    /// Adds `paths`, which may be an `&Option<PathBuf>`.
    pub fn and(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>, kind: Kind) -> Self {
        self.0.extend(paths.into_iter().map(|path| (path.as_ref().into(), kind)));
        self
    }

    /// Refuses an output that cannot be written, is given twice, is among `inputs`, or would
    /// replace a file that [`Kind::may_replace`] protects.
    ///
    /// It first removes the trace and the patch of an earlier run, which would pass for this one's.
    pub fn claim(&self, inputs: &[PathBuf]) -> Result<(), InputError> {
        self.remove_stale(inputs);
        output::try_paths(self.0.iter().map(|(path, _)| path), inputs)?;
        self.0.iter().try_for_each(|(path, kind)| kind.may_replace(path))
    }

    pub(crate) fn remove_stale(&self, inputs: &[PathBuf]) {
        for (path, kind) in &self.0 {
            if kind.goes_stale() && is_ours(path, *kind, inputs) {
                // What cannot be removed cannot be written either, and `claim` says so.
                let _ = OutputFile::destination(path).and_then(fs::remove_file);
            }
        }
    }
}

/// Whether even a run that does not start may take `path`: it is new, or an earlier run wrote it.
pub(crate) fn is_ours(path: &Path, kind: Kind, inputs: &[PathBuf]) -> bool {
    !OutputFile::is_direct(path)
        && output::try_paths([&path.to_owned()], inputs).is_ok()
        && kind.may_replace(path).is_ok()
        && (kind.is_sealed() || has_our_name(path))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::output::save_as;

    #[test]
    fn a_sealed_file_is_replaced_until_it_is_edited() {
        let directory = tempfile::tempdir().unwrap();
        for (name, kind, mark) in [
            ("tb.sv", Kind::Testbench, "// "),
            ("tb.vhd", Kind::Testbench, "-- "),
            ("core.toml", Kind::Contract, "# "),
            ("fix.diff", Kind::Patch, "# "),
        ] {
            let path = directory.path().join(name);
            save_as(&path, kind, "first\n").unwrap();
            save_as(&path, kind, "second").unwrap();
            let text = fs::read_to_string(&path).unwrap();
            assert!(text.starts_with(&format!("second\n{mark}hamming-hil")), "{text}");

            fs::write(&path, format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
            kind.may_replace(&path).unwrap();
            for edited in [text.replace("second", "mine"), text.clone() + "mine\n", "mine".into()] {
                fs::write(&path, &edited).unwrap();
                assert!(Outputs::default().and([&path], kind).claim(&[]).is_err());
                assert!(save_as(&path, kind, "third").is_err());
                assert_eq!(fs::read_to_string(&path).unwrap(), edited);
            }
        }
    }

    #[test]
    fn an_old_patch_goes_unless_it_is_an_input() {
        let directory = tempfile::tempdir().unwrap();
        let patch = [directory.path().join("fix.diff")];
        save_as(&patch[0], Kind::Patch, "old\n").unwrap();
        let outputs = Outputs::default().and(&patch, Kind::Patch);
        assert!(outputs.claim(&patch).is_err() && patch[0].exists());
        assert!(outputs.claim(&[]).is_ok() && !patch[0].exists());
    }
}

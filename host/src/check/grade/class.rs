//! Finds each student's files in an export, and copies them to where nothing else is.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::error::InputError;

/// What a core is made of. A project folder has much else, which is not copied.
const EXTENSIONS: &[&str] =
    &["v", "sv", "vh", "svh", "vhd", "vhdl", "f", "inc", "mem", "hex", "dat", "txt", "zip"];
const MOODLE_MARK: &str = "_assignsubmission_file";
const MOST_NESTED_ZIPS: u32 = 2;
const MOST_NESTED_FOLDERS: u32 = 32;

/// One student's files and folders, each with the name that the student gave it.
#[derive(Clone, Debug)]
pub struct Submission {
    pub name: String,
    pub entries: Vec<(PathBuf, String)>,
}

/// A copy of some files in a directory of its own, with their zips unpacked.
pub struct Sandbox {
    directory: TempDir,
    files_left: u32,
    bytes_left: u64,
    /// What was not copied, and why.
    pub omissions: Vec<String>,
}

/// Each entry of `directory` is a submission, or a file of one if Moodle or Canvas has named it.
pub fn submissions_in(directory: &Path) -> Result<Vec<Submission>, InputError> {
    let cannot_read = |cause| InputError::CannotRead { path: directory.into(), cause };
    let mut owners = BTreeMap::<_, Vec<_>>::new();
    for entry in fs::read_dir(directory).map_err(cannot_read)? {
        let path = entry.map_err(cannot_read)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if is_hidden(&name) {
            continue;
        }
        let stem = Path::new(&name).file_stem().filter(|_| !path.is_dir());
        let stem = stem.map_or(name.clone(), |stem| stem.to_string_lossy().into());
        let (student, id, file) = exported(&name).unwrap_or((&stem, &name, &name));
        owners
            .entry((student.to_owned(), id.to_owned()))
            .or_default()
            .push((path, file.to_owned()));
    }
    let is_shared = |name: &String| owners.keys().filter(|(other, _)| other == name).count() > 1;
    let submission = |((name, id), entries): (&(String, String), &Vec<_>)| Submission {
        name: if is_shared(name) { format!("{name} ({id})") } else { name.clone() },
        entries: entries.clone(),
    };
    Ok(owners.iter().map(submission).collect())
}

/// The student, their number, and the file's own name, from a name that Moodle or Canvas made.
fn exported(name: &str) -> Option<(&str, &str, &str)> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    if let Some((owner, file)) = name.split_once(MOODLE_MARK) {
        let (student, id) = owner.rsplit_once('_').filter(|(_, id)| is_number(id))?;
        return Some((student, id, file.trim_start_matches('_')));
    }
    let (student, rest) = name.split_once('_')?;
    let (id, rest) = rest.strip_prefix("LATE_").unwrap_or(rest).split_once('_')?;
    let (upload, file) = rest.split_once('_')?;
    (is_number(id) && is_number(upload)).then_some((student, id, file))
}

fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Sandbox {
    pub fn of(submission: &Submission) -> io::Result<Self> {
        let mut sandbox = Self::with_room(2_000, 32 << 20)?;
        for (path, name) in &submission.entries {
            let inner = if path.is_dir() { "" } else { name };
            sandbox.add(path, Path::new(inner), 0)?;
        }
        Ok(sandbox)
    }

    /// The zip of a whole class. The students' own zips stay packed, and other files stay as their names.
    pub fn of_export(zip: &Path) -> io::Result<Self> {
        let mut sandbox = Self::with_room(200_000, 4 << 30)?;
        sandbox.unpack(File::open(zip)?, Path::new(""), None)?;
        Ok(sandbox)
    }

    fn with_room(files_left: u32, bytes_left: u64) -> io::Result<Self> {
        Ok(Self { directory: TempDir::new()?, files_left, bytes_left, omissions: Vec::new() })
    }

    pub fn path(&self) -> &Path {
        self.directory.path()
    }

    fn add(&mut self, from: &Path, to: &Path, depth: u32) -> io::Result<()> {
        let kind = fs::symlink_metadata(from)?.file_type();
        if kind.is_dir() && depth < MOST_NESTED_FOLDERS {
            for entry in fs::read_dir(from)? {
                let name = entry?.file_name();
                if !is_hidden(&name.to_string_lossy()) {
                    self.add(&from.join(&name), &to.join(&name), depth + 1)?;
                }
            }
        } else if kind.is_file() {
            self.store(&mut File::open(from)?, to, Some(0))?;
        } else {
            self.omissions
                .push(format!("`{}` was not read: it is a link, or no plain file", to.display()));
        }
        Ok(())
    }

    /// `zips` counts the zips around the file. With `None`, a zip is not unpacked.
    fn store(&mut self, content: &mut dyn Read, to: &Path, zips: Option<u32>) -> io::Result<()> {
        let (path, is_wanted) = (self.path().join(to), EXTENSIONS.contains(&&*extension(to)));
        if !is_wanted && zips.is_some() {
            return Ok(());
        }
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        let limit = if is_wanted { self.bytes_left + 1 } else { 0 };
        let size = io::copy(&mut content.take(limit), &mut File::create(&path)?)?;
        let left = self.bytes_left.checked_sub(size).zip(self.files_left.checked_sub(1));
        (self.bytes_left, self.files_left) =
            left.ok_or(io::Error::other("it has too many sources, or they are too large"))?;
        match zips.filter(|_| extension(to) == "zip") {
            Some(zips) if zips < MOST_NESTED_ZIPS => {
                self.unpack(File::open(&path)?, &to.with_extension(""), Some(zips + 1))?
            }
            Some(_) => self
                .omissions
                .push(format!("`{}` was not unpacked: it is inside two other zips", to.display())),
            None => {}
        }
        Ok(())
    }

    fn unpack(&mut self, file: File, into: &Path, zips: Option<u32>) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(file)?;
        for index in 0..archive.len() {
            let entry = archive.by_index(index)?;
            match entry.enclosed_name().filter(|_| !entry.is_symlink()) {
                Some(name)
                    if entry.is_dir()
                        || name.iter().any(|part| is_hidden(&part.to_string_lossy())) => {}
                Some(name) => self.store(&mut { entry }, &into.join(name), zips)?,
                None => self
                    .omissions
                    .push("a link, or a path that leaves the zip, was not unpacked".into()),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn the_names_of_an_export_give_the_student() {
        assert_eq!(exported("Ana de Sá_42_assignsubmission_file_"), Some(("Ana de Sá", "42", "")));
        assert_eq!(
            exported("Bo Li_7_assignsubmission_file_my_enc.v"),
            Some(("Bo Li", "7", "my_enc.v"))
        );
        assert_eq!(exported("libo_LATE_7_913_my_enc-1.v"), Some(("libo", "7", "my_enc-1.v")));
        assert_eq!(exported("lab_1_final_v2.v"), None);
    }

    fn zipped(files: &[(&str, &[u8])]) -> (TempDir, Submission) {
        let directory = TempDir::new().unwrap();
        let path = directory.path().join("lab.zip");
        let mut zip = zip::ZipWriter::new(File::create(&path).unwrap());
        for (name, content) in files {
            zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(content).unwrap();
        }
        zip.finish().unwrap();
        (directory, Submission { name: "lab".into(), entries: vec![(path, "lab.zip".into())] })
    }

    #[test]
    fn a_path_cannot_leave_its_zip() {
        let (_directory, submission) = zipped(&[("../../out.v", b"a"), ("src/in.v", b"b")]);
        let sandbox = Sandbox::of(&submission).unwrap();
        assert_eq!(fs::read(sandbox.path().join("lab/src/in.v")).unwrap(), b"b");
        assert_eq!(sandbox.omissions.len(), 1);
    }

    #[test]
    fn a_zip_that_unpacks_to_too_much_is_refused() {
        let (_directory, submission) = zipped(&[("big.v", &[0; 4096])]);
        let mut sandbox = Sandbox::with_room(10, 2048).unwrap();
        let refusal = sandbox.add(&submission.entries[0].0, Path::new("lab.zip"), 0).unwrap_err();
        assert!(refusal.to_string().contains("too large"));
    }
}

//! Notices when the files of a request change.
//!
//! It polls, since the system's notifications miss saves on network drives and in WSL's shared folders.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::Sources;
use super::paths::{directory_of, has_extension, resolved};
use super::project::{HEADERS, Project};
use crate::check::Request;

/// An editor has finished saving when two looks this far apart agree.
const INTERVAL: Duration = Duration::from_millis(150);
/// A large project is looked at less often, to take at most one part in this many of a core.
const IDLE_RATIO: u32 = 20;

/// The files of a request as they were at one moment.
#[derive(Debug)]
pub struct Watch {
    request: Request,
    /// Those that a look at the directories would not find, such as included ones.
    known: Vec<PathBuf>,
    ignored: Vec<PathBuf>,
    start: Snapshot,
}

/// A file that is missing has no stamp.
type Snapshot = BTreeMap<PathBuf, Option<Stamp>>;

#[derive(Debug, PartialEq, Eq)]
struct Stamp {
    modified: Option<SystemTime>,
    bytes: u64,
}

impl Watch {
    /// Starts to watch all that `request` reads, and `others`, but not the run's own `outputs`.
    pub fn new(request: Request, others: Vec<PathBuf>, outputs: Vec<PathBuf>) -> Self {
        let mut known =
            Sources::read(&request).map_or_else(|_| Vec::new(), |sources| sources.paths());
        known.extend(others.into_iter().chain(request.files.iter().cloned()));
        let mut watch = Self { request, known, ignored: outputs, start: Snapshot::new() };
        watch.start = watch.look();
        watch
    }

    /// Waits until a file has been saved, added or removed since [`Watch::new`], and returns it.
    pub async fn changed(&self) -> PathBuf {
        let (mut previous, mut pause) = (self.look(), INTERVAL);
        loop {
            tokio::time::sleep(pause).await;
            let started = Instant::now();
            let now = self.look();
            pause = INTERVAL.max(started.elapsed() * IDLE_RATIO);
            let differs = |path: &&PathBuf| now.get(*path) != self.start.get(*path);
            match now.keys().chain(self.start.keys()).find(differs) {
                Some(path) if now == previous => return path.clone(),
                _ => previous = now,
            }
        }
    }

    fn look(&self) -> Snapshot {
        let mut paths = self.known.clone();
        if let Ok(project) = Project::of(&self.request) {
            paths.extend(headers_near(&project));
            paths.extend(project.sources.into_iter().map(|(_, path)| path).chain(project.lists));
        }
        let ignored: Vec<_> = self.ignored.iter().filter_map(|path| resolved(path)).collect();
        let is_output = |path: &Path| {
            !ignored.is_empty() && resolved(path).is_some_and(|path| ignored.contains(&path))
        };
        let stamp = |path: PathBuf| {
            let file = path.metadata().ok();
            (path, file.map(|file| Stamp { modified: file.modified().ok(), bytes: file.len() }))
        };
        paths.into_iter().filter(|path| !path.is_dir() && !is_output(path)).map(stamp).collect()
    }
}

/// One of these may be the include that the last run could not find.
fn headers_near(project: &Project) -> Vec<PathBuf> {
    let beside = project.sources.iter().map(|(_, path)| directory_of(path));
    let given = project.request.include_directories.iter().map(PathBuf::as_path);
    let mut headers = Vec::new();
    for directory in beside.chain(given).collect::<BTreeSet<_>>() {
        let entries = Path::new(".").join(directory).read_dir().into_iter().flatten().flatten();
        let paths = entries.map(|entry| directory.join(entry.file_name()));
        headers.extend(paths.filter(|path| has_extension(path, &HEADERS)));
    }
    headers
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn it_sees_what_a_run_reads_and_nothing_else() {
        let root = tempfile::tempdir().unwrap();
        let rtl = root.path().join("rtl");
        fs::create_dir(&rtl).unwrap();
        fs::write(rtl.join("core.v"), "`include \"../width.inc\"\nmodule core(input a); endmodule")
            .unwrap();
        fs::write(root.path().join("width.inc"), "").unwrap();
        for (name, is_seen) in [
            ("../width.inc", true),
            ("new.vhd", true),
            ("notes.txt", false),
            ("tb.v", false),
            ("core.v", true),
        ] {
            let watch = Watch::new(Request::new([&rtl]), Vec::new(), vec![rtl.join("tb.v")]);
            fs::write(rtl.join(name), "// saved").unwrap();
            let changed = tokio::time::timeout(Duration::from_secs(60), watch.changed()).await;
            assert_eq!(changed.ok(), is_seen.then(|| rtl.join(name)));
        }
    }
}

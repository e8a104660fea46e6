//! The time of `check` beside that of the tools it runs, and on an unchanged core.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::time::{Duration, Instant, SystemTime};

use hamming_hil::check::{Request, Subject};
use hamming_hil::gateware::{Image, Toolchain};
use support::cli::hil;
use support::repository;

const CORES: [(&str, &[&str], u32); 3] = [
    ("(7,4)", &["encoder.v", "decoder.v"], 4),
    ("(39,32)", &["secded.sv"], 32),
    ("(72,64)", &["secded.sv"], 64),
];

fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

/// The core with its modules renamed, so that no stage finds it in the cache.
fn never_seen(files: &[&str], data_bits: u32) -> tempfile::NamedTempFile {
    let read = |name| fs::read_to_string(repository(&format!("examples/cores/{name}"))).unwrap();
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_nanos();
    let text =
        files.iter().map(read).collect::<String>().replace("coder ", &format!("coder_{now} "));
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text.replace("K = 32", &format!("K = {data_bits}"))).unwrap();
    file
}

fn main() {
    let toolchain = Toolchain::for_user();
    toolchain.install().unwrap();
    for (name, files, data_bits) in CORES {
        let core = never_seen(files, data_bits);
        let tools = timed(|| {
            let subject = Subject::read(&Request::new([core.path()]), &toolchain).unwrap();
            let build = subject.core().design().build(&toolchain).unwrap();
            Image::decode(build.bitstream, &toolchain).unwrap();
        });
        // The tools' results are now in the cache, so this is all that `check` adds to them. Two
        // whole builds would differ by more than that from chance alone.
        let check = |place, core: &tempfile::NamedTempFile| {
            timed(|| drop(hil("check").arg(place).arg(core.path()).exits(0)))
        };
        let added = check("--virtual", &core);
        let (unchanged, quick) =
            (check("--virtual", &core), check("--quick", &never_seen(files, data_bits)));

        let ratio = (tools + added).as_secs_f64() / tools.as_secs_f64();
        println!(
            "{name}: the tools take {tools:.1?} and check --virtual {ratio:.2} times that; \
             unchanged {unchanged:.1?}; --quick after an edit {quick:.1?}"
        );
        assert!(ratio <= 1.25, "the target is 1.25 times");
        assert!(name != "(7,4)" || unchanged <= Duration::from_secs(3), "the target is 3 s");
    }
}

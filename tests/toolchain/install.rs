//! The tool carries all that it needs when it is installed outside the checkout.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::support::cli::stand_in;
use crate::support::repository;
use crate::support::verilator::succeed;

const CRATES: [&str; 3] = ["hamming-hil-protocol", "hamming-hil-gateware", "hamming-hil"];

fn command(program: &str, arguments: &str, directory: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(directory);
    // Kept between runs, and shared by all installs, so that the dependencies compile once.
    command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("install"));
    // The packaged crates lack the workspace's profile, and would otherwise share nothing.
    command.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
    command
}

/// Runs `install`, removes the sources, and sweeps with what was installed.
fn install_and_sweep(mut install: Command, sources: tempfile::TempDir) {
    let root = tempfile::tempdir().unwrap();
    succeed(install.args(["--debug", "--root"]).arg(root.path()));
    drop(sources);
    let mut sweep = Command::new(root.path().join("bin/hamming-hil"));
    sweep.args(["sweep", "--virtual", "--code", "hamming-7-4"]).env_clear().current_dir(&root);
    assert!(String::from_utf8(succeed(&mut sweep)).unwrap().contains("PASSED"));
}

/// The working tree, as a git repository of its own.
fn snapshot() -> tempfile::TempDir {
    let copy = tempfile::tempdir().unwrap();
    succeed(&mut command("git", "init -q", copy.path()));
    succeed(command("git", "--work-tree", copy.path()).arg(repository("")).args(["add", "--all"]));
    let commit = "-c user.name=test -c user.email=test -c commit.gpgsign=false commit -qm snapshot";
    succeed(&mut command("git", commit, copy.path()));
    succeed(&mut command("git", "reset -q --hard", copy.path()));
    copy
}

#[test]
#[ignore = "it builds the program twice; `tests/run --packaging` runs it"]
fn from_git_and_from_the_packaged_crates() {
    let (clone, crates) = (snapshot(), tempfile::tempdir().unwrap());

    let package = "package --locked --no-verify --target-dir";
    succeed(command(env!("CARGO"), package, clone.path()).arg(crates.path()));
    let folder = |name| crates.path().join(format!("{name}-{}", env!("CARGO_PKG_VERSION")));
    let mut from_crates = command(env!("CARGO"), "install --path", crates.path());
    from_crates.arg(folder(CRATES[2]));
    for name in CRATES {
        let unpack = format!("xzf package/{name}-{}.crate", env!("CARGO_PKG_VERSION"));
        succeed(&mut command("tar", &unpack, crates.path()));
    }
    // The two libraries stand in for their published versions.
    for name in &CRATES[..2] {
        from_crates.arg(format!("--config=patch.crates-io.{name}.path={:?}", folder(name)));
    }

    let mut from_git = command(env!("CARGO"), "install --locked hamming-hil --git", clone.path());
    from_git.arg(format!("file://{}", clone.path().display()));
    for name in &CRATES[1..] {
        from_git.arg(format!("--config=profile.dev.package.{name}.opt-level=0"));
    }
    install_and_sweep(from_git, clone);
    install_and_sweep(from_crates, crates);
}

#[test]
fn from_git_with_pip_and_then_with_no_rust() {
    let (clone, home) = (snapshot(), tempfile::tempdir().unwrap());
    succeed(&mut command("python3", "-m venv env", home.path()));
    let mut pip = command("env/bin/pip", "install --requirement", home.path());
    pip.arg(repository("tests/python/requirements.txt"));
    pip.arg(format!("git+file://{}", clone.path().display()));
    succeed(pip.env("MATURIN_PEP517_ARGS", "--profile dev"));
    drop(clone);

    // Rust may share a directory with other programs, so it is hidden and not taken off the PATH.
    let programs = home.path().join("env/bin");
    ["cargo", "rustc"].iter().for_each(|name| stand_in(&programs, name, "exit 127"));
    let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    let mut pytest = command("env/bin/pytest", "-p no:cacheprovider", home.path());
    pytest.args(["tests/python", "examples/python"].map(repository)).env("PATH", path);
    succeed(&mut pytest);
}

//! Every package of the toolchain has a wheel for the systems that users have.

use std::process::Command;

use hamming_hil::gateware::toolchain::requirements;

use crate::support::repository;
use crate::support::verilator::succeed;

/// The tags that pip accepts with this version of glibc.
fn linux(processor: &str, glibc: u32) -> Vec<String> {
    let tags = (17..=glibc).map(|minor| format!("manylinux_2_{minor}_{processor}"));
    tags.chain([format!("manylinux2014_{processor}")]).collect()
}

#[test]
fn on_a_raspberry_pi_and_on_desktops_with_python_3_11_to_3_15() {
    let raspberry_pi = (linux("aarch64", 36), &["3.11", "3.12", "3.13", "3.14", "3.15"][..]);
    let desktops =
        [linux("x86_64", 31), vec!["macosx_12_0_arm64".into()], vec!["win_amd64".into()]];
    let systems = desktops.map(|tags| (tags, &["3.11", "3.15"][..]));

    let directory = tempfile::tempdir().unwrap();
    succeed(Command::new("python3").args(["-m", "venv"]).arg(directory.path()));
    for (tags, versions) in [raspberry_pi].into_iter().chain(systems) {
        for version in versions {
            let mut pip = Command::new(directory.path().join("bin/pip"));
            pip.args(["download", "--only-binary=:all:", "--python-version", version]);
            pip.args(tags.iter().map(|tag| format!("--platform={tag}")));
            succeed(pip.args(requirements()).current_dir(&directory));
        }
    }
}

#[test]
fn the_packages_of_layout_on_linux_with_python_3_11_and_3_15() {
    let directory = tempfile::tempdir().unwrap();
    succeed(Command::new("python3").args(["-m", "venv"]).arg(directory.path()));
    for version in ["3.11", "3.15"] {
        let mut pip = Command::new(directory.path().join("bin/pip"));
        pip.args(["download", "--no-deps", "--only-binary=:all:", "--python-version", version]);
        pip.args(linux("x86_64", 31).iter().map(|tag| format!("--platform={tag}")));
        pip.arg("-r").arg(repository("host/src/layout/flow/requirements.txt"));
        succeed(pip.current_dir(&directory));
    }
}

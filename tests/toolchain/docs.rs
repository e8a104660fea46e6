//! The `console` examples of the README and the docs print what they show.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::cli::{hil, serve, stand_in};
use crate::support::repository;

/// An example has to end with status 1 if it shows one of these, and else with 0.
const FAILURES: [&str; 3] = ["FAIL", "fault:", "error:"];

/// A command, which goes on in the next line after a `|` or a `\`, and lines that it prints.
#[derive(Default)]
struct Example {
    command: String,
    lines: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut examples: Vec<Example> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => {
                examples.push(Example { command: command.into(), ..Example::default() });
            }
            (_, Some(last)) if last.command.ends_with(['|', '\\']) => {
                last.command += &format!("\n{line}");
            }
            (_, last) => last.unwrap().lines.push(line.into()),
        }
    }
    examples
}

/// A `…` stands for any text.
fn shows(printed: &str, shown: &str) -> bool {
    match shown.split_once('…') {
        None => printed == shown,
        Some((start, rest)) => printed.strip_prefix(start).is_some_and(|printed| {
            (0..=printed.len()).any(|skip| printed.get(skip..).is_some_and(|it| shows(it, rest)))
        }),
    }
}

/// Runs the examples of one page in a directory of their own, with a virtual board as the board.
fn run_examples(page: &Path) -> usize {
    let directory = tempfile::tempdir().unwrap();
    let (_server, port) = serve(hil("serve --pty").arg(directory.path().join("board")));
    // The last lines of a load with `-v`. Other tests run the real loader.
    stand_in(directory.path(), "openFPGALoader", "echo 100.00% Done displayReadReg 0001b000");
    for name in ["examples", "tests"] {
        std::os::unix::fs::symlink(repository(name), directory.path().join(name)).unwrap();
    }
    let programs = Path::new(env!("CARGO_BIN_EXE_hamming-hil")).parent().unwrap();
    let path = std::env::var("PATH").unwrap();
    let path = format!("{}:{}:{path}", directory.path().display(), programs.display());

    let (examples, mut variables) = (examples(&fs::read_to_string(page).unwrap()), String::new());
    for Example { command, lines } in &examples {
        if command.split(' ').next().unwrap().contains('=') {
            variables += &format!("{command}\n");
        } else if let Some(name) = command.strip_prefix("cat ").filter(|it| !it.contains('/')) {
            // The page shows a file that the reader is to make.
            fs::write(directory.path().join(name), lines.join("\n") + "\n").unwrap();
        }
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("{variables}{command}")).current_dir(&directory);
        let ran = shell.env("PATH", &path).env("HAMMING_HIL_PORT", &port).output().unwrap();
        let printed = String::from_utf8([ran.stdout, ran.stderr].join(&b'\n')).unwrap();

        let context = format!("{}: $ {command}\n{printed}", page.display());
        let shows_failure = lines.iter().any(|line| FAILURES.iter().any(|it| line.contains(it)));
        assert_eq!(ran.status.code(), Some(shows_failure.into()), "{context}");
        for line in lines.iter().filter(|line| !line.is_empty()) {
            assert!(printed.lines().any(|it| shows(it, line)), "no {line:?} from {context}");
        }
    }
    examples.len()
}

#[test]
fn the_readme() {
    assert!(run_examples(&repository("README.md")) >= 6);
}

#[test]
fn the_docs() {
    let pages = fs::read_dir(repository("docs")).unwrap().map(|it| it.unwrap().path());
    assert!(pages.filter(|it| it.is_file()).map(|page| run_examples(&page)).sum::<usize>() >= 6);
}

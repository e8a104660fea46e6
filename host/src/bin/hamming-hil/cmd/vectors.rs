use std::collections::{BTreeMap, BTreeSet};
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use hamming_hil::Code;
use hamming_hil::sweep::{Checked, Coverage, Errors, Failure, Sweep, Words};
use hamming_hil::vectors::{Radix, Sheet, Style, Table};
use serde_json::json;

use crate::output;
use crate::problem::{Problem, Verdict};
use crate::session::{Extras, ReportArgs, Session};
use crate::target::TargetArgs;
use crate::terminal::{self, counted};

/// The mismatches that are shown bit by bit. Of any more, only the line is given.
const DETAILED: usize = 100;

#[derive(clap::Args)]
pub struct Args {
    /// A table: a $readmemb or $readmemh file, CSV, TSV or Markdown
    #[arg(value_name = "FILE", required_unless_present = "write", conflicts_with = "WriteArgs")]
    file: Option<PathBuf>,

    /// The code that the vectors are for
    #[arg(long, value_name = "NAME")]
    code: Code,

    /// The radix of numbers with no prefix: 2, 10 or 16 [default: told from the file]
    #[arg(long, value_name = "RADIX")]
    radix: Option<Radix>,

    #[command(flatten)]
    writing: WriteArgs,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    target: TargetArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Writing a file from the model, with no board")]
struct WriteArgs {
    /// A .csv, .tsv or .md table, a .hex file for $readmemh, or any other for $readmemb
    #[arg(long, value_name = "FILE", conflicts_with_all = ["junit", "trace", "format"])]
    write: Option<PathBuf>,

    /// Flip up to 1 or 2 bits of each codeword, or list `all` received words [default: 1]
    #[arg(long, value_name = "1|2|all")]
    errors: Option<Errors>,

    /// How many data words [default: all up to 8 bits, else 64]
    #[arg(long, value_name = "N|all")]
    words: Option<Words>,

    /// Chooses the words of a sample [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        match (&self.file, &self.writing.write) {
            (Some(file), _) => self.check(or_stream(file, "/dev/stdin")).await,
            (_, Some(file)) => self.write(or_stream(file, "/dev/stdout")),
            _ => Err(Problem::input("give a FILE to run, or --write FILE")),
        }
    }

    async fn check(&self, path: &Path) -> Result<Verdict, Problem> {
        let mut session = Session::start(&self.report, &[path.into()])?;
        let table = Table::read(path, self.code, self.radix)?;
        note_what_is_skipped(&table);
        let mut sweep = Sweep::new(vec![table.suite()], None)?;
        let mut boards = self.target.open_all().await?;

        let (mut failures, mut lines) = (BTreeMap::new(), BTreeSet::new());
        let observer = |checked: Checked<'_>| {
            if !checked.passed() {
                lines.extend(checked.case.line);
                failures.insert((checked.case.line, checked.unit.number), Failure::of(checked));
                if failures.len() > DETAILED {
                    failures.pop_last();
                }
            }
        };
        session.run(&mut sweep, &mut boards, observer).await?;

        let mut report = sweep.report(&boards, Coverage::default().seed);
        report.results[0].failures = failures.into_values().collect();
        // A table may ask for a wrong correction, so these counts would say nothing.
        report.results[0].double_errors = None;
        let diagnosis = if report.complete { diagnosis(&table, self.code, &lines) } else { None };
        let mut text = String::new();
        if !lines.is_empty() {
            text = format!("Mismatches on {}.\n", line_list(lines.iter().copied()));
            text.extend(diagnosis.clone());
        }
        let json = json!({
            "rows": table.rows().len(),
            "mismatched_lines": lines,
            "diagnosis": diagnosis.as_slice(),
        });
        session.finish(&report, Extras { text, json }, |outcome, failure| {
            let (field, word) = failure.sent.0[0];
            let command = if field.name == "data" { "encode" } else { "decode" };
            let flags = self.target.as_flags();
            format!("hamming-hil {command} --code {} --word {word:#x}{flags}", outcome.name)
        })
    }

    fn write(&self, path: &Path) -> Result<Verdict, Problem> {
        let mut coverage = Coverage::default();
        coverage.errors = self.writing.errors.unwrap_or(coverage.errors);
        coverage.words = self.writing.words.unwrap_or(coverage.words);
        coverage.seed = self.writing.seed.unwrap_or(coverage.seed);
        let radix = self.radix.or(Radix::of_extension(path));
        let sheet = Sheet::new(self.code, &coverage, Style::of_extension(path), radix)?;

        let mut file = output::create(path)?;
        let written = sheet.write(BufWriter::new(&mut file)).and_then(|()| file.commit());
        written.map_err(|cause| Problem::cannot_write(path.display(), cause))?;
        terminal::note(format!(
            "wrote {} to {}",
            counted(sheet.rows() as u64, "row"),
            path.display()
        ));
        Ok(Verdict::Passed)
    }
}

/// `-` is a standard stream, as it is for `encode`.
fn or_stream<'a>(path: &'a Path, stream: &'a str) -> &'a Path {
    if path == Path::new("-") { Path::new(stream) } else { path }
}

/// Whatever goes unchecked is said, so that a pass is no accident.
fn note_what_is_skipped(table: &Table) {
    if !table.text_lines().is_empty() {
        let lines = line_list(table.text_lines().iter().copied());
        terminal::note(format!("skipping {lines}: text, not vectors"));
    }
    for name in table.ignored_columns() {
        terminal::note(format!("skipping the column {name}: not a name that can be checked"));
    }
}

/// Whether the file or the board is at fault, and how.
fn diagnosis(table: &Table, code: Code, failed: &BTreeSet<usize>) -> Option<String> {
    Some(match table.fitting_code() {
        _ if failed.is_empty() => return None,
        _ if !table.lines_against_model().eq(failed.iter().copied()) => {
            format!("The board differs from the model too; run `hamming-hil sweep --code {code}`.")
        }
        Some(other) => format!("Every row holds in {other}; try --code {other}."),
        None if table.holds_mirrored() => {
            "Every row holds with its words mirrored: here bit 0 is the rightmost.".into()
        }
        None => format!("The model of {code} disagrees with the same lines, so check the file."),
    })
}

/// As in "line 4" and "lines 1-3, 9".
fn line_list(lines: impl Iterator<Item = usize>) -> String {
    let lines: Vec<_> = lines.collect();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs: Vec<_> = lines.chunk_by(|one, next| one + 1 == *next).map(run).collect();
    format!("{} {}", if lines.len() == 1 { "line" } else { "lines" }, runs.join(", "))
}

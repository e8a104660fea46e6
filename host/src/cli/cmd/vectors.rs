use std::io::BufWriter;
use std::path::{Path, PathBuf};

use crate::code::{LinearCode, NamedCode};
use crate::io::output::{self, Kind};
use crate::sweep::vectors::{Radix, Sheet, TableDetails, VectorsJob};
use crate::sweep::{Coverage, Errors, Failure, JobReport, Outcome, Words};

use crate::cli::args::files;
use crate::cli::args::report::ReportArgs;
use crate::cli::args::target::TargetArgs;
use crate::cli::report::Wording;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal::{self, counted};

/// The runs of wrong lines that are named. JSON has them all.
const SHOWN_RUNS: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// A table: a $readmemb or $readmemh file, CSV, Markdown, a spreadsheet or a simulator's log
    #[arg(value_name = "FILE", required_unless_present = "write", conflicts_with = "WriteArgs")]
    file: Option<PathBuf>,

    /// The code that the vectors are for
    #[arg(long, value_name = "NAME")]
    code: NamedCode,

    /// The radix of numbers with no prefix: 2, 10 or 16 [default: told from the file]
    #[arg(long, value_name = "RADIX")]
    radix: Option<Radix>,

    /// Names the columns, in place of any header: data, codeword, received, mask, corrected,
    /// decoded, syndrome, status, or - for one to skip
    #[arg(
        long,
        value_name = "NAME,NAME,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        conflicts_with = "write"
    )]
    columns: Option<Vec<String>>,

    /// Refuse a table of which any line or column would be skipped
    #[arg(long, conflicts_with = "write")]
    strict: bool,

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
    /// A .csv, .tsv or .md table, a .hex file for $readmemh, or a .mem or .txt file for $readmemb
    #[arg(long, value_name = "FILE", conflicts_with_all = ["junit", "html", "trace", "format"])]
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

    /// Replace a file that --write did not make
    #[arg(long)]
    force: bool,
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
        let run = run_job(async |session| {
            let mut job = VectorsJob::new(path, self.code);
            (job.reading.radix, job.reading.strict) = (self.radix, self.strict);
            (job.reading.columns, job.trace) = (self.columns.clone(), self.report.trace.clone());
            job.boards = self.target.boards()?;
            job.run(session).await.map_err(|error| self.target.problem(error))
        });
        self.report.deliver(&[path.into()], run, self).await
    }

    fn write(&self, path: &Path) -> Result<Verdict, Problem> {
        let mut coverage = Coverage::default();
        coverage.errors = self.writing.errors.unwrap_or(coverage.errors);
        coverage.words = self.writing.words.unwrap_or(coverage.words);
        coverage.seed = self.writing.seed.unwrap_or(coverage.seed);
        let sheet = Sheet::for_file(path, self.code, &coverage, self.radix)?;

        output::try_paths([&path.to_owned()], &files::inputs(&[]))?;
        if !self.writing.force {
            Kind::Table.may_replace(path).map_err(files::unless_forced)?;
        }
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

impl Wording<TableDetails> for Args {
    fn explanation(&self, report: &JobReport<TableDetails>) -> String {
        self.remarks(&report.details).join("\n")
    }

    fn is_seeded(&self) -> bool {
        false
    }

    fn remarks(&self, details: &TableDetails) -> Vec<String> {
        let lines = &details.mismatched_lines;
        let mismatches = match &details.mismatched_cells[..] {
            _ if lines.is_empty() => None,
            [] => Some(format!("Mismatches on {}.", line_list(lines))),
            cells => Some(format!(
                "Mismatches in {}: {}.",
                counted(lines.len() as u64, "row"),
                cell_list(cells)
            )),
        };
        mismatches.into_iter().chain(details.diagnosis.iter().cloned()).collect()
    }

    fn code(&self, _: &TableDetails, _: &Outcome) -> Option<LinearCode> {
        Some(self.code.linear().clone())
    }

    fn repeat(&self, outcome: &Outcome, failure: &Failure) -> String {
        let (field, word) = failure.sent.0[0];
        let command = if field.name == "data" { "encode" } else { "decode" };
        let flags = self.target.as_flags();
        format!("hamming-hil {command} --code {} --word {word:#x}{flags}", outcome.name)
    }
}

/// As in "sheet `Lab`, cell B3, cell B4", with each sheet named once.
fn cell_list(places: &[String]) -> String {
    let (mut names, mut last_sheet) = (Vec::new(), "");
    for place in places.iter().take(SHOWN_RUNS) {
        let (sheet, cell) = place.rsplit_once(", ").unwrap_or_default();
        names.push(if sheet == last_sheet { cell } else { place });
        last_sheet = sheet;
    }
    names.extend((places.len() > SHOWN_RUNS).then_some("…"));
    names.join(", ")
}

/// As in "line 4" and "lines 1-3, 9".
fn line_list(lines: &[usize]) -> String {
    let name = |run: &&[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs: Vec<_> = lines.chunk_by(|one, next| one + 1 == *next).take(SHOWN_RUNS).collect();
    let names = runs.iter().map(name).collect::<Vec<_>>().join(", ");
    match lines.len() - runs.iter().map(|run| run.len()).sum::<usize>() {
        0 if lines.len() == 1 => format!("line {names}"),
        0 => format!("lines {names}"),
        more => format!("lines {names} and {more} more, which --format json lists"),
    }
}

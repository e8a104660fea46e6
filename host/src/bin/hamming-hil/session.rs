//! Runs a sweep with a progress bar, a trace and Ctrl-C, and delivers its report.

use std::io::BufWriter;
use std::path::PathBuf;
use std::time::Duration;

use hamming_hil::output::OutputFile;
use hamming_hil::sweep::{Checked, Failure, Outcome, Report, Sweep};
use hamming_hil::trace::Trace;
use hamming_hil::{Board, BoardKind};
use indicatif::{HumanCount, HumanDuration};
use serde_json::Value;

use crate::output;
use crate::problem::{Problem, Verdict};
use crate::report;
use crate::signals::until_interrupted;
use crate::terminal::{self, Format};

/// About what a virtual board manages on one core; only used to warn of a long sweep.
const VIRTUAL_CYCLES_PER_SECOND: f64 = 8e6;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct ReportArgs {
    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Also write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Also write every vector as a waveform
    #[arg(long, value_name = "FILE.vcd")]
    trace: Option<PathBuf>,
}

/// What a command adds to the report that all sweeps have.
#[derive(Default)]
pub struct Extras {
    /// Goes between the failures and the verdict.
    pub text: String,
    /// An object whose members join those of the JSON report.
    pub json: Value,
}

/// The report files of one command, and what cut its sweep short, if anything did.
pub struct Session {
    format: Format,
    junit: Option<PathBuf>,
    trace: Option<PathBuf>,
    pub stopped_by: Option<Problem>,
}

impl Session {
    /// Tries the report files now, so that a bad path does not waste a sweep.
    pub fn start(args: &ReportArgs, inputs: &[PathBuf]) -> Result<Self, Problem> {
        let (junit, trace) = (args.junit.clone(), args.trace.clone());
        let mut taken: Vec<_> = inputs.iter().flat_map(|it| OutputFile::destination(it)).collect();
        for path in junit.iter().chain(&trace).filter(|path| !OutputFile::is_direct(path)) {
            output::try_path(path)?;
            let file =
                OutputFile::destination(path).map_err(|it| Problem::cannot_create(path, it))?;
            if taken.contains(&file) {
                let clash = format!("{} is also an input or another report", path.display());
                return Err(Problem::input(clash).advise("give the report a file of its own"));
            }
            taken.push(file);
        }
        // However this run ends, a CI server must not find the pass of an earlier one.
        if let Some(path) = junit.as_ref().filter(|path| !OutputFile::is_direct(path)) {
            output::save(path, &report::unfinished_junit()?)?;
        }
        Ok(Self { format: args.format, junit, trace, stopped_by: None })
    }

    /// Runs `sweep`. A lost link, Ctrl-C or a full disk is kept for [`Session::finish`], after the results.
    pub async fn run(
        &mut self,
        sweep: &mut Sweep,
        boards: &mut [Board],
        mut observer: impl FnMut(Checked<'_>) + Send,
    ) -> Result<(), Problem> {
        let (vectors, bytes) = sweep.remaining();
        warn_if_long(vectors, bytes as f64 / boards.iter().map(bytes_per_second).sum::<f64>());

        let mut trace_file = self.trace.as_deref().map(output::create).transpose()?;
        let sink = trace_file.as_mut().map(BufWriter::new);
        let mut trace = sink.map(|sink| Trace::new(sink, sweep.units())).transpose();
        let bar = terminal::progress_bar(vectors);
        let mut observe = |checked: Checked<'_>| {
            bar.inc(1);
            observer(checked);
            if let Ok(Some(Err(cause))) =
                trace.as_mut().map(|t| t.as_mut().map(|t| t.record(checked)))
            {
                trace = Err(cause);
            }
        };
        self.stopped_by = until_interrupted(sweep.run(boards, &mut observe)).await.err();

        let traced = trace.and_then(|trace| trace.map_or(Ok(()), Trace::finish));
        if let Some((path, file)) = self.trace.as_ref().zip(trace_file)
            && let Err(cause) = traced.and_then(|()| file.commit())
        {
            self.stopped_by.get_or_insert(Problem::cannot_write(path.display(), cause));
        }
        Ok(())
    }

    /// Prints and writes `report`. `repeat` gives the command that runs a failure again.
    pub fn finish(
        self,
        report: &Report,
        extras: Extras,
        repeat: impl Fn(&Outcome, &Failure) -> String,
    ) -> Result<Verdict, Problem> {
        let printed = match self.format {
            Format::Text => terminal::print(report::text(report, &extras.text, &repeat)),
            Format::Json => {
                let mut json = serde_json::to_value(report).map_err(Problem::system)?;
                if let (Value::Object(json), Value::Object(extra)) = (&mut json, extras.json) {
                    json.extend(extra);
                }
                terminal::print_json(&json)
            }
        };
        if let Some(path) = self.junit {
            output::save(&path, &report::junit(report, &extras.text, &repeat)?)?;
        }
        printed?;
        self.stopped_by.map_or(Ok(Verdict::of(report.passed)), Err)
    }
}

fn bytes_per_second(board: &Board) -> f64 {
    let line = f64::from(board.baud()) / 10.0;
    match board.kind() {
        BoardKind::Virtual => {
            line * VIRTUAL_CYCLES_PER_SECOND / f64::from(hamming_hil::gateware::CLOCK_HZ)
        }
        _ => line,
    }
}

pub fn warn_if_long(vectors: u128, seconds: f64) {
    const YEAR: f64 = 365.25 * 24.0 * 3600.0;
    let time = match seconds {
        ..=3600.0 => return,
        _ if seconds > 1000.0 * YEAR => format!("{:.1e} years", seconds / YEAR),
        _ => HumanDuration(Duration::from_secs_f64(seconds)).to_string(),
    };
    let count =
        u64::try_from(vectors).map_or(format!("{vectors:.1e}"), |n| HumanCount(n).to_string());
    terminal::note(format!(
        "{count} vectors will take about {time}. Ctrl-C stops with the results so far."
    ));
}

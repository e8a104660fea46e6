//! Shows what a job is doing, on standard error. Bars and spinners are drawn only on a terminal.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::Duration;

use crate::gateware::Toolchain;
use crate::gateware::toolchain::Stage;
use crate::{Options, Progress, Session};
use indicatif::{
    HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle,
};

use super::terminal::note;

const HOUR: Duration = Duration::from_secs(3600);

#[derive(Default)]
struct Display {
    /// It clears itself when it is dropped.
    bar: Option<ProgressBar>,
    stage: Option<Stage>,
    /// The sweep's vectors and whether they cross the UART, until it is said to be long.
    unannounced: Option<(u128, bool)>,
}

/// A session that shows its progress.
pub fn session() -> Session {
    let display = Mutex::new(Display::default());
    Session::default().on_progress(move |it| drop(display.lock().map(|mut shown| shown.show(it))))
}

/// The user's toolchain, showing its stages until it is dropped.
pub fn toolchain() -> Toolchain {
    let display = Mutex::new(Display::default());
    Toolchain::for_user().observed(move |it| drop(display.lock().map(|mut shown| shown.stage(it))))
}

impl Display {
    fn show(&mut self, progress: Progress) {
        match progress {
            Progress::Tool(stage) => self.stage(stage),
            Progress::Loading => self.bar = Some(spinner("running openFPGALoader")),
            Progress::Sweeping { vectors, over_uart, .. } => {
                (self.bar, self.unannounced) = (Some(bar(vectors)), Some((vectors, over_uart)));
            }
            Progress::Marking { submissions, .. } => {
                let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} marked")
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                self.bar = Some(bar(submissions as u128).with_style(style));
            }
            Progress::TimeLeft(time) => self.time_left(time),
            Progress::Advanced(vectors) => self.bar.iter().for_each(|bar| bar.inc(vectors)),
            Progress::Idle => self.bar = None,
            Progress::FellBack => note_fallback(),
            Progress::BoardLeftOut { port, error, .. } => {
                note(format!("leaving {port} out: {error}"))
            }
            Progress::Unconfirmed => {
                note("The file names no build ID, so the board may still run the previous image.");
            }
        }
    }

    fn time_left(&mut self, time: Duration) {
        let Some(bar) = &self.bar else { return };
        bar.set_message(format!("{} left", in_words(time)));
        if let Some((vectors, over_uart)) = self.unannounced.take_if(|_| time > HOUR) {
            bar.suspend(|| note_long_sweep(vectors, time, over_uart));
        }
    }

    /// A spinner or a bar on a terminal, else a line for each stage.
    fn stage(&mut self, stage: Stage) {
        let previous = self.stage.replace(stage);
        if !io::stderr().is_terminal() {
            let expected = stage.expected_time().map(|time| format!(", about {}", in_words(time)));
            if previous != Some(stage) {
                note(format!("{stage}{}...", expected.unwrap_or_default()));
            }
            return;
        }
        if [previous, Some(stage)]
            .into_iter()
            .flatten()
            .any(|stage| stage.expected_time().is_some())
        {
            self.bar = None;
        }
        let new_bar = || stage.expected_time().map_or_else(|| spinner(""), timed_bar);
        self.bar.get_or_insert_with(new_bar).set_message(stage.to_string());
    }
}

fn note_fallback() {
    let (usual, fallback) = (Options::DEFAULT_BAUD, Options::FALLBACK_BAUD);
    note(format!("{usual} baud does not work; using {fallback} baud instead"));
}

fn in_words(time: Duration) -> String {
    match time.as_secs_f64() / HOUR.as_secs_f64() / 24.0 / 365.25 {
        years @ 1000.0.. => format!("{years:.1e} years"),
        _ => HumanDuration(time).to_string(),
    }
}

fn note_long_sweep(vectors: u128, time: Duration, over_uart: bool) {
    let count =
        u64::try_from(vectors).map_or(format!("{vectors:.1e}"), |n| HumanCount(n).to_string());
    let words = in_words(time);
    note(format!("{count} vectors will take about {words}. Ctrl-C stops with the results so far."));
    if over_uart && time > 24 * HOUR {
        note("`--on-chip` makes the vectors inside the FPGA, which is thousands of times faster.");
    }
}

/// A bar with rate and time left.
fn bar(vectors: u128) -> ProgressBar {
    let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}", HumanCount(state.per_sec() as u64));
    };
    let template = "{wide_bar} {percent:>3}%  {rate} vectors/s  {msg}";
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(vectors.try_into().unwrap_or(u64::MAX))
        .with_style(style.with_key("rate", rate))
        .with_finish(ProgressFinish::AndClear)
}

/// A bar that the clock fills, for work that reports no progress. It never claims to be done.
fn timed_bar(expected: Duration) -> ProgressBar {
    const WIDTH: usize = 16;
    let estimate = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let filled =
            ((WIDTH as f64 * state.elapsed().div_duration_f64(expected)) as usize).min(WIDTH - 1);
        let _ = write!(out, "{}{} ", "█".repeat(filled), "░".repeat(WIDTH - filled));
        let _ = match expected.checked_sub(state.elapsed()) {
            Some(left) => write!(out, "about {} s left", left.as_secs() + 1),
            None => write!(out, "slower than usual, {} s so far", state.elapsed().as_secs()),
        };
    };
    let style = ProgressStyle::with_template("{estimate}  {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
    spinner("").with_style(style.with_key("estimate", estimate))
}

/// A spinner with the time so far, which clears itself.
pub fn spinner(message: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {msg}");
    let spinner = ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_message(message)
        .with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
}

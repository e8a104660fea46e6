use std::time::Duration;

use crate::sweep::BoardReport;
use crate::sweep::speed::Speed;
use crate::{BoardKind, Code};
use indicatif::HumanCount;
use serde_json::json;

use crate::cli::args::target::{TargetArgs, seconds};
use crate::cli::report;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::progress;
use crate::cli::ui::signals::until_interrupted;
use crate::cli::ui::terminal::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    /// The code whose decoder takes the vectors
    #[arg(long, value_name = "NAME", default_value = "hamming-7-4")]
    code: Code,

    /// How long to keep the line full
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "2")]
    duration: Duration,

    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let mut board = self.target.open().await?;
        let spinner = progress::spinner("measuring");
        let speed = until_interrupted(Speed::measure(&mut board, self.code, self.duration)).await?;
        drop(spinner);

        let (source, link) = (BoardReport::of(&board), board.stats());
        match self.format {
            Format::Text => terminal::print(self.text(&source, speed, link.retries))?,
            Format::Json => terminal::print_json(&json!({
                "schema": 1,
                "passed": speed.passed(),
                "board": source,
                "code": self.code.name(),
                "round_trip_ms": speed.round_trip.as_secs_f64() * 1e3,
                "vectors": speed.vectors,
                "mismatches": speed.mismatches,
                "vectors_per_second": speed.vectors_per_second,
                "share_of_line_rate": speed.share_of_line_rate,
                "link": link,
            }))?,
        }
        Ok(Verdict::of(speed.passed()))
    }

    fn text(&self, board: &BoardReport, speed: Speed, retries: u64) -> String {
        let (rate, share) = (speed.vectors_per_second as u64, speed.share_of_line_rate * 100.0);
        let rows = [
            ["board".into(), report::source(board)],
            ["round trip".into(), format!("{:.2} ms", speed.round_trip.as_secs_f64() * 1e3)],
            ["vectors per second".into(), format!("{} of {}", HumanCount(rate), self.code)],
            ["share of line rate".into(), format!("{share:.1} % of {} baud", board.baud)],
            ["link retries".into(), retries.to_string()],
            ["wrong replies".into(), speed.mismatches.to_string()],
        ];
        let caveat = match board.kind {
            BoardKind::Virtual => "\nThis is the speed of the simulator, not of a board.\n",
            _ => "",
        };
        terminal::table(&rows.map(Vec::from), &[]) + caveat
    }
}

//! `--on-chip`, for `sweep` and `check`: build the lanes, load them, and watch them count.

use hamming_hil::core_image::Core;
use hamming_hil::gateware::CLOCK_HZ;
use hamming_hil::on_chip::{Lanes, OnChip, Plan};
use hamming_hil::sweep::{Reference, Report};
use hamming_hil::{Board, BoardKind};
use indicatif::HumanCount;
use serde_json::json;

use crate::coverage::CoverageArgs;
use crate::problem::Problem;
use crate::session::{Extras, Session, warn_if_long};
use crate::signals::until_interrupted;
use crate::target::TargetArgs;
use crate::terminal::{self, shell_word};

/// About what simulated lanes manage on one core; only used to warn of a long sweep.
const VIRTUAL_VECTORS_PER_SECOND: f64 = 3e6;

#[derive(clap::Args)]
#[command(next_help_heading = "Cases")]
pub struct OnChipArgs {
    /// Build an image that makes and compares the vectors itself; --words N is then the first N [default: all, up to 2^32]
    #[arg(long, conflicts_with = "trace")]
    pub on_chip: bool,

    /// Go on from where a sweep on the chip stopped; it prints this option for you
    #[arg(long, value_name = "VECTOR", requires = "on_chip")]
    resume: Option<u64>,
}

/// A core, and what it is held to.
pub struct Subject<'a> {
    pub name: &'a str,
    pub core: Core,
    pub reference: &'a dyn Reference,
}

impl OnChipArgs {
    pub async fn run(
        &self,
        Subject { name, core, reference }: Subject<'_>,
        coverage: &CoverageArgs,
        target: &TargetArgs,
        session: &mut Session,
    ) -> Result<(Report, Extras), Problem> {
        let mut plan = Plan::new(reference, &coverage.coverage(), coverage.shard)?;
        if let Some(position) = self.resume {
            plan = plan.resume_at(position)?;
        }
        target.require_port().await?;
        let toolchain = terminal::toolchain();
        let lanes = Lanes::fitting(core, &toolchain)?;
        let build = lanes.design().build(&toolchain)?;
        drop(toolchain);
        let mut boards = target.open_with(&build.bitstream).await?;

        let (count, words) = (lanes.count(), plan.words());
        let mut sweep = OnChip::new(name, reference, &lanes, plan);
        let rate = |board: &Board| match board.kind() {
            BoardKind::Virtual => VIRTUAL_VECTORS_PER_SECOND,
            _ => f64::from(CLOCK_HZ) * f64::from(count),
        };
        let vectors = sweep.remaining();
        warn_if_long(vectors.into(), vectors as f64 / boards.iter().map(rate).sum::<f64>());
        let bar = terminal::progress_bar(vectors.into());
        let stopped_by = until_interrupted(sweep.run(&mut boards, &|more| bar.inc(more))).await;
        session.stopped_by = stopped_by.err();

        let mut text = format!(
            "On the chip: {count} lanes, {} LUTs, Fmax {:.1} MHz, data words {:#x} to {:#x}.\n",
            HumanCount(build.luts as u64),
            build.fmax_mhz,
            words.start,
            words.end - 1,
        );
        if let Some(it) = sweep.unrepeated() {
            text += &format!(
                "Lane {} failed for data {:#x} with error mask {:#x}, and the ordinary units did \
                 not. The fault is in that copy, or shows only with a new word at every clock.\n",
                it.lane, it.data, it.error
            );
        }
        let resume = sweep.position().map(resume_command);
        if let (Some(problem), Some(resume)) = (&mut session.stopped_by, &resume) {
            let advice = problem.advice.take().map(|advice| advice + "\n").unwrap_or_default();
            problem.advice = Some(format!("{advice}to go on from here: {resume}"));
        }
        let json = json!({"on_chip": {
            "lanes": count,
            "luts": build.luts,
            "fmax_mhz": build.fmax_mhz,
            "words": words.end - words.start,
            "unrepeated": sweep.unrepeated(),
            "resume": resume,
        }});
        Ok((sweep.report(&boards), Extras { text, json }))
    }
}

/// The command that was typed, with `--resume` set to `position`.
fn resume_command(position: u64) -> String {
    let mut typed = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let mut words = Vec::new();
    while let Some(word) = typed.next() {
        match word.as_str() {
            "--resume" => drop(typed.next()),
            _ if word.starts_with("--resume=") => {}
            "--on-chip" => words.push(format!("--on-chip --resume {position}")),
            _ => words.push(shell_word(&word)),
        }
    }
    format!("hamming-hil {}", words.join(" "))
}

//! What `build` says about a user's own design.

use console::style;
use indicatif::HumanCount;

use super::findings::finding;
use crate::check::{BuildReport, Comparison};
use crate::cli::ui::terminal::counted;

pub fn text(report: &BuildReport) -> String {
    let mut lines = Vec::new();
    if let (Some(luts), Some(flip_flops)) = (report.luts, report.flip_flops) {
        let speed = match report.fmax_mhz {
            Some(mhz) => format!("Fmax {mhz:.1} MHz, by nextpnr's timing model"),
            None => "no Fmax, since no path runs from one register to another".into(),
        };
        let (luts, flip_flops) =
            (counted(luts as u64, "LUT"), counted(flip_flops as u64, "flip-flop"));
        lines.push(format!("{}: {luts}, {flip_flops}, {speed}.\n", style(&report.top).bold()));
    }
    let extent = match report.comparison {
        Some(Comparison::Exhaustive { settings }) => {
            Some(format!("all {} settings of the inputs", HumanCount(settings)))
        }
        Some(Comparison::Sampled { settings }) => {
            Some(format!("{} random settings of the inputs", HumanCount(settings)))
        }
        Some(Comparison::Clocked { clocks }) => {
            Some(format!("{} clocks with random inputs", HumanCount(clocks)))
        }
        _ => None,
    };
    lines.extend(extent.map(|extent| {
        format!("The decoded bitstream agrees with the source at its pins, for {extent}.\n")
    }));
    lines.extend(report.findings.iter().map(finding));
    if !report.passed {
        lines.push(format!(
            "{}: there is no bitstream for `{}`.\n",
            style("FAILED").red().bold(),
            report.top
        ));
    }
    lines.concat()
}

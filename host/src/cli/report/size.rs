//! The size and the speed of a user's core.

use crate::check::CoreSize;
use crate::cli::ui::terminal::{counted, table};
use crate::design::Size;

/// Each module that was measured, after its title.
fn modules(size: &CoreSize) -> Vec<(String, Size)> {
    let cores = [("your", Some(size)), ("generated", size.generated.as_deref())];
    let mut modules = Vec::new();
    for (owner, core) in cores {
        modules.extend(core.and_then(|core| Some((format!("{owner} encoder"), core.encoder?))));
        modules.extend(core.and_then(|core| Some((format!("{owner} decoder"), core.decoder?))));
    }
    modules
}

pub fn text(size: &CoreSize) -> String {
    let mut rows = vec![["Size, alone", "LUTs", "flip-flops", "depth"].map(String::from).to_vec()];
    for (title, Size { luts, flip_flops, depth, .. }) in modules(size) {
        rows.push(vec![
            format!("  {title}"),
            luts.to_string(),
            flip_flops.to_string(),
            depth.to_string(),
        ]);
    }
    format!("{}{}\n", table(&rows, &[1, 2, 3]), speed(size))
}

/// The same, for a page.
pub fn sentences(size: &CoreSize) -> Vec<String> {
    let sentence = |(title, Size { luts, flip_flops, depth, .. })| {
        let (luts, flip_flops) =
            (counted(luts as u64, "LUT"), counted(flip_flops as u64, "flip-flop"));
        format!("{title}, synthesised alone: {luts}, {flip_flops}, depth {depth}")
    };
    modules(size).into_iter().map(sentence).chain([speed(size)]).collect()
}

fn speed(size: &CoreSize) -> String {
    let Some(own) = size.fmax_mhz else {
        return "Fmax needs a place and route; leave --quick out for it.".into();
    };
    let generated = size.generated.as_ref().and_then(|core| core.fmax_mhz);
    let generated = generated.map(|mhz| format!(" (generated: {mhz:.1} MHz)")).unwrap_or_default();
    format!(
        "Fmax between registers: {own:.1} MHz{generated}, by nextpnr's timing model, not measured on a chip."
    )
}

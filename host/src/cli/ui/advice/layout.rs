//! The next step when there is no layout.

use crate::error::LayoutError;

pub fn for_layout(error: &LayoutError) -> Option<String> {
    let advice = match error {
        LayoutError::Lab { .. } => "give --lab serial",
        LayoutError::TooLarge { .. } => "lay out a narrower code; `check` and `sweep` take any",
        LayoutError::TooManyVectors { .. } => "give --words a smaller number, or use --shard",
        LayoutError::NotGds { .. } => "save it as GDS2, without compression",
        LayoutError::TopCell { .. } => {
            "start from a file that `layout` wrote for this design, and keep its cell's name"
        }
        LayoutError::GivenTwice { .. } => "give --gds one file for each cell",
        LayoutError::MissingPackages { packages } => {
            return Some(format!("sudo apt install {}", packages.join(" ")));
        }
        LayoutError::Step { .. } => "run it again; the steps that worked are cached",
        LayoutError::NotClosed { .. } => {
            "this is a limit of the flow, not a fault of the core; try a smaller design, or mend \
             the last attempt in KLayout and give it to --gds"
        }
    };
    Some(advice.into())
}

//! The options of a sweep on the chip.

use crate::cli::ui::terminal::shell_word;

#[derive(clap::Args)]
#[command(next_help_heading = "Cases")]
pub struct OnChipArgs {
    /// Build an image that makes and compares the vectors itself; --words N is then the first N [default: all, up to 2^32]
    #[arg(long, conflicts_with = "trace")]
    pub on_chip: bool,

    /// Go on from where a sweep on the chip stopped; it prints this option for you
    #[arg(long, value_name = "VECTOR", requires = "on_chip")]
    pub resume: Option<u64>,
}

/// The command that was typed, with `--resume` set to `position`.
pub fn resume_command(position: u64) -> String {
    let mut typed = super::typed();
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

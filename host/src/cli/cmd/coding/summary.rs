//! The counts that end a job, and the list of its damage.

use crate::BoardKind;
use crate::coprocessor::{Coprocessor, Damage, Summary};
use crate::sweep::BoardReport;
use indicatif::HumanCount;
use serde_json::json;

use super::{CodingArgs, Verb};
use crate::cli::ui::problem::Problem;
use crate::cli::ui::terminal::{self, Format, counted};

/// More would push the counts off the screen. The JSON report has more.
const SHOWN_WORDS: u64 = 10;

pub fn show(
    args: &CodingArgs,
    verb: Verb,
    summary: &Summary,
    coprocessor: &Coprocessor,
) -> Result<(), Problem> {
    if args.format == Format::Text {
        terminal::note(counts(verb, summary, coprocessor));
        if args.raw && summary.padding > 0 {
            let zeros = counted(summary.padding, "zero byte");
            terminal::note(format!("the last word was filled with {zeros}, which --raw keeps"));
        }
        return Ok(());
    }
    let report = json!({
        "schema": 1,
        "passed": summary.is_sound(),
        "board": coprocessor.board().map(BoardReport::of),
        "code": summary.named_code.map(|code| code.name()),
        "burst": summary.burst,
        "bytes_read": summary.bytes_read,
        "bytes_written": summary.bytes_written,
        "clean": summary.clean,
        "corrected": summary.corrected,
        "uncorrectable": summary.uncorrectable,
        "framing_bits_corrected": summary.framing_bits_corrected,
        "padding": summary.padding,
        "damage": summary.damage,
        "link": coprocessor.board().map(|board| board.stats()),
    });
    match args.files.output() {
        Some(_) => terminal::print_json(&report)?,
        // Standard output has the data.
        None => terminal::note(report),
    }
    Ok(())
}

pub fn counts(verb: Verb, summary: &Summary, coprocessor: &Coprocessor) -> String {
    let done = match verb {
        Verb::Encode => "encoded",
        Verb::Decode => "decoded",
        Verb::Correct => "checked",
    };
    let place = match coprocessor.board() {
        None => "in software".into(),
        Some(board) if board.kind() == BoardKind::Virtual => "on a virtual board".into(),
        Some(board) => format!("on {}", board.name()),
    };
    let noun = summary.named_code.map_or("word".into(), |code| format!("{code} word"));
    let mut text = format!("{done} {} {place}", counted(summary.words(), &noun));
    if let (Verb::Encode, Some(bytes)) = (verb, summary.burst) {
        text += &format!(", interleaved for bursts of {}", counted(bytes.into(), "byte"));
    }
    if verb != Verb::Encode {
        let [clean, corrected, uncorrectable] =
            [summary.clean, summary.corrected, summary.uncorrectable].map(HumanCount);
        text += &format!(": {clean} clean, {corrected} corrected, {uncorrectable} uncorrectable");
    }
    if let bits @ 1.. = summary.framing_bits_corrected {
        text += &format!("; {} put right in the header and trailer", counted(bits, "bit"));
    }
    if let Some(retries @ 1..) = coprocessor.board().map(|board| board.stats().retries) {
        text += &format!("; {} sent again", counted(retries, "request"));
    }
    text
}

pub fn show_damage(summary: &Summary, advice: &str) {
    let (mut places, mut shown_words) = (0, 0);
    for damage in &summary.damage {
        let words = match damage {
            Damage::Uncorrectable { .. } => 1,
            Damage::Block { words, .. } => *words,
            _ => 0,
        };
        places += words.min(1);
        if words == 0 || places <= SHOWN_WORDS {
            shown_words += words;
            terminal::error(damage);
        } else if places == SHOWN_WORDS + 1 {
            let more = counted(summary.uncorrectable - shown_words, "more uncorrectable word");
            terminal::error(format!("and {more}"));
        }
    }
    terminal::help(advice);
}

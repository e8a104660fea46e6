//! Asks ABC whether a machine's one output can ever be high.
//!
//! The pinned yosys has ABC inside, but no program for it. So it gets one gate to map, with a script
//! that solves our problem instead. Only the status file counts, and not what ABC prints.

use std::time::Duration;

use hamming_hil_gateware::toolchain::{Job, Stage};
use hamming_hil_gateware::{Error, Toolchain};

use crate::Word;
use crate::gates::Machine;

const ONE_GATE: &str = r"
module \inverter
  wire input 1 \a
  wire output 2 \y
  cell $_NOT_ \gate
    connect \A \a
    connect \Y \y
  end
end
";

/// The value of each input of a machine, at one clock.
pub type Inputs = Vec<Word>;

#[derive(Debug, PartialEq, Eq)]
pub enum Status {
    Never,
    /// It is high at the last of these clocks.
    Reached(Vec<Inputs>),
    /// It is low for this many clocks, whatever the inputs.
    NotWithin(usize),
}

/// Runs ABC's `commands`, of which the last is a solver, for at most `limit`.
pub fn solve(
    machine: &Machine,
    commands: &str,
    limit: Duration,
    toolchain: &Toolchain,
) -> Result<Status, Error> {
    // yosys fails unless it gets its own gate back, so that is put aside and mapped at the end.
    let script = format!(
        "strash; &get -n\nread_blif problem.blif; strash; {commands}; write_status status.txt\n&put; map\n"
    );
    let job = Job::new([("problem.blif".into(), machine.blif())].into())
        .file("gate.il", ONE_GATE)
        .file("solve.abc", script)
        .yosys(Stage::Prove, "read_rtlil gate.il\nabc -script solve.abc\n".into());
    let text = match job.time_limit(limit).run(toolchain, ["status.txt"]) {
        Ok([text]) => text,
        Err(Error::TimeLimit { .. } | Error::MemoryLimit { .. }) => {
            return Ok(Status::NotWithin(0));
        }
        Err(error) => return Err(error),
    };
    parse(&text, machine).ok_or_else(|| unexpected("ABC's status cannot be read", text))
}

pub fn unexpected(what: &str, log: String) -> Error {
    Error::Tool { tool: "yosys", excerpt: format!("  {what}"), log }
}

/// The first line has the result, and the last clock that was searched. The third has the inputs.
fn parse(text: &str, machine: &Machine) -> Option<Status> {
    let mut words = text.split_whitespace();
    match words.next()? {
        "snl_UNSAT" => Some(Status::Never),
        "snl_UNK" => {
            let last_clock: i64 = words.next()?.parse().ok()?;
            Some(Status::NotWithin(usize::try_from(last_clock + 1).unwrap_or(0)))
        }
        "snl_SAT" => {
            let digits = text.lines().nth(2)?.as_bytes();
            let clocks = digits.chunks_exact(machine.input_nets().count().max(1));
            let values = |digits: &[u8]| inputs(machine, digits.iter().map(|&digit| digit == b'1'));
            (clocks.len() > 0).then(|| Status::Reached(clocks.map(values).collect()))
        }
        _ => None,
    }
}

/// The inputs of `machine`, from a level for each of their nets.
pub fn inputs(machine: &Machine, mut levels: impl Iterator<Item = bool>) -> Inputs {
    let mut values = vec![Word::ZERO; machine.inputs.len()];
    for (value, input) in values.iter_mut().zip(&machine.inputs) {
        for (bit, level) in (0..input.width()).zip(&mut levels) {
            *value |= Word::from(level) << bit;
        }
    }
    values
}

//! The library's errors as the exceptions of `_errors.py`.

use std::fmt::Display;

use hamming_hil::board::Boards;
use hamming_hil::error::{Choice, DutError};
use hamming_hil::{Error, coprocessor};
use pyo3::{PyErr, import_exception};

use hamming_hil::cli::wording::advice;

import_exception!(hamming_hil, InputError);
import_exception!(hamming_hil, BoardError);
import_exception!(hamming_hil, ToolError);
import_exception!(hamming_hil, DamagedError);

pub fn bad_input(message: impl Display) -> PyErr {
    InputError::new_err(message.to_string())
}

pub fn of_job(error: &Error, boards: &Boards) -> PyErr {
    let help = match error {
        Error::Dut(DutError::Ambiguous { choices, .. }) if !choices.is_empty() => {
            let lines: Vec<_> = choices.iter().map(arguments).collect();
            Some(format!("choose one of these; the likeliest is first:\n  {}", lines.join("\n  ")))
        }
        _ => advice(error, boards.targets.last()),
    };
    let parts = (error.to_string(), help);
    match error {
        _ if error.is_bad_input() => InputError::new_err(parts),
        Error::Link(_) | Error::Load(_) | Error::Lanes(_) | Error::NoSuchUnit(_) => {
            BoardError::new_err(parts)
        }
        _ => ToolError::new_err(parts),
    }
}

pub fn of_coprocessor(error: &coprocessor::Error, boards: &Boards) -> PyErr {
    match error {
        coprocessor::Error::Board(error) => of_job(error, boards),
        coprocessor::Error::Damaged(_) => DamagedError::new_err(error.to_string()),
        coprocessor::Error::NoImage(_) => BoardError::new_err(error.to_string()),
        _ => bad_input(error),
    }
}

/// The arguments of `check` that make `choice`.
fn arguments(Choice { files, top, encoder, decoder, .. }: &Choice) -> String {
    let modules = [("top", top), ("encoder", encoder), ("decoder", decoder)];
    let modules =
        modules.iter().filter_map(|(key, name)| Some(format!("{key}={:?}", name.as_ref()?)));
    files.iter().map(|it| format!("files={it:?}")).chain(modules).collect::<Vec<_>>().join(", ")
}

//! Python's values as the library's, and back.

use std::fmt::Display;
use std::str::FromStr;

use hamming_hil::board::Boards;
use hamming_hil::code::word;
use hamming_hil::{Target, Word};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyMapping};

use crate::exceptions::bad_input;
use hamming_hil::cli::wording::default_target;

/// A string is a sequence too, but nobody means its letters.
#[derive(FromPyObject)]
pub enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

pub fn each<T>(given: Option<OneOrMany<T>>) -> Vec<T> {
    match given {
        None => Vec::new(),
        Some(OneOrMany::One(item)) => vec![item],
        Some(OneOrMany::Many(items)) => items,
    }
}

/// Reads `value` as the program reads the same option.
pub fn parse<T: FromStr<Err: Display>>(value: impl Display) -> PyResult<T> {
    value.to_string().parse().map_err(bad_input)
}

/// Each entry as `KEY=VALUE`.
pub fn entries<T: FromStr<Err: Display>>(map: Option<Bound<'_, PyMapping>>) -> PyResult<Vec<T>> {
    let Some(map) = map else { return Ok(Vec::new()) };
    let entries: Vec<(String, Bound<'_, PyAny>)> = map.items()?.extract()?;
    entries.iter().map(|(key, value)| parse(format!("{key}={value}"))).collect()
}

pub fn boards(
    is_virtual: bool,
    port: Option<&str>,
    baud: Option<u32>,
    jtag: Option<&str>,
) -> PyResult<Boards> {
    let mut boards = Boards::from(match (is_virtual, port) {
        (true, _) if port.or(jtag).is_some() => {
            return Err(bad_input("a virtual board has no port and no jtag; leave them out"));
        }
        (true, _) => Target::Virtual,
        (_, Some(port)) => parse(port)?,
        (_, None) => default_target().map_err(bad_input)?,
    });
    boards.options.baud = baud;
    boards.jtags.extend(jtag.map(parse).transpose()?);
    Ok(boards)
}

/// `value` is an `int`, or has `__index__`. A bit beyond `bits` is an error, and not dropped.
pub fn to_word(value: &Bound<'_, PyAny>, bits: u32, what: &str) -> PyResult<Word> {
    let number = value.py().import("operator")?.call_method1("index", (value,))?;
    let bytes = number.call_method1("to_bytes", (size_of::<Word>(), "little"));
    let word = bytes.and_then(|it| it.extract()).map(Word::from_le_bytes);
    let word = word.map_err(|_| bad_input(format!("{what} has to be from 0 to 2**{bits} - 1")))?;
    word::require_width(word, bits, what).map_err(bad_input)
}

pub fn to_int(py: Python<'_>, word: Word) -> PyResult<Bound<'_, PyAny>> {
    let bytes = PyBytes::new(py, &word.to_le_bytes());
    py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
}

//! The model.

use std::path::PathBuf;

use hamming_hil::Word;
use hamming_hil::code::{Decoding, NamedCode};
use pyo3::prelude::*;

use crate::arguments::{parse, to_int, to_word};

/// A code that corrects one error, by its name or from a file with its matrix.
///
/// Bit 0 of a word is its least significant bit.
#[pyclass(frozen, eq, from_py_object, module = "hamming_hil")]
#[derive(Clone, PartialEq)]
pub struct Code(NamedCode);

/// What may stand for a code.
#[derive(FromPyObject)]
pub enum CodeLike {
    #[pyo3(annotation = "Code")]
    Code(Code),
    #[pyo3(annotation = "str | PathLike")]
    Name(PathBuf),
}

impl CodeLike {
    pub fn get(self) -> PyResult<NamedCode> {
        match self {
            Self::Code(code) => Ok(code.0),
            Self::Name(name) => parse(name.display()),
        }
    }
}

impl Default for CodeLike {
    fn default() -> Self {
        Self::Code(Code(hamming_hil::Code::Secded72_64.into()))
    }
}

#[pymethods]
impl Code {
    #[new]
    fn new(name: CodeLike) -> PyResult<Self> {
        name.get().map(Self)
    }

    /// Its name in reports.
    #[getter]
    fn name(&self) -> &'static str {
        self.0.name()
    }

    /// The bits of a codeword.
    #[getter]
    fn n(&self) -> u32 {
        self.0.code_bits()
    }

    /// The bits of a data word.
    #[getter]
    fn k(&self) -> u32 {
        self.0.data_bits()
    }

    /// The minimum distance. 5 means 5 or more.
    #[getter]
    fn distance(&self) -> u32 {
        self.0.linear().distance()
    }

    /// The codeword of `data`.
    fn encode<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        to_int(data.py(), self.0.linear().encode(data_word(self.0, data)?))
    }

    /// Corrects up to one error in `received`.
    fn decode(&self, received: &Bound<'_, PyAny>) -> PyResult<Decoded> {
        Ok(Decoded(self.0.linear().decode(received_word(self.0, received)?)))
    }

    fn __repr__(&self) -> String {
        format!("Code({:?})", self.0.name())
    }

    /// Equal codes have equal sizes, though their names may differ.
    fn __hash__(&self) -> u32 {
        self.n() << 16 | self.k()
    }
}

pub fn data_word(code: NamedCode, value: &Bound<'_, PyAny>) -> PyResult<Word> {
    to_word(value, code.data_bits(), &format!("a data word of {code}"))
}

pub fn received_word(code: NamedCode, value: &Bound<'_, PyAny>) -> PyResult<Word> {
    to_word(value, code.code_bits(), &format!("a codeword of {code}"))
}

/// All that a decoder gives for one word.
#[pyclass(frozen, eq, module = "hamming_hil")]
#[derive(PartialEq)]
pub struct Decoded(pub Decoding);

#[pymethods]
impl Decoded {
    /// The data bits of `corrected`.
    #[getter]
    fn data<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_int(py, self.0.data)
    }

    /// One bit for each parity check.
    #[getter]
    fn syndrome<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_int(py, self.0.syndrome)
    }

    /// "clean", "corrected" or "uncorrectable".
    #[getter]
    fn status(&self) -> String {
        self.0.status.to_string()
    }

    /// The codeword after correction.
    #[getter]
    fn corrected<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_int(py, self.0.corrected)
    }

    fn __repr__(&self) -> String {
        let Decoding { data, syndrome, status, corrected, .. } = self.0;
        format!(
            "Decoded(data={data:#x}, syndrome={syndrome:#x}, status='{status}', \
             corrected={corrected:#x})"
        )
    }
}

//! The board as a coprocessor.

use std::sync::{Mutex, PoisonError};

use hamming_hil::board::Boards;
use hamming_hil::code::NamedCode;
use hamming_hil::coprocessor::{self, Job};
use hamming_hil::{Session, Word};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::arguments::{boards, to_int};
use crate::code::{CodeLike, Decoded, data_word, received_word};
use crate::exceptions::{bad_input, of_coprocessor, of_job};
use crate::runner::Runner;

/// Encodes and decodes on a board, or with `software=True` on this machine.
///
/// It keeps the board's port open until `close`, or the end of a `with` block.
#[pyclass(frozen, module = "hamming_hil")]
pub struct Coprocessor {
    // Dropped first, since a port belongs to the runtime.
    open: Mutex<Option<coprocessor::Coprocessor>>,
    runner: Runner,
    boards: Boards,
}

#[pymethods]
impl Coprocessor {
    #[new]
    #[pyo3(signature = (*, r#virtual=false, port=None, baud=None, jtag=None, software=false))]
    fn new(
        py: Python<'_>,
        r#virtual: bool,
        port: Option<&str>,
        baud: Option<u32>,
        jtag: Option<&str>,
        software: bool,
    ) -> PyResult<Self> {
        if software && (r#virtual || port.or(jtag).is_some()) {
            return Err(bad_input("software=True uses no board; name none"));
        }
        let (boards, runner) = (boards(r#virtual, port, baud, jtag)?, Runner::new()?);
        let open = if software {
            coprocessor::Coprocessor::software()
        } else {
            let session = Session::default();
            let board = runner.call(py, async || boards.open_first(&session).await)?;
            coprocessor::Coprocessor::from(board.map_err(|error| of_job(&error, &boards))?)
                .loading_on(boards.clone(), session)
        };
        Ok(Self { open: Mutex::new(Some(open)), runner, boards })
    }

    /// `data` in a container, which names its code and has a checksum.
    #[pyo3(signature = (data, code=CodeLike::default()))]
    fn encode(&self, py: Python<'_>, data: PyBuffer<u8>, code: CodeLike) -> PyResult<Vec<u8>> {
        let job = Job::encode(hamming_hil::Code::Secded72_64).in_code(code.get()?);
        self.transfer(py, job, data)
    }

    /// The data of `container`. Damage beyond repair raises `DamagedError`.
    fn decode(&self, py: Python<'_>, container: PyBuffer<u8>) -> PyResult<Vec<u8>> {
        self.transfer(py, Job::decode(), container)
    }

    /// `container` with its flipped bits put right. Damage beyond repair raises `DamagedError`.
    fn correct(&self, py: Python<'_>, container: PyBuffer<u8>) -> PyResult<Vec<u8>> {
        self.transfer(py, Job::correct(), container)
    }

    /// The codeword of each data word.
    fn encode_words<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        code: CodeLike,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (py, code) = (words.py(), code.get()?);
        let words = all(words, code, data_word)?;
        let codewords = self.call(py, async |it| it.encode_wide(code, &words).await)?;
        codewords.into_iter().map(|word| to_int(py, word)).collect()
    }

    /// What the decoder makes of each word. An uncorrectable one is a result, and raises nothing.
    fn decode_words(&self, words: &Bound<'_, PyAny>, code: CodeLike) -> PyResult<Vec<Decoded>> {
        let (py, code) = (words.py(), code.get()?);
        let words = all(words, code, received_word)?;
        let decoded = self.call(py, async |it| it.decode_wide(code, &words).await)?;
        Ok(decoded.into_iter().map(Decoded).collect())
    }

    /// Frees the board's port.
    fn close(&self, py: Python<'_>) {
        self.open.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner).take();
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyAny>) {
        self.close(py);
    }
}

impl Coprocessor {
    fn transfer(&self, py: Python<'_>, job: Job, input: PyBuffer<u8>) -> PyResult<Vec<u8>> {
        let (input, mut output) = (input.to_vec(py)?, Vec::new());
        self.call(py, async |it| it.run(job, &input[..], &mut output).await)?;
        Ok(output)
    }

    /// Threads take turns.
    fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl AsyncFnOnce(&mut coprocessor::Coprocessor) -> coprocessor::Result<T> + Send,
    ) -> PyResult<T> {
        let mut open = self.open.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        let open = open.as_mut().ok_or_else(|| bad_input("the coprocessor is closed"))?;
        let ended = self.runner.call(py, async move || work(open).await)?;
        ended.map_err(|error| of_coprocessor(&error, &self.boards))
    }
}

fn all(
    words: &Bound<'_, PyAny>,
    code: NamedCode,
    read: fn(NamedCode, &Bound<'_, PyAny>) -> PyResult<Word>,
) -> PyResult<Vec<Word>> {
    words.try_iter()?.map(|word| read(code, &word?)).collect()
}

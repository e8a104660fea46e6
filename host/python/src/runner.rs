//! Runs the library's futures with the GIL released, and stops them at Ctrl-C.

use std::time::Duration;

use hamming_hil::Session;
use pyo3::prelude::*;
use tokio::runtime::{Builder, Runtime};

/// Python only notes a signal. Its handler runs when we ask.
const SIGNAL_POLL: Duration = Duration::from_millis(50);
/// Time for a stopped job to end its tools and to clear their folders.
const WIND_DOWN: Duration = Duration::from_secs(2);

pub struct Runner(Option<Runtime>);

impl Runner {
    pub fn new() -> PyResult<Self> {
        Ok(Self(Some(Builder::new_current_thread().enable_all().build()?)))
    }

    /// Runs a job. At a signal, its session is stopped.
    pub fn job<T: Send>(
        py: Python<'_>,
        job: impl AsyncFnOnce(&Session) -> T + Send,
    ) -> PyResult<T> {
        let (runner, session) = (Self::new()?, Session::default());
        runner.block_on(py, async || {
            let mut job = std::pin::pin!(job(&session));
            let ended = until_signal(&mut job).await;
            if ended.is_err() {
                session.stop();
                let _ = tokio::time::timeout(WIND_DOWN, job).await;
            }
            ended
        })
    }

    /// Runs `work`, and drops it at a signal.
    pub fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl AsyncFnOnce() -> T + Send,
    ) -> PyResult<T> {
        self.block_on(py, async || until_signal(work()).await)
    }

    fn block_on<T: Send>(&self, py: Python<'_>, work: impl AsyncFnOnce() -> T + Send) -> T {
        let runtime = self.0.as_ref().expect("only a drop takes the runtime");
        py.detach(|| runtime.block_on(work()))
    }
}

impl Drop for Runner {
    /// A plain drop would wait, with the GIL held, for a thread whose result nobody wants.
    fn drop(&mut self) {
        self.0.take().map(Runtime::shutdown_background).unwrap_or_default();
    }
}

async fn until_signal<T>(work: impl Future<Output = T>) -> PyResult<T> {
    let signal = async {
        loop {
            tokio::time::sleep(SIGNAL_POLL).await;
            // A daemon thread may outlive the interpreter.
            if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                break exception;
            }
        }
    };
    tokio::select! {
        ended = work => Ok(ended),
        exception = signal => Err(exception),
    }
}

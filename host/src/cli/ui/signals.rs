//! Ctrl-C, and the request to terminate that a CI server sends when it cancels a job.
//!
//! SIGHUP is left alone, so that `nohup` works. The library stops its tools however we end.

use std::sync::{Once, OnceLock};
use std::time::Duration;

use crate::Session;

use super::problem::{Problem, Verdict};
use super::progress;

static CAUGHT: OnceLock<Problem> = OnceLock::new();

/// Runs `work`, and drops it at either signal.
pub async fn until_interrupted<T, E: Into<Problem>>(
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, Problem> {
    race(work).await?.map_err(Into::into)
}

/// Runs `job` with a display. Either signal stops it, and it can still give its results so far.
pub async fn run_job<T>(job: impl AsyncFnOnce(&Session) -> T) -> T {
    let session = progress::session();
    let mut job = std::pin::pin!(job(&session));
    match race(&mut job).await {
        Ok(ended) => ended,
        Err(problem) => {
            let _ = CAUGHT.set(problem);
            session.stop();
            job.await
        }
    }
}

/// The signal that stopped a job.
pub fn caught() -> Problem {
    CAUGHT.get().cloned().unwrap_or_else(Problem::interrupted)
}

/// Runs a server or the panel, whose usual end is a signal and no failure.
pub async fn until_terminated(
    work: impl Future<Output = Result<Verdict, Problem>>,
) -> Result<Verdict, Problem> {
    race(work).await.unwrap_or(Ok(Verdict::Passed))
}

/// The handlers are in place before `work` starts.
async fn race<T>(work: impl Future<Output = T>) -> Result<T, Problem> {
    static WATCHDOG: Once = Once::new();
    WATCHDOG.call_once(|| drop(std::thread::spawn(exit_if_stuck)));
    tokio::select! {
        biased;
        problem = signal() => Err(problem),
        result = work => Ok(result),
    }
}

/// With a handler in place, a signal no longer ends a thread that is blocked, as on a full pipe.
fn exit_if_stuck() {
    const GRACE: Duration = Duration::from_secs(3);
    if let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_all().build() {
        let problem = runtime.block_on(signal());
        std::thread::sleep(GRACE);
        std::process::exit(problem.status.into());
    }
}

async fn signal() -> Problem {
    tokio::select! {
        Ok(()) = tokio::signal::ctrl_c() => Problem::interrupted(),
        Some(()) = termination() => Problem::terminated(),
        else => std::future::pending().await,
    }
}

async fn termination() -> Option<()> {
    #[cfg(unix)]
    let signal = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
    #[cfg(windows)]
    let signal = tokio::signal::windows::ctrl_close();
    signal.ok()?.recv().await
}

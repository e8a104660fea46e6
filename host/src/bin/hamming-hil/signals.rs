//! Ctrl-C, and the request to terminate that a CI server sends when it cancels a job.

use std::sync::Once;
use std::time::Duration;

use crate::problem::{Problem, Verdict};

/// Runs `work`, and drops it at either signal.
pub async fn until_interrupted<T, E: Into<Problem>>(
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, Problem> {
    race(work).await?.map_err(Into::into)
}

/// The same for a server or the panel, whose usual end is a signal and no failure.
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

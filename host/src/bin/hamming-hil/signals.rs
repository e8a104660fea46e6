//! Ctrl-C, and the request to terminate that a CI server sends when it cancels a job.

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
    tokio::select! {
        biased;
        Ok(()) = tokio::signal::ctrl_c() => Err(Problem::interrupted()),
        Some(()) = termination() => Err(Problem::terminated()),
        result = work => Ok(result),
    }
}

async fn termination() -> Option<()> {
    #[cfg(unix)]
    let signal = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
    #[cfg(windows)]
    let signal = tokio::signal::windows::ctrl_close();
    signal.ok()?.recv().await
}

//! Ctrl-C and its kin.

use crate::problem::{Problem, Verdict};

/// Runs `work` until Ctrl-C or a request to terminate, the usual end of a server and no failure.
///
/// The handlers are in place before `work` starts.
pub async fn until_terminated(
    work: impl Future<Output = Result<Verdict, Problem>>,
) -> Result<Verdict, Problem> {
    #[cfg(unix)]
    let terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
    #[cfg(windows)]
    let terminate = tokio::signal::windows::ctrl_close();
    let mut terminate = terminate.map_err(Problem::system)?;
    tokio::select! {
        biased;
        Ok(()) = tokio::signal::ctrl_c() => Ok(Verdict::Passed),
        _ = terminate.recv() => Ok(Verdict::Passed),
        verdict = work => verdict,
    }
}

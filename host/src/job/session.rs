//! The surroundings of a job: its toolchain, its display, and the way to stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hamming_hil_gateware::Toolchain;
use tokio::sync::watch;

use super::Progress;
use crate::{Error, Result};

/// Time for a stopped tool to die, and for its work folder to be cleared.
const WIND_DOWN: Duration = Duration::from_secs(1);

/// The toolchain that jobs use, the callback for their progress, and a way to stop them.
///
/// Clones share the stop.
#[derive(Clone)]
pub struct Session {
    toolchain: Toolchain,
    observer: Arc<dyn Fn(Progress) + Send + Sync>,
    stop: watch::Sender<bool>,
}

impl Default for Session {
    /// The user's cache, and no display.
    fn default() -> Self {
        Self::with_toolchain(Toolchain::for_user())
    }
}

impl Session {
    /// A session with a toolchain of the caller's choice.
    pub fn with_toolchain(toolchain: Toolchain) -> Self {
        Self { toolchain, observer: Arc::new(|_| ()), stop: watch::Sender::new(false) }
    }

    /// Calls `observer` as the job goes on, from any thread.
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Stops the session's jobs and their tools. A job that has results still gives its report.
    pub fn stop(&self) {
        self.stop.send_replace(true);
    }

    /// The same, with nobody to tell of its progress.
    pub(crate) fn unobserved(&self) -> Self {
        Self {
            toolchain: self.toolchain.clone(),
            observer: Arc::new(|_| ()),
            stop: self.stop.clone(),
        }
    }

    pub(crate) fn tell(&self, progress: Progress) {
        (self.observer)(progress);
    }

    pub(crate) fn cache_directory(&self) -> &std::path::Path {
        self.toolchain.directory()
    }

    /// Runs `work`, and drops it when the session is stopped.
    pub(crate) async fn until_stopped<T>(
        &self,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let mut stop = self.stop.subscribe();
        tokio::select! {
            biased;
            _ = stop.wait_for(|&stopped| stopped) => Err(Error::Stopped),
            result = work => result,
        }
    }

    /// Runs blocking `work` on another thread. Its tools die at a stop, or if the future is dropped.
    pub(crate) async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Toolchain) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (abandon, observer) = (Abandon::default(), self.observer.clone());
        let abandoned = abandon.0.clone();
        let toolchain = self.toolchain.clone().observed(move |it| observer(Progress::Tool(it)));
        let toolchain = toolchain.stopped_when(move || abandoned.load(Ordering::Relaxed));

        let mut task = tokio::task::spawn_blocking(move || work(&toolchain));
        let joined = self.until_stopped(async { Ok((&mut task).await) }).await;
        drop(abandon);
        if joined.is_err() {
            let _ = tokio::time::timeout(WIND_DOWN, task).await;
        }
        self.tell(Progress::Idle);
        match joined?.map_err(tokio::task::JoinError::try_into_panic) {
            Ok(result) => result,
            Err(Ok(panic)) => std::panic::resume_unwind(panic),
            Err(Err(_cancelled)) => Err(Error::Stopped),
        }
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("toolchain", &self.toolchain).finish_non_exhaustive()
    }
}

/// A flag that rises when its owner is dropped.
#[derive(Default)]
struct Abandon(Arc<AtomicBool>);

impl Drop for Abandon {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use super::{Event, FORMAT, Header, Opening};
use crate::board::loader::LoaderRun;
use crate::error::InputError;
use crate::io::text;
use crate::threads::lock;
use crate::{LinkError, Result};

/// About half an hour of a full line at 1 Mbaud.
const MAX_BYTES: u64 = 1 << 30;

/// A recording that plays the board's part. The job has to be the one that was recorded.
///
/// The file is read when the board is first opened. Clones share their place in it.
#[derive(Clone)]
pub struct Replay {
    path: PathBuf,
    tape: Arc<Mutex<Tape>>,
}

#[derive(Default)]
struct Tape {
    header: Option<Header>,
    /// Each with its line number, and the next one last.
    events: Vec<(usize, Event)>,
    /// The line of the event that was taken last.
    line: usize,
    /// Why the recorded run last failed to reach the board.
    refusal: Option<String>,
}

impl Replay {
    /// The recording at `path`.
    pub fn of(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), tape: Arc::default() }
    }

    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fails as the recorded run did, if that never reached the board again.
    pub(crate) fn try_port(&self) -> Result<()> {
        self.wind().map(drop)
    }

    pub(crate) fn open(&self) -> Result<Opening> {
        let mut tape = self.wind()?;
        match tape.take_if(|event| matches!(event, Event::Open(_))) {
            Some(Event::Open(opening)) => Ok(opening),
            _ => Err(tape.divergence().into()),
        }
    }

    pub(crate) fn load(&self) -> Result<LoaderRun> {
        let mut tape = self.wind()?;
        match tape.take_if(|event| matches!(event, Event::Load(_))) {
            Some(Event::Load(run)) => Ok(run),
            _ => Err(tape.divergence().into()),
        }
    }

    /// The next event, which has to be one that the link `expects` at this point.
    pub(crate) fn next(&self, expects: impl Fn(&Event) -> bool) -> Result<Event, LinkError> {
        let mut tape = self.tape();
        tape.take_if(expects).ok_or_else(|| tape.divergence())
    }

    /// Moves on to where the recorded run next opened the port or ran the loader.
    fn wind(&self) -> Result<MutexGuard<'_, Tape>> {
        let mut tape = self.tape();
        if tape.header.is_none() {
            *tape = Tape::read(&self.path)?;
        }
        while let Some(event) = tape.take_if(|it| !matches!(it, Event::Open(_) | Event::Load(_))) {
            if let Event::Refused { error } = event {
                tape.refusal = Some(error);
            }
        }
        match &tape.refusal {
            _ if !tape.events.is_empty() => Ok(tape),
            Some(error) => Err(LinkError::Recorded(error.clone()).into()),
            None => Err(tape.divergence().into()),
        }
    }

    fn tape(&self) -> MutexGuard<'_, Tape> {
        lock(&self.tape)
    }
}

impl Tape {
    fn read(path: &Path) -> Result<Self, InputError> {
        let text = text::read(path, MAX_BYTES)?;
        let refusal = |line, why: &str| {
            Err(InputError::NotARecording { path: path.into(), line, why: why.into() })
        };
        let mut lines = (1..).zip(text.lines()).filter(|(_, it)| !it.trim().is_empty()).peekable();
        let header = match lines.next().map(|(line, text)| (line, serde_json::from_str(text))) {
            Some((_, Ok(Event::Start(header)))) if header.format == FORMAT => header,
            Some((line, Ok(Event::Start(_)))) => return refusal(line, "it has a newer format"),
            _ => return refusal(1, "it does not start as a recording does"),
        };
        let mut events = Vec::new();
        while let Some((line, text)) = lines.next() {
            match serde_json::from_str(text) {
                Ok(event) => events.push((line, event)),
                // A full disk may have cut the last line short.
                Err(cause) if cause.is_eof() && lines.peek().is_none() => {}
                Err(_) => return refusal(line, "this line is damaged"),
            }
        }
        events.reverse();
        Ok(Self { header: Some(header), events, line: 1, refusal: None })
    }

    fn take_if(&mut self, wanted: impl Fn(&Event) -> bool) -> Option<Event> {
        let (line, event) = self.events.pop_if(|(_, event)| wanted(event))?;
        self.line = line;
        Some(event)
    }

    fn divergence(&self) -> LinkError {
        let (command, version) = self
            .header
            .as_ref()
            .map_or(Default::default(), |header| (header.command.clone(), header.version.clone()));
        match self.events.last() {
            Some(&(line, _)) => LinkError::Diverged { line, command, version },
            None => LinkError::RecordingEnded { line: self.line, command },
        }
    }
}

impl std::fmt::Debug for Replay {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Replay").field("path", &self.path).finish_non_exhaustive()
    }
}

//! The whole terminal, until it is given back.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::event::{self, Event};
use crossterm::style::Print;
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{execute, queue};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::time::timeout;

use crate::cli::ui::problem::Problem;

/// Dropping it restores the terminal, however the command ends.
pub struct Screen {
    events: UnboundedReceiver<io::Result<Event>>,
}

impl Screen {
    pub fn take_over() -> Result<Self, Problem> {
        let (sender, events) = unbounded_channel();
        let screen = Self { events };
        terminal::enable_raw_mode().map_err(unusable)?;
        execute!(io::stdout(), EnterAlternateScreen, Hide).map_err(unusable)?;
        std::thread::spawn(move || while sender.send(event::read()).is_ok() {});
        Ok(screen)
    }

    pub fn show(&self, lines: &[String]) -> Result<(), Problem> {
        let mut frame = Vec::new();
        for (row, line) in (0..).zip(lines) {
            queue!(frame, MoveTo(0, row), Print(line), Clear(ClearType::UntilNewLine))
                .map_err(unusable)?;
        }
        io::stdout().write_all(&frame).and_then(|()| io::stdout().flush()).map_err(unusable)
    }

    pub async fn event(&mut self) -> Result<Event, Problem> {
        // crossterm reads a terminal that has hung up for ever, and reports nothing.
        while io::stdin().is_terminal() {
            match timeout(Duration::from_millis(250), self.events.recv()).await {
                Ok(Some(event)) => return event.map_err(unusable),
                Ok(None) => break,
                Err(_) => {}
            }
        }
        Err(unusable(io::Error::other("it was closed")))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = execute!(io::stdout(), Show, LeaveAlternateScreen);
        let _ = terminal::disable_raw_mode();
    }
}

fn unusable(cause: io::Error) -> Problem {
    Problem::system(format!("cannot use the terminal: {cause}"))
}

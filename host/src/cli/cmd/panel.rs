use std::io::{self, IsTerminal};

use crate::sweep::BoardReport;
use crate::sweep::lab::panel::Switches;
use crate::{Board, Code};
use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

use crate::cli::args::target::TargetArgs;
use crate::cli::report;
use crate::cli::ui::panel::drawing::{DATA_KEYS, RECEIVED_KEYS, draw};
use crate::cli::ui::panel::screen::Screen;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::until_terminated;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
            let problem = Problem::input("the panel needs a terminal");
            return Err(problem.advise("from a script, use `hamming-hil sweep --lab panel`"));
        }
        let mut board = self.target.open().await?;
        until_terminated(play(&mut board)).await
    }
}

async fn play(board: &mut Board) -> Result<Verdict, Problem> {
    let source = report::source(&BoardReport::of(board));
    let (mut screen, mut switches) = (Screen::take_over()?, Switches::default());
    loop {
        screen.show(&draw(switches, switches.shown_by(board).await?, &source))?;
        let Event::Key(key) = screen.event().await? else { continue };
        match key.code {
            _ if key.kind == KeyEventKind::Release => {}
            KeyCode::Char('c' | 'd') if key.modifiers == KeyModifiers::CONTROL => break,
            KeyCode::Char('q' | 'Q') | KeyCode::Esc => break,
            KeyCode::Char(key) => flip(&mut switches, key.to_ascii_lowercase()),
            _ => {}
        }
    }
    Ok(Verdict::Passed)
}

fn flip(switches: &mut Switches, key: char) {
    // The keys are listed from the top bit down.
    let bit = |keys: &str| keys.chars().rev().position(|it| it == key).map_or(0, |bit| 1 << bit);
    switches.data ^= bit(DATA_KEYS);
    switches.received ^= bit(RECEIVED_KEYS);
    match key {
        ' ' => switches.use_received ^= true,
        'c' => switches.received = Code::Hamming7_4.encode(switches.data.into()) as u8,
        _ => {}
    }
}

//! `check --watch`: the same command again, each time a file is saved.

use clap::FromArgMatches;

use super::Args;
use crate::check::Watch;
use crate::cli::args::{self, files};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::{signals, terminal};
use crate::cli::{self, NAME};

/// It ends only at a signal.
pub async fn run(first: &Args) -> Result<Verdict, Problem> {
    let is_pipe = |path: &&std::path::PathBuf| path.exists() && !path.is_file() && !path.is_dir();
    let inputs = files::inputs(&first.files);
    if let Some(pipe) = inputs.iter().find(is_pipe) {
        let problem = Problem::input(format!(
            "{} can be read only once, so it cannot be watched",
            pipe.display()
        ));
        return Err(problem.advise("save it as a file"));
    }
    loop {
        // Before the run, so that a save during it counts too.
        let watch = Watch::new(first.request(), inputs.clone(), files::output_paths());
        match run_once().await {
            Err(problem) if problem.is_signal() => return Err(problem),
            Err(problem) => drop(problem.show()),
            Ok(_) => (),
        }
        terminal::note("\nWaiting for a file to be saved. Ctrl-C stops.");
        let changed =
            signals::until_interrupted(async { Ok::<_, Problem>(watch.changed().await) }).await?;
        terminal::note(format!("\n{} has changed.\n", changed.display()));
    }
}

/// The command line is parsed anew, since that reads the file of `--code`.
async fn run_once() -> Result<Verdict, Problem> {
    let words = args::TYPED.get().into_iter().flatten().cloned();
    let matches = cli::definition().try_get_matches_from([NAME.into()].into_iter().chain(words));
    let parsed = matches
        .and_then(|all| Args::from_arg_matches(all.subcommand().map_or(&all, |(_, own)| own)));
    let args = parsed.map_err(|error| {
        let text = error.to_string();
        let cause = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
        args::report::withdraw_earlier_results(cause, &files::inputs(&[]));
        Problem::input(cause)
    })?;
    Box::pin(Args { watch: false, ..args }.run()).await
}

use crate::board::doctor::{Cause, Checkup, Health, Observation};
use crate::gateware::Toolchain;
use console::style;
use serde_json::{Value, json};

use crate::cli::args::target::TargetArgs;
use crate::cli::ui::advice;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal::{self, Format};

const UDEV_RULE: &str = include_str!("../../../udev/70-hamming-hil.rules");

#[derive(clap::Args)]
pub struct Args {
    /// Print the udev rule that gives Linux users access to the board, and stop
    #[arg(long)]
    udev_rule: bool,

    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    target: TargetArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        if self.udev_rule {
            terminal::print(UDEV_RULE)?;
            return Ok(Verdict::Passed);
        }
        let checkup = Checkup::of(&self.target.boards()?, &Toolchain::for_user()).await?;
        let all = checkup.observations.iter();
        match self.format {
            Format::Text => terminal::print(all.map(text).collect::<String>())?,
            Format::Json => {
                let findings: Vec<_> = all.map(json).collect();
                terminal::print_json(
                    &json!({"schema": 1, "passed": checkup.passed(), "findings": findings}),
                )?;
            }
        }
        match checkup.problems() {
            0 => Ok(Verdict::Passed),
            1 => Err(Problem::system("there is a problem; its remedy is above")),
            count => Err(Problem::system(format!("there are {count} problems; see above"))),
        }
    }
}

fn remedy(observation: &Observation) -> Option<String> {
    match observation.cause.as_ref()? {
        Cause::Error(error, target) => advice::for_error(error, target.as_ref()),
        cause => advice::board::for_cause(cause).map(String::from),
    }
}

fn text(it: &Observation) -> String {
    let mark = match it.health {
        Health::Ok => style("ok     ").green(),
        Health::Note => style("note   ").cyan(),
        Health::Warning => style("warning").yellow(),
        _ => style("PROBLEM").red().bold(),
    };
    let indented = |remedy: String| remedy.replace('\n', "\n               ");
    let remedy = remedy(it).map(|remedy| format!("         help: {}\n", indented(remedy)));
    format!("{mark}  {}: {}\n{}", it.subject, it.fact, remedy.unwrap_or_default())
}

fn json(it: &Observation) -> Value {
    json!({"subject": it.subject, "health": it.health, "fact": it.fact, "remedy": remedy(it)})
}

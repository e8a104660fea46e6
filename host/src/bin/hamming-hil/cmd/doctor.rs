use console::style;
use serde_json::json;

use crate::checkup::{self, Finding, Health};
use crate::problem::{Problem, Verdict};
use crate::target::TargetArgs;
use crate::terminal::{self, Format};

const UDEV_RULE: &str = include_str!("../../../../udev/70-hamming-hil.rules");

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
        let mut findings = vec![checkup::loader(), checkup::toolchain()];
        for target in self.target.targets()? {
            findings.extend(checkup::boards(target, self.target.options()).await?);
        }

        let problems = findings.iter().filter(|it| it.health == Health::Problem).count();
        match self.format {
            Format::Text => terminal::print(findings.iter().map(text).collect::<String>())?,
            Format::Json => terminal::print_json(
                &json!({"schema": 1, "passed": problems == 0, "findings": findings}),
            )?,
        }
        match problems {
            0 => Ok(Verdict::Passed),
            1 => Err(Problem::system("there is a problem; its remedy is above")),
            _ => Err(Problem::system(format!("there are {problems} problems; see above"))),
        }
    }
}

fn text(finding: &Finding) -> String {
    let mark = match finding.health {
        Health::Ok => style("ok     ").green(),
        Health::Warning => style("warning").yellow(),
        Health::Problem => style("PROBLEM").red().bold(),
    };
    let remedy = finding.remedy.iter().map(|remedy| format!("         help: {remedy}\n"));
    format!("{mark}  {}: {}\n{}", finding.subject, finding.fact, remedy.collect::<String>())
}

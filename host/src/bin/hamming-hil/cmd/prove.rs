use std::time::Duration;

use console::style;
use hamming_hil::proof::{Claim, Ruling};
use serde_json::json;

use crate::problem::{Problem, Verdict};
use crate::target::seconds;
use crate::terminal::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    /// A code's name, rate, uart, framing or stream [default: all]
    #[arg(value_name = "NAME")]
    claims: Vec<Claim>,

    /// When to give up on one proof
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "600")]
    timeout: Duration,

    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        let claims = if self.claims.is_empty() { Claim::all() } else { self.claims };
        let width = claims.iter().map(|claim| claim.name.len()).max().unwrap_or(0);
        let (mut results, mut proved) = (Vec::new(), 0);
        for claim @ Claim { name, statement, .. } in &claims {
            let ruling = claim.prove(self.timeout, &terminal::toolchain());
            let (word, failure) = match ruling.map_err(|error| in_proof(name, error))? {
                Ruling::Proved => (style("proved").green(), None),
                Ruling::Failed(why) => (style("FAILED").red().bold(), Some(why)),
            };
            if self.format == Format::Text {
                terminal::print(format!(
                    "{name:width$}  {word}  {}\n",
                    failure.as_deref().unwrap_or(statement)
                ))?;
            }
            let holds = failure.is_none();
            proved += usize::from(holds);
            let result =
                json!({"name": name, "claim": statement, "proved": holds, "failure": failure});
            results.push(result);
        }

        let (count, passed) = (claims.len(), proved == claims.len());
        let word = if passed { style("PASSED").green() } else { style("FAILED").red() };
        match self.format {
            Format::Text => terminal::print(format!(
                "\n{} on the RTL, with no board: {proved} of {count} proved, each with its \
                 cover.\n",
                word.bold()
            ))?,
            Format::Json => {
                terminal::print_json(&json!({"schema": 1, "passed": passed, "results": results}))?
            }
        }
        Ok(Verdict::of(passed))
    }
}

fn in_proof(name: &str, error: hamming_hil::Error) -> Problem {
    match error {
        hamming_hil::Error::Gateware(hamming_hil::gateware::Error::TimeLimit { .. }) => {
            Problem::system(format!("{name} is undecided: {error}")).advise("raise --timeout")
        }
        _ => error.into(),
    }
}

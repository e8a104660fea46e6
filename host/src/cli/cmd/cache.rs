use crate::gateware::Toolchain;
use crate::gateware::toolchain::{CacheUsage, Tool, requirements};
use indicatif::HumanBytes;
use serde_json::json;

use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::progress;
use crate::cli::ui::terminal::{self, Format, counted};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,

    /// The form of the report
    #[arg(long, value_enum, default_value_t, global = true)]
    format: Format,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Say where the cache is, and how large (the default)
    Show,
    /// Remove the netlists, bitstreams and proofs; they are built again when they are needed
    Clear {
        /// Remove the tools too; they take about two minutes to install again
        #[arg(long)]
        all: bool,
    },
    /// Install every FPGA tool now, and not when it is first needed
    Install,
    /// List the tools' packages for `pip download`, to install them with no network
    Requirements,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        let toolchain = Toolchain::for_user();
        match self.action {
            None | Some(Action::Show) => (),
            Some(Action::Clear { all }) => {
                toolchain.clear_results()?;
                if all {
                    toolchain.clear_tools()?;
                }
            }
            Some(Action::Install) => {
                let showing_stages = progress::toolchain();
                showing_stages.install()?;
                showing_stages.install_for(Tool::Sby)?;
            }
            Some(Action::Requirements) => {
                let packages: Vec<_> = requirements().collect();
                match self.format {
                    Format::Text => terminal::print(packages.join("\n") + "\n")?,
                    Format::Json => {
                        terminal::print_json(&json!({"schema": 1, "requirements": packages}))?
                    }
                }
                return Ok(Verdict::Passed);
            }
        }
        let CacheUsage { directory, tool_bytes, results, result_bytes, .. } = toolchain.usage();
        match self.format {
            Format::Text => terminal::print(format!(
                "The cache is {}.\nIt has {} of tools, and {} in {}.\n",
                directory.display(),
                HumanBytes(tool_bytes),
                HumanBytes(result_bytes),
                counted(results as u64, "result"),
            ))?,
            Format::Json => terminal::print_json(&json!({
                "schema": 1,
                "directory": directory.to_string_lossy(),
                "tool_bytes": tool_bytes,
                "results": results,
                "result_bytes": result_bytes,
            }))?,
        }
        Ok(Verdict::Passed)
    }
}

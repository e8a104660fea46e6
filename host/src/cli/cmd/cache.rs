use crate::gateware::Toolchain;
use crate::gateware::toolchain::CacheUsage;
use indicatif::HumanBytes;
use serde_json::json;

use crate::cli::ui::problem::{Problem, Verdict};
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
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        let toolchain = Toolchain::for_user();
        if let Some(Action::Clear { all }) = self.action {
            toolchain.clear_results()?;
            if all {
                toolchain.clear_tools()?;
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

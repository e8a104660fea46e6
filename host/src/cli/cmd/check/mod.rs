mod command;
mod explain;
mod init;
mod watch;
mod wording;

use std::path::PathBuf;
use std::time::Duration;

use crate::check::{Bind, CheckJob, Define, Parameter, Request, Tie};
use crate::code::NamedCode;

use crate::cli::args::SweepArgs;
use crate::cli::args::target::seconds;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;

const CORE: &str = "Choosing the core";
const PORTS: &str = "Naming its ports";
const VERDICT: &str = "Judging it";

#[derive(clap::Args)]
pub struct Args {
    /// The core's Verilog, SystemVerilog or VHDL: files in any order, directories, or .f lists
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Sweep the synthesised netlist in seconds, with no place and route and no board
    #[arg(long, conflicts_with_all = ["ports", "baud", "jtags", "record", "on_chip"])]
    quick: bool,

    /// Run again each time a source is saved, until Ctrl-C
    #[arg(long, conflicts_with = "init")]
    watch: bool,

    /// The encoder's module [default: found from names and ports]
    #[arg(long, value_name = "MODULE", help_heading = CORE)]
    encoder: Option<String>,

    /// The decoder's module [default: found from names and ports]
    #[arg(long, value_name = "MODULE", help_heading = CORE)]
    decoder: Option<String>,

    /// Look only at this module and at those in it
    #[arg(long, value_name = "MODULE", help_heading = CORE)]
    top: Option<String>,

    /// Give a port its role, such as double=err[1] or reset=!rstb; may be repeated
    #[arg(long = "bind", value_name = "ROLE=PORT", help_heading = PORTS)]
    binds: Vec<Bind>,

    /// Hold an input at a value; may be repeated
    #[arg(long = "tie", value_name = "PORT=VALUE", help_heading = PORTS)]
    ties: Vec<Tie>,

    /// Define a Verilog macro; may be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", help_heading = CORE)]
    defines: Vec<Define>,

    /// Accept the finding with this ID as intended; may be repeated
    #[arg(long = "allow", value_name = "ID", value_delimiter = ',', help_heading = VERDICT)]
    allowed: Vec<String>,

    /// Fail on any note, and on anything that is not checked
    #[arg(long, help_heading = VERDICT)]
    strict: bool,

    /// Set a parameter or a generic; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", help_heading = CORE)]
    parameters: Vec<Parameter>,

    /// Look for included files here too; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIRECTORY", help_heading = CORE)]
    include_directories: Vec<PathBuf>,

    /// Also demand the codewords of this code: a name, or a file
    #[arg(long, value_name = "CODE", help_heading = VERDICT)]
    code: Option<NamedCode>,

    /// Save the code that was inferred, for --code of any command
    #[arg(long, value_name = "FILE.json", help_heading = VERDICT)]
    save_code: Option<PathBuf>,

    /// Write a self-checking testbench for your own simulator: FILE.v, FILE.sv or FILE.vhd
    #[arg(long, value_name = "FILE", help_heading = VERDICT)]
    testbench: Option<PathBuf>,

    /// Hold the core to this contract, and guess nothing
    #[arg(long, value_name = "FILE.toml", conflicts_with_all = ["encoder", "decoder", "top", "binds", "ties", "init"], help_heading = VERDICT)]
    contract: Option<PathBuf>,

    /// Save what the core was held to, for --contract
    #[arg(long, value_name = "FILE.toml", help_heading = VERDICT)]
    save_contract: Option<PathBuf>,

    /// Demand that this many errors are corrected [default: inferred]
    #[arg(long, value_name = "N", help_heading = VERDICT)]
    corrects: Option<u32>,

    /// Fail on anything that is only bounded, or untested
    #[arg(long, conflicts_with = "no_proof", help_heading = VERDICT)]
    require_proof: bool,

    /// Count the errors of 1 to 4 bits that the decoder corrects, detects or lets through
    #[arg(long, help_heading = VERDICT)]
    profile: bool,

    /// Give the LUTs, flip-flops and depth of the core, and its Fmax unless --quick is given
    #[arg(long, help_heading = VERDICT)]
    size: bool,

    /// Also run this table of vectors on the core, as a lab's testbench would
    #[arg(long, value_name = "FILE", conflicts_with = "on_chip", help_heading = VERDICT)]
    vectors: Option<PathBuf>,

    /// When to give up proving what a sample leaves out
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60", help_heading = VERDICT)]
    proof_timeout: Duration,

    /// Leave a sample unproved
    #[arg(long, conflicts_with = "proof_timeout", help_heading = VERDICT)]
    no_proof: bool,

    /// Write an adapter to fill in, for a core whose ports `check` cannot connect
    #[arg(long, help_heading = PORTS)]
    init: bool,

    /// Where --init writes
    #[arg(short, long, value_name = "FILE", requires = "init", default_value = "adapter.v", help_heading = PORTS)]
    output: PathBuf,

    #[command(flatten)]
    explain: explain::ExplainArgs,

    #[command(flatten)]
    common: SweepArgs,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        if self.watch {
            return watch::run(&self).await;
        }
        if self.init {
            return init::write_adapter(&self.request(), &self.output, &self.sources_command());
        }
        let run = run_job(async |session| {
            let mut job = CheckJob::new(&self.files);
            (job.request, job.options) = (self.request(), self.common.options()?);
            (job.quick, job.code) = (self.quick, self.code.map(|it| it.linear().clone()));
            job.save_code.clone_from(&self.save_code);
            job.testbench.clone_from(&self.testbench);
            job.size = self.size;
            job.table.clone_from(&self.vectors);
            job.profile = self.profile;
            job.contract.clone_from(&self.contract);
            job.save_contract.clone_from(&self.save_contract);
            (job.corrects, job.require_proof) = (self.corrects, self.require_proof);
            (job.strict, job.allowed) = (self.strict, self.allowed.clone());
            job.proof_time = Some(self.proof_timeout).filter(|_| !self.no_proof);
            job.run(session).await.map_err(|error| self.problem(error))
        });
        let report = self.common.report.obtain(&self.files, run).await?;
        self.explain.publish(report, &self.common.report, &self).await
    }

    fn request(&self) -> Request {
        let mut request = Request::new(&self.files);
        request.include_directories.clone_from(&self.include_directories);
        request.encoder.clone_from(&self.encoder);
        request.decoder.clone_from(&self.decoder);
        request.top.clone_from(&self.top);
        request.defines.clone_from(&self.defines);
        request.binds.clone_from(&self.binds);
        request.ties.clone_from(&self.ties);
        request.parameters.clone_from(&self.parameters);
        request
    }
}

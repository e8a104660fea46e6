use std::path::PathBuf;

use crate::Code;
use crate::check::{Parameter, Request};
use crate::layout::{Design, Layout, LayoutDetails, LayoutJob};
use crate::sweep::lab::Lab;
use crate::sweep::{Failure, JobReport, Outcome};
use console::style;

use crate::cli::args::coverage::{CoverageArgs, only_flag};
use crate::cli::args::report::ReportArgs;
use crate::cli::report::Wording;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::run_job;
use crate::cli::ui::terminal::{shell_word, table};

const FOR_TEACHING: &str = "The layout is for teaching, and is not ready for tape-out.";

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("design").required(true)), after_help = after_help())]
pub struct Args {
    /// The Verilog or SystemVerilog files of your encoder and decoder, as for `check`
    #[arg(value_name = "FILE", group = "design")]
    files: Vec<PathBuf>,

    /// Lay out the encoder and the decoder of this built-in code
    #[arg(long, value_name = "NAME", group = "design")]
    code: Option<Code>,

    /// Lay out a lab design: serial
    #[arg(long, value_name = "NAME", group = "design", conflicts_with_all = ["errors", "words", "only"])]
    lab: Option<Lab>,

    /// Where the files go
    #[arg(short, long, value_name = "DIRECTORY", default_value = "layout")]
    output: PathBuf,

    /// Check and sweep this layout, such as one that you edited; may be repeated
    #[arg(long, value_name = "FILE.gds")]
    gds: Vec<PathBuf>,

    /// The encoder's module [default: found from names and ports]
    #[arg(long, value_name = "MODULE", conflicts_with_all = ["code", "lab"])]
    encoder: Option<String>,

    /// The decoder's module [default: found from names and ports]
    #[arg(long, value_name = "MODULE", conflicts_with_all = ["code", "lab"])]
    decoder: Option<String>,

    /// Set a parameter of the encoder and the decoder; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", conflicts_with_all = ["code", "lab"])]
    parameters: Vec<Parameter>,

    /// Look for included files here too; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIRECTORY", conflicts_with_all = ["code", "lab"])]
    include_directories: Vec<PathBuf>,

    #[command(flatten)]
    coverage: CoverageArgs,

    #[command(flatten)]
    report: ReportArgs,
}

fn after_help() -> String {
    format!("A module may have up to {} standard cells. {FOR_TEACHING}", LayoutJob::MOST_CELLS)
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        let mut job = LayoutJob::new(self.design(), &self.output);
        (job.coverage, job.shard) = (self.coverage.coverage(), self.coverage.shard);
        (job.gds, job.trace) = (self.gds.clone(), self.report.trace.clone());
        let run = run_job(async |session| Ok(job.run(session).await?));
        self.report.deliver(&[&self.files[..], &self.gds].concat(), run, &self).await
    }

    fn design(&self) -> Design {
        let mut request = Request::new(&self.files);
        (request.encoder, request.decoder) = (self.encoder.clone(), self.decoder.clone());
        request.parameters.clone_from(&self.parameters);
        request.include_directories.clone_from(&self.include_directories);
        let built_in = self.code.map(Design::Code).or(self.lab.map(Design::Lab));
        built_in.unwrap_or(Design::Files(request))
    }
}

impl Wording<LayoutDetails> for Args {
    fn simulator(&self) -> Option<&'static str> {
        Some("the extracted transistors, in ngspice")
    }

    fn introduction(&self, report: &JobReport<LayoutDetails>) -> String {
        let LayoutDetails { layouts, waveform, .. } = &report.details;
        let mut paragraphs: Vec<_> = layouts.iter().map(describe).collect();
        let waveform = waveform.iter().map(|path| format!("Waveform: {}\n", path.display()));
        if !layouts.is_empty() {
            paragraphs.push(format!("{}{FOR_TEACHING}\n", waveform.collect::<String>()));
        }
        paragraphs.join("\n")
    }

    fn repeat(&self, _: &Outcome, failure: &Failure) -> String {
        let path = |path: &PathBuf| match path.to_string_lossy() {
            like_an_option if like_an_option.starts_with('-') => format!("./{like_an_option}"),
            path => path.into(),
        };
        let mut words: Vec<_> = self.files.iter().map(path).collect();
        let mut option = |flag: &str, values: Vec<String>| {
            words.extend(values.into_iter().flat_map(|value| [flag.into(), value]));
        };
        option("--code", self.code.iter().map(ToString::to_string).collect());
        option("--lab", self.lab.iter().map(ToString::to_string).collect());
        option("--encoder", self.encoder.iter().cloned().collect());
        option("--decoder", self.decoder.iter().cloned().collect());
        option("--param", self.parameters.iter().map(ToString::to_string).collect());
        option("-I", self.include_directories.iter().map(path).collect());
        option("--gds", self.gds.iter().map(path).collect());
        option("-o", vec![path(&self.output)]);
        let words: Vec<_> = words.iter().map(|word| shell_word(word)).collect();
        let only = if self.lab.is_some() { String::new() } else { only_flag(failure) };
        format!("hamming-hil layout {}{only}", words.join(" "))
    }
}

fn describe(layout: &Layout) -> String {
    let Layout { cells, transistors, area_um2, .. } = layout;
    let types = layout.cell_types.iter().map(|(kind, count)| format!("{count} {kind}"));
    let check = |name: &str, is_clean: bool| match is_clean {
        true => format!("{name} {}", style("clean").green()),
        false => format!("{name} {}", style("FAILED").red().bold()),
    };
    let checks = [check("DRC", layout.drc_violations == 0), check("LVS", layout.lvs)];
    let files = [&layout.gds, &layout.png, &layout.schematic, &layout.spice];
    let rows = [
        ("size", Some(format!("{cells} cells, {transistors} transistors, {area_um2:.1} µm²"))),
        ("cells", Some(types.collect::<Vec<_>>().join(", "))),
        ("checks", Some(checks.join(", ") + " (DRC has only a part of the process's rules)")),
        ("slowest", layout.slowest_ns.map(|ns| format!("{ns:.2} ns"))),
        ("files", Some(files.map(|path| path.display().to_string()).join(" "))),
    ];
    let rows = rows.into_iter().filter_map(|(name, it)| Some(vec![format!("  {name}"), it?]));
    format!("{}\n{}", style(&layout.module).bold(), table(&rows.collect::<Vec<_>>(), &[]))
}

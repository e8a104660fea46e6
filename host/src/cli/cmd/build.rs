use std::path::PathBuf;

use crate::cli::args::files;
use crate::code::NamedCode;
use crate::design::Core;
use crate::design::area::{self, Area};
use crate::gateware::{Build, CLOCK_HZ, Prebuilt, UartPins};
use crate::io::output::{Kind, Outputs, save};
use crate::sweep::on_chip::Lanes;
use serde_json::json;

use crate::check::{BuildJob, Define, Parameter, Request};
use crate::cli::report::bitstream;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::progress;
use crate::cli::ui::terminal::{self, Format, shell_word};

#[derive(clap::Args)]
pub struct Args {
    /// Your own design in place of an image of ours: its sources, and its .cst pin file
    #[arg(value_name = "FILE", conflicts_with_all = ["image", "on_chip", "code", "uart_pins"])]
    files: Vec<PathBuf>,

    #[command(flatten)]
    design: DesignArgs,

    /// The image: bridge or panel
    #[arg(long, value_name = "NAME", default_value = "bridge")]
    image: Prebuilt,

    /// Build the image that `sweep --on-chip --code NAME` uses
    #[arg(long, value_name = "NAME", conflicts_with_all = ["image", "uart_pins"])]
    on_chip: Option<NamedCode>,

    /// Build an image with only this code: a name or a file
    #[arg(long, value_name = "CODE", conflicts_with_all = ["image", "on_chip"])]
    code: Option<NamedCode>,

    /// Put the UART on two header pins, for an external adapter; RX is the FPGA's input
    #[arg(long, value_name = "RX,TX")]
    uart_pins: Option<UartPins>,

    /// Where to write the bitstream
    #[arg(short, long, value_name = "FILE.fs")]
    output: Option<PathBuf>,

    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(clap::Args)]
#[group(requires = "files")]
struct DesignArgs {
    /// The top module [default: the one whose ports the pin file names]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,

    /// Set a parameter or a generic of the top; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE")]
    parameters: Vec<Parameter>,

    /// Define a Verilog macro; may be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    defines: Vec<Define>,

    /// Look for included files here too; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIRECTORY")]
    include_directories: Vec<PathBuf>,

    /// Accept the finding with this ID as intended; may be repeated
    #[arg(long = "allow", value_name = "ID", value_delimiter = ',')]
    allowed: Vec<String>,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        if self.files.is_empty() { self.build_image() } else { self.build_design() }
    }

    fn build_design(self) -> Result<Verdict, Problem> {
        let DesignArgs { top, parameters, defines, include_directories, allowed } = self.design;
        let mut job = BuildJob::new(self.files);
        job.request = Request { top, parameters, defines, include_directories, ..job.request };
        (job.output, job.allowed) = (self.output, allowed);
        let report = job.run(&progress::toolchain())?;
        match self.format {
            Format::Text => {
                let path = job.output.filter(|_| report.passed);
                let path = path.map(|path| shell_word(&path.to_string_lossy()));
                let next = path.map(|path| {
                    format!("Wrote {path}. To load it: hamming-hil program --bitstream {path}\n")
                });
                terminal::print(bitstream::text(&report) + &next.unwrap_or_default())?;
            }
            Format::Json => {
                let mut json = json!(report);
                json["schema"] = 1.into();
                terminal::print_json(&json)?;
            }
        }
        Ok(Verdict::of(report.passed))
    }

    fn build_image(self) -> Result<Verdict, Problem> {
        Outputs::default().and(&self.output, Kind::Bitstream).claim(&files::inputs(&[]))?;
        let toolchain = progress::toolchain();
        let (name, mut design) = match (self.on_chip, self.code) {
            (Some(code), _) => {
                let lanes = Lanes::fit(Core::of(code), &toolchain)?;
                (format!("{} lanes of {code}", lanes.count()), lanes.design())
            }
            (_, Some(code)) => (code.to_string(), Core::of(code).design()),
            _ => (self.image.name().into(), self.image.design()),
        };
        design.uart_pins = self.uart_pins.unwrap_or(design.uart_pins);
        let build = design.build(&toolchain)?;
        if let Some(path) = &self.output {
            save(path, build.bitstream.text())?;
        }
        let units = match self.on_chip.or(self.code) {
            Some(_) => Vec::new(),
            None => area::of_standard_units(&toolchain)?,
        };
        drop(toolchain);

        let (build_id, Build { luts, flip_flops, fmax_mhz, .. }) = (design.build_id(), build);
        match self.format {
            Format::Text => terminal::print(format!(
                "{}{name}, build {build_id}: {luts} LUTs, {flip_flops} flip-flops, \
                 Fmax {fmax_mhz:.1} MHz for a clock of {} MHz.\n",
                table(&units),
                CLOCK_HZ / 1_000_000,
            ))?,
            Format::Json => terminal::print_json(&json!({
                "schema": 1,
                "image": name,
                "build_id": build_id.to_string(),
                "luts": luts,
                "flip_flops": flip_flops,
                "fmax_mhz": fmax_mhz,
                "units": units,
            }))?,
        }
        Ok(Verdict::Passed)
    }
}

fn table(units: &[Area]) -> String {
    if units.is_empty() {
        return String::new();
    }
    let mut rows = vec![["unit, alone", "LUTs", "flip-flops"].map(String::from).to_vec()];
    let row = |it: &Area| vec![it.name.clone(), it.luts.to_string(), it.flip_flops.to_string()];
    rows.extend(units.iter().map(row));
    terminal::table(&rows, &[1, 2]) + "\n"
}

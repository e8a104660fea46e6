use std::path::PathBuf;

use crate::cli::args::files;
use crate::code::NamedCode;
use crate::design::Core;
use crate::design::area::{self, Area};
use crate::gateware::{Build, CLOCK_HZ, Prebuilt, UartPins};
use crate::io::output::{Kind, Outputs, save};
use crate::sweep::on_chip::Lanes;
use serde_json::json;

use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::progress;
use crate::cli::ui::terminal::{self, Format};

#[derive(clap::Args)]
pub struct Args {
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

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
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

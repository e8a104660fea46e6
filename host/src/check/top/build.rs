//! `build FILE…`, as one call.

use std::path::PathBuf;

use hamming_hil_gateware::netlist::SYNTH_GOWIN;
use hamming_hil_gateware::yosys::{Bit, Module};
use hamming_hil_gateware::{
    self as gateware, Bitstream, CLOCK_HZ, Image, Pin, PinUse, Standalone, Toolchain,
};
use serde::Serialize;

use super::comparison::{Comparison, compare};
use super::pinout::Pad;
use super::{Top, roots};
use crate::Result;
use crate::check::circuit::Direction;
use crate::check::findings::{Findings, Id};
use crate::check::sources::Sources;
use crate::check::{CheckJob, Request};
use crate::design::export;
use crate::error::DutError;
use crate::gates::Depth;
use crate::io::output::{self, Kind, Outputs};
use crate::sweep::Finding;

/// A larger memory goes into block RAM, which the chip has room for, but which is not simulated.
const MOST_BITS_IN_FLIP_FLOPS: u64 = 2048;

/// Builds a user's own top with their pin file, and holds the bitstream to the source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildJob {
    /// The sources and the `.cst` file. Without a `top`, the pin file's names decide.
    pub request: Request,
    /// Where the bitstream goes, unless there is a fault.
    pub output: Option<PathBuf>,
    /// The IDs of findings that are intended.
    pub allowed: Vec<String>,
}

/// What a [`BuildJob`] found. After a fault in the source or the pins, nothing is built.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct BuildReport {
    /// Whether there is a bitstream, and no fault.
    pub passed: bool,
    /// The module.
    pub top: String,
    /// Faults and notes.
    pub findings: Vec<Finding>,
    /// LUT4 sites in use, those that only feed a flip-flop included.
    pub luts: Option<usize>,
    /// Flip-flops in use.
    pub flip_flops: Option<usize>,
    /// By nextpnr's timing model, if any path runs from one register to another.
    pub fmax_mhz: Option<f64>,
    /// How the decoded bitstream compares with the source.
    pub comparison: Option<Comparison>,
    /// The result, if it passed.
    #[serde(skip)]
    pub bitstream: Option<Bitstream>,
}

impl BuildJob {
    /// These files, and no output yet.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { request: Request::new(files), output: None, allowed: Vec::new() }
    }

    /// Runs it. It blocks.
    pub fn run(&self, toolchain: &Toolchain) -> Result<BuildReport> {
        if let Some(id) =
            self.allowed.iter().find(|id| !CheckJob::allowable().any(|known| known == *id))
        {
            return Err(DutError::NotAllowable(id.clone()).into());
        }
        Outputs::default().and(&self.output, Kind::Bitstream).claim(&self.request.files)?;
        let sources = Sources::read(&self.request)?;
        let mut top = choose_top(&sources, toolchain)?;
        let mut findings = top.module.faults(&sources, &[]);
        findings.append(sources.findings(&[&top.module.name]));
        findings.append(std::mem::take(&mut top.pinout.findings));
        findings.allow(&self.allowed);

        let mut report = BuildReport { top: top.module.name.clone(), ..BuildReport::default() };
        if !findings.has_fault() {
            let (bitstream, usage) = top.design()?.build(toolchain)?;
            (report.luts, report.flip_flops) = (Some(usage.luts), Some(usage.flip_flops));
            report.fmax_mhz = usage.fmax_mhz;
            let clock_mhz = f64::from(CLOCK_HZ) / 1e6;
            if let Some(fmax) =
                usage.fmax_mhz.filter(|&fmax| fmax < clock_mhz && top.uses_oscillator())
            {
                let cure = "put a register into the longest path";
                findings.report(Id::TooSlow, None, format!("the design reaches {fmax:.1} MHz, and the clock has {clock_mhz} MHz; {cure}"));
            }
            report.comparison =
                Some(top.compare(&bitstream, &sources, toolchain, &mut findings)?);
            findings.allow(&self.allowed);
            report.bitstream = Some(bitstream).filter(|_| !findings.has_fault());
        }
        if let (Some(path), Some(bitstream)) = (&self.output, &report.bitstream) {
            output::save(path, bitstream.text())?;
        }
        Ok(BuildReport { passed: report.bitstream.is_some(), findings: findings.list, ..report })
    }
}

fn choose_top(sources: &Sources, toolchain: &Toolchain) -> Result<Top> {
    let candidates = match &sources.request().top {
        Some(top) => vec![sources.module_called(top)?],
        None => roots(sources),
    };
    if candidates.is_empty() {
        return Err(sources.emptiness().into());
    }
    if sources.pin_files().is_empty() {
        return Err(
            DutError::PinFile("there is no pin file; add your `.cst` to the files".into()).into()
        );
    }
    let top = Top::among(&candidates, sources, toolchain)?;
    sources.request().require_parameters_in(&[&top.module.name], sources)?;
    Ok(top)
}

impl Top {
    fn net(&self, pad: &Pad) -> Option<Bit> {
        self.module.gates().ports.get(&pad.bit.name)?.bits.get(pad.bit.offset as usize).copied()
    }

    fn uses_oscillator(&self) -> bool {
        self.pinout
            .pads
            .iter()
            .filter_map(|pad| Pin::numbered(pad.pin?))
            .any(|pin| pin.usage == PinUse::Clock)
    }

    /// Each port is named after its pin, as in a decoded bitstream.
    fn design(&self) -> Result<Standalone, DutError> {
        let (mut ports, mut constraints) = (Vec::new(), String::new());
        for pad in &self.pinout.pads {
            let refuse = |why| Err(DutError::PinFile(format!("`{}` {why}", pad.bit)));
            let Some((number, pin)) = pad.pin.zip(pad.pin.and_then(Pin::numbered)) else {
                return refuse("needs the number of one pin");
            };
            if pad.bit.direction == Direction::Inout {
                return refuse("is an inout, and `build` takes only inputs and outputs");
            }
            let (name, bits) = (format!("pin{number}"), self.net(pad).into_iter().collect());
            constraints += &format!(
                "IO_LOC \"{name}\" {number};\nIO_PORT \"{name}\" IO_TYPE={}",
                pin.io_type()
            );
            constraints.extend(
                pad.settings.iter().map(|setting| format!(" {}={}", setting.key, setting.value)),
            );
            constraints += ";\n";
            ports.push(export::Port { name, direction: pad.bit.direction, bits });
        }
        let synthesis = match self.module.stored_bits() {
            ..=MOST_BITS_IN_FLIP_FLOPS => SYNTH_GOWIN.into(),
            _ => SYNTH_GOWIN.replace(" -nobram -nolutram", ""),
        };
        Ok(Standalone {
            files: [("top.json".into(), export::json("top", self.module.gates(), &ports))].into(),
            synthesis: format!("read_json top.json\n{synthesis} -top top"),
            constraints,
        })
    }

    /// The `src` of each register that the chip powers up otherwise than a simulator of ours does.
    fn registers_that_start_reset(&self, sources: &Sources, findings: &mut Findings) -> Vec<&str> {
        let (initial, mut places) = (export::initial_values(self.module.gates()), Vec::new());
        for cell in self.module.gates().cells.values() {
            let Some(on_chip) = export::reset_value(cell) else { continue };
            let declared = cell.pin("Q").and_then(|state| initial.get(&state).copied());
            if declared.unwrap_or(false) != on_chip {
                places.push(cell.attributes.src.as_str());
            }
            if declared == Some(!on_chip) {
                let place = sources.locate(&cell.attributes.src).map(|(place, _)| place);
                let message = "on the chip this register starts at the value of its asynchronous \
                    reset, not at its initial value; make the two the same";
                findings.report(Id::PowerUpValue, place.as_ref(), message);
            }
        }
        places
    }

    fn compare(
        &self,
        bitstream: &Bitstream,
        sources: &Sources,
        toolchain: &Toolchain,
        findings: &mut Findings,
    ) -> Result<Comparison> {
        let reset_first = self.registers_that_start_reset(sources, findings);
        let decoded = Image::decode(bitstream.clone(), toolchain).and_then(|image| image.netlist());
        let not_simulated = |reason: String| (Comparison::NotSimulated { reason }, None);
        let (comparison, unknown) = match (self.module.circuit(Depth::Whole, sources), decoded) {
            (Ok(source), Ok(chip)) => compare(&source, &chip, &self.pinout.pads, &reset_first),
            (_, Err(gateware::Error::Tool { log, .. })) if foreign_cell(&log).is_some() => {
                not_simulated(format!(
                    "it has a cell of the kind {}",
                    foreign_cell(&log).unwrap_or_default()
                ))
            }
            (Err(_), Ok(_) | Err(gateware::Error::Netlist(_))) => {
                not_simulated("its registers are not all on one edge of one clock pin".into())
            }
            (_, Err(gateware::Error::Netlist(reason))) => not_simulated(reason),
            (_, Err(error)) => return Err(error.into()),
        };
        match &comparison {
            Comparison::Differs { case } => {
                findings.report(
                    Id::BoardDiffers,
                    None,
                    format!("the bitstream differs from the source: {case}"),
                );
            }
            Comparison::NotSimulated { reason } => {
                findings.report(
                    Id::BitstreamUnchecked,
                    None,
                    format!("the bitstream was not compared with the source: {reason}"),
                );
            }
            _ => (),
        }
        let may_float = unknown.is_some() || matches!(comparison, Comparison::NotSimulated { .. });
        if may_float && releases_a_wire(self.module.written()) {
            let (subject, place) = unknown.map_or(("an output".into(), None), |pad| {
                (format!("`{}`", pad.bit), pad.bit.place.as_ref())
            });
            let cure = "give it 0 or 1, with `OPEN_DRAIN=ON` in the pin file if it has to float";
            findings.report(
                Id::UnknownValue,
                place,
                format!("{subject} may be `z`, but the bitstream always drives it; {cure}"),
            );
        }
        Ok(comparison)
    }
}

/// From the words of `decode_bitstream.py`.
fn foreign_cell(log: &str) -> Option<&str> {
    log.split_once("; the virtual board runs only")?.0.rsplit(' ').next()
}

fn releases_a_wire(module: &Module) -> bool {
    let mut drivers = module
        .cells
        .values()
        .filter(|cell| cell.kind.contains("mux") || cell.kind.to_lowercase().contains("buf"));
    let is_z = |bit| bit == Bit::Constant('z');
    drivers.any(|cell| cell.kind == "$tribuf" || cell.inputs().any(is_z))
        || module.ports.values().any(|port| port.bits.iter().copied().any(is_z))
}

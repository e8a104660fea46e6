//! From RTL to a bitstream: yosys, nextpnr, apicula.

use hamming_hil_protocol::BuildId;

use crate::netlist::SYNTH_GOWIN;
use crate::routing::{self, Routed};
use crate::sources::{self, Files};
use crate::toolchain::{Job, Stage, fingerprint};
use crate::{Bitstream, Error, Toolchain, UartPins};

/// Everything that decides the bits of an image.
#[derive(Clone, Debug)]
pub struct Design {
    top: String,
    /// SystemVerilog (`.sv`), RTLIL (`.il`), constraints (`.cst`) and the flow's own rules.
    pub files: Files,
    /// Where the UART goes.
    pub uart_pins: UartPins,
}

/// A bitstream that meets timing, and what it costs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// The result.
    pub bitstream: Bitstream,
    /// LUT4 sites in use, those that only feed a flip-flop included.
    pub luts: usize,
    /// Flip-flops in use.
    pub flip_flops: usize,
    /// The fastest clock that the routed design allows, by nextpnr's timing model.
    pub fmax_mhz: f64,
}

impl Design {
    /// The bridge and the board's pins, with `files` added. Module `top` has a parameter `BuildId`.
    pub fn new(top: &str, files: Files) -> Self {
        let mut all = sources::select(&[
            "rtl/bridge/",
            "constraints/board.cst",
            "constraints/uart.cst",
            "flow/board_clock.v",
            "flow/step_clock.v",
        ]);
        all.extend(files);
        Self { top: top.into(), files: all, uart_pins: UartPins::ON_BOARD }
    }

    /// The ID that the image will report. It needs no toolchain.
    pub fn build_id(&self) -> BuildId {
        let (script, pins) = (self.script(BuildId(0)), self.uart_pins.to_string());
        let hash =
            fingerprint(&self.files, &[&script, &pins, &routing::arguments(1), routing::PACK]);
        BuildId(hash.into_iter().take(8).fold(0, |id, byte| id << 8 | u64::from(byte)))
    }

    /// Builds the bitstream, or takes it from the cache.
    pub fn build(&self, toolchain: &Toolchain) -> Result<Build, Error> {
        let build_id = self.build_id();
        let synthesis = Job::new(self.files.clone())
            .file("pins.cst", self.constraints()?)
            .yosys(Stage::Synthesise, self.script(build_id));
        let Routed { packed, report } = routing::run(&synthesis, toolchain)?;
        Ok(Build {
            bitstream: Bitstream::annotated(&packed, build_id, self.uart_pins)?,
            luts: report.used("LUT4"),
            flip_flops: report.used("DFF"),
            fmax_mhz: report.only_fmax()?,
        })
    }

    fn script(&self, build_id: BuildId) -> String {
        let (top, read) = (&self.top, sources::read_commands(&self.files));
        format!(
            "{read}hierarchy -top {top} -chparam BuildId 64'h{build_id}\n\
             rename -top {top}\n\
             proc\n\
             flatten\n\
             techmap -map flow/step_clock.v a:step_clock %a %co1:+$dff[CLK] t:$dff %i\n\
             read_verilog flow/board_clock.v\n\
             add -global_input clk_i 1 {top} board_clock\n\
             {SYNTH_GOWIN} -top {top} -json synthesised.json\n"
        )
    }

    fn constraints(&self) -> Result<String, Error> {
        let files = self.files.iter().filter(|(path, _)| path.ends_with(".cst"));
        let text: String = files.map(|(_, text)| text.as_str()).collect();
        let (rx, tx) = (self.uart_pins.rx(), self.uart_pins.tx());
        if let Some(pin) = [rx, tx].into_iter().find(|pin| text.contains(&format!("\" {pin};"))) {
            return Err(Error::Pins(format!(
                "this image already uses pin {pin}; put the UART on the `bridge` image instead"
            )));
        }
        Ok(text.replace("{rx}", &rx.to_string()).replace("{tx}", &tx.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Prebuilt;

    #[test]
    fn the_embedded_images_have_the_ids_of_their_sources() {
        for image in Prebuilt::ALL {
            assert_eq!(
                image.bitstream().unwrap().build_id(),
                Some(image.design().build_id()),
                "run `cargo run -p hamming-hil-gateware --example refresh_images`"
            );
        }
    }

    #[test]
    fn the_build_id_covers_sources_and_options() {
        let original = Prebuilt::Bridge.design();
        let (mut edited, mut moved) = (original.clone(), original.clone());
        edited.files.get_mut("constraints/board.cst").unwrap().push('\n');
        moved.uart_pins = "25,26".parse().unwrap();
        assert_ne!(edited.build_id(), original.build_id());
        assert_ne!(moved.build_id(), original.build_id());
    }

    #[test]
    fn the_uart_cannot_take_a_panel_pin() {
        let mut design = Prebuilt::Panel.design();
        design.uart_pins = "25,26".parse().unwrap();
        assert!(matches!(design.constraints(), Err(Error::Pins(_))));
    }
}

//! The size of a module when it is synthesised alone, and its speed between registers.

use std::collections::HashMap;

use hamming_hil_gateware::netlist::SYNTH_GOWIN;
use hamming_hil_gateware::sources::Files;
use hamming_hil_gateware::toolchain::{Job, Stage};
use hamming_hil_gateware::yosys::{self, Bit, Direction, Module};
use hamming_hil_gateware::{Error, Standalone, Toolchain};
use serde::Serialize;

use super::export::{self, Port};

const TIMING_PINS: &str =
    "IO_LOC \"clk_i\" 52;\nIO_LOC \"serial_i\" 25;\nIO_LOC \"serial_o\" 26;\n";

/// The size of an encoder or a decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Look-up tables of up to four inputs.
    pub luts: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// The most LUTs on one path between ports or flip-flops.
    pub depth: usize,
}

/// A module whose ports are `clk_i`, `inputs_i` and `outputs_o`.
pub(crate) struct Part {
    name: &'static str,
    /// yosys's command for its file, which is `name` itself.
    reader: &'static str,
    text: String,
    clocks: usize,
    inputs: usize,
    outputs: usize,
}

impl Part {
    /// A whole module of the user's, with its own resets and clock edges.
    pub fn of_gates(name: &'static str, gates: &Module) -> Self {
        let bits = |is_input: bool| {
            let ports = gates
                .ports
                .values()
                .filter(move |port| (port.direction == Direction::Input) == is_input);
            ports.flat_map(|port| port.bits.iter().copied())
        };
        let all_clocks = export::clocks(gates);
        let (clocks, inputs): (Vec<_>, Vec<_>) =
            bits(true).partition(|bit| all_clocks.contains(bit));
        let port = |name: &str, direction, bits| Port { name: name.into(), direction, bits };
        let ports = [
            port("clk_i", Direction::Input, clocks),
            port("inputs_i", Direction::Input, inputs),
            port("outputs_o", Direction::Output, bits(false).collect()),
        ];
        let [clocks, inputs, outputs] = ports.each_ref().map(|port| port.bits.len());
        Self {
            name,
            reader: "read_json",
            text: export::json(name, gates, &ports),
            clocks,
            inputs,
            outputs,
        }
    }

    /// `text` defines module `name`, with one clock.
    pub fn of_verilog(name: &'static str, text: String, inputs: usize, outputs: usize) -> Self {
        Self { name, reader: "read_verilog", text, clocks: 1, inputs, outputs }
    }

    fn read(&self) -> String {
        format!("{} {}\n", self.reader, self.name)
    }
}

fn files(parts: &[&Part]) -> Files {
    parts.iter().map(|part| (part.name.into(), part.text.clone())).collect()
}

/// Synthesises `part` with the flags of a real build.
pub(crate) fn size(part: &Part, toolchain: &Toolchain) -> Result<Size, Error> {
    let script =
        format!("{}{SYNTH_GOWIN} -noiopads -top {} -json mapped.json\n", part.read(), part.name);
    let [json] =
        Job::new(files(&[part])).yosys(Stage::Measure, script).run(toolchain, ["mapped.json"])?;
    let mapped = yosys::modules(&json)?.remove(part.name);
    let mapped = mapped.ok_or_else(|| Error::Netlist("synthesis left no module".into()))?;
    let count = |kind| mapped.cells.values().filter(|cell| cell.kind.starts_with(kind)).count();
    Ok(Size { luts: count("LUT"), flip_flops: count("DFF"), depth: depth(&mapped) })
}

fn depth(mapped: &Module) -> usize {
    let mut waiting: Vec<_> =
        mapped.cells.values().filter(|cell| cell.kind.starts_with("LUT")).collect();
    let mut is_known: HashMap<Bit, bool> =
        waiting.iter().filter_map(|lut| Some((lut.pin("F")?, false))).collect();
    let mut levels = 0;
    loop {
        let is_ready = |lut: &mut &yosys::Cell| {
            let mut inputs = ["I0", "I1", "I2", "I3"].into_iter().filter_map(|pin| lut.pin(pin));
            inputs.all(|input| is_known.get(&input) != Some(&false))
        };
        let level: Vec<_> = waiting.extract_if(.., is_ready).collect();
        if level.is_empty() {
            return levels;
        }
        is_known.extend(level.iter().filter_map(|lut| Some((lut.pin("F")?, true))));
        levels += 1;
    }
}

/// nextpnr's Fmax for the slowest of `parts`, each with a register on every input and output.
pub(crate) fn fmax_mhz(parts: &[&Part], toolchain: &Toolchain) -> Result<Option<f64>, Error> {
    let read: String = parts.iter().map(|part| part.read()).collect();
    let synthesis = format!("{read}read_verilog timing.v\n{SYNTH_GOWIN} -top timing");
    let mut files = files(parts);
    files.insert("timing.v".into(), between_registers(parts));
    Ok(Standalone { files, synthesis, constraints: TIMING_PINS.into() }
        .measure(toolchain)?
        .fmax_mhz)
}

/// The chip has too few pins, so one shift register feeds the inputs and another sums the outputs.
/// Neither has more than one LUT between two flip-flops.
fn between_registers(parts: &[&Part]) -> String {
    let (mut instances, mut inputs, mut outputs) = (String::new(), 0, 0);
    for part in parts {
        let clock = match part.clocks {
            0 => String::new(),
            count => format!(".clk_i({{{count}{{clk_i}}}}), "),
        };
        instances += &format!(
            "  {name} u_{name} ({clock}.inputs_i(in_q[{inputs} +: {}]), .outputs_o(out_d[{outputs} +: {}]));\n",
            part.inputs,
            part.outputs,
            name = part.name,
        );
        (inputs, outputs) = (inputs + part.inputs, outputs + part.outputs);
    }
    format!(
        "module timing (input clk_i, input serial_i, output serial_o);
           reg [{inputs}-1:0] in_q;
           wire [{outputs}-1:0] out_d;
           reg [{outputs}-1:0] out_q, sum_q;
           {instances}
           always @(posedge clk_i) begin
             in_q <= in_q << 1 | serial_i;
             out_q <= out_d;
             sum_q <= sum_q << 1 ^ out_q;
           end
           assign serial_o = sum_q[{outputs}-1];
         endmodule\n"
    )
}

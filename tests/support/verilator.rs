//! A design under Verilator, behind the same kind of UART as the virtual board.

use std::fmt::Write as _;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hamming_hil::gateware::netlist::Netlist;
use hamming_hil::gateware::sources::{Files, reading_order};

/// Bytes, and the rate at which they are sent.
pub type Burst = (u32, Vec<u8>);

pub fn write_all(directory: &Path, files: &Files) {
    for (name, text) in files {
        let path = directory.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

/// Runs `command`, asserts that it succeeds, and returns its standard output.
#[track_caller]
pub fn succeed(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|why| panic!("{command:?}: {why}; use tests/run"));
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

pub struct Verilated(PathBuf);

impl Verilated {
    /// Compiles module `top`, which has the clock and UART ports of `bridge_top`.
    pub fn build(directory: &Path, files: &Files, top: &str, flags: &[&str]) -> Self {
        write_all(directory, files);
        fs::write(directory.join("uart_host.cpp"), include_str!("uart_host.cpp")).unwrap();
        let mut verilator = Command::new("verilator");
        verilator.current_dir(directory).args(["--cc", "--exe", "--build", "--prefix", "Vtop"]);
        verilator.args(["--top-module", top]).args(flags).args(reading_order(files));
        succeed(verilator.arg("uart_host.cpp"));
        Self(directory.join("obj_dir/Vtop"))
    }

    /// Powers the design up, sends `bursts`, and returns all that it answered.
    pub fn exchange(&self, bursts: &[Burst]) -> Vec<u8> {
        let line = |(baud, bytes): &Burst| {
            let numbers: Vec<_> = bytes.iter().map(u8::to_string).collect();
            format!("{baud} {} {}\n", bytes.len(), numbers.join(" "))
        };
        let stimulus = self.0.with_extension("txt");
        fs::write(&stimulus, bursts.iter().map(line).collect::<String>()).unwrap();
        succeed(Command::new(&self.0).stdin(fs::File::open(stimulus).unwrap()))
    }
}

/// The LUTs and flip-flops of a decoded bitstream, as module `gates`.
pub fn gates(netlist: &Netlist) -> Files {
    let mut text = String::from("module gates (input clk_i, input uart_rx_i, output uart_tx_o);\n");
    let (rx, tx) = (netlist.inputs["pin18"][0], netlist.outputs["pin17"][0]);
    writeln!(text, "wire n0 = 0, n1 = 1, n{rx} = uart_rx_i;").unwrap();
    for flip_flop in &netlist.flip_flops {
        writeln!(text, "reg n{} = {};", flip_flop.output, u8::from(flip_flop.initial)).unwrap();
    }
    for lut in &netlist.luts {
        let row: Vec<_> = lut.inputs.iter().rev().map(|net| format!("n{net}")).collect();
        let (net, table, row) = (lut.output, lut.table, row.join(", "));
        writeln!(text, "wire n{net} = 1'(16'd{table} >> {{{row}}});").unwrap();
    }
    text += "always @(posedge clk_i) begin\n";
    for it in &netlist.flip_flops {
        let (q, d, initial) = (it.output, it.data, u8::from(it.initial));
        writeln!(
            text,
            "if (n{}) n{q} <= {initial}; else if (n{}) n{q} <= n{d};",
            it.reset, it.enable
        )
        .unwrap();
    }
    writeln!(text, "end\nassign uart_tx_o = n{tx};\nendmodule").unwrap();
    Files::from([("gates.sv".into(), text)])
}

//! A machine in BLIF, the text format that ABC reads.

use std::fmt::Write;

use super::{Gate, Machine};

impl Machine {
    /// Every input is there, in order. An `x` is high and a register starts low, as on a board.
    pub fn blif(&self) -> String {
        let inputs: String = self.input_nets().map(|net| format!(" n{net}")).collect();
        let outputs: String = (0..self.output_nets().count()).map(|at| format!(" y{at}")).collect();
        let mut text = format!(".model machine\n.inputs{inputs}\n.outputs{outputs}\n");
        text += ".names n0\n.names n1\n1\n.names n2\n1\n";
        for register in &self.registers {
            let initial = u8::from(register.initial == Some(true));
            _ = writeln!(text, ".latch n{} n{} {initial}", register.next, register.output);
        }
        for (net, gate) in self.gates.iter().enumerate() {
            let high_rows = match gate {
                Gate::Source => continue,
                Gate::Not(_) => "0 1",
                Gate::And(..) => "11 1",
                Gate::Or(..) => "1- 1\n-1 1",
                Gate::Xor(..) => "10 1\n01 1",
                Gate::Mux { .. } => "01- 1\n1-1 1",
            };
            let operands: String = gate.operands().map(|net| format!(" n{net}")).collect();
            _ = writeln!(text, ".names{operands} n{net}\n{high_rows}");
        }
        for (at, net) in self.output_nets().enumerate() {
            _ = writeln!(text, ".names n{net} y{at}\n1 1");
        }
        text + ".end\n"
    }
}

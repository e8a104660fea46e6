//! A machine as a Verilog module. No name of the user's is in it.

use std::fmt::Write;

use super::{Gate, Machine, Net};

impl Machine {
    /// The ports are `clk_i`, `enable` if there is one, each input by its name, and all outputs
    /// side by side as `output`.
    pub fn verilog(&self, module: &str, enable: Option<&str>, output: &str) -> String {
        let outputs: Vec<Net> = self.output_nets().collect();
        let mut ports = vec!["input clk_i".to_owned()];
        ports.extend(enable.map(|name| format!("input {name}")));
        ports.extend(
            self.inputs.iter().map(|it| format!("input [{}:0] {}", it.width() - 1, it.name)),
        );
        ports.push(format!("output [{}:0] {output}", outputs.len() - 1));

        let mut text = format!("module {module} ({});\n", ports.join(", "));
        let mut line = |line: String| _ = writeln!(text, "  {line};");
        line("wire n0 = 1'b0, n1 = 1'b1, n2 = 1'b1".into());
        for signal in &self.inputs {
            for (bit, net) in signal.nets.iter().enumerate() {
                line(format!("wire n{net} = {}[{bit}]", signal.name));
            }
        }
        let cone = self.cone(outputs.iter().copied());
        let registers = || self.registers.iter().filter(|it| cone[it.output]);
        for it in registers() {
            line(format!("reg n{} = 1'b{}", it.output, u8::from(it.initial == Some(true))));
        }
        for (net, gate) in self.gates.iter().enumerate().filter(|(net, _)| cone[*net]) {
            let value = match gate {
                Gate::Source => continue,
                Gate::Not(a) => format!("~n{a}"),
                Gate::And(a, b) => format!("n{a} & n{b}"),
                Gate::Or(a, b) => format!("n{a} | n{b}"),
                Gate::Xor(a, b) => format!("n{a} ^ n{b}"),
                Gate::Mux { select, low, high } => format!("n{select} ? n{high} : n{low}"),
            };
            line(format!("wire n{net} = {value}"));
        }
        let condition = enable.map(|name| format!("if ({name}) ")).unwrap_or_default();
        for it in registers() {
            line(format!("always @(posedge clk_i) {condition}n{} <= n{}", it.output, it.next));
        }
        for (bit, net) in outputs.iter().enumerate() {
            line(format!("assign {output}[{bit}] = n{net}"));
        }
        text + "endmodule\n"
    }
}

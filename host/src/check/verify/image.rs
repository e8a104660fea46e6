//! The harnessed halves as a [`Core`], for a board or a solver.

use crate::check::gates::{Builder, LOW, Machine, Signal, constant};
use crate::check::verify::{BoundCore, Harnessed};
use crate::code::{LinearCode, word};
use crate::design::Core;

impl BoundCore {
    pub fn core(&self) -> Core {
        let machine = |half: &Option<Harnessed>| half.as_ref().map(|it| it.harness.machine.clone());
        let latency =
            |half: &Option<Harnessed>| half.as_ref().map_or(Some(0), |it| it.harness.latency);
        let verilog = |mut machine: Machine, module, input: &str, output| {
            machine.inputs[1].name = input.into();
            machine.verilog(module, None, output)
        };
        let encoder = machine(&self.encoder).unwrap_or_else(|| encoder_of(&self.code));
        let decoder = machine(&self.decoder).unwrap_or_else(|| no_decoder(self.code.code_bits()));
        let text = verilog(encoder, "core_encoder", "data_i", "codeword_o")
            + &verilog(decoder, "core_decoder", "received_i", "outputs_o");
        Core {
            sources: [("halves.sv".into(), text)].into(),
            data_bits: self.code.data_bits(),
            code_bits: self.code.code_bits(),
            outputs: self.fields(),
            latency: latency(&self.encoder).zip(latency(&self.decoder)),
        }
    }
}

/// Feeds a lone decoder in the lanes. It is never swept, or reported as the user's.
fn encoder_of(code: &LinearCode) -> Machine {
    let mut builder = Builder::default();
    builder.input("rst_i", 1);
    let data = builder.input("word", code.data_bits());
    let parity = |bit| {
        let terms = (0..).zip(&data).filter(|(index, _)| word::bit(code.column(bit), *index));
        let offset = constant(word::bit(code.offset(), bit));
        terms.fold(offset, |sum, (_, &net)| builder.xor(sum, net))
    };
    let codeword: Vec<_> = (0..code.code_bits()).map(parity).collect();
    builder.finish(vec![Signal::new("", codeword)])
}

fn no_decoder(code_bits: u32) -> Machine {
    let mut builder = Builder::default();
    builder.input("rst_i", 1);
    builder.input("word", code_bits);
    builder.finish(vec![Signal::new("", vec![LOW])])
}

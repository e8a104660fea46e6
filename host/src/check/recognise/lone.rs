//! An encoder or a decoder alone. Its ports may be wider than its code.

use super::{Demand, Shape, best, parallel, serial, spare_pin, usual_data_bits};
use crate::check::binding::{Bus, Name, Wiring, decoder_outputs, require_size, unclear};
use crate::check::circuit::{Circuit, Port};
use crate::check::findings::Id;
use crate::error::DutError;
use crate::phrase::quoted;

/// The half that `circuit` is by its name, or else by its widths.
pub fn either(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let (name, wiring) = (Name::of(&circuit.name), Wiring::of(circuit));
    let widest = |ports: &[&Port]| Bus::families(ports).iter().map(Bus::width).max();
    let gives_checks = matches!(wiring.results[..], [only] if only.says().is_check_bits());
    let grows = gives_checks || widest(&wiring.results) > widest(&wiring.payload);
    if name.names_encoder() || grows && !name.names_decoder() {
        let shape = encoder(circuit, code)?;
        // Any module with more outputs than inputs would otherwise fail as a bad encoder.
        if !name.names_encoder() && !name.names_code() && shape.infer(None)?.misfit.words > 0 {
            return Err(unclear(format!("`{}` is no encoder and no decoder", circuit.name)));
        }
        return Ok(shape);
    }
    decoder(circuit, code)
}

pub fn encoder(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let read = |circuits: &[Circuit]| match serial::lone_encoder(&circuits[0], code) {
        Some(shape) => Ok(shape),
        None => parallel_encoder(&circuits[0]),
    };
    let mut shape = spare_pin::around(std::slice::from_ref(circuit), &read, code)?;
    let why =
        "with no decoder, this shows only that the code can correct errors, not that anything does";
    shape.findings.leave_out(Id::OneHalf, ["a decoder".into()], why);
    Ok(shape)
}

fn parallel_encoder(circuit: &Circuit) -> Result<Shape, DutError> {
    let half = parallel::encoder(&Wiring::of(circuit))?;
    match serial::unknown_framing(circuit).filter(|_| half.word_bits() == 1) {
        Some(doubt) => Err(doubt),
        None => Ok(Shape::of(half, None)),
    }
}

pub fn decoder(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let read = |circuits: &[Circuit]| match serial::lone_decoder(&circuits[0], code) {
        Some(shape) => Ok(shape),
        None => parallel_decoder(&circuits[0], code),
    };
    let mut shape = spare_pin::around(std::slice::from_ref(circuit), &read, code)?;
    let why = match code {
        Some(_) => "with no encoder, the codewords were those of the code that was demanded",
        None => {
            "with no encoder, the code was inferred from the decoder, and may not be the one that you mean"
        }
    };
    shape.findings.leave_out(Id::OneHalf, ["an encoder".into()], why);
    Ok(shape)
}

fn parallel_decoder(circuit: &Circuit, code: Demand<'_>) -> Result<Shape, DutError> {
    let whole = parallel::received(&Wiring::of(circuit))?;
    let is_demanded = code.is_some_and(|it| it.code_bits() == whole.width());
    let trimmed = if is_demanded { circuit.clone() } else { trimmed(circuit) };
    let wiring = Wiring::of(&trimmed);
    let received = parallel::received(&wiring)?;
    let n = received.width();
    let widths = Bus::families(&wiring.results).iter().map(Bus::width).collect::<Vec<_>>();
    let plausible = widths.into_iter().filter(|&k| k < n && 2 * k + 2 >= n);
    let mut sizes: Vec<_> = code
        .map(|it| it.data_bits())
        .into_iter()
        .chain(usual_data_bits(n))
        .chain(plausible)
        .collect();
    sizes.dedup();
    require_size(n, sizes.first().copied().unwrap_or(0))?;

    let readings = sizes.into_iter().filter(|&k| k < n).map(|k| decoder_outputs(&wiring, k, n));
    let (readings, doubts): (Vec<_>, Vec<_>) = readings.partition(Result::is_ok);
    let shapes =
        readings.into_iter().flatten().map(|it| Shape::of(None, wiring.half(received.clone(), it)));
    let (mut shape, _) = best(shapes, code).map_err(|error| {
        let doubt = error.or(doubts.into_iter().find_map(Result::err));
        doubt.unwrap_or_else(|| {
            unclear(format!("`{}` takes too few bits for a codeword", circuit.name))
        })
    })?;
    let unread: Vec<_> = whole.0.iter().flat_map(|port| port.less(&received.0)).collect();
    if !unread.is_empty() {
        shape.findings.remark(format!(
            "`{}` does not read {}, so its code has {n} bits",
            circuit.name,
            quoted(&unread)
        ));
    }
    Ok(shape)
}

/// Without the ends of words that carry nothing: inputs that are not read, outputs that no word
/// reaches.
pub fn trimmed(circuit: &Circuit) -> Circuit {
    let wiring = Wiring::of(circuit);
    let flow = wiring.flow();
    let without_ends = |port: &Port, is_used: &dyn Fn(u32) -> bool| {
        let (first, last) =
            ((0..port.width).find(|&it| is_used(it))?, (0..port.width).rfind(|&it| is_used(it))?);
        Some(port.slice(first, last - first + 1))
    };
    let output =
        |(index, port): (usize, &Port)| match wiring.results.contains(&port) && port.width > 1 {
            true => without_ends(port, &|bit| flow.delays_of(index, |it| it == bit) != 0),
            false => Some(port.clone()),
        };
    let outputs: Vec<_> = circuit.outputs.iter().enumerate().filter_map(output).collect();
    let cone = circuit.machine.cone(outputs.iter().flat_map(|it| circuit.nets(it).to_vec()));
    let input = |port: &Port| match wiring.payload.contains(&port) {
        true => without_ends(port, &|bit| cone[circuit.nets(port)[bit as usize]]),
        false => Some(port.clone()),
    };
    circuit.with_ports(circuit.inputs.iter().filter_map(input).collect(), &[], outputs)
}

//! A decoder in two modules: one gives the syndrome, and the next corrects with it.

use crate::check::binding::{Control, Wiring};
use crate::check::circuit::{Circuit, Port};
use crate::check::gates::{Builder, Flow, LOW, Net, Signal};

/// The two as one circuit, if `corrector` takes a syndrome that `first` gives.
pub fn join(first: &Circuit, corrector: &Circuit) -> Option<Circuit> {
    let (before, after) = (Wiring::of(first), Wiring::of(corrector));
    let word_bits = before.payload.iter().map(|it| it.width).sum::<u32>();
    let is_syndrome = |port: &Port| port.width > 1 && port.width * 2 <= word_bits + 1;
    let is_fed_forward = |input: &Port| {
        twin(input, &first.outputs).is_some_and(|it| {
            let (given, taken) = (it.says(), input.says());
            let is_namesake = given.stem() == taken.stem()
                && !given.is_check_bits()
                && !given.is_data()
                && !given.is_codeword();
            is_syndrome(it) && (given.is_syndrome() || taken.is_syndrome() || is_namesake)
        })
    };
    after.payload.iter().find(|it| is_fed_forward(it))?;

    // A word that goes round a pipelined first module has to arrive with its own syndrome.
    let flow = before.flow();
    let stages = Flow::depth((0..first.outputs.len()).fold(0, |all, it| all | flow.delays(it)))?;
    let only_resets = before.controls.iter().all(|it| it.control == Control::Reset);

    let (mut builder, mut inputs) = (Builder::default(), first.inputs.clone());
    let declare =
        |builder: &mut Builder, it: &Port| (it.clone(), builder.input(&it.to_string(), it.width));
    let mut outside: Vec<(Port, Vec<Net>)> =
        inputs.iter().map(|it| declare(&mut builder, it)).collect();
    let given = first.place_in(&mut builder, &outside);
    let (mut driven, mut passed_on) = (Vec::new(), Vec::new());
    for input in &corrector.inputs {
        let control = after.controls.iter().find(|it| it.port == *input).map(|it| it.control);
        let source = match control {
            Some(Control::Offer) => before.valid.as_ref(),
            Some(_) => None,
            None => {
                twin(input, &first.outputs).filter(|it| it.width > 1 || before.results.contains(it))
            }
        };
        let shared = match control {
            Some(control) => before.control(control).map(|it| &it.port),
            None => twin(input, &first.inputs),
        };
        let nets = if let Some(source) = source {
            passed_on.extend(
                Some(source).filter(|it| it.width > 1 && !is_syndrome(it) || control.is_some()),
            );
            given(source)
        } else if let Some((_, nets)) = outside.iter().find(|it| Some(&it.0) == shared) {
            let stages = if control.is_some() { 0 } else { stages };
            (stages == 0 || only_resets).then_some(())?;
            nets.clone()
                .into_iter()
                .map(|net| (0..stages).fold(net, |net, _| builder.delayed(net, LOW)))
                .collect()
        } else {
            (input.width == 1).then_some(())?;
            inputs.push(input.clone());
            outside.push(declare(&mut builder, input));
            outside.last()?.1.clone()
        };
        driven.push((input.clone(), nets));
    }
    let corrected = corrector.place_in(&mut builder, &driven);

    // Behind a clocked corrector, the first module's outputs are a stage early by design.
    let is_shown = |port: &&Port| {
        !corrector.is_clocked()
            && !passed_on.contains(port)
            && corrector.outputs.iter().all(|it| it.name != port.name)
    };
    let early = first.outputs.iter().filter(is_shown).map(|it| (it.clone(), given(it)));
    let (outputs, nets): (Vec<_>, Vec<_>) =
        corrector.outputs.iter().map(|it| (it.clone(), corrected(it))).chain(early).unzip();
    let signals = outputs.iter().zip(nets).map(|(port, nets)| Signal::new(port.to_string(), nets));
    Some(Circuit {
        name: format!("{} + {}", first.name, corrector.name),
        modules: [&first.modules[..], &corrector.modules].concat(),
        machine: builder.finish(signals.collect()).into(),
        settled: [&first.settled[..], &corrector.settled].concat(),
        members: Vec::new(),
        inputs,
        outputs,
        ..corrector.clone()
    })
}

/// The one of `ports` that is as wide as `port`, or else the one that is also named like it.
fn twin<'a>(port: &Port, ports: &'a [Port]) -> Option<&'a Port> {
    let same_width: Vec<_> = ports.iter().filter(|it| it.width == port.width).collect();
    match same_width[..] {
        [only]
            if port.width > 1
                && (only.says().is_syndrome()
                    || !only.says().is_check_bits()
                    || port.says().is_check_bits()
                    || port.says().is_syndrome()) =>
        {
            Some(only)
        }
        _ => same_width.into_iter().find(|it| it.says().stem() == port.says().stem()),
    }
}

//! A top that feeds its encoder into its decoder, with an input that damages the word on the way.

use crate::check::findings::Id;
use std::sync::Arc;

use super::{Demand, Shape, Trial, lone, parallel, serial};
use crate::Word;
use crate::check::binding::{Bus, Half, Meaning, Output, Wiring, decoder_outputs};
use crate::check::circuit::{Circuit, Port};
use crate::check::inference::BoundCore;
use crate::check::inference::probe::sample;
use crate::check::verify::bench::{Context, Evidence};
use crate::check::verify::harness::Harness;
use crate::code::word;
use crate::sweep::Reference;
use crate::sweep::Words;

/// The widest input that is read as the position of an error.
const MOST_POSITION_BITS: u32 = 8;

#[derive(Debug)]
pub struct Top {
    circuit: Circuit,
    /// The input that damages the word, as a mask or as a position.
    error: Option<Port>,
}

impl Top {
    /// `circuit`, if data goes in and at most one thing can be done to it.
    pub fn of(circuit: &Circuit, k: Option<u32>) -> Option<Self> {
        let wiring = Wiring::of(circuit);
        let is_damage =
            |port: &&Port| port.says().is_injection() || port.says().has("*err *mask *fault");
        let (switches, mut errors): (Vec<_>, Vec<_>) =
            circuit.inputs.iter().filter(is_damage).partition(|it| it.width == 1);
        if errors.is_empty() {
            errors.extend(wiring.payload.iter().filter(|it| {
                it.width > 1 && k.is_some_and(|k| it.width != k) && !it.says().is_data()
            }));
        }
        let (error, switches) = match (&errors[..], &switches[..]) {
            ([error], [] | [_]) => (Some(*error), &switches[..]),
            ([], [error]) if !error.says().has("*doub *two 2") => (Some(*error), &[][..]),
            ([], []) if !circuit.is_clocked() => (None, &[][..]),
            _ => return None,
        };
        let on = |it: &&Port| ((*it).clone(), Word::from(!it.says().is_active_low()));
        Some(Self {
            circuit: circuit.tied(&switches.iter().map(on).collect::<Vec<_>>()),
            error: error.cloned(),
        })
    }

    fn with_error(&self, value: Word) -> Circuit {
        self.circuit.tied(&Vec::from_iter(self.error.clone().map(|port| (port, value))))
    }

    /// The outputs that the error input can or cannot reach.
    fn outputs(&self, are_damaged: bool) -> Vec<Port> {
        let is_damaged = |port: &Port| {
            self.error.as_ref().is_none_or(|it| self.circuit.support([port]).contains(&it))
        };
        let is_handshake = |port: &Port| port.width == 1 && !is_damaged(port);
        self.circuit
            .outputs
            .iter()
            .filter(|it| is_damaged(it) == are_damaged || is_handshake(it))
            .cloned()
            .collect()
    }

    /// The values of the error input that flip at most one bit, each with its mask if that is known.
    fn errors(&self, n: u32) -> Option<Vec<(Word, Option<Word>)>> {
        let masks = || [Word::ZERO].into_iter().chain((0..n).map(|bit| Word::ONE << bit));
        match self.error.as_ref().map_or(0, |it| it.width) {
            width if width == n => Some(masks().map(|it| (it, Some(it))).collect()),
            width if width <= MOST_POSITION_BITS.min(n.ilog2() + 1) && !self.may_be_mask(width) => {
                Some((0..1_u32 << width).map(|it| (Word::from(it), None)).collect())
            }
            width => Some(masks().take(width as usize + 1).map(|it| (it, None)).collect())
                .filter(|_| width < n),
        }
    }

    fn may_be_mask(&self, width: u32) -> bool {
        width > 1 && self.error.as_ref().is_some_and(|it| it.says().is_error_mask())
    }

    /// The path from the data to each output that may hold the result, with one value of the error.
    fn paths(&self, inferred: &BoundCore, error: Word, outputs: &[Output]) -> Vec<Half> {
        let circuit = self.with_error(error);
        let (wiring, k) = (Wiring::of(&circuit), inferred.code.data_bits());
        match parallel::data_input(&wiring) {
            Ok(mut data) if data.width() == k => {
                data.line_up_with(&outputs[0].bus);
                vec![wiring.half(data, outputs.to_vec())]
            }
            _ => serial::feeding(&wiring, k, outputs),
        }
    }

    /// The first output is the result. Any other is a flag that is named like one of the decoder's.
    fn readings(&self, inferred: &BoundCore) -> Vec<(Vec<Output>, Vec<usize>)> {
        let ports = self.outputs(true);
        let buses =
            Bus::families(&ports.iter().filter(|it| !it.says().is_aside()).collect::<Vec<_>>());
        let flag = |(field, it): (usize, &Output)| {
            let port = ports.iter().find(|port| {
                port.width == 1
                    && port.says().stem() == it.bus.name().stem()
                    && port.says().rank() == it.bus.name().rank()
            })?;
            let is_same = matches!(it.meaning, Meaning::Flag { .. })
                && it.bus.width() == 1
                && port.says().is_active_low() == it.bus.name().is_active_low();
            is_same.then(|| (Output::new(port.clone().into(), it.meaning), field))
        };
        let (flags, fields): (Vec<_>, Vec<_>) =
            inferred.outputs().iter().enumerate().filter_map(flag).unzip();
        let (k, n) = (inferred.code.data_bits(), inferred.code.code_bits());
        let as_wide = |width, meaning| {
            buses
                .iter()
                .filter(move |it| it.width() == width)
                .map(move |it| Output::new(it.clone(), meaning))
        };
        let is_damaged = |it: &Output| {
            it.bus.name().has("*err *nois *corrupt *receiv rx *inject *synd")
                && !it.bus.name().has("*correc *fix")
        };
        let mut results: Vec<_> = as_wide(k, Meaning::Data).filter(|it| !is_damaged(it)).collect();
        if results.is_empty() {
            results.extend(
                as_wide(n, Meaning::Corrected).filter(|it| it.bus.name().has("*correc *fix")),
            );
        }
        results.into_iter().map(|it| ([&[it], &flags[..]].concat(), fields.clone())).collect()
    }

    /// Each way to drive the top gives the cases that it gets wrong, or nothing if it gives no sign of life.
    fn failures(
        &self,
        inferred: &BoundCore,
        outputs: &[Output],
        fields: &[usize],
    ) -> Option<Vec<Vec<String>>> {
        let (code, mut by_path) = (&inferred.code, Vec::<(bool, Vec<String>)>::new());
        let mut words = sample(code.data_bits(), Words::Count(8));
        words.insert(0, Word::ZERO);
        for (value, mask) in self.errors(code.code_bits())? {
            let setting = self
                .error
                .as_ref()
                .map_or(String::new(), |it| format!(" and `{it}` at {value:#x}"));
            let paths = self.paths(inferred, value, outputs);
            by_path.resize(paths.len(), (false, Vec::new()));
            for (half, (is_alive, failures)) in paths.iter().zip(&mut by_path) {
                let wrong = |harness: &Harness| {
                    let results = harness.run(&words);
                    let varies = results.iter().any(|it| it[0] != results[0][0]);
                    let wrong = words.iter().zip(&results).filter_map(|(&data, got)| {
                        let result = if outputs[0].meaning == Meaning::Data {
                            data
                        } else {
                            code.encode(data)
                        };
                        let flags = mask.map(|it| inferred.decoded(data, it));
                        let expected = [Some(result)]
                            .into_iter()
                            .chain(fields.iter().map(|&it| flags.as_ref()?[it]));
                        let mut all = outputs.iter().zip(expected).zip(got);
                        let ((output, expected), got) = all
                            .find(|((_, expected), got)| expected.is_some_and(|it| it != **got))?;
                        Some(format!(
                            "with data {data:#x}{setting}, `{}` is {got:#x} and not {:#x}",
                            output.bus, expected?
                        ))
                    });
                    (wrong.collect::<Vec<_>>(), varies)
                };
                let (wrong, varies) = Harness::candidates(half)
                    .ok()?
                    .iter()
                    .map(wrong)
                    .min_by_key(|it| it.0.len())?;
                *is_alive |= varies && (wrong.len() < words.len() || !self.circuit.is_clocked());
                failures.extend(wrong);
            }
        }
        Some(by_path.into_iter().filter(|it| it.0).map(|it| it.1).collect())
    }
}

impl Trial for Top {
    fn run(&self, inferred: &BoundCore, _: Context<'_>) -> Evidence {
        let (mut evidence, name) = (Evidence::default(), &self.circuit.name);
        let findings = &mut evidence.findings;
        let tried = self.readings(inferred).into_iter().filter_map(|(outputs, fields)| {
            let failures =
                self.failures(inferred, &outputs, &fields)?.into_iter().min_by_key(Vec::len)?;
            Some((failures, outputs))
        });
        match tried.min_by_key(|it| it.0.len()) {
            None => findings.leave_out(
                Id::SkippedModule,
                [format!("module `{name}`")],
                format!("cannot tell how to drive `{name}`, which joins the halves"),
            ),
            Some((failures, _)) if !failures.is_empty() => {
                let text = format!(
                    "the halves are right, but `{name}` joins them wrongly: {}",
                    failures[0]
                );
                findings.report(Id::TopMiswired, self.circuit.place.as_ref(), text);
            }
            Some((_, outputs)) => {
                let errors = self
                    .error
                    .as_ref()
                    .map_or(String::new(), |it| format!(", with each single error on `{it}`"));
                findings.remark(format!(
                    "`{name}` gives the data back on `{}`{errors}",
                    outputs[0].bus
                ));
                if self.circuit.is_clocked() {
                    let why = format!("`{name}` was tried one word at a time");
                    findings.leave_out(
                        Id::TimingUntried,
                        [format!("`{name}` with words back to back")],
                        why,
                    );
                }
            }
        }
        evidence
    }

    fn modules(&self) -> &[String] {
        &self.circuit.modules
    }
}

/// The halves of a top that has no modules for them. With the data held at zero, a mask on the
/// error input can give the decoder any word.
pub fn halves(circuit: &Circuit, code: Demand<'_>) -> Option<Shape> {
    let narrowest = Bus::families(&Wiring::of(circuit).payload).iter().map(Bus::width).min();
    let top = Top::of(circuit, narrowest)?;
    let error = top.error.clone()?;
    let encoder = lone::encoder(&top.with_error(Word::ZERO).keeping(top.outputs(false)), code).ok();
    let inferred = encoder.as_ref().and_then(|it| it.infer(None).ok());

    let data: Vec<_> =
        Wiring::of(&top.circuit).payload.into_iter().filter(|it| **it != error).cloned().collect();
    let held =
        top.circuit.tied(&data.iter().map(|it| (it.clone(), Word::ZERO)).collect::<Vec<_>>());
    let is_damaged_word = |it: &Port| it.width == error.width && !it.says().has("*correc *fix");
    let outputs = top.outputs(true).into_iter().filter(|it| !is_damaged_word(it)).collect();
    let received = error.clone().read_as("codeword");
    let decoding = held.keeping(outputs).split(std::slice::from_ref(&received));
    let mut shape = match (encoder, inferred) {
        (Some(encoder), Some(BoundCore { code, .. })) if code.code_bits() == error.width => {
            let wiring = Wiring::of(&decoding);
            let outputs = decoder_outputs(&wiring, code.data_bits(), error.width).ok()?;
            let decoder = wiring
                .half(received.into(), outputs)
                .with_word_flipped(code.offset() & word::ones(error.width));
            let encoder = serial::in_order_for(
                &top.with_error(Word::ZERO).keeping(top.outputs(false)),
                &decoder,
            )
            .or(encoder.encoder);
            Shape::of(encoder, decoder)
        }
        (Some(encoder), _) => {
            let mut shape = Shape::of(encoder.encoder, None);
            let why = "the decoder has no ports of its own, so only its result was judged";
            shape.findings.leave_out(Id::OneHalf, ["the decoder's flags and syndrome".into()], why);
            shape
        }
        (None, _) => Shape::of(None, lone::decoder(&decoding, code).ok()?.decoder),
    };
    shape.trials.push(Arc::new(top));
    Some(shape)
}

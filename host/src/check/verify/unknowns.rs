//! An `x` or a `z` that reaches a checked output. A board would show some level, perhaps the right one.

use super::probe::sample;
use super::{BoundCore, Harnessed};
use crate::check::findings::{Findings, Id};
use crate::code::word;
use crate::sweep::{Case, Reference, Words};

impl BoundCore {
    pub fn unknowns(&self) -> Findings {
        let mut findings = Findings::default();
        let words = || sample(self.code.data_bits(), Words::Usual);
        let may_be_unknown = |it: &&Harnessed| it.harness.machine.may_give_unknown();
        if let Some(encoder) = self.encoder.as_ref().filter(may_be_unknown) {
            let cases: Vec<_> = words().into_iter().map(|data| self.encoder_case(data)).collect();
            self.look_for_unknowns(encoder, &cases, &mut findings);
        }
        if let Some(decoder) = self.decoder.as_ref().filter(may_be_unknown) {
            let cases = self.decoder_cases(&words());
            self.look_for_unknowns(decoder, &cases, &mut findings);
        }
        findings
    }

    fn look_for_unknowns(&self, tested: &Harnessed, cases: &[Case], findings: &mut Findings) {
        let values =
            tested.harness.values(&cases.iter().map(|it| it.inputs[0]).collect::<Vec<_>>());
        for (field, output) in tested.half.outputs.iter().enumerate() {
            let mut results = cases.iter().zip(&values);
            let is_unknown = |it: &(&Case, &Vec<_>)| {
                let value: &crate::check::gates::Value = &it.1[field];
                it.0.expected[field].is_some() && value.unknown != 0
            };
            let Some((Case { data, error, .. }, _)) = results.find(is_unknown) else { continue };
            let fact = format!("`{}` is x or z for data {data:#x}", output.bus);
            let text = match &word::set_bits(*error).collect::<Vec<_>>()[..] {
                [] => format!("{fact} with no error"),
                bits => {
                    self.bit_names().sentence(bits, |bits| format!("{fact} with {bits} flipped"))
                }
            };
            findings.report(Id::UnknownValue, output.bus.place(), text);
        }
    }
}

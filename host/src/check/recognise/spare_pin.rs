//! An input beside the word that is no control, such as `odd` or `detect_only`. Each level is tried.

use std::sync::Arc;

use super::{Demand, Shape, Trial};
use crate::Word;
use crate::check::binding::{Bus, Meaning, Wiring};
use crate::check::circuit::{Circuit, Port, tie};
use crate::check::findings::{Findings, Id};
use crate::check::inference::probe::sample;
use crate::check::inference::{BoundCore, Harnessed, Misfit};
use crate::check::verify::bench::{self, Context, Evidence};
use crate::code::word;
use crate::error::DutError;
use crate::sweep::Case;
use crate::sweep::Words;

/// Each setting of these bits is a core of its own.
const MOST_BITS: u32 = 4;

type Reader<'a> = &'a dyn Fn(&[Circuit]) -> Result<Shape, DutError>;

/// The core at another setting of its spare pins.
#[derive(Debug)]
struct OtherMode {
    /// As in "`odd` held high".
    setting: String,
    shape: Shape,
    /// Whether both halves have the pins, so that they have to change together.
    is_shared: bool,
}

/// What `read` makes of `circuits`, with as few spare pins set aside as it needs.
pub fn around(circuits: &[Circuit], read: Reader<'_>, code: Demand<'_>) -> Result<Shape, DutError> {
    let mut pins: Vec<Port> = Vec::new();
    for pin in circuits.iter().flat_map(spare_pins) {
        if !pins.iter().any(|it| is_twin(it, &pin)) {
            pins.push(pin);
        }
    }
    pins.truncate(MOST_BITS as usize);
    let mut subsets: Vec<Vec<_>> = (0..1 << pins.len())
        .map(|set| {
            (0..)
                .zip(&pins)
                .filter(|(bit, it)| set >> bit & 1 == 1 || it.says().is_mode())
                .map(|it| it.1.clone())
                .collect()
        })
        .collect();
    subsets.sort_by_key(Vec::len);
    subsets.dedup();
    let mut first_doubt = None;
    for pins in subsets {
        match at_each_level(circuits, &Bus(pins), read, code) {
            Ok(shape) => return Ok(shape),
            Err(doubt) => _ = first_doubt.get_or_insert(doubt),
        }
    }
    Err(first_doubt.unwrap_or(DutError::NoModule))
}

fn is_twin(a: &Port, b: &Port) -> bool {
    a.width == b.width && a.says().stem() == b.says().stem() && a.says().rank() == b.says().rank()
}

fn spare_pins(circuit: &Circuit) -> Vec<Port> {
    let buses = Bus::families(&Wiring::of(circuit).payload);
    let has_word = buses.iter().any(|bus| bus.width() > 2);
    let is_spare = |bus: &&Bus| match bus.name().is_mode() {
        true => bus.width() <= 2 && buses.len() > 1,
        false => bus.width() == 1 && has_word && !bus.is_bound() && !bus.name().is_check_bits(),
    };
    buses.iter().filter(is_spare).flat_map(|bus| bus.0.clone()).collect()
}

fn at_each_level(
    circuits: &[Circuit],
    pins: &Bus,
    read: Reader<'_>,
    code: Demand<'_>,
) -> Result<Shape, DutError> {
    if pins.0.is_empty() || pins.width() > MOST_BITS {
        return read(circuits);
    }
    let own =
        |circuit: &Circuit, pin: &Port| spare_pins(circuit).into_iter().find(|it| is_twin(it, pin));
    let is_shared = circuits.len() > 1
        && circuits.iter().all(|it| pins.0.iter().all(|pin| own(it, pin).is_some()));
    let mut modes = Vec::new();
    for levels in 0..1_u32 << pins.width() {
        let values = || {
            pins.offsets().map(|(pin, at)| (pin, Word::from(levels >> at) & word::ones(pin.width)))
        };
        let tied = |circuit: &Circuit| {
            let ties = values().filter_map(|(pin, value)| Some((own(circuit, pin)?, value)));
            circuit.tied(&ties.collect::<Vec<_>>())
        };
        let setting = values().map(|(pin, value)| format!("`{pin}` {}", tie(pin, value)));
        let shape = read(&circuits.iter().map(tied).collect::<Vec<_>>());
        let misfit = shape.as_ref().ok().and_then(|it| it.infer(code).ok()).map(|it| it.misfit);
        modes.push((misfit, setting.collect::<Vec<_>>().join(" and "), shape));
    }
    modes.sort_by_key(|(misfit, _, shape)| (shape.is_err(), misfit.is_none(), *misfit));
    let mut shape = modes.remove(0).2?;
    for (_, setting, other) in modes {
        match other {
            Ok(other) => {
                shape.trials.push(Arc::new(OtherMode { setting, shape: other, is_shared }))
            }
            Err(_) => not_understood(&setting, &mut shape.findings),
        }
    }
    Ok(shape)
}

fn not_understood(setting: &str, findings: &mut Findings) {
    let why = format!("with {setting} the core does something else, which was not judged");
    findings.leave_out(Id::UncheckedInput, [format!("the core with {setting}")], why);
}

impl Trial for OtherMode {
    fn run(&self, primary: &BoundCore, context: Context<'_>) -> Evidence {
        let mut evidence = Evidence::default();
        match self.shape.infer(None) {
            Ok(other) if other.misfit.words == 0 && other.code.distance() >= 3 => {
                self.judge_as_a_core(&other, context, &mut evidence);
            }
            Ok(other) if other.code.distance() >= 3 && other.decoder.is_some() => {
                self.judge_as_a_detector(&other, primary, &mut evidence.findings);
            }
            _ => not_understood(&self.setting, &mut evidence.findings),
        }
        evidence
    }
}

impl OtherMode {
    fn fault(&self, findings: &mut Findings, what: &str) {
        findings.report(Id::OtherMode, None, format!("with {}, {what}", self.setting));
    }

    /// It corrects here too, so it is held to the same rules. Only its flags may mean something else.
    fn judge_as_a_core(&self, other: &BoundCore, context: Context<'_>, evidence: &mut Evidence) {
        let tally = other.tally(&sample(other.code.data_bits(), Words::Usual));
        let mut found = other.findings.clone();
        found.append(other.diagnose(&tally));
        if found.faults().next().is_none() {
            let in_time = bench::judge_halves(other, context);
            evidence.recordings = in_time.iter().flat_map(|it| it.recordings.clone()).collect();
            in_time.into_iter().for_each(|it| found.append(it.findings));
        }
        let Some(first) = found.faults().next() else {
            return evidence.findings.remark(format!(
                "with {} the core is right too, on a sample of words",
                self.setting
            ));
        };
        if [Id::WrongFlag.name(), Id::WrongSyndrome.name()].contains(&first.id)
            && other.misfit != Misfit::default()
            && !self.is_shared
        {
            let why = format!("with {} the data is right, but {}", self.setting, first.message);
            return evidence.findings.leave_out(
                Id::UncheckedInput,
                [format!("the flags with {}", self.setting)],
                why,
            );
        }
        self.fault(&mut evidence.findings, &first.message);
    }

    /// It may leave errors in the data on purpose. If it reports any, it has to report them all.
    fn judge_as_a_detector(&self, other: &BoundCore, primary: &BoundCore, findings: &mut Findings) {
        let (Some(Harnessed { half, harness, .. }), code) = (&other.decoder, &other.code) else {
            return;
        };
        let mut cases = other.decoder_cases(&sample(code.data_bits(), Words::Count(8)));
        cases.retain(|case| case.error.count_ones() < 2 || primary.judges_doubles());
        let results = harness.run(&cases.iter().map(|it| it.inputs[0]).collect::<Vec<_>>());
        let all = || cases.iter().zip(&results);
        let is_right =
            |(case, got): &(&Case, &Vec<Word>)| case.expected[0].is_none_or(|it| it == got[0]);
        let with = |flips| all().filter(move |(case, _)| case.error.count_ones() == flips);
        let names = other.bit_names();
        let flips = |case: &Case| {
            let bits: Vec<_> = word::set_bits(case.error).collect();
            names.sentence(&bits, |bits| format!("a flip of {bits}"))
        };
        if !with(0).all(|it| is_right(&it)) {
            return match self.is_shared {
                true => self.fault(findings, "the decoder gets the encoder's own codewords wrong"),
                false => not_understood(&self.setting, findings),
            };
        }
        let is_wrong_at = |bit| with(1).any(|it| it.0.error == Word::ONE << bit && !is_right(&it));
        let uncorrected = (0..code.code_bits()).filter(|&bit| is_wrong_at(bit)).count() as u32;
        if let Some((case, _)) =
            with(1).find(|it| !is_right(it)).filter(|_| uncorrected < code.data_bits())
        {
            return self
                .fault(findings, &format!("{} is not corrected, though others are", flips(case)));
        }
        let is_report =
            |field: &usize| matches!(half.outputs[*field].meaning, Meaning::Flag { .. });
        let reports: Vec<_> = (0..half.outputs.len()).filter(is_report).collect();
        let is_flagged =
            |got: &Vec<Word>| reports.iter().any(|&field| got[field] != results[0][field]);
        match all().find(|(case, got)| is_flagged(got) != (case.error != 0)) {
            _ if !results.iter().any(is_flagged) => {
                findings.remark(format!(
                    "with {} the decoder neither corrects nor flags",
                    self.setting
                ));
            }
            Some((case, _)) if case.error == 0 => {
                self.fault(findings, "a clean word raises a flag")
            }
            Some((case, _)) => self.fault(findings, &format!("{} raises no flag", flips(case))),
            None => findings.remark(format!(
                "with {} the decoder flags each error and corrects none",
                self.setting
            )),
        }
    }
}

//! A core of the contract, bound to the user's gates: the reference of every test.

use std::sync::Arc;

use super::bind::{Connection, connect, connect_memory};
use super::harness::Harness;
use crate::Word;
use crate::board::unit::Field;
use crate::check::binding::{Half, Output};
use crate::check::circuit::{Circuit, Selector};
use crate::check::contract::{
    Assignment, Basis, CoreEntry, ErrorClasses, Protocol, Role, Rule, Unit,
};
use crate::check::design::Design;
use crate::check::findings::{Findings, Id};
use crate::check::plan::{Evidence, Property, Scope};
use crate::check::protocol::memory::BoundMemory;
use crate::code::{BitNames, LinearCode};
use crate::error::DutError;
use crate::phrase::quoted;

/// An encoder or a decoder, with its protocol, and with gates around it that run one word.
#[derive(Clone, Debug)]
pub struct Harnessed {
    pub half: Half,
    pub harness: Harness,
    pub protocol: Protocol,
}

#[derive(Clone, Debug)]
pub struct BoundCore {
    /// With the ports that the gates have beyond the contract, as held or unchecked.
    pub entry: CoreEntry,
    pub code: LinearCode,
    pub classes: ErrorClasses,
    /// The errors that the promise covers, the lightest first.
    pub patterns: Arc<[Word]>,
    pub encoder: Option<Harnessed>,
    pub decoder: Option<Harnessed>,
    /// The RAM or FIFO of which they are the two sides.
    pub memory: Option<Arc<BoundMemory>>,
    /// One for each of the decoder's outputs.
    pub rules: Vec<Rule>,
    /// Whether the contract was read off these very gates, so that a fault in them spoils it too.
    pub is_recognised: bool,
    /// What binding showed. A core with a fault here may pass every vector.
    pub findings: Findings,
}

impl BoundCore {
    /// A unit whose gates have a fault of structure, or that lacks a port, is left out.
    pub fn bind(group: &[CoreEntry], index: usize, design: &Design<'_>) -> Result<Self, DutError> {
        let (mut entry, mut findings) = (group[index].clone(), Findings::default());
        let code = entry.code.linear();
        if entry.memory.is_some() {
            return Self::bind_memory(entry, design);
        }
        // With one half, or a weak code, an output that floats may be why it was taken for spare.
        let is_whole = entry.units().count() == 2 && code.distance() >= 3;
        let mut halves = Vec::new();
        for (unit, own) in [
            (&mut entry.encoder, &group[index].encoder),
            (&mut entry.decoder, &group[index].decoder),
        ] {
            let Some((unit, own)) = unit.as_mut().zip(own.as_ref()) else {
                halves.push(None);
                continue;
            };
            // The last unit of a module answers for the ports that no unit of the group lists.
            let kin: Vec<_> = group
                .iter()
                .flat_map(CoreEntry::units)
                .filter(|it| it.name() == own.name() && it.parts.is_empty())
                .collect();
            let answers = kin.last().is_some_and(|last| std::ptr::eq(*last, own));
            halves.push(bind_unit(
                unit,
                answers.then_some(&kin),
                &code,
                is_whole,
                design,
                &mut findings,
            )?);
        }
        let (decoder, encoder) = (halves.pop().flatten(), halves.pop().flatten());
        let mut core = Self { findings, ..Self::of(entry, encoder, decoder) };
        core.report_notes();
        Ok(core)
    }

    fn bind_memory(entry: CoreEntry, design: &Design<'_>) -> Result<Self, DutError> {
        let (Some(contract), Some(write), Some(read)) =
            (&entry.memory, &entry.encoder, &entry.decoder)
        else {
            return Err(DutError::NoModule);
        };
        let mut findings = design.structure_of(&[&read.module], &[]);
        let found =
            connect_memory(write, read, design, &mut findings).filter(|_| !findings.has_fault());
        let Some((circuit, outputs)) = found else {
            return Ok(Self { findings, ..Self::of(entry, None, None) });
        };
        let memory = BoundMemory::new(&circuit, contract, outputs)?;
        let (encoder, decoder) = memory.halves();
        findings.append(encoder.findings.clone());
        let others = decoder.unchecked.iter().map(|port| Connection {
            assignment: Assignment::new(port, Role::Unchecked, Basis::Structure),
            bus: port.clone().into(),
        });
        report_untested(&read.module, &circuit, &Vec::from_iter(others), &mut findings);
        let (encoder, decoder) =
            (Harnessed::new(encoder, &write.protocol)?, Harnessed::new(decoder, &read.protocol)?);
        let code = entry.code.linear();
        if let Some(why) =
            [&encoder, &decoder].into_iter().find_map(|half| wrong_width(half, &code))
        {
            findings.report(Id::MissingPort, circuit.place.as_ref(), why);
            return Ok(Self { findings, ..Self::of(entry, None, None) });
        }
        let mut core = Self {
            findings,
            memory: Some(memory.into()),
            ..Self::of(entry, Some(encoder), Some(decoder))
        };
        core.report_notes();
        Ok(core)
    }

    pub fn of(entry: CoreEntry, encoder: Option<Harnessed>, decoder: Option<Harnessed>) -> Self {
        let code = entry.code.linear();
        let rule = |output: &Output| {
            Rule::of(&output.assignment(), code.code_bits(), entry.promise.corrects > 0)
        };
        let rules = decoder.iter().flat_map(|decoder| &decoder.half.outputs).map(rule).collect();
        let classes = ErrorClasses::new(entry.promise.clone(), &code);
        let patterns = classes.patterns(code.code_bits()).into();
        Self {
            entry,
            code,
            classes,
            patterns,
            encoder,
            decoder,
            memory: None,
            rules,
            is_recognised: false,
            findings: Findings::default(),
        }
    }

    fn report_notes(&mut self) {
        for note in &self.entry.notes {
            let halves = || self.encoder.iter().chain(&self.decoder).map(|bound| &bound.half);
            let place =
                note.port.as_ref().and_then(|port| halves().find_map(|half| half.place_of(port)));
            self.findings.list.retain(|known| known.message != note.message);
            self.findings.report(note.id, place, &note.message);
            self.findings.unchecked.extend(note.leaves_out.clone());
        }
    }

    pub fn halves(&self) -> impl Iterator<Item = &Harnessed> {
        self.encoder.iter().chain(&self.decoder)
    }

    /// The codeword's bits, as the user's ports declare them.
    pub fn bit_names(&self) -> BitNames {
        let port = match (&self.decoder, &self.encoder) {
            (Some(decoder), _) => Some(&decoder.half.input),
            (_, encoder) => encoder.as_ref().map(|encoder| &encoder.half.outputs[0].bus),
        };
        let declared = port.filter(|bus| bus.width() == self.code.code_bits());
        BitNames::declared(declared.map(|bus| bus.bit_names()).unwrap_or_default())
            .with_positions(&self.code)
    }

    /// The decoder's outputs.
    pub fn outputs(&self) -> &[Output] {
        self.decoder.as_ref().map_or(&[], |decoder| &decoder.half.outputs)
    }

    /// Their fields. A missing decoder has one, which is always low.
    pub fn fields(&self) -> Vec<Field> {
        self.decoder.as_ref().map_or(vec![Field::new("none", 1)], |decoder| {
            let widths = decoder.harness.machine.outputs.iter().map(|field| field.width());
            Output::fields(&decoder.half.outputs, widths)
        })
    }
}

fn bind_unit(
    unit: &mut Unit,
    kin: Option<&[&Unit]>,
    code: &LinearCode,
    is_whole: bool,
    design: &Design<'_>,
    findings: &mut Findings,
) -> Result<Option<Harnessed>, DutError> {
    let spare = unit.ports.iter().filter(|port| port.role == Role::Spare && is_whole);
    let spare = Vec::from_iter(spare.flat_map(|port| Selector::parse_all(&port.port)).flatten());
    let structure = design.structure_of(&unit.own_modules(), &spare);
    let is_malformed = structure.has_fault();
    findings.append(structure);
    let Some((circuit, connections)) = connect(unit, design, findings).filter(|_| !is_malformed)
    else {
        return Ok(None);
    };
    let harnessed = Harnessed::new(Half::new(&circuit, &connections), &unit.protocol)?;
    if let Some(why) = wrong_width(&harnessed, code) {
        findings.report(Id::MissingPort, circuit.place.as_ref(), why);
        return Ok(None);
    }
    findings.append(harnessed.half.findings.clone());
    for found in &connections {
        let listed = unit.ports.iter_mut().filter(|port| **port == found.assignment);
        listed.for_each(|port| port.port = found.bus.to_string());
    }
    let rest = kin.map(|kin| unlisted(kin, &circuit)).unwrap_or_default();
    unit.ports.extend(rest.iter().map(|found| found.assignment.clone()));
    report_untested(&unit.name(), &circuit, &[connections, rest].concat(), findings);
    Ok(Some(harnessed))
}

/// A port that is there, but not as wide as the code asks.
fn wrong_width(Harnessed { half, harness, .. }: &Harnessed, code: &LinearCode) -> Option<String> {
    let (n, k) = (code.code_bits(), code.data_bits());
    let is_encoder = half.outputs[0].assignment().role == Role::Codeword;
    let mut widths = vec![(&half.input, half.word_bits(), if is_encoder { k } else { n })];
    for (output, field) in half.outputs.iter().zip(&harness.machine.outputs) {
        let Assignment { role, digit, .. } = output.assignment();
        match role {
            _ if digit.is_some() => {}
            Role::Codeword | Role::Corrected => widths.push((&output.bus, field.width(), n)),
            Role::DataOut => widths.push((&output.bus, field.width(), k)),
            _ => {}
        }
    }
    let (bus, has, needs) = widths.into_iter().find(|(_, has, needs)| has != needs)?;
    Some(format!("`{bus}` of `{}` has {has} bits, and a ({n},{k}) code needs {needs}", half.name))
}

/// The ports of `circuit` that none of `units` lists. An input among them is held low.
fn unlisted(units: &[&Unit], circuit: &Circuit) -> Vec<Connection> {
    let selectors = units
        .iter()
        .flat_map(|unit| &unit.ports)
        .flat_map(|port| Selector::parse_all(&port.port))
        .flatten();
    let listed: Vec<_> = selectors.filter_map(|selector| selector.find(circuit)).collect();
    let mut rest = Vec::new();
    for (ports, role) in [(&circuit.inputs, Role::Held), (&circuit.outputs, Role::Unchecked)] {
        for port in ports.iter().flat_map(|port| port.less(&listed)) {
            let value = (role == Role::Held).then(Default::default);
            let assignment = Assignment { value, ..Assignment::new(&port, role, Basis::Structure) };
            rest.push(Connection { assignment, bus: port.into() });
        }
    }
    rest
}

/// Says which ports are not tested, and which of those a word depends on or reaches.
fn report_untested(
    name: &str,
    circuit: &Circuit,
    connections: &[Connection],
    findings: &mut Findings,
) {
    let those = |role| connections.iter().filter(move |found| found.assignment.role == role);
    let results = connections.iter().filter(|found| found.assignment.role.is_result());
    let support = circuit.support(results.flat_map(|found| &found.bus.0));
    let matters = |port| support.iter().any(|input| input.covers(port));
    let held: Vec<_> =
        those(Role::Held).flat_map(|it| &it.bus.0).filter(|port| matters(port)).collect();
    if !held.is_empty() {
        let items = held.iter().map(|port| format!("input `{port}`"));
        let why = format!("held at one level in `{name}`: {}", quoted(&held));
        findings.leave_out(Id::UncheckedInput, items, why);
    }
    let unchecked: Vec<_> = those(Role::Unchecked).flat_map(|found| &found.bus.0).collect();
    if !unchecked.is_empty() {
        let items = unchecked.iter().map(|port| format!("output `{port}`"));
        let why = format!("not checked in `{name}`: {}", quoted(&unchecked));
        findings.leave_out(Id::UncheckedOutput, items, why);
    }
    let is_word =
        |found: &&Connection| matches!(found.assignment.role, Role::DataIn | Role::Received);
    let word: Vec<_> = connections.iter().filter(is_word).flat_map(|found| &found.bus.0).collect();
    let follows_word =
        |port| circuit.support([port]).iter().any(|it| word.iter().any(|own| it.covers(own)));
    for port in held.into_iter().chain(unchecked.into_iter().filter(|port| follows_word(*port))) {
        findings.show(Property::Ports, Scope::port(name, port), Evidence::Untested);
    }
    if circuit.settled.iter().filter(|port| port.role == Role::Clock).count() > 1
        && circuit.is_clocked()
    {
        let why = format!("the clocks of `{name}` were driven as one");
        findings.leave_out(Id::SeveralClocks, ["clock crossings".into()], why);
    }
}

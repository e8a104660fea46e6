//! A module around a core, as two more units: from its switches to the codeword, and from the
//! codeword to its LEDs and digits.

use super::copies::{self, columns, settled};
use super::cut::{Cut, instance_ports};
use super::learn::Learnt;
use super::shown::{self, Panel};
use super::{Demand, Shape, has_parity, lone, modes};
use crate::Word;
use crate::check::binding::{Bus, Half, Meaning, Output, Wiring};
use crate::check::circuit::{Circuit, Direction, Inside, Port};
use crate::check::contract::{Assignment, Basis, Purpose, Role};
use crate::check::design::Design;
use crate::check::verify::harness::random_words;
use crate::code::{LinearCode, word};
use crate::gates::{Flow, Simulator};

/// Each setting of this many selector or scanning bits is tried.
const MOST_SETTING_BITS: usize = 4;

pub struct Top<'a> {
    pub inside: &'a Inside,
    pub design: &'a Design<'a>,
    pub cut: Option<Cut>,
}

impl Top<'_> {
    /// What there is to test in it, given the core that it holds.
    pub fn units(&self, core: &Learnt) -> Vec<Shape> {
        let mut shapes = self.encoders(core);
        shapes.extend(
            self.cut
                .iter()
                .filter(|_| core.decoder.is_some())
                .flat_map(|cut| self.decoders(cut, core)),
        );
        for shape in &mut shapes {
            shape.purpose = Purpose::Wiring;
            shape.corrects = Some(core.promise.corrects.min(1));
            shape.code.get_or_insert_with(|| core.code.clone());
            shape
                .encoder
                .iter_mut()
                .chain(&mut shape.decoder)
                .for_each(|half| half.inner = Some(Vec::new()));
        }
        shapes
    }

    /// One for each state of a counter that scans the digits, and each setting of a selector.
    fn decoders(&self, cut: &Cut, core: &Learnt) -> Vec<Shape> {
        let (word, numberings) = (cut.bus(), numberings(core));
        let cuts = [vec![cut.word.clone()], self.counters(cut)].concat();
        let still = self.inside.circuit(&cuts, &[]);
        let is_reached = |port: &&Port| still.support([*port]).contains(&&cut.word);
        let still = still.keeping(still.outputs.iter().filter(is_reached).cloned().collect());
        let (mut shapes, mut known) = (Vec::new(), Vec::new());
        let is_selector =
            |port: &Port| cuts[1..].iter().any(|it| it.name == port.name) || port.width <= 2;
        for (setting, circuit) in settings(&still, &is_selector) {
            let results =
                Cut { word: cut.word.clone(), circuit: circuit.clone() }.results(self.inside);
            let circuit = circuit.keeping(results);
            let (mut outputs, echoes) =
                Panel::new(&circuit, &word, &core.code, &numberings).outputs();
            outputs.retain(|output| !known.contains(&output.assignment()));
            known.extend(outputs.iter().map(Output::assignment));
            if !outputs.is_empty() {
                let mut half = claiming(&circuit, word.clone(), outputs);
                half.assignments.extend(
                    echoes.iter().map(|port| Assignment::new(port, Role::Spare, Basis::Structure)),
                );
                shapes.push(Shape { setting, ..Shape::of(None, half) });
            }
        }
        shapes
    }

    /// The wires of the registers that run by themselves.
    fn counters(&self, cut: &Cut) -> Vec<Port> {
        let (circuit, machine) = (&cut.circuit, &cut.circuit.machine);
        let words: Vec<_> =
            Wiring::of(circuit).payload.iter().flat_map(|port| circuit.nets(port)).collect();
        let is_counter = |wire: &&Port| {
            let own = machine
                .registers
                .iter()
                .filter(|it| it.origin.as_ref().is_some_and(|it| it.name == wire.name));
            let own: Vec<_> = own.collect();
            let cone = machine.cone(own.iter().map(|register| register.next));
            own.iter().any(|register| cone[register.output]) && !words.iter().any(|&&net| cone[net])
        };
        self.inside
            .wires
            .iter()
            .filter(|_| circuit.is_clocked())
            .filter(is_counter)
            .cloned()
            .collect()
    }

    /// One for the wire into the decoder, and one for each output that shows the codeword as it is made.
    fn encoders(&self, core: &Learnt) -> Vec<Shape> {
        let Some((data, is_inverted)) = self.switches(core) else { return Vec::new() };
        let link =
            self.cut.as_ref().map(|cut| Port { direction: Direction::Output, ..cut.word.clone() });
        let link = link.filter(|link| self.inside.wires.contains(link));
        let whole = self.inside.circuit(&[], link.as_slice()).split(&data.0);
        let is_decoded = |port: &Port| {
            self.cut.as_ref().is_some_and(|cut| copies::is_decoded(&cut.circuit, &cut.bus(), port))
        };
        let sinks = whole
            .outputs
            .iter()
            .filter(|port| port.width >= core.code.code_bits() && !is_decoded(port));
        let encoder = |sink: &Port| {
            let circuit = whole.keeping(vec![sink.clone()]);
            let is_usable = self.inside.has_one_clock || !circuit.is_clocked();
            let is_selector = |port: &Port| port.width <= 2 && !data.0.contains(port);
            let each = settings(&circuit, &is_selector)
                .into_iter()
                .filter(|_| is_usable)
                .filter_map(|(setting, tied)| {
                    let (agreeing, output, code) = codeword_on(
                        &tied,
                        &data,
                        is_inverted,
                        &core.code,
                        Some(sink) == link.as_ref(),
                    )?;
                    let mut half = claiming(&tied, data.clone(), vec![output]);
                    if is_inverted {
                        half = half.with_word_inverted();
                    }
                    Some((agreeing, Shape { setting, code: Some(code), ..Shape::of(half, None) }))
                });
            each.rev().max_by_key(|(agreeing, _)| *agreeing).map(|(_, shape)| shape)
        };
        sinks.filter_map(encoder).collect()
    }

    /// The inputs that feed the instance of the encoder, and whether they are active low.
    fn switches(&self, core: &Learnt) -> Option<(Bus, bool)> {
        let (encoder, k) = (&core.encoder.as_ref()?.half, core.code.data_bits());
        let fed = self.fed(encoder)?;
        let circuit =
            self.inside.circuit(&[], std::slice::from_ref(&fed)).keeping(vec![fed.clone()]);
        let cone = circuit.machine.cone(circuit.nets(&fed).to_vec());
        let read = |port: &&Port| port.runs(|bit| cone[circuit.nets(port)[bit as usize]]);
        let mut data = Bus(Wiring::of(&circuit).payload.iter().flat_map(read).collect());
        // One switch of a row may have been forgotten.
        if let ([run], true) = (&data.0[..], data.width() + 1 == k) {
            let port = circuit
                .inputs
                .iter()
                .find(|port| port.covers(run) && run.offset + k <= port.width)?;
            data = port.slice(run.offset, k).into();
        }
        (data.width() == k).then_some(())?;
        let words = random_words(k, Simulator::LANES, 12);
        let (sent, seen) = (columns(&words, k), settled(&circuit, &data, &words).remove(0));
        // Switches that are ports of their own may come in any order.
        if data.0.len() > 1 {
            let source = |column: &u64| {
                Some(data.bits()[sent.iter().position(|sent| sent == column)?].clone())
            };
            return Some((Bus(seen.iter().map(source).collect::<Option<_>>()?), false));
        }
        let found = shown::find(&fed, &seen, &sent)?;
        let is_reversed = found.bus.0.len() > 1;
        Some((
            if is_reversed { Bus(data.bits().into_iter().rev().collect()) } else { data },
            found.is_inverted,
        ))
    }

    /// Whether the word that `decoder` gets comes only from registers that keep their value.
    pub fn holds_word_still(&self, decoder: &Half) -> bool {
        let Some(fed) = self.fed(decoder) else { return false };
        let circuit = self.inside.circuit(&[], std::slice::from_ref(&fed)).keeping(vec![fed]);
        let delays = Flow::of(&circuit.machine, &[]).delays(0);
        Flow::depth(delays).is_none() && delays & 1 == 0
    }

    /// The wire on the word's input of the instance of `half`.
    fn fed(&self, half: &Half) -> Option<Port> {
        let is_word = |wire: &Port| {
            let is_own =
                self.inside.owner(wire) == Some(&half.name) && wire.width == half.word_bits();
            is_own && half.input.0.iter().any(|port| port.name == wire.meaning())
        };
        instance_ports(self.inside, self.design, Direction::Input).into_iter().find(is_word)
    }

    /// The core of a module that has no instances for it: the logic before the cut, and that after it.
    pub fn own_core(&self, code: Demand<'_>) -> Option<Shape> {
        let cut = self.cut.as_ref()?;
        let (decoder, _) = cut.decoder(self.inside)?;
        let link = Port { direction: Direction::Output, ..cut.word.clone() };
        let before = self
            .inside
            .wires
            .contains(&link)
            .then(|| self.inside.circuit(&[], std::slice::from_ref(&link)))?;
        let before = before.keeping(vec![link.clone()]);
        let others = before
            .inputs
            .iter()
            .filter(|port| port.width >= link.width || port.width > 1 && port.says().is_damage());
        let before = before.holding(
            &others.map(|port| (port.clone(), Word::ZERO)).collect::<Vec<_>>(),
            Role::Tied,
        );
        let is_selector =
            |port: &Port| port.width == 1 && before.inputs.iter().any(|word| word.width > 2);
        let each = settings(&before, &is_selector).into_iter().filter_map(|(_, encoder)| {
            let encoder = lone::trimmed(&encoder);
            let is_encoder = lone::encoder(&encoder, None)
                .and_then(|it| it.learn(None))
                .is_ok_and(|it| has_parity(&it.code));
            super::connect(Some(&encoder).filter(|_| is_encoder)?, &decoder, code).ok()
        });
        let (mut shape, _) = super::best(each, code).ok()?;
        shape.open_decoder(&[]);
        shape.encoder.iter_mut().for_each(|half| half.inner = Some(Vec::new()));
        Some(shape)
    }
}

impl Shape {
    /// Marks its decoder as cut out of a module. If `parts` are given, only those are tested.
    pub(super) fn open_decoder(&mut self, parts: &[String]) {
        self.decoder.iter_mut().for_each(|half| half.inner = Some(parts.into()));
        self.others.iter_mut().for_each(|other| other.open_decoder(parts));
    }
}

/// The codeword on the one output of `circuit`: how many of its bits are right, and its code there.
fn codeword_on(
    circuit: &Circuit,
    data: &Bus,
    is_inverted: bool,
    code: &LinearCode,
    is_link: bool,
) -> Option<(usize, Output, LinearCode)> {
    let (n, k, port) = (code.code_bits(), code.data_bits(), &circuit.outputs[0]);
    let words = random_words(k, Simulator::LANES, 13);
    let driven: Vec<_> =
        words.iter().map(|&word| if is_inverted { word ^ word::ones(k) } else { word }).collect();
    let wanted = columns(&words.iter().map(|&word| code.encode(word)).collect::<Vec<_>>(), n);
    let seen = settled(circuit, data, &driven).remove(0);
    let is_shuffled = seen.iter().all(|column| wanted.contains(column));
    if !is_link {
        let found = shown::find(port, &seen, &wanted)
            .filter(|found| found.agreeing as u32 > k || is_shuffled)?;
        return Some((found.agreeing, found.output(Meaning::Codeword), code.clone()));
    }
    // A demonstration may flip a bit or two on purpose, whatever the inputs are.
    let flipped = word::from_bits(seen.iter().zip(&wanted).map(|(seen, wanted)| *seen == !wanted));
    let flipped = if flipped.count_ones() <= 2 { flipped } else { Word::ZERO };
    let agreeing = seen.iter().zip(&wanted).filter(|(seen, wanted)| seen == wanted).count();
    let is_exact = agreeing as u32 + flipped.count_ones() == n;
    // In a clocked top, the word may simply not have arrived.
    let is_meant = is_exact || is_shuffled || agreeing * 2 >= n as usize && !circuit.is_clocked();
    let output =
        Output { basis: Basis::Structure, ..Output::new(port.clone().into(), Meaning::Codeword) };
    is_meant.then(|| {
        (
            if is_exact { n as usize } else { agreeing },
            output,
            code.clone().inverted(code.offset() ^ flipped),
        )
    })
}

/// `circuit` with only `outputs` as results. Whatever else could change them is tied low.
fn claiming(circuit: &Circuit, input: Bus, outputs: Vec<Output>) -> Half {
    let parts: Vec<_> = outputs.iter().flat_map(|output| output.bus.0.clone()).collect();
    let circuit = circuit.with_ports(circuit.inputs.clone(), &[], parts);
    let wiring = Wiring::of(&circuit);
    let others =
        wiring.payload.iter().flat_map(|port| port.less(&input.0)).map(|port| (port, Word::ZERO));
    let circuit = circuit.holding(&others.collect::<Vec<_>>(), Role::Tied);
    let mut half = Wiring::of(&circuit).half(input, outputs);
    // In a top, an input that damages the word is what the cut stands for.
    half.assignments
        .iter_mut()
        .filter(|port| port.role == Role::Held)
        .for_each(|port| port.role = Role::Tied);
    half
}

/// `circuit` at each setting of the bits of its selectors that it reads. With many, at only two.
fn settings(circuit: &Circuit, is_selector: &dyn Fn(&Port) -> bool) -> Vec<(String, Circuit)> {
    let cone = circuit.machine.cone(circuit.machine.output_nets());
    let wiring = Wiring::of(circuit);
    let selectors = wiring.payload.iter().filter(|port| is_selector(port));
    let bits = Bus(selectors
        .flat_map(|port| port.runs(|bit| cone[circuit.nets(port)[bit as usize]]))
        .collect());
    let values = match bits.width() as usize {
        count @ ..=MOST_SETTING_BITS => (0..1_u32 << count).map(Word::from).collect(),
        count => vec![Word::ZERO, word::ones(count.min(256) as u32)],
    };
    let at = |value: Word| {
        let ties = bits
            .offsets()
            .map(|(port, at)| (port.clone(), value >> at.min(255) & word::ones(port.width)));
        let ties: Vec<_> = ties.collect();
        (modes::describe(&ties), circuit.tied(&ties))
    };
    values.into_iter().map(at).collect()
}

fn numberings(core: &Learnt) -> Vec<Vec<Word>> {
    let outputs = core.decoder.iter().flat_map(|decoder| &decoder.half.outputs);
    let own =
        outputs.filter(|output| output.meaning == Meaning::Syndrome && output.digit.is_none());
    let own = own.map(|output| output.expect.single.iter().map(|value| value.0).collect());
    let n = core.code.code_bits();
    // An overall parity bit is counted as the last position, or as none.
    let positions = |last: u32| {
        let number = |position: &Option<u32>| position.filter(|&it| it <= last).unwrap_or(0).into();
        core.code.lab_positions().map(|all| all.iter().map(number).collect())
    };
    own.chain(positions(n)).chain(positions(n - 1).filter(|_| n.is_power_of_two())).collect()
}

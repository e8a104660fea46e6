//! What the LEDs and the digits of a top show. Clean words tell where the data and the codeword
//! are. What is nearly one of them is taken for it, so that the test finds the difference.

use super::copies::{self, Column, columns, settled};
use crate::Word;
use crate::check::binding::{Bus, Meaning, Output, flags, guessed_flag};
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::{Basis, Digit, Hex};
use crate::check::verify::digit::{self, SEGMENTS};
use crate::check::verify::harness::random_words;
use crate::code::{LinearCode, word};
use crate::gates::Simulator;

/// Some bits of an output, and how well they agree with a value.
pub struct Match {
    pub bus: Bus,
    pub is_inverted: bool,
    /// The bits that are right for every word.
    pub agreeing: usize,
}

/// The place in `port` that agrees best with `wanted`, in either order and at either level.
pub fn find(port: &Port, seen: &[Column], wanted: &[Column]) -> Option<Match> {
    let mut best: Option<Match> = None;
    for (first, window) in (0..).zip(seen.windows(wanted.len())) {
        for (is_reversed, is_inverted) in
            [(false, false), (false, true), (true, false), (true, true)]
        {
            let mut window: Vec<_> =
                window.iter().map(|&it| if is_inverted { !it } else { it }).collect();
            let mut bus = Bus::from(port.slice(first, wanted.len() as u32));
            if is_reversed {
                window.reverse();
                bus = Bus(bus.bits().into_iter().rev().collect());
            }
            let agreeing =
                window.iter().zip(wanted).filter(|(seen, wanted)| seen == wanted).count();
            if best.as_ref().is_none_or(|best| agreeing > best.agreeing) {
                best = Some(Match { bus, is_inverted, agreeing });
            }
        }
    }
    best.filter(|best| best.agreeing * 2 >= wanted.len())
}

impl Match {
    pub fn output(self, meaning: Meaning) -> Output {
        Output {
            is_inverted: self.is_inverted,
            basis: Basis::Behaviour,
            ..Output::new(self.bus, meaning)
        }
    }
}

/// A top that is cut at the codeword, with what 64 clean words and 64 damaged ones do to it.
pub struct Panel<'a> {
    circuit: &'a Circuit,
    word: &'a Bus,
    code: &'a LinearCode,
    data: Vec<Word>,
    flips: Vec<u32>,
    clean: Vec<Vec<Column>>,
    damaged: Vec<Vec<Column>>,
    /// The ways to number a flipped bit: the decoder's own syndromes, and a lab sheet's positions.
    numberings: &'a [Vec<Word>],
}

impl<'a> Panel<'a> {
    pub fn new(
        circuit: &'a Circuit,
        word: &'a Bus,
        code: &'a LinearCode,
        numberings: &'a [Vec<Word>],
    ) -> Self {
        let data = random_words(code.data_bits(), Simulator::LANES, 11);
        let flips: Vec<_> =
            (0..Simulator::LANES as u32).map(|lane| lane * 37 % 64 % code.code_bits()).collect();
        let sent: Vec<_> = data.iter().map(|&data| code.encode(data)).collect();
        let received: Vec<_> =
            sent.iter().zip(&flips).map(|(word, bit)| word ^ Word::ONE << bit).collect();
        let [clean, damaged] = [&sent, &received].map(|words| settled(circuit, word, words));
        Self { circuit, word, code, data, flips, clean, damaged, numberings }
    }

    /// The outputs that have a meaning, a word first, and the bits that only repeat the received word.
    pub fn outputs(&self) -> (Vec<Output>, Vec<Port>) {
        let (mut found, mut echoes) = (Vec::new(), Vec::new());
        for (index, port) in self.circuit.outputs.iter().enumerate() {
            let claimed = self.word_in(index).or_else(|| self.digit_in(index));
            let is_decoded = copies::is_decoded(self.circuit, self.word, port);
            let mut taken: Vec<_> =
                claimed.iter().flat_map(|output| output.bus.0.clone()).collect();
            match claimed {
                Some(raw) if !is_decoded && raw.is_word() => echoes.push(raw),
                claimed => found.extend(claimed),
            }
            let syndrome = self
                .syndrome_in(index)
                .filter(|it| it.bus.0.iter().all(|bits| bits.less(&taken) == [bits.clone()]));
            taken.extend(syndrome.iter().flat_map(|output| output.bus.0.clone()));
            found.extend(syndrome);
            let rest = Bus(port.less(&taken)).bits();
            let is_display = port.says().has("*seg *hex *disp *digit");
            let is_quiet = |bit: &&Port| {
                [0, u64::MAX].contains(&self.clean[index][(bit.offset - port.offset) as usize])
            };
            let flags: Vec<_> = rest
                .iter()
                .filter(is_quiet)
                .filter(|bit| copies::is_decoded(self.circuit, self.word, bit))
                .collect();
            found.extend(
                flags
                    .iter()
                    .filter(|_| flags.len() <= 3 && !is_display)
                    .map(|bit| flag_on(bit, port)),
            );
        }
        // A top that shows only the word as it came has lost its decoder's result.
        let is_result = |port: &Port| copies::is_decoded(self.circuit, self.word, port);
        let is_claimed = |port: &Port| {
            found.iter().any(|output| output.bus.0.iter().any(|bits| port.covers(bits)))
        };
        let has_mystery =
            self.circuit.outputs.iter().any(|port| is_result(port) && !is_claimed(port));
        if !found.iter().any(Output::is_word) && !has_mystery {
            found.extend(
                echoes
                    .iter()
                    .position(|raw| raw.meaning == Meaning::Data)
                    .map(|at| echoes.remove(at)),
            );
        }
        found.sort_by_key(|output| {
            (output.meaning != Meaning::Data, !output.is_word(), output.is_guess)
        });
        (found, echoes.into_iter().flat_map(|raw| raw.bus.0).collect())
    }

    fn word_in(&self, index: usize) -> Option<Output> {
        let (port, seen) = (&self.circuit.outputs[index], &self.clean[index]);
        let sent: Vec<_> = self.data.iter().map(|&data| self.code.encode(data)).collect();
        let (n, k) = (self.code.code_bits(), self.code.data_bits());
        let corrected = find(port, seen, &columns(&sent, n));
        let data = find(port, seen, &columns(&self.data, k));
        // Where the data lies side by side in the codeword, the check bits have to be there too.
        match corrected
            .filter(|whole| data.as_ref().is_none_or(|data| whole.agreeing > data.agreeing))
        {
            Some(whole) => Some(whole.output(Meaning::Corrected)),
            None => Some(data?.output(Meaning::Data)),
        }
    }

    fn positions(&self, numbering: &[Word]) -> Vec<Word> {
        self.flips.iter().map(|&bit| numbering[bit as usize]).collect()
    }

    fn syndrome_in(&self, index: usize) -> Option<Output> {
        let port = &self.circuit.outputs[index];
        let each = self.numberings.iter().filter_map(|numbering| {
            let width = numbering.iter().map(|&value| word::width(value)).max()?.max(2);
            let found =
                find(port, &self.damaged[index], &columns(&self.positions(numbering), width))?;
            (found.agreeing + 1 >= (width as usize).max(3)).then_some((found, numbering))
        });
        let (found, numbering) = each.rev().max_by_key(|(found, _)| {
            (found.agreeing as u32 == found.bus.width(), found.agreeing)
        })?;
        Some(numbered(found.output(Meaning::Syndrome), numbering))
    }

    /// A digit that shows four bits of the data, or the position of the error.
    fn digit_in(&self, index: usize) -> Option<Output> {
        let port = &self.circuit.outputs[index];
        let mut best: Option<(usize, Output)> = None;
        for first in (0..=1).filter(|first| (SEGMENTS + first..=SEGMENTS + 1).contains(&port.width))
        {
            for (order, is_inverted) in [Digit::ALowest, Digit::AHighest]
                .into_iter()
                .flat_map(|it| [(it, false), (it, true)])
            {
                let agreeing = |seen: &[Column], wanted: &[Word]| {
                    let lit = |lane: usize| {
                        let levels = seen[first as usize..][..SEGMENTS as usize].iter();
                        word::from_bits(
                            levels.map(|column| (column >> lane & 1 == 1) != is_inverted),
                        )
                        .as_u8()
                    };
                    let shows = |&(lane, wanted): &(usize, &Word)| {
                        digit::read(lit(lane), order).map(Word::from) == Some(*wanted)
                    };
                    wanted.iter().enumerate().filter(shows).count()
                };
                let output = |meaning| Output {
                    digit: Some(order),
                    is_inverted,
                    basis: Basis::Behaviour,
                    ..Output::new(port.slice(first, SEGMENTS).into(), meaning)
                };
                let mut readings = Vec::new();
                for low in (0..self.code.data_bits()).step_by(4) {
                    let nibbles: Vec<_> = self.data.iter().map(|data| data >> low & 0xf).collect();
                    let mut data = output(Meaning::Data);
                    data.expect.from_bit = low;
                    readings.push((agreeing(&self.clean[index], &nibbles), data));
                }
                for numbering in
                    self.numberings.iter().filter(|it| it.iter().all(|&value| value < 16))
                {
                    let agreeing = agreeing(&self.damaged[index], &self.positions(numbering));
                    readings.push((agreeing, numbered(output(Meaning::Syndrome), numbering)));
                }
                best = readings.into_iter().chain(best).rev().max_by_key(|(agreeing, _)| *agreeing);
            }
        }
        best.filter(|(agreeing, _)| *agreeing * 2 > Simulator::LANES).map(|(_, output)| output)
    }
}

/// A pin that is named as a flag for single or for double errors has to be that. A lamp may be
/// active low, whatever its name.
fn flag_on(bit: &Port, whole: &Port) -> Output {
    match flags::readings(whole)[..] {
        [meaning @ Meaning::Flag { flag, active_high }]
            if whole.width == 1 && flags::counts_errors(whole) =>
        {
            let other = Meaning::Flag { flag, active_high: !active_high };
            let other_readings =
                Vec::from_iter(whole.says().has("*led *lamp *light").then_some(other));
            Output { other_readings, ..Output::new(bit.clone().into(), meaning) }
        }
        _ => guessed_flag(bit),
    }
}

fn numbered(mut output: Output, numbering: &[Word]) -> Output {
    output.expect.single = numbering.iter().copied().map(Hex).collect();
    output.expect.overlooks =
        (0..).zip(numbering).filter(|(_, value)| **value == 0).map(|(bit, _)| bit).collect();
    output
}

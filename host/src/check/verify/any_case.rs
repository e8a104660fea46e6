//! Gates that give any case of the sweep, chosen by their inputs, and what is expected for it.

use crate::Word;
use crate::check::verify::BoundCore;
use crate::code::word;
use crate::gates::{Builder, LOW, Net, constant};
use crate::sweep::{Case, Reference, Role};

/// The cases of an encoder or of a decoder: every data word, with every error that is judged.
pub struct Cases<'a> {
    core: &'a BoundCore,
    role: Role,
    /// The first is no error.
    errors: Vec<Word>,
}

/// One of them.
#[derive(Clone)]
pub struct AnyCase {
    /// What goes in.
    pub word: Vec<Net>,
    pub expected: Vec<Expected>,
    /// One for each error.
    selects: Vec<Net>,
}

/// What one output has to be.
#[derive(Clone)]
pub struct Expected {
    pub matters: Net,
    pub value: Vec<Net>,
}

impl<'a> Cases<'a> {
    pub fn new(core: &'a BoundCore, role: Role) -> Self {
        let errors = if role == Role::Encode { vec![Word::ZERO] } else { core.error_patterns() };
        Self { core, role, errors }
    }

    /// The data word and the error that these values of the inputs `data` and `error` choose.
    pub fn chosen(&self, data: Word, index: Word) -> (Word, Word) {
        (data, self.errors.get(index.as_usize()).copied().unwrap_or_default())
    }

    pub fn case(&self, data: Word, error: Word) -> Case {
        match self.role {
            Role::Encode => self.core.encoder_case(data),
            _ => self.core.decoder_case(data, error),
        }
    }

    /// Declares two inputs: the data word, and the number of the error. Too high a number is none.
    pub fn build(&self, builder: &mut Builder) -> AnyCase {
        let data = builder.input("data", self.core.code.data_bits());
        let index = builder.input("error", self.errors.len().ilog2() + 1);
        let selects = builder.one_hot(&index, self.errors.len());
        let unit =
            if self.role == Role::Encode { self.core.encoder() } else { self.core.decoder() };
        let by_error: Vec<_> =
            self.errors.iter().map(|&error| self.case(Word::ZERO, error)).collect();
        let mut choice = Choice { builder, data, selects };

        let word = |case: &Case| case.inputs[0];
        let word = choice.affine(
            unit.inputs[0].bits,
            |data| word(&self.case(data, Word::ZERO)),
            &Vec::from_iter(by_error.iter().map(word)),
        );
        let mut expected = Vec::new();
        for (field, output) in unit.outputs.iter().enumerate() {
            let values: Vec<_> = by_error.iter().map(|case| case.expected[field]).collect();
            let judged = values.iter().position(Option::is_some).unwrap_or(0);
            let of_data =
                |data| self.case(data, self.errors[judged]).expected[field].unwrap_or_default();
            let constants: Vec<_> =
                values.iter().map(|value| value.or(values[judged]).unwrap_or_default()).collect();
            let matters = choice.table(values.iter().map(Option::is_some));
            expected
                .push(Expected { matters, value: choice.affine(output.bits, of_data, &constants) });
        }
        AnyCase { word, expected, selects: choice.selects }
    }

    /// The net that is high while `test` holds for the case. It may look only at the error.
    pub fn net(&self, builder: &mut Builder, case: &AnyCase, test: impl Fn(&Case) -> bool) -> Net {
        let levels = self.errors.iter().map(|&error| test(&self.case(Word::ZERO, error)));
        Choice { builder, data: Vec::new(), selects: case.selects.clone() }.table(levels)
    }
}

struct Choice<'a> {
    builder: &'a mut Builder,
    data: Vec<Net>,
    /// One for each error.
    selects: Vec<Net>,
}

impl Choice<'_> {
    /// A word that changes with the data as `of_data` does, and has one of `constants` for zero.
    fn affine(
        &mut self,
        bits: u32,
        of_data: impl Fn(Word) -> Word,
        constants: &[Word],
    ) -> Vec<Net> {
        let mut nets: Vec<Net> = (0..bits)
            .map(|bit| self.table(constants.iter().map(|&value| word::bit(value, bit))))
            .collect();
        let of_zero = of_data(Word::ZERO);
        for (position, &input) in (0_u32..).zip(&self.data) {
            let change = of_data(Word::ONE << position) ^ of_zero;
            for (_, net) in (0..).zip(&mut nets).filter(|(bit, _)| word::bit(change, *bit)) {
                *net = self.builder.xor(*net, input);
            }
        }
        nets
    }

    /// The net that has one of `levels` for each error, and the first for any other number.
    fn table(&mut self, mut levels: impl Iterator<Item = bool>) -> Net {
        let first = levels.next() == Some(true);
        let others = self.selects[1..].iter().zip(levels).filter(|(_, level)| *level != first);
        let differs = self.builder.any(others.map(|(&select, _)| select));
        self.builder.xor(differs, constant(first))
    }
}

impl Expected {
    /// The net that is high while `got` is wrong in a bit of `mask`.
    pub fn is_missed(&self, builder: &mut Builder, got: &[Net], mask: Word) -> Net {
        let mut differs = LOW;
        for (bit, (&expected, &got)) in (0..).zip(self.value.iter().zip(got)) {
            let difference = builder.xor(expected, got);
            let counted = builder.and(difference, constant(word::bit(mask, bit)));
            differs = builder.or(differs, counted);
        }
        builder.and(self.matters, differs)
    }
}

//! A table as a suite for any encoder and decoder. Its rows wait in temporary files.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use super::cases::{Dut, Used};
use super::column::Widths;
use super::coverage::Inputs;
use super::reader::Reader;
use super::text::source::Source;
use super::{Column, ReadOptions, Row};
use crate::Word;
use crate::error::{InputError, TableError};
use crate::io::spool::Spool;
use crate::sweep::{Reference, Role, Series, Suite};

pub(super) const ROLES: [Role; 2] = [Role::Encode, Role::Decode];

/// A table that is ready to run.
pub(crate) struct TableSuite {
    /// Each case has its line.
    pub suite: Suite,
    /// The lines and the columns that no case covers, for a report's `unchecked`.
    pub unchecked: Vec<String>,
    pub rows: usize,
    pub reader: Reader,
}

impl TableSuite {
    /// Reads the table at `path` for the units of `reference`. It blocks.
    ///
    /// A unit with no outputs is taken to be absent. A decoder's outputs go by their names: `data`,
    /// `corrected` and `syndrome`. Any other is a flag, which a row's status sets as `reference`
    /// does for no error, one or two. What has no port to go to is listed as unchecked.
    pub fn load(
        path: &Path,
        name: &str,
        reference: Arc<dyn Reference>,
        options: &ReadOptions,
    ) -> Result<Self, InputError> {
        let reader = Reader::new(Source::open(path)?, Dut::new(reference), options);
        let suite = reader.and_then(|reader| Self::of(reader, name, options.strict));
        suite.map_err(|error| error.in_file(Some(path)))
    }

    fn of(reader: Reader, name: &str, strict: bool) -> Result<Self, TableError> {
        let dut = &reader.dut;
        let mut units = ROLES.map(|role| (role, Spool::writer(), 0, Inputs::new(role, dut)));
        let (mut rows, mut present, mut used) = (0, Used::default(), Used::default());
        let mut skipped = reader.rows(|row, skipped| {
            let mut is_run = false;
            for (role, records, steps, inputs) in &mut units {
                let Some(case) = dut.case(*role, row, &mut used) else { continue };
                write_record(row, dut.widths, records)?;
                inputs.add(&case);
                (*steps, is_run) = (*steps + 1, true);
            }
            Column::each().for_each(|column| present[column as usize] |= row.has(column));
            if is_run {
                rows += 1
            } else {
                skipped.add_line(row.line)
            }
            Ok(())
        })?;
        for column in Column::each().filter(|&it| present[it as usize] && !used[it as usize]) {
            skipped.add_column(format!("`{column}`"), false);
        }
        if strict || rows == 0 {
            skipped.refuse_any()?;
        }

        let exhaustive = units.iter().all(|(.., inputs)| inputs.is_complete(dut));
        let mut series = Vec::new();
        for (role, records, steps, _) in units {
            let (records, own) = (Spool::of(records)?, dut.clone());
            let cases = Box::new(move |step| {
                // A case that went missing would be taken for one that passed.
                let row =
                    read_record(&records, step, own.widths).expect("its own file can be read");
                own.case(role, &row, &mut Used::default()).into_iter().collect()
            });
            if !dut.unit(role).outputs.is_empty() {
                series.push(Series { unit: dut.unit(role).clone(), role, steps, cases });
            }
        }
        let suite = Suite { name: name.into(), exhaustive, series };
        Ok(Self { suite, unchecked: skipped.list(), rows, reader })
    }
}

/// A record is the line, and for each column a byte that says whether it has a value, and the value.
fn write_record(row: &Row, widths: Widths, records: &mut impl Write) -> io::Result<()> {
    records.write_all(&(row.line as u32).to_le_bytes())?;
    for column in Column::each() {
        let value = row.word(column).unwrap_or_default().to_le_bytes();
        records.write_all(&[row.has(column).into()])?;
        records.write_all(&value[..bytes_of(column, widths)])?;
    }
    Ok(())
}

fn read_record(records: &Spool, index: u128, widths: Widths) -> io::Result<Row> {
    let length = 4 + Column::each().map(|it| 1 + bytes_of(it, widths)).sum::<usize>();
    let mut record = vec![0; length];
    records.reader_at(index as u64 * length as u64).read_exact(&mut record)?;

    let (mut record, mut line) = (&record[..], [0; 4]);
    record.read_exact(&mut line)?;
    let mut row = Row::empty(u32::from_le_bytes(line) as usize);
    for column in Column::each() {
        let (mut has_value, mut value) = ([0], [0; 32]);
        record.read_exact(&mut has_value)?;
        record.read_exact(&mut value[..bytes_of(column, widths)])?;
        row.set(column, (has_value == [1]).then_some(Word::from_le_bytes(value)));
    }
    Ok(row)
}

fn bytes_of(column: Column, widths: Widths) -> usize {
    widths.of(column).div_ceil(8) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Code;
    use crate::board::unit::{Field, Unit};

    /// `secded-8-4` as a user might have it: maybe no encoder, and no output but data and a low flag.
    struct Sparse {
        has_encoder: bool,
        has_decoder: bool,
    }

    impl Reference for Sparse {
        fn encoder(&self) -> Unit {
            let mut unit = Code::Secded8_4.encoder();
            unit.outputs.retain(|_| self.has_encoder);
            unit
        }

        fn decoder(&self) -> Unit {
            let mut outputs = vec![Field::new("data", 4), Field::new("double", 1)];
            outputs.retain(|_| self.has_decoder);
            Unit { outputs, ..Code::Secded8_4.decoder() }
        }

        fn codeword(&self, data: Word) -> Word {
            Code::Secded8_4.codeword(data)
        }

        fn decoded(&self, data: Word, error: Word) -> Vec<Option<Word>> {
            vec![Some(data), Some(Word::from(error.count_ones() < 2))]
        }
    }

    /// The input and the expectations of each case, and what is unchecked.
    fn load(
        text: &str,
        has_encoder: bool,
        has_decoder: bool,
    ) -> (Vec<Vec<Option<u8>>>, Vec<String>) {
        let dut = Dut::new(Arc::new(Sparse { has_encoder, has_decoder }));
        let reader = Reader::new(Source::of_text(text).unwrap(), dut, &ReadOptions::default());
        let table = TableSuite::of(reader.unwrap(), "core", false).unwrap();
        let cases = table.suite.series.iter().flat_map(|it| (0..it.steps).flat_map(&it.cases));
        let values = cases.map(|case| {
            let words = [Some(case.inputs[0])].into_iter().chain(case.expected);
            words.map(|word| word.map(Word::as_u8)).collect()
        });
        (values.collect(), table.unchecked)
    }

    #[test]
    fn a_status_sets_the_flags_and_a_column_with_no_port_is_unchecked() {
        let text = "received,decoded,syndrome,status\n0x07,0x1,0x8,corrected\n0x84,-,0x3,double\n";
        let (cases, unchecked) = load(text, true, true);
        assert_eq!(cases, [[Some(0x07), Some(1), Some(1)], [Some(0x84), None, Some(0)]]);
        assert_eq!(unchecked, ["column `syndrome`"]);
    }

    #[test]
    fn half_a_pair_runs_what_it_can() {
        let text = "data,codeword,received,decoded\n0x1,0x87,,\n,,0x86,0x1\n";
        let (cases, unchecked) = load(text, true, false);
        assert_eq!(cases, [[Some(1), Some(0x87)]]);
        assert_eq!(unchecked, ["column `received`", "column `decoded`", "line 3"]);

        let (cases, unchecked) = load(text, false, true);
        assert_eq!(cases, [[Some(0x87), Some(1), None], [Some(0x86), Some(1), None]]);
        assert!(unchecked.is_empty());
    }
}

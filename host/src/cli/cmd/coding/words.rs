//! `--word`: single words, as a table or as JSON.

use crate::code::Decoding;
use crate::code::word::{self, binary, hex};
use crate::coprocessor::{Coprocessor, Summary};
use crate::sweep::BoardReport;
use crate::{Status, Word};
use console::style;
use serde_json::{Value, json};

use super::{CodingArgs, Verb, summary};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal::{self, Format};

/// Wider words are shown in hex alone, since nobody reads them in binary.
const MOST_BINARY_DIGITS: u32 = 22;

pub async fn encode(args: &CodingArgs) -> Result<Verdict, Problem> {
    let code = args.code();
    let data = parse(args, code.data_bits(), "data word")?;
    let mut coprocessor = args.open().await?;
    let codewords = coprocessor.encode_wide(code, &data).await?;

    let row = |(&data, &codeword): (&Word, &Word)| {
        vec![
            Cell::word("data", data, code.data_bits()),
            Cell::word("codeword", codeword, code.code_bits()),
        ]
    };
    let counts = Summary { clean: data.len() as u64, ..Summary::default() };
    show(args, Verb::Encode, data.iter().zip(&codewords).map(row).collect(), counts, &coprocessor)
}

pub async fn decode(args: &CodingArgs) -> Result<Verdict, Problem> {
    let code = args.code();
    let received = parse(args, code.code_bits(), "codeword")?;
    let mut coprocessor = args.open().await?;
    let decoded = coprocessor.decode_wide(code, &received).await?;

    let row = |(&received, it): (&Word, &Decoding)| {
        vec![
            Cell::word("received", received, code.code_bits()),
            Cell::word("corrected", it.corrected, code.code_bits()),
            Cell::word("data", it.data, code.data_bits()),
            Cell::word("syndrome", it.syndrome, code.syndrome_bits()),
            Cell { name: "status", text: it.status.to_string(), json: it.status.to_string() },
        ]
    };
    let count = |status| decoded.iter().filter(|it| it.status == status).count() as u64;
    let mut counts = Summary::default();
    [counts.clean, counts.corrected, counts.uncorrectable] =
        [Status::Clean, Status::Corrected, Status::Uncorrectable].map(count);
    show(args, Verb::Decode, received.iter().zip(&decoded).map(row).collect(), counts, &coprocessor)
}

/// Refuses a bad word before any board is opened.
fn parse(args: &CodingArgs, bits: u32, kind: &str) -> Result<Vec<Word>, Problem> {
    let parse = |text: &String| {
        let word = word::parse_sized(text, bits)?;
        let word = word::require_width(word, bits, &format!("{} {kind}", args.code()));
        let advice = "check --code, and write a binary word in full, or with a prefix as in 0b101";
        word.map_err(|error| Problem::from(error).advise(advice))
    };
    args.words.iter().map(parse).collect()
}

struct Cell {
    name: &'static str,
    text: String,
    json: String,
}

impl Cell {
    fn word(name: &'static str, word: Word, bits: u32) -> Self {
        let text = match bits {
            ..=MOST_BINARY_DIGITS => format!("{} {}", binary(word, bits), hex(word)),
            _ => hex(word),
        };
        Self { name, text, json: hex(word) }
    }
}

fn show(
    args: &CodingArgs,
    verb: Verb,
    rows: Vec<Vec<Cell>>,
    mut counts: Summary,
    coprocessor: &Coprocessor,
) -> Result<Verdict, Problem> {
    counts.named_code = Some(args.code());
    match args.format {
        Format::Text => {
            let heading = rows[0].iter().map(|cell| style(cell.name).bold().to_string()).collect();
            let mut table = vec![heading];
            table.extend(rows.into_iter().map(|row| row.into_iter().map(|it| it.text).collect()));
            terminal::print(terminal::table(&table, &[]))?;
            terminal::note(summary::counts(verb, &counts, coprocessor));
        }
        Format::Json => {
            let object = |row: Vec<Cell>| row.into_iter().map(|it| (it.name, it.json)).collect();
            let words: Vec<Value> = rows.into_iter().map(object).collect();
            let board = coprocessor.board().map(BoardReport::of);
            terminal::print_json(&json!({"schema": 1, "board": board, "words": words}))?;
        }
    }
    Ok(Verdict::of(counts.is_sound()))
}

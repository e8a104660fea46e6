use crate::Code;
use crate::Word;
use crate::cli::report;
use crate::code::NamedCode;
use crate::code::profile::{self, StuckWords};
use crate::code::word;
use serde_json::json;

use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::terminal::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    /// Show this code in full: a name such as hsiao-39-32, or a file
    #[arg(long, value_name = "CODE")]
    code: Option<NamedCode>,

    /// Count the errors that are corrected, detected and silently wrong
    #[arg(long)]
    profile: bool,

    /// The form of the list; JSON adds the matrices
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self) -> Result<Verdict, Problem> {
        let built_in = || Code::ALL.iter().map(|&code| code.into()).collect();
        let codes: Vec<NamedCode> = self.code.map_or_else(built_in, |code| vec![code]);
        match self.format {
            Format::Text if self.profile => {
                terminal::print(codes.into_iter().map(profiled).collect::<Vec<_>>().join("\n"))?;
            }
            Format::Text => terminal::print(self.code.map_or_else(table, in_full))?,
            Format::Json => terminal::print_json(&self.json(&codes))?,
        }
        Ok(Verdict::Passed)
    }

    fn json(&self, codes: &[NamedCode]) -> serde_json::Value {
        let mut report = json!({"schema": 1, "codes": Vec::from_iter(codes.iter().map(describe))});
        for (index, code) in codes.iter().enumerate().filter(|_| self.profile) {
            let profile = json!(profile::of(code.linear()));
            let stuck_words = json!(StuckWords::of(code.linear()));
            for (key, value) in [("profile", profile), ("stuck_words", stuck_words)] {
                // A report on one code has them at the top too, as that of `check` has.
                if self.code.is_some() {
                    report[key] = value.clone();
                }
                report["codes"][index][key] = value;
            }
        }
        report
    }
}

fn profiled(named: NamedCode) -> String {
    let code = named.linear();
    format!(
        "{named} is {code}\nWith a decoder that corrects one error, and flags every other syndrome:\n\n{}\n{}",
        report::profile::table(&profile::of(code)),
        report::profile::stuck_words(StuckWords::of(code)),
    )
}

fn table() -> String {
    let mut rows = vec![["name", "n", "k", "two errors", "layout"].map(String::from).to_vec()];
    for &code in Code::ALL {
        rows.push(vec![
            code.to_string(),
            code.code_bits().to_string(),
            code.data_bits().to_string(),
            if code.is_secded() { "detected" } else { "miscorrected" }.into(),
            if code.data_positions()[0] == 0 { "data first" } else { "positional" }.into(),
        ]);
    }
    terminal::table(&rows, &[1, 2])
}

fn in_full(named: NamedCode) -> String {
    let (code, n, checks) = (named.linear(), named.code_bits(), named.syndrome_bits());
    let matrix = |rows: &[Word]| -> String {
        let digit = |row: Word, bit| if row >> bit & 1 == 1 { '1' } else { '0' };
        rows.iter()
            .map(|&row| format!("  {}\n", (0..n).map(|bit| digit(row, bit)).collect::<String>()))
            .collect()
    };
    let equation = |bit: u32| {
        let data = (0..named.data_bits()).filter(|it| code.column(bit) >> *it & 1 == 1);
        let inversion = (code.offset() >> bit & 1 == 1).then(|| "1".to_owned());
        let terms: Vec<_> = data.map(|it| format!("d{it}")).chain(inversion).collect();
        format!("  c{bit} = {}\n", if terms.is_empty() { "0".into() } else { terms.join(" ^ ") })
    };
    let mut syndromes: Vec<_> = code.syndromes().iter().zip(0..).collect();
    syndromes.sort();
    let flip =
        |(&syndrome, bit): (&Word, u32)| format!("  {}  c{bit}\n", word::binary(syndrome, checks));
    format!(
        "{named} is {code}\n\nG, with bit 0 on the left:\n{}\nH, with bit 0 on the left:\n{}\n\
         Each codeword bit:\n{}\nEach syndrome, with the first row of H on the right, and the bit to flip:\n{}",
        matrix(code.generator()),
        matrix(code.checks()),
        (0..n).map(equation).collect::<String>(),
        syndromes.into_iter().map(flip).collect::<String>(),
    )
}

fn describe(code: &NamedCode) -> serde_json::Value {
    let hex = |rows: &[Word]| rows.iter().copied().map(word::hex).collect::<Vec<_>>();
    json!({
        "name": code.name(),
        "n": code.code_bits(),
        "k": code.data_bits(),
        "distance": code.linear().distance(),
        "offset": word::hex(code.linear().offset()),
        "generator": hex(code.linear().generator()),
        "checks": hex(code.linear().checks()),
    })
}

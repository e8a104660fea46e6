//! A contract as a TOML file.

use std::fmt::Write;
use std::path::Path;

use toml::{Table, Value};

use super::{Contract, CoreEntry, Promise, Purpose, Role, Unit};
use crate::code::word;
use crate::error::DutError;
use crate::io::text;

const MAX_FILE_BYTES: u64 = 1 << 20;
const HEADING: &str = "\
# A contract for `hamming-hil check --contract`. It says what a core is held to, and you may edit it.
# `basis` says where an entry came from: user, structure, name or behaviour. See docs/contract.md.
";
/// The arrays of tables that are easier to read with one line for each table.
const LISTS: [&str; 3] = ["ports", "notes", "then"];

impl Contract {
    pub const FORMAT: u32 = 1;

    pub fn read(path: &Path) -> crate::Result<Self> {
        let refuse = |cause| DutError::BadContract { path: path.into(), cause };
        Ok(Self::parse(&text::read(path, MAX_FILE_BYTES)?).map_err(refuse)?)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let located = |error: toml::de::Error| {
            let line = error.span().map_or(1, |span| text[..span.start].matches('\n').count() + 1);
            format!("line {line}: {}", error.message())
        };
        // A later format may have members that this one would refuse for a wrong reason.
        let format =
            text.parse::<Table>().map_err(located)?.get("format").and_then(Value::as_integer);
        if let Some(format) = format.filter(|&format| format != i64::from(Self::FORMAT)) {
            return Err(format!("it has format {format}, and this release reads {}", Self::FORMAT));
        }
        let contract: Self = toml::from_str(text).map_err(located)?;
        if contract.cores.first().is_none_or(|first| first.purpose != Purpose::Core) {
            return Err("it has to start with a [[core]] that has no `purpose`".into());
        }
        for (number, core) in (1..).zip(&contract.cores) {
            core.mistake().map_or(Ok(()), |mistake| Err(format!("core {number}: {mistake}")))?;
        }
        Ok(contract)
    }

    pub fn to_toml(&self) -> String {
        let mut text = HEADING.to_owned();
        let table = Table::try_from(self).expect("a contract has only strings, numbers and lists");
        write_table(&mut text, "", &table);
        text
    }
}

impl CoreEntry {
    /// Why nothing could be held to this entry.
    fn mistake(&self) -> Option<String> {
        let (bits, promise) = (self.code.bits, &self.promise);
        let heaviest = promise.corrects.max(promise.detects);
        let has_wrong_table = |unit: &Unit| {
            let mut lengths = unit.ports.iter().map(|port| port.expect.single.len());
            lengths.any(|length| length > 1 && length != bits as usize)
        };
        let has_no_lane = |unit: &Unit| {
            unit.ports.iter().any(|port| port.expect.lane >= Some(promise.lanes.len()))
        };
        let lacks = |unit: &Option<Unit>, input: Role| {
            unit.as_ref().is_some_and(|unit| {
                unit.ports.iter().filter(|port| port.role == input).count() != 1
                    || !unit.ports.iter().any(|port| port.role.is_result())
            })
        };
        self.code.mistake().or_else(|| {
            Some(if self.units().next().is_none() {
                "it has neither an encoder nor a decoder".into()
            } else if lacks(&self.encoder, Role::DataIn) {
                "an encoder needs one `data-in` and a `codeword`".into()
            } else if lacks(&self.decoder, Role::Received) {
                "a decoder needs one `received`, and an output to check".into()
            } else if !Promise::is_within_reach(bits, heaviest) {
                format!("{bits} bits have too many errors of {heaviest} bits to try")
            } else if self.units().any(has_wrong_table) {
                format!("`single` needs one value, or one for each of the {bits} bits")
            } else if promise.lanes.iter().any(|lane| lane.0 == 0 || word::width(lane.0) > bits) {
                format!("each of the `lanes` needs some of the {bits} bits, and no other")
            } else if self.units().any(has_no_lane) {
                "a port has a `lane` that the promise does not list".into()
            } else {
                return None;
            })
        })
    }
}

/// Plain members first, as TOML demands.
fn write_table(text: &mut String, path: &str, table: &Table) {
    let mut sections = Vec::new();
    for (name, value) in table {
        let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        let key = if is_bare { name.clone() } else { Value::from(&**name).to_string() };
        let inner = if path.is_empty() { key.clone() } else { format!("{path}.{key}") };
        match value {
            Value::Array(items) if LISTS.contains(&&**name) => {
                let lines: String = items.iter().map(|item| format!("  {item},\n")).collect();
                _ = writeln!(text, "{key} = [\n{lines}]");
            }
            Value::Array(items) if inner == "core" => {
                let tables = items.iter().filter_map(Value::as_table);
                sections.extend(tables.map(|table| (format!("[[{inner}]]"), inner.clone(), table)));
            }
            Value::Table(table) => sections.push((format!("[{inner}]"), inner, table)),
            _ => _ = writeln!(text, "{key} = {value}"),
        }
    }
    for (heading, inner, table) in sections {
        _ = writeln!(text, "\n{heading}");
        write_table(text, &inner, table);
    }
}

//! Gowin's `.cst` files: `IO_LOC "led[0]" 10;` and `IO_PORT "led[0]" IO_TYPE=LVCMOS18;`.

use std::path::Path;

use crate::check::findings::{Findings, Id};
use crate::error::InputError;
use crate::io::text;
use crate::sweep::Finding;

const MAX_BYTES: u64 = 1 << 20;
/// Gowin's other statements. They place cells and clocks, which a lab does not need.
const OTHER_KEYWORDS: [&str; 9] = [
    "INS_LOC",
    "CLOCK_LOC",
    "NET_LOC",
    "LOC_RESERVE",
    "GROUP",
    "REL_GROUP",
    "GRP_LOC",
    "INS_RLOC",
    "USE_VREF_DRIVER",
];

/// A line of a pin file.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub path: String,
    pub number: usize,
}

impl Line {
    pub fn finding(&self, id: Id, message: impl Into<String>) -> Finding {
        Finding {
            file: Some(self.path.clone()),
            line: Some(self.number),
            ..id.finding(None, message)
        }
    }
}

#[derive(Debug)]
pub struct Statement {
    pub line: Line,
    /// A port, or one of its bits.
    pub name: String,
    pub says: Says,
}

#[derive(Debug)]
pub enum Says {
    /// `IO_LOC`: mostly the number of a pin.
    Location(String),
    /// `IO_PORT`, in capitals.
    Attributes(Vec<Attribute>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    pub key: String,
    pub value: String,
}

#[derive(Debug, Default)]
pub struct PinFile {
    pub statements: Vec<Statement>,
    /// What is wrong with the text itself.
    pub findings: Findings,
    /// The line on which Gowin's tools have noted another chip.
    pub other_chip: Option<Line>,
}

impl PinFile {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Ok(Self::parse(&path.display().to_string(), &text::read(path, MAX_BYTES)?))
    }

    pub fn parse(path: &str, text: &str) -> Self {
        let (mut file, mut is_in_comment) = (Self::default(), false);
        for (number, text) in (1..).zip(text.lines()) {
            let line = Line { path: path.into(), number };
            let part = text.trim_start_matches(['/', ' ']).strip_prefix("Part Number:");
            if part.is_some_and(|part| !part.contains("LV9QN88")) {
                file.other_chip = Some(line.clone());
            }
            let code = without_comments(text, &mut is_in_comment);
            for statement in
                code.split_inclusive(';').filter(|code| !matches!(code.trim(), "" | ";"))
            {
                file.read_statement(&line, statement.trim());
            }
        }
        file
    }

    fn read_statement(&mut self, line: &Line, text: &str) {
        let mut report = |id, message: String| self.findings.push(line.finding(id, message));
        let (keyword, rest) = text.split_at(text.find([' ', '\t', '"']).unwrap_or(text.len()));
        if OTHER_KEYWORDS.contains(&keyword) {
            return report(
                Id::PinUnchecked,
                format!("`{keyword}` is not checked, and `build` leaves it out"),
            );
        }
        let capitals = keyword.to_uppercase();
        let (name, rest) = rest.trim().split_once([' ', '\t']).unwrap_or((rest.trim(), ""));
        let (bare_name, value) =
            (name.trim_matches(['"', '“', '”', '\'']), rest.trim_end_matches(';').trim());
        let says = match (capitals.as_str(), attributes(value)) {
            ("IO_LOC", _) if !value.is_empty() => {
                Says::Location(value.trim_end_matches("exclusive").trim().into())
            }
            ("IO_PORT", Some(attributes)) => Says::Attributes(attributes),
            _ => {
                let forms = "`IO_LOC \"led[0]\" 10;` or `IO_PORT \"led[0]\" IO_TYPE=LVCMOS18;`";
                return report(
                    Id::PinSyntax,
                    format!("this is no pin constraint; write it as in {forms}"),
                );
            }
        };
        // Its meaning is plain, so it still counts, and one slip gives one finding.
        if keyword != capitals {
            report(Id::PinSyntax, format!("write `{capitals}` in capitals"));
        } else if name != format!("\"{bare_name}\"") {
            report(
                Id::PinSyntax,
                format!("put the name between straight double quotes: `\"{bare_name}\"`"),
            );
        } else if !text.ends_with(';') {
            report(Id::PinSyntax, "end this line with `;`".into());
        }
        self.statements.push(Statement { line: line.clone(), name: bare_name.into(), says });
    }
}

fn without_comments(mut text: &str, is_in_comment: &mut bool) -> String {
    let mut code = String::new();
    loop {
        if *is_in_comment {
            let Some((_, rest)) = text.split_once("*/") else { return code };
            (text, *is_in_comment) = (rest, false);
        }
        let start = ["//", "#", "/*"].iter().filter_map(|mark| text.find(mark)).min();
        let (before, comment) = text.split_at(start.unwrap_or(text.len()));
        code += before;
        let Some(rest) = comment.strip_prefix("/*") else { return code };
        (text, *is_in_comment) = (rest, true);
    }
}

fn attributes(text: &str) -> Option<Vec<Attribute>> {
    let tight = text.to_uppercase().split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let attribute = |word: &str| {
        let (key, value) = word.split_once('=')?;
        Some(Attribute { key: key.into(), value: value.into() })
    };
    tight.split_whitespace().map(attribute).collect()
}

//! Tells a mistake in a source from a limit of GHDL. docs/vhdl.md lists the limits.

use hamming_hil_gateware::toolchain::excerpt;

use super::files::UNREADABLE;
use crate::check::sources::Sources;
use crate::error::DutError;

/// The newest version that these limits were tried on.
const CURRENT_VERSION: u32 = 6;
/// From this version GHDL works out `numeric_std`'s functions of constants.
const FIRST_WITH_STATIC_IEEE: u32 = 3;
/// GHDL's words for what it has not been taught.
const UNTAUGHT: [&str; 6] = [
    "unhandled",
    "not handled",
    "cannot handle",
    "unsupported",
    "not supported",
    "not implemented",
];

impl Sources {
    /// Why GHDL gave no Verilog for `entity`.
    pub(super) fn ghdl_error(&self, entity: &str, log: &str, version: u32) -> DutError {
        let home = self.home(entity);
        let limit = |line: &str, construct: String| {
            let place = self.locate(line).map(|(place, _)| place).or(home.clone());
            let place = place.map(|place| place.to_string()).unwrap_or_default();
            DutError::Unconvertible { place, construct }
        };
        let newer = match version {
            ..CURRENT_VERSION => format!("; GHDL {CURRENT_VERSION} may convert it"),
            _ => String::new(),
        };
        let line_with = |words: &str| log.lines().find(|line| line.contains(words));

        if let Some(line) = line_with("is not bound") {
            return limit(line, "a component whose entity is not among the VHDL files".into());
        }
        if let Some((_, name)) = log.lines().find_map(|line| line.split_once(UNREADABLE)) {
            let place = line_with("cannot open file").unwrap_or_default();
            return limit(place, format!("it reads `{name}`, which is not beside the sources"));
        }
        let errors = self.errors_in(log, error_text);
        let first = log.lines().find(|line| {
            self.locate(line).is_some_and(|(_, message)| error_text(message).is_some())
        });
        let is_untaught = |line: &&str| UNTAUGHT.iter().any(|words| line.contains(words));
        if let Some(line) =
            first.filter(is_untaught).or(log.lines().filter(|_| first.is_none()).find(is_untaught))
        {
            let message = self.locate(line).map_or(line, |(_, message)| message);
            let construct = match message.split_once("IIR_PREDEFINED_IEEE_") {
                Some(_) if message.contains("static") && version < FIRST_WITH_STATIC_IEEE => {
                    format!(
                        "GHDL {version} lacks this IEEE function for constants; \
                     GHDL {FIRST_WITH_STATIC_IEEE} and later have it"
                    )
                }
                _ if message.contains("IIR_PREDEFINED") => {
                    format!("GHDL {version} lacks this operator or function for these types{newer}")
                }
                _ => {
                    let message = error_text(message).unwrap_or(message);
                    format!("GHDL {version} says \"{message}\"{newer}")
                }
            };
            return limit(line, construct);
        }
        if errors.is_none() && log.contains("GHDL Bug occurred") {
            return limit("", format!("GHDL {version} crashes on `{entity}`{newer}"));
        }
        DutError::Compile { errors: errors.unwrap_or_else(|| excerpt(log)), choices: Vec::new() }
    }
}

/// `message` follows a place. Only the later versions start an error with "error:".
fn error_text(message: &str) -> Option<&str> {
    let is_error = !["warning", "note", "(report note", "(assertion note"]
        .iter()
        .any(|start| message.starts_with(start));
    is_error.then(|| message.trim_start_matches("error:").trim_start())
}

//! A code as JSON: what `check --save-code`, `check --format json` and `codes --format json` write.

use serde_json::Value;

use super::{malformed, require_size};
use crate::Word;
use crate::code::{LinearCode, word};
use crate::error::CodeError;

/// Whether `text` is meant as one of those, and not as matrices in braces.
pub fn is_ours(text: &str) -> bool {
    let is_object = text
        .trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    let is_matrix = |value: &Value| value[0].is_array();
    let has_matrices = |object: serde_json::Map<_, _>| object.values().any(is_matrix);
    is_object && !serde_json::from_str(text).is_ok_and(has_matrices)
}

pub fn parse(text: &str) -> Result<LinearCode, CodeError> {
    let whole: Value = serde_json::from_str(text).map_err(|error| malformed(error.to_string()))?;
    let object = match whole["codes"].as_array().map(Vec::as_slice) {
        Some([only]) => only,
        Some(codes) => {
            let count = codes.len();
            return Err(malformed(format!("it lists {count} codes; give the name of one instead")));
        }
        None => whole.get("code").unwrap_or(&whole),
    };
    let n = object["n"].as_u64().ok_or(malformed("it has no `n`"))?.min(u32::MAX.into()) as u32;
    let rows = object["generator"].as_array().ok_or(malformed("it has no `generator`"))?;
    require_size(n, rows.len() as u32)?;
    if object.get("k").is_some_and(|k| k != rows.len()) {
        let (k, rows) = (&object["k"], rows.len());
        return Err(malformed(format!("`k` is {k}, but `generator` has {rows} rows")));
    }
    let word = |value: &Value| {
        let text = value.as_str().map_or_else(|| value.to_string(), String::from);
        let parsed = word::parse(&text).ok().filter(|word| word::width(*word) <= n);
        parsed.ok_or_else(|| malformed(format!("{value} is no word of {n} bits")))
    };
    let words = |values: &[Value]| values.iter().map(word).collect::<Result<Vec<_>, _>>();
    let offset = object.get("offset").map_or(Ok(Word::ZERO), word)?;
    let code = LinearCode::new(n, offset, words(rows)?);
    match object["checks"].as_array() {
        // They give the order of the syndrome's bits.
        Some(checks) => (code.with_checks(&words(checks)?))
            .ok_or(malformed("`checks` is not a parity-check matrix of `generator`")),
        None => Ok(code),
    }
}

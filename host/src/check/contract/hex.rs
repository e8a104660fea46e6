//! A word in a contract file. TOML's own integers have only 64 bits.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Word;
use crate::code::word;

/// Written as `"0x4b"`. A plain number is read too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hex(pub Word);

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&word::hex(self.0))
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            other => other.to_string(),
        };
        word::parse(&text).map(Self).map_err(D::Error::custom)
    }
}

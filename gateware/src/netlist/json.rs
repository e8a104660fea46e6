//! The part of yosys's JSON format that a mapped netlist needs.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, Hash)]
#[serde(untagged)]
pub enum Bit {
    Wire(u64),
    /// `0`, `1`, `x` or `z`.
    Constant(char),
}

#[derive(Deserialize)]
pub struct Port {
    pub direction: String,
    pub bits: Vec<Bit>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: BTreeMap<String, String>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

impl Cell {
    pub fn pin(&self, name: &str) -> Option<Bit> {
        self.connections.get(name)?.first().copied()
    }
}

#[derive(Deserialize)]
pub struct Module {
    attributes: BTreeMap<String, IgnoredAny>,
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct File {
    modules: BTreeMap<String, Module>,
}

pub fn top_module(text: &str) -> Result<Module, String> {
    let file: File = serde_json::from_str(text).map_err(|why| format!("bad netlist: {why}"))?;
    let mut modules = file.modules.into_values();
    modules.find(|m| m.attributes.contains_key("top")).ok_or_else(|| "it has no top module".into())
}

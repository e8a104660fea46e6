//! A port as a user or a contract names it: `rst`, `code[6:0]`, `result.data` or `dec.flags[1]`.

use std::fmt;

use super::{Circuit, Port};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selector {
    text: String,
    pub path: String,
    range: Option<(i64, i64)>,
}

impl Selector {
    pub fn parse(text: &str) -> Option<Self> {
        let range = text.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let (path, range) = match range {
            Some((path, range)) => {
                let (high, low) = range.split_once(':').unwrap_or((range, range));
                (path, Some((high.trim().parse().ok()?, low.trim().parse().ok()?)))
            }
            None => (text, None),
        };
        (!path.is_empty()).then(|| Self { text: text.into(), path: path.into(), range })
    }

    /// The parts of a concatenation such as `{a, b[3:0]}`, the least significant first.
    pub fn parse_all(text: &str) -> Option<Vec<Self>> {
        let parts = text.trim().trim_start_matches('{').trim_end_matches('}');
        parts.rsplit(',').map(|part| Self::parse(part.trim())).collect()
    }

    /// The bits that it names, among `ports`.
    pub fn among<'a>(&self, ports: impl Iterator<Item = &'a Port> + Clone) -> Option<Port> {
        self.called(&self.path, ports)
    }

    /// The same among all ports of `circuit`, whose name may come first.
    pub fn find(&self, circuit: &Circuit) -> Option<Port> {
        let ports = || circuit.inputs.iter().chain(&circuit.outputs).chain(&circuit.members);
        let own = || self.called(self.path.strip_prefix(&format!("{}.", circuit.name))?, ports());
        self.among(ports()).or_else(own)
    }

    fn called<'a>(
        &self,
        path: &str,
        ports: impl Iterator<Item = &'a Port> + Clone,
    ) -> Option<Port> {
        let exact = ports.clone().filter(|port| port.path() == path);
        // VHDL has no case, and GHDL does not keep it.
        let alike = ports.filter(|port| port.path().eq_ignore_ascii_case(path));
        exact.chain(alike).find_map(|port| self.bits_of(port))
    }

    fn bits_of(&self, port: &Port) -> Option<Port> {
        let Some((high, low)) = self.range else { return Some(port.clone()) };
        // A whole port is connected by position, as in an instance, whatever its indices are.
        if port.is_whole && high.abs_diff(low) + 1 == u64::from(port.width) {
            return Some(port.clone());
        }
        let bit = |index| (0..port.width).find(|&bit| port.index(bit) == index);
        let (a, b) = (bit(high)?, bit(low)?);
        Some(port.slice(a.min(b), a.abs_diff(b) + 1))
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

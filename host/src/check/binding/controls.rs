//! Clocks, resets, enables: the inputs that carry no bits of a word.

use super::Doubt;
use super::name::Name;
use crate::check::circuit::{Circuit, Clocking, Direction, Flow, Port};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Clock { rising: bool },
    Reset { active_high: bool },
    Held { high: bool },
}

impl Control {
    /// Its level while the module works.
    fn level(self) -> bool {
        match self {
            Self::Clock { .. } => false,
            Self::Reset { active_high } => !active_high,
            Self::Held { high } => high,
        }
    }

    fn inverted(self) -> Self {
        match self {
            Self::Clock { .. } => self,
            Self::Reset { active_high } => Self::Reset { active_high: !active_high },
            Self::Held { high } => Self::Held { high: !high },
        }
    }
}

pub type Controls = Vec<(Port, Control)>;

/// Finds a module's controls by wiring or by name.
pub fn controls(circuit: &Circuit) -> Result<Controls, Doubt> {
    let module = &circuit.name;
    if let Some(port) = circuit.ports(Direction::Inout).next() {
        return Err(format!("`{port}` of `{module}` is an inout"));
    }
    let clock = match circuit.clocking() {
        Clocking::None => None,
        Clocking::Edge { port, rising } => Some((port, rising)),
        Clocking::Other => {
            return Err(format!("`{module}` does not run on one edge of one clock input"));
        }
    };
    let control = |port: &Port| {
        let name = Name::of(&port.name);
        Some(match clock {
            Some((clock, rising)) if clock == port => Control::Clock { rising },
            _ if name.is_injection() => Control::Held { high: false },
            _ if port.width > 1 => return None,
            _ if name.is_reset() || circuit.resets_at_once(port) => {
                Control::Reset { active_high: !name.is_active_low() }
            }
            _ if name.is_enable() => Control::Held { high: !name.is_active_low() },
            _ if (name.is_clock() || name.is_mode()) && !circuit.reads(port) => {
                Control::Held { high: false }
            }
            _ => return None,
        })
    };
    let inputs = circuit.ports(Direction::Input);
    let mut controls: Controls =
        inputs.filter_map(|port| Some((port.clone(), control(port)?))).collect();

    // A name can mislead about a level. The gates cannot: at one level, no data gets through.
    let flow = |controls: &Controls| flow(circuit, controls).passes_data();
    let flipped = |index: usize| {
        let mut other = controls.clone();
        other[index].1 = other[index].1.inverted();
        other
    };
    if !flow(&controls) {
        let mut working = (0..controls.len()).map(flipped).filter(flow);
        if let (Some(only), None) = (working.next(), working.next()) {
            controls = only;
        }
    }
    Ok(controls)
}

/// The flow of data through a module that is out of reset and enabled.
pub fn flow<'a>(circuit: &'a Circuit, controls: &Controls) -> Flow<'a> {
    let levels: Vec<_> = controls.iter().map(|(port, control)| (port, control.level())).collect();
    Flow::of(circuit, &levels)
}

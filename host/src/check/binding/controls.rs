//! Resets, enables and the like: the inputs that carry no bits of a word.

use super::name::SideSignal;
use crate::Word;
use crate::check::circuit::{Circuit, Port};
use crate::check::gates::Flow;
use crate::code::word;

/// The controls whose levels are tried in every combination.
const MOST_FLIPS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Reset,
    /// A word is on the input: `valid` or `start`.
    Offer,
    /// The result may leave: `ready` or `ack`.
    Take,
    Enable,
    /// A side signal, such as `last`.
    Side,
    /// It stays at one level.
    Held,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub port: Port,
    pub control: Control,
    /// Its active level, or the one at which it is held.
    pub high: bool,
}

impl Input {
    /// Its value while the module works.
    pub fn working(&self) -> Word {
        let is_high = self.high != (self.control == Control::Reset);
        if is_high { word::ones(self.port.width) } else { Word::ZERO }
    }
}

/// Finds a module's controls by name or by wiring.
pub fn find(circuit: &Circuit) -> Vec<Input> {
    let mut controls: Vec<_> = circuit.inputs.iter().filter_map(|it| named(circuit, it)).collect();
    // Beside the usual name for a role, a less usual one means something else.
    let is_second = |it: &Input| it.port.says().is_clear() || it.port.says().is_start();
    controls.sort_by_key(|it| (it.port.alias.is_none(), is_second(it)));
    for index in 0..controls.len() {
        let (earlier, [input, ..]) = controls.split_at_mut(index) else { continue };
        if input.control != Control::Side && earlier.iter().any(|it| it.control == input.control) {
            (input.high, input.control) = (input.working() != 0, Control::Held);
        }
    }
    correct_levels(circuit, &mut controls);
    while let Some(gate) = unnamed_gate(circuit, &controls) {
        controls.push(gate);
    }
    let modes: Vec<_> = controls.iter().map(|it| is_mode(circuit, &controls, it)).collect();
    controls.into_iter().zip(modes).filter(|(_, is_mode)| !is_mode).map(|it| it.0).collect()
}

fn named(circuit: &Circuit, port: &Port) -> Option<Input> {
    let is_word = |it: &Port| {
        it != port && it.width > 1 && !it.says().is_injection() && it.says().side_signal().is_none()
    };
    let (name, has_other_word) = (port.says(), circuit.inputs.iter().any(is_word));
    let high = !name.is_active_low();
    let (control, high) = match name.side_signal() {
        _ if name.is_injection() && (has_other_word || port.width == 1) => (Control::Held, false),
        Some(SideSignal::Keep) if has_other_word => (Control::Held, true),
        Some(_) if has_other_word => (Control::Side, false),
        _ if port.width > 1 && name.is_injection() => {
            // The word may come one bit at a time.
            let is_line = |it: &Port| it.width == 1 && named(circuit, it).is_none();
            return circuit.inputs.iter().any(is_line).then(|| held(port, false));
        }
        _ if port.width > 1 => return None,
        _ if name.is_reset() || name.is_clear() || port.resets_at_once => (Control::Reset, high),
        _ if name.is_stall() => (Control::Enable, !high),
        _ if name.is_valid() || name.is_start() => (Control::Offer, high),
        _ if name.is_ready() || name.has("ack") => (taker(circuit), high != name.is_busy()),
        _ if name.is_enable() => (Control::Enable, high),
        _ if (name.is_clock() || name.is_mode()) && !circuit.reads(port) => (Control::Held, false),
        _ => return None,
    };
    Some(Input { port: port.clone(), control, high })
}

/// An input called `data_ready` offers a word, unless another does.
fn taker(circuit: &Circuit) -> Control {
    let offers = |it: &Port| it.says().is_valid() || it.says().is_start() || it.says().is_enable();
    if circuit.inputs.iter().any(offers) { Control::Take } else { Control::Offer }
}

fn held(port: &Port, high: bool) -> Input {
    Input { port: port.clone(), control: Control::Held, high }
}

/// A name can mislead about a level. The gates cannot: at one level, no data gets through.
fn correct_levels(circuit: &Circuit, controls: &mut Vec<Input>) {
    // A word that is taken at an edge of its `start` does not pass while that is steady.
    let steady: Vec<_> =
        controls.iter().filter(|it| it.control != Control::Offer).cloned().collect();
    let working =
        circuit.tied(&Vec::from_iter(steady.iter().map(|it| (it.port.clone(), it.working()))));
    let reads_word = working.support(&working.outputs).iter().any(|port| port.width > 1);
    let works_out_of_reset = reads_word && passes_word(circuit, &steady);
    let flipped = |flips: u32| {
        let mut flipped = controls.clone();
        for (index, input) in flipped.iter_mut().enumerate().take(MOST_FLIPS) {
            let is_settled =
                input.port.alias.is_some() || input.control == Control::Reset && works_out_of_reset;
            input.high ^= flips >> index & 1 == 1 && !is_settled;
        }
        flipped
    };
    let choices = 0..1_u32 << controls.len().min(MOST_FLIPS);
    for count in 0..=MOST_FLIPS as u32 {
        let sets = choices.clone().filter(|flips| flips.count_ones() == count).map(flipped);
        let mut working: Vec<_> = sets.filter(|it| passes_word(circuit, it)).collect();
        if let Some(found) = working.pop() {
            if working.is_empty() {
                *controls = found;
            }
            return;
        }
    }
}

/// An input beside a word, with a name that says nothing, at one level of which no data gets through.
fn unnamed_gate(circuit: &Circuit, controls: &[Input]) -> Option<Input> {
    let is_free = |port: &&Port| controls.iter().all(|it| it.port != **port);
    let free = || circuit.inputs.iter().filter(is_free);
    let is_on_a_line = free().count() == 2 && circuit.is_clocked();
    free().find(|port| port.width > 1 || is_on_a_line)?;
    let has = |control| controls.iter().any(|it| it.control == control);
    let control = if has(Control::Enable) { Control::Held } else { Control::Enable };
    free().filter(|port| port.width == 1 && !port.says().is_mode()).find_map(|port| {
        let passes = |high| passes_word(circuit, &[controls, &[held(port, high)]].concat());
        (passes(false) != passes(true)).then(|| Input { control, ..held(port, passes(true)) })
    })
}

/// An `ecc_en` stops nothing. It only changes what the module does.
fn is_mode(circuit: &Circuit, controls: &[Input], input: &Input) -> bool {
    let handshakes = circuit.outputs.iter().filter(|it| it.width == 1 && it.says().is_done());
    if input.control != Control::Enable || circuit.support(handshakes).contains(&&input.port) {
        return false;
    }
    let mut disabled = controls.to_vec();
    disabled.iter_mut().filter(|it| it.port == input.port).for_each(|it| it.high = !it.high);
    let flow = flow(circuit, &disabled);
    circuit.reads(&input.port) && passes_word(circuit, &disabled) && !flow.is_frozen()
}

/// Whether an input reaches the widest output, or one like it.
fn passes_word(circuit: &Circuit, controls: &[Input]) -> bool {
    let (flow, widest) = (flow(circuit, controls), circuit.outputs.iter().map(|it| it.width).max());
    let is_word = |port: &Port| port.width > 1 || widest == Some(1);
    (0..).zip(&circuit.outputs).any(|(index, port)| is_word(port) && flow.delays(index) != 0)
}

/// The flow of data through a module that is out of reset and enabled.
pub fn flow(circuit: &Circuit, controls: &[Input]) -> Flow {
    let level = |port: &Port| controls.iter().find(|it| it.port == *port).map(Input::working);
    Flow::of(&circuit.machine, &circuit.inputs.iter().map(level).collect::<Vec<_>>())
}

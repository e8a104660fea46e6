//! An input beside the word that is no control, such as `odd`, `size` or `detect_only`. Each of its
//! levels is a core of its own in the contract, so that none is excused by another.

use super::learn::Learnt;
use super::{Demand, MOST_WRONG_PERCENT, Shape, lone};
use crate::Word;
use crate::check::binding::{Bus, Flag, Half, Meaning, Wiring};
use crate::check::circuit::{Circuit, Port, tie};
use crate::check::contract::{Assignment, Basis, Note, Purpose, Role};
use crate::check::findings::Id;
use crate::code::word;
use crate::error::DutError;

/// Each setting of this many bits is tried.
const MOST_BITS: u32 = 4;

type Reader<'a> = &'a dyn Fn(&[Circuit]) -> Result<Shape, DutError>;

/// The core at one setting of its mode inputs.
struct Mode {
    ties: Vec<(Port, Word)>,
    circuits: Vec<Circuit>,
    shape: Result<Shape, DutError>,
    learnt: Option<Learnt>,
}

/// What `read` makes of `circuits`, with as few inputs set aside as it needs.
pub fn around(circuits: &[Circuit], read: Reader<'_>, code: Demand<'_>) -> Result<Shape, DutError> {
    let mut pins: Vec<Port> = Vec::new();
    for pin in circuits.iter().flat_map(mode_pins) {
        if !pins.iter().any(|known| is_twin(known, &pin)) {
            pins.push(pin);
        }
    }
    pins.truncate(MOST_BITS as usize);
    let subset = |set: u32| {
        let chosen =
            (0..).zip(&pins).filter(|(bit, pin)| set >> bit & 1 == 1 || pin.says().is_mode());
        Bus(chosen.map(|(_, pin)| pin.clone()).collect())
    };
    let mut subsets: Vec<_> = (0..1 << pins.len()).map(subset).collect();
    subsets.sort_by_key(|pins| pins.0.len());
    subsets.dedup();
    let mut first_doubt = None;
    for pins in subsets {
        match at_each_level(circuits, &pins, read, code) {
            Ok(shape) => return Ok(shape),
            Err(doubt) => _ = first_doubt.get_or_insert(doubt),
        }
    }
    Err(first_doubt.unwrap_or(DutError::NoModule))
}

/// As in "`odd` held high".
pub fn describe(ties: &[(Port, Word)]) -> String {
    let each = ties.iter().map(|(pin, value)| format!("`{pin}` {}", tie(pin.width, *value)));
    each.collect::<Vec<_>>().join(" and ")
}

fn is_twin(a: &Port, b: &Port) -> bool {
    a.width == b.width && a.says().stem() == b.says().stem() && a.says().rank() == b.says().rank()
}

fn mode_pins(circuit: &Circuit) -> Vec<Port> {
    let buses = Bus::families(&Wiring::of(circuit).payload);
    let has_word = buses.iter().any(|bus| bus.width() > 2);
    let is_mode = |bus: &&Bus| match bus.name().is_mode() {
        true => bus.width() <= 2 && buses.len() > 1,
        false => bus.width() <= 2 && has_word && !bus.is_bound() && !bus.name().is_check_bits(),
    };
    buses.iter().filter(is_mode).flat_map(|bus| bus.0.clone()).collect()
}

fn at_each_level(
    circuits: &[Circuit],
    pins: &Bus,
    read: Reader<'_>,
    code: Demand<'_>,
) -> Result<Shape, DutError> {
    if pins.0.is_empty() || pins.width() > MOST_BITS {
        return read(circuits);
    }
    let own = |circuit: &Circuit, pin: &Port| {
        mode_pins(circuit).into_iter().find(|own| is_twin(own, pin))
    };
    let at = |levels: u32| {
        let value = |(pin, at): (&Port, u32)| {
            (pin.clone(), Word::from(levels >> at) & word::ones(pin.width))
        };
        let ties: Vec<_> = pins.offsets().map(value).collect();
        let tied = |circuit: &Circuit| {
            let own_ties =
                ties.iter().filter_map(|(pin, value)| Some((own(circuit, pin)?, *value)));
            circuit.tied(&own_ties.collect::<Vec<_>>())
        };
        let circuits: Vec<_> = circuits.iter().map(tied).collect();
        let mut shape = read(&circuits);
        // A mode for a smaller code leaves some bits of each port idle.
        let distance = |shape: &Result<Shape, _>| {
            shape.as_ref().ok()?.learn(code).ok().map(|it| it.code.distance())
        };
        if distance(&shape) == Some(0) {
            let trimmed = read(&circuits.iter().map(lone::trimmed).collect::<Vec<_>>());
            shape = if distance(&trimmed) > Some(0) { trimmed } else { shape };
        }
        let learnt = shape.as_ref().ok().and_then(|shape| shape.learn(code).ok());
        Mode { ties, circuits, shape, learnt }
    };
    let mut modes: Vec<_> = (0..1_u32 << pins.width()).map(at).collect();
    modes.sort_by_key(|mode| {
        (mode.shape.is_err(), mode.learnt.is_none(), mode.learnt.as_ref().map(|it| it.misfit.words))
    });
    let Mode { shape, learnt, ties, .. } = modes.remove(0);
    let mut shape = Shape { setting: describe(&ties), ..shape? };
    let Some(main) = learnt else { return Ok(shape) };
    let has_pin = |circuit: &Circuit| pins.0.iter().any(|pin| own(circuit, pin).is_some());
    let in_encoder = shape.encoder.is_some() && has_pin(&circuits[0]);
    let in_decoder = shape.decoder.is_some() && circuits.last().is_some_and(has_pin);
    let mut sizes = vec![main.code.code_bits()];
    for mode in modes {
        let setting = describe(&mode.ties);
        let Some(mut other) = mode.beside(&main, in_encoder, in_decoder, &mut shape.notes) else {
            let why = format!("with {setting} the core does something else, which was not judged");
            shape.notes.push(Note::leaving_out(
                Id::UncheckedInput,
                format!("the core with {setting}"),
                why,
            ));
            continue;
        };
        let size = other.learn(None).map_or(sizes[0], |learnt| learnt.code.code_bits());
        other.purpose = if sizes.contains(&size) { Purpose::Mode } else { Purpose::Core };
        sizes.push(size);
        shape.others.push(Shape { setting, ..other });
    }
    Ok(shape)
}

impl Mode {
    /// What this mode is held to, beside the `main` one.
    fn beside(
        self,
        main: &Learnt,
        in_encoder: bool,
        in_decoder: bool,
        notes: &mut Vec<Note>,
    ) -> Option<Shape> {
        let is_code = |learnt: &Learnt| super::has_parity(&learnt.code);
        if in_encoder {
            let shape = self.shape.ok().filter(|_| self.learnt.as_ref().is_some_and(is_code))?;
            // A pin of the encoder alone may damage the word on purpose.
            return Some(Shape { decoder: shape.decoder.filter(|_| in_decoder), ..shape });
        }
        // The ports keep the roles that they have in the main mode.
        let decoder = main
            .decoder
            .as_ref()?
            .half
            .rewired(self.circuits.last()?)
            .or(self.shape.ok()?.decoder)?;
        let shape = Shape { code: Some(main.code.clone()), ..Shape::of(None, decoder.clone()) };
        let responses = shape.learn(None).ok()?.responses;
        if responses.clean < 100 {
            let with_own_code = Shape::of(None, decoder);
            let is_sound = with_own_code.learn(None).is_ok_and(|it| it.misfit.words == 0);
            return if is_sound {
                Some(with_own_code)
            } else {
                Some(shape).filter(|_| responses.clean >= MOST_WRONG_PERCENT)
            };
        }
        if responses.corrected > 0 || main.responses.corrected == 0 {
            return Some(shape);
        }
        notes.extend(doubt_about_bypass(&self.ties, responses.reported > 0));
        Some(Shape { decoder: Some(detector(decoder)), corrects: Some(0), ..shape })
    }
}

/// A mode that corrects nothing has to be at the level that the name of its input says.
fn doubt_about_bypass(ties: &[(Port, Word)], reports: bool) -> Option<Note> {
    let says_so =
        |(pin, value): &(Port, Word)| Some(pin.says().stops_correction()? == (*value != 0));
    let (pin, setting) = (&ties[0].0, describe(ties));
    match ties.iter().filter_map(says_so).max() {
        Some(true) => None,
        Some(false) => Some(Note::about(
            Id::MisleadingName,
            pin,
            format!(
                "with {setting} the decoder corrects nothing, though the name says that it should"
            ),
        )),
        None if reports => None,
        None => Some(Note::about(
            Id::PartialFlag,
            pin,
            format!("with {setting} the decoder neither corrects nor flags"),
        )),
    }
}

/// A decoder that leaves errors in the data. If one flag is all that it has left, that reports any error.
fn detector(half: Half) -> Half {
    let flow = half.flow();
    let is_alive = |field: usize| flow.delays(crate::check::binding::pin::FIELDS + field) != 0;
    let is_flag = |field: &usize| matches!(half.outputs[*field].meaning, Meaning::Flag { .. });
    let flags = (0..half.outputs.len()).filter(is_flag).filter(|&field| is_alive(field)).count();
    let meaning = |field: usize| match half.outputs[field].meaning {
        _ if !is_alive(field) => None,
        Meaning::Flag { flag, active_high } if flags == 1 && flag != Flag::Status => {
            Some(Meaning::Flag { flag: Flag::Any, active_high })
        }
        meaning => Some(meaning),
    };
    let mut detector = half.with_outputs(&(0..half.outputs.len()).map(meaning).collect::<Vec<_>>());
    let idle = detector.unchecked.split_off(half.unchecked.len());
    detector
        .assignments
        .extend(idle.iter().map(|port| Assignment::new(port, Role::Spare, Basis::Structure)));
    detector
}

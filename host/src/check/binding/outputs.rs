//! What each output of a decoder is.

use super::bus::Bus;
use super::flags;
use super::name::Name;
use super::{Control, Flag, Wiring, unclear};
use crate::board::unit::Field;
use crate::check::circuit::Port;
use crate::check::contract::{Assignment, Basis, Digit, Expectation, Role};
use crate::check::verify::bind::Connection;
use crate::error::DutError;
use crate::phrase::quoted;

const MOST_GUESSES: usize = 4;
/// For outputs whose own field name is taken.
const SPARE_NAMES: [&str; 8] =
    ["flag_2", "flag_3", "flag_4", "flag_5", "flag_6", "flag_7", "flag_8", "flag_9"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Codeword,
    Data,
    Corrected,
    Syndrome,
    Flag { flag: Flag, active_high: bool },
}

#[derive(Clone, Debug)]
pub struct Output {
    pub bus: Bus,
    pub meaning: Meaning,
    /// What else it may mean. The first reading that its behaviour bears out is taken.
    pub other_readings: Vec<Meaning>,
    /// Whether it is left unchecked if no reading is borne out.
    pub is_guess: bool,
    /// A flag that stays raised by design.
    pub is_sticky: bool,
    /// A word that is active low.
    pub is_inverted: bool,
    pub digit: Option<Digit>,
    pub expect: Expectation,
    /// The number of lanes that its port has a flag for.
    pub lanes: usize,
    pub basis: Basis,
}

impl Meaning {
    /// Its field's name in reports and traces.
    fn field(self) -> &'static str {
        match self {
            Self::Codeword => "codeword",
            Self::Data => "data",
            Self::Corrected => "corrected",
            Self::Syndrome => "syndrome",
            Self::Flag { flag, .. } => match flag {
                Flag::Single => "single",
                Flag::Fixed => "fixed",
                Flag::Double => "double",
                Flag::Any => "any",
                Flag::Error => "error",
                Flag::Parity => "parity",
                Flag::Status => "flags",
            },
        }
    }

    pub fn role(self) -> Role {
        match self {
            Self::Codeword => Role::Codeword,
            Self::Data => Role::DataOut,
            Self::Corrected => Role::Corrected,
            Self::Syndrome => Role::Syndrome,
            Self::Flag { flag, .. } => flag.into(),
        }
    }

    pub fn describe(self) -> String {
        let is_inverted = matches!(self, Self::Flag { active_high: false, .. });
        format!("{}{}", self.role().describe(), if is_inverted { ", active low" } else { "" })
    }
}

impl Output {
    pub fn new(bus: Bus, meaning: Meaning) -> Self {
        let (other_readings, is_guess, is_sticky, is_inverted) = Default::default();
        let (digit, expect, lanes, basis) = (None, Expectation::default(), 0, bus.basis());
        Self {
            bus,
            meaning,
            other_readings,
            is_guess,
            is_sticky,
            is_inverted,
            digit,
            expect,
            lanes,
            basis,
        }
    }

    /// The result that a line of the contract describes.
    pub fn of(Connection { assignment, bus }: &Connection) -> Self {
        let meaning = match (assignment.role, assignment.role.flag()) {
            (_, Some(flag)) => Meaning::Flag { flag, active_high: !assignment.active_low },
            (Role::Codeword, _) => Meaning::Codeword,
            (Role::DataOut, _) => Meaning::Data,
            (Role::Corrected, _) => Meaning::Corrected,
            _ => Meaning::Syndrome,
        };
        let is_inverted = assignment.active_low && assignment.role.flag().is_none();
        let Assignment { digit, expect, basis, .. } = assignment.clone();
        Self { is_inverted, digit, expect, basis, ..Self::new(bus.clone(), meaning) }
    }

    /// Its line of the contract.
    pub fn assignment(&self) -> Assignment {
        let active_low =
            self.is_inverted || matches!(self.meaning, Meaning::Flag { active_high: false, .. });
        let plain = Assignment::new(&self.bus, self.meaning.role(), self.basis);
        Assignment { active_low, digit: self.digit, expect: self.expect.clone(), ..plain }
    }

    pub fn is_word(&self) -> bool {
        matches!(self.meaning, Meaning::Codeword | Meaning::Data | Meaning::Corrected)
    }

    /// The field of each of `outputs`, which are as wide as `widths`.
    pub fn fields(outputs: &[Self], widths: impl Iterator<Item = u32>) -> Vec<Field> {
        let (mut fields, mut spare) = (Vec::<Field>::new(), SPARE_NAMES.into_iter());
        for (output, width) in outputs.iter().zip(widths) {
            let own = output.meaning.field();
            let is_taken = fields.iter().any(|field| field.name == own);
            fields
                .push(Field::new(if is_taken { spare.next().unwrap_or(own) } else { own }, width));
        }
        fields
    }
}

/// The outputs that have a meaning. The first is the data or the corrected codeword, if there is one.
pub fn decoder_outputs(wiring: &Wiring<'_>, k: u32, n: u32) -> Result<Vec<Output>, DutError> {
    // An output that only follows a control is no result, whatever its name. One that is stuck may be.
    let follows_word = |port: &&Port| {
        let support = wiring.circuit.support([*port]);
        support.is_empty()
            || port.alias.is_some()
            || port.says().has("*err *correc")
            || support.iter().any(|input| wiring.payload.contains(input))
    };
    let results: Vec<_> = wiring.results.iter().copied().filter(follows_word).collect();
    // `err1` and `err2` are two flags, but with `err4` they are a syndrome.
    let families = Bus::families(&results);
    let is_flag = |port: &Port| {
        let is_in_word = families.iter().any(|bus| bus.0.len() > 2 && bus.0.contains(port));
        let is_for_lanes =
            || port.width * 2 <= k && k.is_multiple_of(port.width) && flags::counts_errors(port);
        !flags::readings(port).is_empty() && !is_in_word && (port.width == 1 || is_for_lanes())
    };
    let (flags, words): (Vec<_>, Vec<_>) = results.iter().partition(|port| is_flag(port));
    let mut found = word_outputs(Bus::families(&words), k, n)?;
    let data = found.first().filter(|main| main.is_word()).map(|main| main.bus.clone());
    let is_unclaimed = |port: &&&Port| found.iter().all(|output| !output.bus.0.contains(port));
    let unclaimed: Vec<_> = words.iter().filter(is_unclaimed).copied().collect();
    let may_be_data = |port: &&Port| {
        port.width > 2 && !port.says().is_check_bits() && !port.says().is_error_mask()
    };
    if data.is_none() && (found.is_empty() && flags.is_empty() || unclaimed.iter().any(may_be_data))
    {
        return Err(unclear(format!(
            "the decoder has no output of {k} data bits or {n} codeword bits"
        )));
    }
    for port in flags {
        let mut readings = flags::readings(port);
        let meaning = readings.remove(0);
        let is_sticky = data.as_ref().is_some_and(|data| is_sticky(wiring, port, data));
        let is_guess = is_sticky || !flags::is_promise(port);
        for (lane, bit) in Bus::from(port.clone()).bits().into_iter().enumerate() {
            let mut output = Output {
                other_readings: readings.clone(),
                is_guess,
                is_sticky,
                ..Output::new(bit.into(), meaning)
            };
            (output.expect.lane, output.lanes) =
                (Some(lane).filter(|_| port.width > 1), port.width as usize);
            found.push(output);
        }
    }
    // A bit with another latency than the word would change the protocol, for a mere guess.
    let flow = wiring.flow();
    let delays = |port: &Port| {
        wiring.circuit.outputs.iter().position(|own| own.covers(port)).map(|at| flow.delays(at))
    };
    let in_step = delays(&found[0].bus.0[0])
        .filter(|_| Bus::families(&wiring.payload).iter().any(|bus| bus.width() > 1));
    let nameless = unclaimed
        .into_iter()
        .filter(|port| port.width == 1 && delays(port) == in_step && !port.says().is_check_bits());
    found.extend(nameless.take(MOST_GUESSES).map(guessed_flag));
    Ok(found)
}

/// A bit whose name says nothing. It is taken for a flag only if it behaves exactly as one.
pub fn guessed_flag(port: &Port) -> Output {
    let levels = |flag| [true, false].map(|active_high| Meaning::Flag { flag, active_high });
    let mut readings: Vec<_> =
        [Flag::Any, Flag::Single, Flag::Double].into_iter().flat_map(levels).collect();
    let first = Output::new(port.clone().into(), readings.remove(0));
    Output { other_readings: readings, is_guess: true, basis: Basis::Behaviour, ..first }
}

/// By its name, or because an input clears it and leaves the data alone.
fn is_sticky(wiring: &Wiring<'_>, flag: &Port, data: &Bus) -> bool {
    let (of_flag, of_data) = (wiring.circuit.support([flag]), wiring.circuit.support(&data.0));
    let mut held =
        wiring.controls.iter().filter(|it| it.control == Control::Held).map(|it| &it.port);
    let is_cleared =
        held.any(|it| it.says().is_clear() && of_flag.contains(&it) && !of_data.contains(&it));
    wiring.circuit.is_clocked()
        && (flag.says().is_sticky() || flag.says().has("status") || is_cleared)
}

fn word_outputs(mut buses: Vec<Bus>, k: u32, n: u32) -> Result<Vec<Output>, DutError> {
    buses.retain(|bus| !(bus.name().is_error_mask() && [k, n].contains(&bus.width())));
    let mut found = Vec::new();
    let mut take =
        |meaning: Meaning, fits: &dyn Fn(&Bus) -> bool, hints: &[&dyn Fn(&Name) -> bool]| {
            let mut fitting: Vec<_> = buses.iter().filter(|bus| fits(bus)).cloned().collect();
            if fitting.iter().any(Bus::is_bound) {
                fitting.retain(Bus::is_bound);
            }
            for hint in hints {
                if fitting.iter().any(|bus| hint(&bus.name())) {
                    fitting.retain(|bus| hint(&bus.name()));
                }
            }
            if fitting.len() > 1 {
                let (role, ports) = (meaning.role().describe(), quoted(fitting));
                return Err(unclear(format!("the decoder's {role} could be any of {ports}")));
            }
            buses.retain(|bus| !fitting.contains(bus));
            found.extend(fitting.pop().map(|bus| {
                let is_guess = !bus.is_bound() && !hints.iter().any(|hint| hint(&bus.name()));
                Output { is_guess, ..Output::new(bus, meaning) }
            }));
            Ok(())
        };

    let is_result = |bus: &Bus| !bus.name().is_syndrome() && !bus.name().has("*raw *uncorr");
    let is_corrected = |name: &Name| name.has("*correc *fix *repair");
    let is_data = |name: &Name| name.is_data() && !name.is_check_bits();
    let is_check_bits = |bus: &Bus| bus.name().is_check_bits() && !bus.name().is_data();
    let can_be_data = |bus: &Bus| bus.width() == k && is_result(bus) && !is_check_bits(bus);
    take(Meaning::Data, &can_be_data, &[&is_data, &is_corrected])?;
    take(Meaning::Corrected, &|bus| bus.width() == n && is_result(bus), &[&is_corrected])?;
    // A narrower word cannot name every bit but one.
    let widths = u32::BITS - (n - 1).leading_zeros()..=n;
    let can_be_syndrome = |bus: &Bus| widths.contains(&bus.width()) && bus.name().is_syndrome();
    let is_syndrome = |name: &Name| name.has("*synd *sindr syn s");
    let is_position = |name: &Name| name.is_position() && !name.has("*addr");
    take(Meaning::Syndrome, &can_be_syndrome, &[&is_syndrome, &is_position])?;
    let status = Meaning::Flag { flag: Flag::Status, active_high: true };
    let can_be_status = |bus: &Bus| {
        (2..=3).contains(&bus.width())
            && bus.name().has("*err *stat *flag")
            && !bus.name().has("state")
    };
    take(status, &can_be_status, &[&|name| name.has("*err")])?;

    // Failing a name, the width has to do.
    let is_other =
        |name: &Name| name.is_check_bits() || name.is_data() || name.has("*correc *code *stat");
    buses.retain(|bus| (n - k - 1..=n - k).contains(&bus.width()) && !is_other(&bus.name()));
    if let ([only], false) = (&buses[..], found.iter().any(|it| it.meaning == Meaning::Syndrome)) {
        found.push(Output { is_guess: true, ..Output::new(only.clone(), Meaning::Syndrome) });
    }

    if let [data, corrected, ..] = &mut found[..]
        && data.is_guess
        && corrected.is_word()
        && !corrected.is_guess
    {
        std::mem::swap(data, corrected);
    }
    found.iter_mut().take(1).filter(|main| main.is_word()).for_each(|main| main.is_guess = false);
    for output in found.iter_mut().filter(|it| it.is_word()) {
        output.is_inverted = output.bus.name().has("n");
    }
    Ok(found)
}

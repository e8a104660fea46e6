//! Holds a pin file to the ports of the top, and to the Tang Nano 9K.

use hamming_hil_gateware::{Pin, PinUse};

use super::pin_file::{Attribute, Line, Says, Statement};
use crate::check::circuit::{Direction, Port};
use crate::check::findings::{Findings, Id};
use crate::phrase::{joined, quoted};

/// The settings that `build` passes on, with the values that the chip has.
const SETTINGS: [(&str, &[&str]); 5] = [
    ("PULL_MODE", &["UP", "DOWN", "NONE", "KEEPER"]),
    ("DRIVE", &["4", "8", "12", "16", "24"]),
    ("OPEN_DRAIN", &["ON", "OFF"]),
    ("HYSTERESIS", &["NONE", "H2L", "L2H", "HIGH"]),
    ("SLEW_RATE", &["SLOW", "FAST"]),
];

/// One bit of a port, and what the pin file says about it.
#[derive(Debug)]
pub struct Pad {
    pub bit: Port,
    /// Its `IO_LOC`.
    line: Option<Line>,
    /// `None` if that gives no number of a pin that the chip has.
    pub pin: Option<u8>,
    pub settings: Vec<Attribute>,
    has_io_type: bool,
}

pub struct Pinout {
    pub pads: Vec<Pad>,
    pub findings: Findings,
    /// VHDL takes a name in any case.
    ignores_case: bool,
}

impl Pinout {
    /// With no pins yet.
    pub fn of(ports: &[Port], ignores_case: bool) -> Self {
        let bits = ports.iter().flat_map(|port| (0..port.width).map(|bit| port.slice(bit, 1)));
        let pad =
            |bit| Pad { bit, line: None, pin: None, settings: Vec::new(), has_io_type: false };
        Self { pads: bits.map(pad).collect(), findings: Findings::default(), ignores_case }
    }

    /// The index of the pad called `name`.
    pub fn find(&self, name: &str) -> Option<usize> {
        let is_same =
            |own: String| own == name || self.ignores_case && own.eq_ignore_ascii_case(name);
        let with_index = |bit: &Port| format!("{}[{}]", bit.name, bit.range.1);
        self.pads
            .iter()
            .position(|pad| is_same(pad.bit.to_string()) || is_same(with_index(&pad.bit)))
    }

    /// Takes the `statements` of the pin file for module `top`.
    pub fn assign(&mut self, top: &str, statements: &[Statement]) {
        for Statement { line, name, says } in statements {
            if let (Says::Location(location), Some(index)) = (says, self.find(name)) {
                self.place(index, line, location);
            }
        }
        let mut strangers: Vec<&str> = Vec::new();
        for statement @ Statement { line, name, says } in statements {
            match (says, self.find(name)) {
                (Says::Attributes(attributes), Some(index)) => {
                    attributes.iter().for_each(|attribute| self.set(index, line, attribute));
                }
                (_, None) if !strangers.contains(&name.as_str()) => {
                    strangers.push(name);
                    self.report_stranger(top, statement);
                }
                _ => (),
            }
        }
        self.report_omissions();
    }

    fn place(&mut self, index: usize, line: &Line, location: &str) {
        let (number, name) = (location.parse::<u8>().ok(), self.pads[index].bit.to_string());
        let mut report = |id, message: String| self.findings.push(line.finding(id, message));
        if let Some(first) = &self.pads[index].line {
            if self.pads[index].pin != number {
                let first = first.number;
                report(
                    Id::PinTwice,
                    format!("`{name}` already has a pin, on line {first}; delete one of the two"),
                );
            }
            return;
        }
        let owner = self.pads.iter().find(|pad| pad.pin.is_some() && pad.pin == number);
        let (direction, pin) = (self.pads[index].bit.direction, number.and_then(Pin::numbered));
        let cure =
            format!("give `{name}` a 3.3 V header pin: 25 to 42, 48, 49, 51, 53, 63 or 68 to 77");
        let is_driven = |usage| matches!(usage, PinUse::Clock | PinUse::Button | PinUse::UartIn);
        match (pin.map(|pin| pin.usage), owner) {
            (_, Some(Pad { bit, line: Some(first), .. })) => report(
                Id::PinTwice,
                format!(
                    "pin {location} is already that of `{bit}`, on line {}; give `{name}` another",
                    first.number
                ),
            ),
            (None, _) if location.starts_with("IO") || location.contains(',') => report(
                Id::PinUnchecked,
                format!("`{location}` is not checked; give `{name}` the number of one pin"),
            ),
            (None, _) => {
                report(Id::PinUnusable, format!("the FPGA has no I/O pin {location}; {cure}"))
            }
            (Some(PinUse::Internal), _) => {
                report(
                    Id::PinUnusable,
                    format!("pin {location} is not on the board's headers; {cure}"),
                );
            }
            (Some(PinUse::Configuration(job)), _) => {
                report(
                    Id::PinConfiguration,
                    format!("pin {location} is a configuration pin ({job}); {cure}"),
                );
            }
            (Some(usage), _)
                if usage != PinUse::Header
                    && is_driven(usage) != (direction == Direction::Input) =>
            {
                let kind = if is_driven(usage) { "an output" } else { "an input" };
                report(
                    Id::PinDirection,
                    format!("`{name}` is {kind}, but pin {location} {}; {cure}", wired_to(usage)),
                );
            }
            (Some(PinUse::Header), _) if pin.is_some_and(|pin| pin.has_1v8) => report(
                Id::PinLowVoltage,
                format!(
                    "pin {location} is in the 1.8 V bank, and must not meet 3.3 V; unless your circuit has 1.8 V, {cure}"
                ),
            ),
            _ => (),
        }
        (self.pads[index].line, self.pads[index].pin) = (Some(line.clone()), pin.and(number));
    }

    fn set(&mut self, index: usize, line: &Line, attribute @ Attribute { key, value }: &Attribute) {
        let pad = &mut self.pads[index];
        let mut report = |id, message: String| self.findings.push(line.finding(id, message));
        if let Some((_, values)) = SETTINGS.iter().find(|(known, _)| known == key) {
            match values.contains(&value.as_str()) {
                true => pad.settings.push(attribute.clone()),
                false => report(
                    Id::PinSyntax,
                    format!("`{key}` cannot be `{value}`; it is one of {}", quoted(*values)),
                ),
            }
            return;
        }
        let Some((number, pin)) = pad.pin.zip(pad.pin.and_then(Pin::numbered)) else { return };
        let volts = if pin.has_1v8 { "1.8" } else { "3.3" };
        let right = match key.as_str() {
            "IO_TYPE" => pin.io_type(),
            "BANK_VCCIO" => volts,
            _ => {
                return report(
                    Id::PinUnchecked,
                    format!("`{key}` is not checked, and `build` leaves it out"),
                );
            }
        };
        pad.has_io_type |= key == "IO_TYPE";
        if value == right || value == "LVTTL33" && !pin.has_1v8 {
            return;
        }
        let fact =
            format!("pin {number} is in a {volts} V bank, but `{}` has `{key}={value}`", pad.bit);
        match pin.has_1v8 {
            true if pin.usage == PinUse::Header => {
                report(Id::PinVoltage, format!("{fact}; move it to a 3.3 V pin, such as 25 to 30"));
            }
            true => report(Id::PinVoltage, format!("{fact}; write `{key}={right}`")),
            // Gowin's tools write 1.8 V by default, and the bank keeps its real voltage.
            false => report(Id::PinIoType, format!("{fact}; write `{key}={right}`")),
        }
    }

    /// A name that is no port is a slip if some port lacks what it gives, and else a leftover.
    fn report_stranger(&mut self, top: &str, Statement { line, name, says }: &Statement) {
        let is_location = matches!(says, Says::Location(_));
        let lacks = |pad: &Pad| if is_location { pad.line.is_none() } else { !pad.has_io_type };
        let distance = |pad: &Pad| {
            let written = name.to_lowercase().replace('(', "[").replace(')', "]");
            strsim::damerau_levenshtein(&written, &pad.bit.to_string().to_lowercase())
        };
        let is_bus = self.pads.iter().any(|pad| pad.bit.name == *name);
        let near = self
            .pads
            .iter_mut()
            .filter(|pad| lacks(pad) && distance(pad) <= (name.len() / 3).clamp(1, 2));
        let (id, cure) = match near.min_by_key(|pad| distance(pad)) {
            Some(meant) => {
                // That port needs no finding of its own.
                meant.line.get_or_insert(line.clone());
                meant.has_io_type = true;
                (Id::PinName, format!("write `{}`", meant.bit))
            }
            None if is_bus => {
                (Id::PinName, format!("give each bit a line of its own, as in `{name}[0]`"))
            }
            None => (Id::PinLeftover, "delete the line, or correct the name".into()),
        };
        let kind = if is_bus { "one-bit port" } else { "port" };
        self.findings.push(line.finding(id, format!("`{top}` has no {kind} `{name}`; {cure}")));
    }

    fn report_omissions(&mut self) {
        for port in self.pads.chunk_by(|left, right| left.bit.name == right.bit.name) {
            let missing: Vec<_> =
                port.iter().filter(|pad| pad.line.is_none()).map(|pad| &pad.bit).collect();
            if let Some(first) = missing.first() {
                let verb = if missing.len() == 1 { "has" } else { "have" };
                let cure = format!(
                    "add a line such as `IO_LOC \"{first}\" {};` to the pin file",
                    self.free_pin()
                );
                let message = format!("{} {verb} no pin; {cure}", quoted(&missing));
                self.findings.report(Id::PinMissing, first.place.as_ref(), message);
            }
        }
        let needs_type = |pad: &&Pad| {
            !pad.has_io_type && pad.pin.and_then(Pin::numbered).is_some_and(|pin| !pin.has_1v8)
        };
        let untyped: Vec<_> = self.pads.iter().filter(needs_type).collect();
        if let Some(Pad { bit, line: Some(line), .. }) = untyped.first() {
            let names = joined(untyped.iter().map(|pad| format!("`{}`", pad.bit)));
            let cure = format!("add `IO_PORT \"{bit}\" IO_TYPE=LVCMOS33;`");
            let message =
                format!("there is no `IO_TYPE` for {names}, so other tools assume 1.8 V; {cure}");
            self.findings.push(line.finding(Id::PinIoType, message));
        }
    }

    /// A header pin that no port has, or else any.
    fn free_pin(&self) -> u8 {
        let is_unused = |number: &u8| self.pads.iter().all(|pad| pad.pin != Some(*number));
        let is_header = |number: &u8| Pin::numbered(*number).is_some_and(Pin::is_free_header);
        (1..=88).filter(is_header).find(is_unused).unwrap_or(25)
    }
}

fn wired_to(usage: PinUse) -> &'static str {
    match usage {
        PinUse::Clock => "carries the board's clock",
        PinUse::Button => "is a button",
        PinUse::Led => "is an LED",
        PinUse::UartIn => "is driven by the USB bridge",
        _ => "is the USB bridge's input",
    }
}

#[cfg(test)]
mod tests {
    use super::super::pin_file::PinFile;
    use super::*;

    const SOUND: &str = "//Part Number: GW1NR-LV9QN88PC6/I5
        IO_LOC \"clk\" 52; IO_PORT \"clk\" IO_TYPE=LVCMOS33 PULL_MODE=UP BANK_VCCIO=3.3;
        IO_LOC \"led[0]\" 10; /* lit when
        low */ IO_LOC \"led[1]\" 25; // on the breadboard
        IO_PORT \"led[1]\" IO_TYPE = LVCMOS33 DRIVE=8;";

    fn findings(text: &str) -> Vec<String> {
        let file = PinFile::parse("a.cst", text);
        let ports = [Port::new("clk", Direction::Input, 1), Port::new("led", Direction::Output, 2)];
        let mut pinout = Pinout::of(&ports, false);
        pinout.assign("top", &file.statements);
        let all = file.findings.list.iter().chain(&pinout.findings.list);
        all.map(|finding| format!("{} {finding}", finding.id)).collect()
    }

    #[test]
    fn each_slip_gives_one_finding_with_its_line_and_its_cure() {
        assert_eq!(findings(SOUND), [""; 0]);
        for (right, wrong, start, cure) in [
            (
                "IO_LOC \"led[0]\" 10;",
                "",
                "pin-missing `led[0]` has no pin",
                "`IO_LOC \"led[0]\" 26;`",
            ),
            ("\"led[0]\"", "\"LED[0]\"", "pin-name a.cst:3:", "write `led[0]`"),
            ("\"led[0]\"", "\"leds[0]\"", "pin-name a.cst:3:", "write `led[0]`"),
            ("\"led[0]\"", "\"led(0)\"", "pin-name a.cst:3:", "write `led[0]`"),
            ("10;", "10; IO_LOC \"key\" 3;", "pin-leftover a.cst:3:", "delete the line"),
            ("10;", "25;", "pin-twice a.cst:4: pin 25 is already that of `led[0]`", "another"),
            ("10;", "10; IO_LOC \"led[0]\" 11;", "pin-twice a.cst:3:", "delete one"),
            ("10;", "12;", "pin-unusable a.cst:3: the FPGA has no I/O pin 12", "25 to 42"),
            (" 25;", " 50;", "pin-unusable a.cst:4: pin 50 is not on", "25 to 42"),
            (" 25;", " 55;", "pin-configuration a.cst:4:", "25 to 42"),
            ("10;", "3;", "pin-direction a.cst:3: `led[0]` is an output", "25 to 42"),
            (" 52;", " 17;", "pin-direction a.cst:2: `clk` is an input", "25 to 42"),
            ("10;", "80;", "pin-low-voltage a.cst:3:", "25 to 42"),
            (" 25;", " 11;", "pin-voltage a.cst:5: pin 11 is in a 1.8 V", "`IO_TYPE=LVCMOS18`"),
            ("= LVCMOS33", "= LVCMOS18", "pin-io-type a.cst:5:", "`IO_TYPE=LVCMOS33`"),
            ("IO_TYPE = LVCMOS33", "", "pin-io-type a.cst:4:", "add `IO_PORT"),
            (" 25;", " 25", "pin-syntax a.cst:4:", "`;`"),
            ("\"led[0]\"", "“led[0]”", "pin-syntax a.cst:3:", "straight"),
            ("=UP", "=HIGH", "pin-syntax a.cst:2:", "`UP`"),
            ("10;", "10; CLOCK_LOC \"clk\" BUFG;", "pin-unchecked a.cst:3:", "leaves it out"),
        ] {
            let mut found = findings(&SOUND.replacen(right, wrong, 1));
            // A pin that moves to a 3.3 V bank rightly wants an `IO_TYPE` as well.
            found.retain(|finding| {
                start.contains("io-type") || !finding.contains("there is no `IO_TYPE`")
            });
            assert!(
                matches!(&found[..], [only] if only.starts_with(start) && only.contains(cure)),
                "{wrong}: {found:?}"
            );
        }
    }
}

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// What the Tang Nano 9K joins a pin of the FPGA to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PinUse {
    /// A pin of the two headers.
    Header,
    /// The 27 MHz oscillator.
    Clock,
    /// A button, which is low when pressed.
    Button,
    /// An LED, which is lit when low.
    Led,
    /// The line on which the USB bridge sends.
    UartIn,
    /// The line on which the USB bridge listens.
    UartOut,
    /// It has this job in configuring the chip.
    Configuration(&'static str),
    /// An I/O of the chip that reaches no header.
    Internal,
}

/// An I/O pin of the FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pin {
    /// What it is joined to.
    pub usage: PinUse,
    /// Whether it is in bank 3. The other banks have 3.3 V.
    pub has_1v8: bool,
}

impl Pin {
    /// The pin with this number, unless it is for power or does not exist.
    pub fn numbered(number: u8) -> Option<Self> {
        let usage = match number {
            25..=42 | 48 | 49 | 51 | 53 | 63 | 68..=77 | 79..=86 => PinUse::Header,
            52 => PinUse::Clock,
            3 | 4 => PinUse::Button,
            10 | 11 | 13..=16 => PinUse::Led,
            18 => PinUse::UartIn,
            17 => PinUse::UartOut,
            5..=8 => PinUse::Configuration("JTAG"),
            9 => PinUse::Configuration("RECONFIG_N"),
            54..=57 => PinUse::Configuration("SSPI"),
            59..=62 => PinUse::Configuration("MSPI"),
            87 | 88 => PinUse::Configuration("MODE"),
            19 | 20 | 47 | 50 => PinUse::Internal,
            _ => return None,
        };
        Some(Self { usage, has_1v8: !(17..79).contains(&number) })
    }

    /// Whether a switch, an LED or an adapter on 3.3 V can be wired to it.
    pub fn is_free_header(self) -> bool {
        self.usage == PinUse::Header && !self.has_1v8
    }

    /// The `IO_TYPE` that suits its bank.
    pub fn io_type(self) -> &'static str {
        if self.has_1v8 { "LVCMOS18" } else { "LVCMOS33" }
    }
}

/// The pins of the UART, named from the FPGA's side. Parses from `RX,TX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UartPins {
    rx: u8,
    tx: u8,
}

impl UartPins {
    /// The pins of the board's own USB bridge.
    pub const ON_BOARD: Self = Self { rx: 18, tx: 17 };

    /// The pin on which the FPGA receives.
    pub fn rx(self) -> u8 {
        self.rx
    }

    /// The pin on which the FPGA sends.
    pub fn tx(self) -> u8 {
        self.tx
    }
}

impl fmt::Display for UartPins {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.rx, self.tx)
    }
}

impl FromStr for UartPins {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let pins = text.split_once(',').and_then(|(rx, tx)| {
            Some(Self { rx: rx.trim().parse().ok()?, tx: tx.trim().parse().ok()? })
        });
        let pins = pins.filter(|pins| pins.rx != pins.tx).ok_or_else(|| {
            Error::Pins("expected two different pin numbers as RX,TX, such as 25,26".into())
        })?;
        for (pin, on_board) in [(pins.rx, Self::ON_BOARD.rx), (pins.tx, Self::ON_BOARD.tx)] {
            if pin != on_board && !Pin::numbered(pin).is_some_and(Pin::is_free_header) {
                return Err(Error::Pins(format!(
                    "pin {pin} is not a 3.3 V header pin; pins 25 to 30 are shared with nothing"
                )));
            }
        }
        Ok(pins)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_safe_pins_are_taken() {
        assert_eq!("25, 26".parse::<UartPins>().unwrap(), UartPins { rx: 25, tx: 26 });
        assert_eq!("18,17".parse::<UartPins>().unwrap(), UartPins::ON_BOARD);
        for refused in ["25", "25,25", "17,18", "79,80", "54,25", "25,52", "a,b", "25,26,27"] {
            assert!(refused.parse::<UartPins>().is_err(), "{refused}");
        }
    }
}

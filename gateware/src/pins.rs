use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The 3.3 V header pins. The rest are 1.8 V, or configure the chip.
const HEADER_PINS: [u8; 33] = [
    25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 48, 49, 51, 53, 63, 68,
    69, 70, 71, 72, 73, 74, 75, 76, 77,
];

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
            if pin != on_board && !HEADER_PINS.contains(&pin) {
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

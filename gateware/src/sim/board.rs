//! A decoded bitstream, and the host's end of its UART.

use std::num::NonZeroU32;

use super::Simulator;
use crate::netlist::{Net, Netlist};
use crate::{BAUD_RATES, CLOCK_HZ, Error, Image};

/// A Tang Nano 9K running an image: the bitstream's own LUTs and flip-flops, driven at the pins.
///
/// Time passes only inside its methods.
#[derive(Clone)]
pub struct VirtualBoard {
    netlist: Netlist,
    simulator: Simulator,
    rx: Net,
    tx: Net,
    baud: u64,
    /// How far the clock has run into the next bit, in units of 1 / (baud × clock rate).
    bit_phase: u64,
    receiver: Receiver,
}

impl VirtualBoard {
    /// Powers the board up with every input pin high, as its pull-ups leave it.
    pub fn new(image: &Image) -> Result<Self, Error> {
        let netlist = image.netlist()?;
        let pins = image.bitstream().uart_pins();
        let missing = || Error::Netlist(format!("it has no UART on pins {pins}"));
        let rx = pin_net(&netlist.inputs, pins.rx()).ok_or_else(missing)?;
        let tx = pin_net(&netlist.outputs, pins.tx()).ok_or_else(missing)?;
        let mut simulator = Simulator::new(&netlist);
        simulator.set(netlist.inputs.values().flatten().map(|&net| (net, true)));
        let baud = u64::from(*BAUD_RATES.end());
        Ok(Self { netlist, simulator, rx, tx, baud, bit_phase: 0, receiver: Receiver::default() })
    }

    /// Sets the rate of the host's UART, which starts at 3 Mbaud. The board has to find it out.
    pub fn set_baud(&mut self, baud: NonZeroU32) {
        self.baud = baud.get().into();
    }

    /// Sends `bytes` back to back, and returns what the host's UART received meanwhile.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        for &byte in bytes {
            let frame = 1 << 9 | u16::from(byte) << 1;
            for bit in 0..10 {
                self.send_bit(frame >> bit & 1 == 1);
            }
        }
        // The last reply byte trails the request by half a bit.
        self.send_bit(true);
        std::mem::take(&mut self.receiver.bytes)
    }

    /// Runs for up to `cycles` clocks with the line idle, and returns what the host received.
    ///
    /// It stops early once nothing more would happen.
    pub fn idle(&mut self, cycles: u64) -> Vec<u8> {
        for _ in 0..cycles {
            if self.is_at_rest() {
                break;
            }
            self.clock();
        }
        std::mem::take(&mut self.receiver.bytes)
    }

    /// Whether the board is waiting for input.
    pub fn is_at_rest(&self) -> bool {
        self.simulator.is_at_rest() && self.receiver.bit.is_none()
    }

    /// The 27 MHz clock cycles so far.
    pub fn cycles(&self) -> u64 {
        self.simulator.cycles()
    }

    /// Drives a package pin. Returns `None` if the image does not have it as an input.
    pub fn set_pin(&mut self, pin: u8, high: bool) -> Option<()> {
        self.simulator.set([(pin_net(&self.netlist.inputs, pin)?, high)]);
        Some(())
    }

    /// Reads a package pin. Returns `None` if the image does not drive it.
    pub fn pin(&self, pin: u8) -> Option<bool> {
        pin_net(&self.netlist.outputs, pin).map(|net| self.simulator.get(net))
    }

    fn send_bit(&mut self, high: bool) {
        self.simulator.set([(self.rx, high)]);
        while self.bit_phase < CLOCK_HZ.into() {
            self.clock();
            self.bit_phase += self.baud;
        }
        self.bit_phase -= u64::from(CLOCK_HZ);
    }

    fn clock(&mut self) {
        self.simulator.clock();
        self.receiver.listen(self.simulator.get(self.tx), self.baud);
    }
}

fn pin_net(ports: &std::collections::BTreeMap<String, Vec<Net>>, pin: u8) -> Option<Net> {
    ports.get(&format!("pin{pin}"))?.first().copied()
}

/// The host's receiver: it samples the middle of each bit by its own clock.
#[derive(Clone, Default)]
struct Receiver {
    was_high: bool,
    /// The bit that will be sampled next; 0 is the start bit.
    bit: Option<u8>,
    phase: u64,
    shift: u8,
    bytes: Vec<u8>,
}

impl Receiver {
    fn listen(&mut self, high: bool, baud: u64) {
        let fell = std::mem::replace(&mut self.was_high, high) && !high;
        let Some(bit) = self.bit else {
            if fell {
                (self.bit, self.phase) = (Some(0), u64::from(CLOCK_HZ) / 2 + baud);
            }
            return;
        };
        self.phase += baud;
        if self.phase < CLOCK_HZ.into() {
            return;
        }
        self.phase -= u64::from(CLOCK_HZ);
        self.bit = match bit {
            0 if high => None,
            9 => {
                // A low stop bit is a framing error, and the byte is lost.
                self.bytes.extend(high.then_some(self.shift));
                None
            }
            _ => {
                self.shift = self.shift >> 1 | u8::from(high) << 7;
                Some(bit + 1)
            }
        };
    }
}

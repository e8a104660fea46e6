//! The configuration logic of a GW1NR-9C: what its JTAG instructions do to the SRAM and the flash.
//!
//! It has the instructions that openFPGALoader uses. Erasing and writing take no time.

use std::sync::{Arc, Mutex};

use hamming_hil_gateware::{Bitstream, Image, Rejection, Toolchain, VirtualBoard};

use super::exchange_at;
use super::flash::Flash;
use crate::board::decode_image;
use crate::threads::lock;
use crate::{Error, Result};

const ERASE_SRAM: u8 = 0x05;
const READ_ID_CODE: u8 = 0x11;
const READ_USER_CODE: u8 = 0x13;
const ENABLE_CONFIGURATION: u8 = 0x15;
const WRITE_SRAM: u8 = 0x17;
const DISABLE_CONFIGURATION: u8 = 0x3a;
const RELOAD: u8 = 0x3c;
const READ_STATUS: u8 = 0x41;
const WRITE_FLASH: u8 = 0x71;
const ERASE_FLASH: u8 = 0x75;

// The bits of the status register.
const CRC_ERROR: u32 = 1 << 0;
const BAD_COMMAND: u32 = 1 << 1;
const WRONG_ID: u32 = 1 << 2;
const ERASED: u32 = 1 << 5;
const EDIT_MODE: u32 = 1 << 7;
const DONE: u32 = 1 << 13;
/// "Gowin VLD", "ready" and "POR".
const POWERED: u32 = 1 << 12 | 1 << 15 | 1 << 16;

/// What became of a bitstream that a [`VirtualChip`] was given.
#[derive(Debug)]
#[non_exhaustive]
pub enum ChipEvent {
    /// It runs.
    Configured,
    /// The chip refused it, and is unconfigured.
    Rejected(Rejection),
    /// The chip took it, but it cannot be simulated, so the UART is silent.
    NotSimulated(Error),
}

/// A virtual board that can be programmed. It runs the bits that reach it over JTAG.
pub struct VirtualChip {
    /// Shared with whoever serves the UART.
    running: Arc<Mutex<Option<VirtualBoard>>>,
    toolchain: Toolchain,
    observer: Box<dyn FnMut(ChipEvent) + Send>,
    flash: Flash,
    status: u32,
    user_code: u32,
    instruction: u8,
    /// The bits that have come under [`WRITE_SRAM`].
    arriving: Vec<bool>,
    /// Under [`WRITE_FLASH`], the first word sets this, and each later word moves it on.
    flash_address: Option<u32>,
}

impl VirtualChip {
    /// A chip with nothing in its SRAM or flash. `toolchain` decodes what is not an embedded image.
    pub fn blank(toolchain: Toolchain) -> Self {
        Self {
            running: Arc::default(),
            toolchain,
            observer: Box::new(drop),
            flash: Flash::erased(),
            status: ERASED,
            user_code: 0,
            instruction: READ_ID_CODE,
            arriving: Vec::new(),
            flash_address: None,
        }
    }

    /// A chip that has `image` in its flash, and has booted from it.
    pub fn booted(image: &Image, toolchain: Toolchain) -> Result<Self> {
        Ok(Self {
            running: Arc::new(Mutex::new(Some(VirtualBoard::new(image)?))),
            flash: Flash::holding(image.bitstream()),
            status: DONE,
            user_code: image.bitstream().user_code(),
            ..Self::blank(toolchain)
        })
    }

    /// Calls `observer` after each load and each boot.
    pub fn on_event(self, observer: impl FnMut(ChipEvent) + Send + 'static) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// The UART: bytes and their baud rate in, the answer out. An unconfigured chip gives none.
    pub fn uart(&self) -> impl FnMut(&[u8], u32) -> Vec<u8> + Send + use<> {
        let running = self.running.clone();
        move |bytes, baud| {
            lock(&running).as_mut().map_or(Vec::new(), |board| exchange_at(board, bytes, baud))
        }
    }

    pub(super) fn reset_instruction(&mut self) {
        self.instruct(READ_ID_CODE);
    }

    pub(super) fn instruct(&mut self, instruction: u8) {
        if !self.arriving.is_empty() {
            let pack = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
            let bytes: Vec<_> = std::mem::take(&mut self.arriving).chunks(8).map(pack).collect();
            self.configure(Bitstream::from_wire(&bytes));
        }
        (self.instruction, self.flash_address) = (instruction, None);
        match instruction {
            ENABLE_CONFIGURATION => self.status |= EDIT_MODE,
            DISABLE_CONFIGURATION => self.status &= !EDIT_MODE,
            ERASE_SRAM if self.is_editing() => self.stop(ERASED),
            RELOAD => match self.flash.boot_image().map(Bitstream::from_wire) {
                Some(read) => self.configure(read),
                None => self.stop(ERASED),
            },
            _ => {}
        }
    }

    /// The value and the length of the data register that the instruction selects.
    pub(super) fn capture(&self) -> (u32, u32) {
        match self.instruction {
            READ_ID_CODE => (Bitstream::ID_CODE, 32),
            READ_USER_CODE => (self.user_code, 32),
            READ_STATUS => (self.status | POWERED, 32),
            WRITE_FLASH => (0, 32),
            _bypass => (0, 1),
        }
    }

    pub(super) fn shift(&mut self, bit: bool) {
        // A `.fs` file has a byte for each bit, so no bitstream is longer than this.
        let has_room = (self.arriving.len() as u64) < Bitstream::MAX_BYTES;
        if self.instruction == WRITE_SRAM && self.is_editing() && has_room {
            self.arriving.push(bit);
        }
    }

    pub(super) fn update(&mut self, word: u32) {
        match (self.instruction, self.flash_address) {
            _ if !self.is_editing() => {}
            (ERASE_FLASH, _) => self.flash = Flash::erased(),
            (WRITE_FLASH, None) => self.flash_address = Some(word),
            (WRITE_FLASH, Some(address)) => {
                self.flash.write(address, word);
                self.flash_address = Some(address.saturating_add(1));
            }
            _ => {}
        }
    }

    fn is_editing(&self) -> bool {
        self.status & EDIT_MODE != 0
    }

    fn stop(&mut self, status: u32) {
        *lock(&self.running) = None;
        (self.status, self.user_code) = (self.status & EDIT_MODE | status, 0);
    }

    /// The loader waits while this decodes, so the UART answers as soon as the loader has ended.
    fn configure(&mut self, read: Result<Bitstream, Rejection>) {
        self.stop(match read {
            Ok(_) => DONE,
            Err(Rejection::Crc(_)) => CRC_ERROR,
            Err(Rejection::WrongChip(_)) => WRONG_ID,
            Err(Rejection::BadCommand(_)) => BAD_COMMAND,
            Err(_) => 0,
        });
        let event = read.map_or_else(ChipEvent::Rejected, |bitstream| {
            self.start(bitstream).map_or_else(ChipEvent::NotSimulated, |()| ChipEvent::Configured)
        });
        (self.observer)(event);
    }

    fn start(&mut self, bitstream: Bitstream) -> Result<()> {
        self.user_code = bitstream.user_code();
        let board = VirtualBoard::new(&decode_image(bitstream, &self.toolchain)?)?;
        *lock(&self.running) = Some(board);
        Ok(())
    }
}

impl std::fmt::Debug for VirtualChip {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("VirtualChip").field("status", &self.status).finish_non_exhaustive()
    }
}

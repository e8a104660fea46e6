//! Images for a sweep on the chip.

use hamming_hil::design::Core;
use hamming_hil::gateware::{Design, Image, Toolchain};
use hamming_hil::sweep::on_chip::Lanes;

pub fn lanes(core: Core) -> Lanes {
    Lanes::fitting(core, &Toolchain::for_user()).unwrap()
}

/// A build that misses timing is an error.
pub fn image(design: &Design) -> Image {
    let toolchain = Toolchain::for_user();
    Image::decode(design.build(&toolchain).unwrap().bitstream, &toolchain).unwrap()
}

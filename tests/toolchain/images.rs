//! The embedded images are what the sources build.

use hamming_hil::gateware::{Image, Prebuilt, Toolchain};

#[test]
fn the_embedded_images_rebuild_byte_for_byte_within_their_budget() {
    let toolchain = Toolchain::for_user();
    for prebuilt in Prebuilt::ALL {
        let build = prebuilt.design().build(&toolchain).unwrap();
        assert!(
            build.luts <= 2500 && build.fmax_mhz >= 54.0,
            "{} LUTs, {} MHz",
            build.luts,
            build.fmax_mhz
        );
        let rebuilt = Image::decode(build.bitstream, &toolchain).unwrap();
        assert!(rebuilt == prebuilt.image().unwrap(), "{} differs", prebuilt.name());
    }
}

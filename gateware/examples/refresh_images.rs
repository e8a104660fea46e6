//! Rebuilds the embedded images. Run it after any change to what they are built from.

use std::error::Error;
use std::fs;
use std::path::Path;

use hamming_hil_gateware::{Image, Prebuilt, Toolchain};

fn main() -> Result<(), Box<dyn Error>> {
    let toolchain = Toolchain::for_user().observed(|stage| eprintln!("{stage}"));
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("images");
    for prebuilt in Prebuilt::ALL {
        let name = prebuilt.name();
        let build = prebuilt.design().build(&toolchain)?;
        println!("{name}: {} LUTs, {:.1} MHz", build.luts, build.fmax_mhz);
        let [bitstream, netlist] = Image::decode(build.bitstream, &toolchain)?.compress()?;
        fs::write(directory.join(format!("{name}.fs.gz")), bitstream)?;
        fs::write(directory.join(format!("{name}.json.gz")), netlist)?;
    }
    Ok(())
}

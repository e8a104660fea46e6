//! A user's own top: its pin file, its bitstream, its load and its size.

use std::fs;

use hamming_hil::gateware::toolchain::{Job, Stage, Tool};
use hamming_hil::gateware::{Pin, PinUse, Toolchain};
use serde_json::json;

use crate::support::cli::{Hil, hil, serve_jtag};
use crate::support::repository;

const LAB: &str = "examples/lab/top.v examples/cores/encoder.v examples/cores/decoder.v";

fn build(top: &str) -> Hil {
    hil(&format!("build tests/cores/tops/pins.cst tests/cores/tops/{top}"))
}

#[test]
fn the_facts_about_pins_are_those_of_apiculas_database() {
    let script = r#"
from importlib.resources import files
from apycula import chipdb
chip = chipdb.load_chipdb(str(files("apycula") / "GW1N-9C.msgpack.xz"))
package, device, _ = chip.packages["GW1NR-LV9QN88PC6/I5"]
for pin, (site, functions) in chip.pinout[device][package].items():
    print(pin, chip.pin_bank[site], *functions)
"#;
    let job = Job::new([("pins.py".into(), script.into())].into());
    let job = job.step(Stage::Decode, Tool::Python, "pins.py");
    let [listing] = job.run(&Toolchain::for_user(), [Job::LOG]).unwrap();
    let rows = listing.lines().map(|line| line.split(' ').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[0].parse::<u8>().is_ok()).collect();
    assert_eq!(rows.len(), (0..=u8::MAX).filter_map(Pin::numbered).count());
    for row in rows {
        let pin = Pin::numbered(row[0].parse().unwrap()).unwrap();
        assert_eq!(pin.has_1v8, row[1] == "3", "{row:?}");
        // A button is on JTAGSEL_N, and DOUT matters only in a chain of chips.
        let is_harmless = |function: &&str| {
            ["CLKT", "CLKC", "PLL", "JTAGSEL", "DOUT", "WE_N"]
                .iter()
                .any(|name| function.contains(name))
        };
        assert_eq!(
            matches!(pin.usage, PinUse::Configuration(_)),
            !row[2..].iter().all(is_harmless),
            "{row:?}"
        );
    }
}

#[test]
fn a_wrong_pin_fails_check_and_build_and_the_core_is_still_tested() {
    let directory = tempfile::tempdir().unwrap();
    let pins = fs::read_to_string(repository("examples/lab/top.cst")).unwrap();
    let output = directory.path().join("top.fs");
    fs::write(directory.path().join("a.cst"), pins.replace("\"clock\"", "\"clok\"")).unwrap();
    let finding = "a.cst:2: `top` has no port `clok`; write `clock` [pin-name]";
    let check = || hil(&format!("check --quick {LAB}")).arg(directory.path());
    check().exits(1).prints(finding).prints(" 0 wrong");
    check().arg("--allow=pin-name").exits(0);
    hil(&format!("build {LAB}"))
        .arg(directory.path())
        .arg("-o")
        .arg(&output)
        .exits(1)
        .prints(finding);
    assert!(!output.exists());

    // The pins of another design or another board fail no core.
    for other in ["IO_LOC \"vsync\" 25;", &format!("//Part Number: GW2AR-LV18QN88C8/I7\n{pins}")] {
        fs::write(directory.path().join("a.cst"), other).unwrap();
        check().exits(0).prints("[pin-unchecked]");
    }
    hil(&format!("build {LAB}")).exits(2).says("add your `.cst`");
}

#[test]
fn a_top_is_built_held_to_its_source_and_loaded_by_the_real_loader() {
    let directory = tempfile::tempdir().unwrap();
    let output = directory.path().join("top.fs");
    let report = build("scanned.v --format json -o").arg(&output).exits(0).json();
    assert_eq!(report["comparison"]["evidence"], "clocked");
    assert_eq!((&report["flip_flops"], &report["findings"]), (&json!(15), &json!([])));
    assert!(report["fmax_mhz"].as_f64().unwrap() > 27.0);

    let (_server, [_, jtag]) = serve_jtag(hil("serve --tcp 0"));
    let program = hil("program --flash --bitstream").arg(&output).arg("--jtag").arg(jtag);
    program.exits(0).prints("The chip's status, 0x0001b000");
}

#[test]
fn what_cannot_be_simulated_or_built_is_named() {
    build("divided.v").exits(0).prints("one edge of one clock pin [bitstream-unchecked]");
    build("released.v").exits(1).prints("`echo` may be `z`");
}

#[test]
fn a_vhdl_top_takes_its_names_in_any_case() {
    build("upper_case.vhd").exits(0).prints("4 flip-flops").prints("agrees with the source");
}

#[test]
fn the_size_is_that_of_each_module_alone() {
    let core = "check --size --format json examples/cores/encoder.v examples/cores/decoder.v";
    let size = &hil(core).arg("--quick").exits(0).json()["size"];
    // Each check bit is one LUT of three data bits.
    let encoder = json!({"luts": 3, "flip_flops": 0, "depth": 1});
    assert_eq!((&size["encoder"], &size["generated"]["encoder"]), (&encoder, &encoder));
    assert_eq!((&size["decoder"]["depth"], &size["fmax_mhz"]), (&json!(2), &json!(null)));

    let size = &hil(core).arg("--virtual").exits(0).json()["size"];
    // The image around the core is far slower than this.
    for fmax in [&size["fmax_mhz"], &size["generated"]["fmax_mhz"]] {
        assert!(fmax.as_f64().unwrap() > 150.0, "{fmax}");
    }
}

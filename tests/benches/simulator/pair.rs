//! What a user would run in Verilator: a (39,32) pair written word by word, and a C++ loop.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::verilator::succeed;

/// Masked XOR reductions, with the data bits first so that none has to be moved.
fn rtl() -> String {
    let positions: Vec<u32> = (1..39u32).filter(|it| !it.is_power_of_two()).collect();
    let mask = |check: usize| positions.iter().rfold(0, |mask, it| mask << 1 | it >> check & 1);
    let parities = |word: &str| {
        let rows = (0..6).rev().map(|check| format!("^({word} & 32'h{:x})", mask(check)));
        rows.collect::<Vec<_>>().join(", ")
    };
    let flips: Vec<_> = positions.iter().rev().map(|it| format!("syndrome == 6'd{it}")).collect();
    format!(
        "module pair (input [31:0] data, input [38:0] error, output [31:0] decoded,
                      output corrected, fatal);
           wire [5:0] checks = {{{}}};
           wire [38:0] received = {{^{{checks, data}}, checks, data}} ^ error;
           wire [5:0] syndrome = received[37:32] ^ {{{}}};
           assign corrected = ^received, fatal = !corrected && syndrome != 0;
           assign decoded = received[31:0] ^ {{{}}};
         endmodule\n",
        parities("data"),
        parities("received[31:0]"),
        flips.join(", ")
    )
}

pub fn build(directory: &Path) -> PathBuf {
    fs::write(directory.join("pair.sv"), rtl()).unwrap();
    fs::write(directory.join("loop.cpp"), include_str!("loop.cpp")).unwrap();
    let mut verilator = Command::new("verilator");
    verilator.current_dir(directory).args(["--cc", "--exe", "--build", "pair.sv", "loop.cpp"]);
    verilator.args(["-O3", "--x-assign", "fast", "--x-initial", "fast", "--noassert"]);
    verilator.args(["-CFLAGS", "-march=native -flto", "-LDFLAGS", "-O3 -march=native -flto"]);
    succeed(verilator.args(["-MAKEFLAGS", "OPT_FAST=-O3 OPT_GLOBAL=-O3"]));
    directory.join("obj_dir/Vpair")
}

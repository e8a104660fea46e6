//! The time of `check` in a large project, and on sources that never end.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use support::cli::{cold_cache, hil};
use support::repository;

const TARGET: Duration = Duration::from_secs(10);
const SIZES: [usize; 3] = [1_250, 2_500, 5_000];
const ENDLESS: [(&str, &str); 2] = [
    (
        "a generate loop of 10^8 turns",
        "genvar i; for (i = 0; i < 100000000; i = i + 1) begin : g wire x = code[0]; end",
    ),
    ("a header that includes itself twice", "`include \"twice.vh\""),
];

/// Nothing but the tools is in the cache.
fn timed_check(directory: &Path, status: i32) -> Duration {
    let cache = cold_cache();
    let started = Instant::now();
    hil("check --quick").arg(directory).env("HAMMING_HIL_CACHE", cache.path()).exits(status);
    started.elapsed()
}

/// Every other module has a part, so that there is a hierarchy to follow.
fn unrelated_module(number: usize) -> String {
    let body = match number % 2 {
        0 => format!("assign y = a + 8'd{};", number % 256),
        _ => format!("block_{} part (.a(a), .y(y));", number / 2),
    };
    format!("module block_{number} (input [7:0] a, output [7:0] y);\n  {body}\nendmodule\n")
}

fn main() {
    let project = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(project.path().join(name), text).unwrap();
    let example = |name| fs::read_to_string(repository(&format!("examples/cores/{name}"))).unwrap();
    write("encoder.v", &example("encoder.v"));
    write("twice.vh", &"`include \"twice.vh\"\n".repeat(2));
    for (name, text) in ENDLESS {
        write(
            "decoder.v",
            &example("decoder.v").replace("endmodule", &format!("{text}\nendmodule")),
        );
        let time = timed_check(project.path(), 2);
        println!("{name} is refused in {time:.1?}");
        assert!(time < TARGET, "the target is {TARGET:?}");
    }

    write("decoder.v", &example("decoder.v"));
    for size in SIZES {
        (0..size).for_each(|number| write(&format!("block_{number}.v"), &unrelated_module(number)));
        let time = timed_check(project.path(), 0);
        println!("a (7,4) core among {size} other files takes {time:.1?}");
        assert!(time < TARGET, "the target is {TARGET:?}");
    }
}

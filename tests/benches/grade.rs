//! The time to mark 100 submissions of a (7,4) lab. No two have the same text, and 30 are wrong.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::time::{Duration, Instant};

use support::cli::hil;
use support::repository;

const TARGET: Duration = Duration::from_secs(120);

fn main() {
    let (class, out) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    for number in 0..100 {
        let model = ["bo", "bo", "chen"].get(number % 10).unwrap_or(&"ana");
        let text =
            fs::read_to_string(repository(&format!("examples/class/{model}/hamming.v"))).unwrap();
        let own = format!("  wire unused_{}_{number};\nendmodule", std::process::id());
        fs::write(class.path().join(format!("student{number}.v")), text.replace("endmodule", &own))
            .unwrap();
    }
    let started = Instant::now();
    hil("grade --reference examples/class/ana")
        .arg(class.path())
        .arg("-o")
        .arg(out.path())
        .exits(0);
    let took = started.elapsed();
    let sheet = fs::read_to_string(out.path().join("grades.csv")).unwrap();
    assert_eq!(sheet.lines().filter(|row| row.split(',').nth(1) == Some("100")).count(), 70);
    println!("100 submissions took {took:.1?}");
    assert!(took < TARGET, "the target is {TARGET:?}");
}

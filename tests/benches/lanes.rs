//! The vectors that the widest lanes take in each clock. Their first build takes some minutes.

#[path = "../support/mod.rs"]
mod support;

use hamming_hil::Code;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let rate = support::lanes::vectors_per_clock(Code::Secded39_32).await;
    println!("secded-39-32: {rate:.2} vectors in each clock; the target is 16");
    assert!(rate >= 16.0);
}

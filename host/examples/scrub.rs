//! Scrubs a memory: streams its words through a virtual board, and writes the repairs back.
//!
//! `cargo run --example scrub`

use futures::{TryStreamExt, stream};
use hamming_hil::coprocessor::{Coprocessor, Result};
use hamming_hil::{Code, Options, Status, Target};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let code = Code::Secded39_32;
    let mut memory: Vec<u128> = (0..1024).map(|address| code.encode(address)).collect();
    memory[17] ^= 1 << 30;
    memory[600] ^= 0b11;

    let mut coprocessor = Coprocessor::open(&Target::Virtual, Options::default()).await?;
    let mut results = coprocessor.decode_stream(code, stream::iter(memory.clone()));
    for (address, word) in memory.iter_mut().enumerate() {
        let Some(decoded) = results.try_next().await? else { break };
        if decoded.status != Status::Clean {
            println!("word {address}: {}, syndrome {:#04x}", decoded.status, decoded.syndrome);
            *word = decoded.corrected;
        }
    }
    Ok(())
}

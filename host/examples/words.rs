//! Encodes a word, flips none, one and two of its bits, and shows what the decoder says.
//!
//! `cargo run --example words` uses a virtual board; `cargo run --example words -- PORT` a real one.

use hamming_hil::coprocessor::{Coprocessor, Result};
use hamming_hil::{Code, Decoded, Options, Target};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let target = std::env::args().nth(1).map_or(Ok(Target::Virtual), |port| port.parse())?;
    let mut coprocessor = Coprocessor::open(&target, Options::default()).await?;

    let code = Code::Secded8_4;
    let codeword = coprocessor.encode_words(code, &[0b1011]).await?[0];
    let received = [0, 0b1_0000, 0b1_0001].map(|error| codeword ^ error);
    let decoded = coprocessor.decode_words(code, &received).await?;
    for (word, Decoded { data, syndrome, status, .. }) in received.iter().zip(decoded) {
        println!("{word:08b}: data {data:04b}, syndrome {syndrome:04b}, {status}");
    }
    Ok(())
}

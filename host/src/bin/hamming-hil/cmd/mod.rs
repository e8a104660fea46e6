//! One file for each command: its arguments, and a `run`.

mod bitstream;
mod codes;
mod completions;
mod program;
mod serve;
mod sweep;

use crate::problem::{Problem, Verdict};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Send every codeword with every single-bit error, and compare the replies with the model
    Sweep(sweep::Args),
    /// Load an image into the board, and confirm it over the UART
    Program(program::Args),
    /// Write an embedded image to a file
    Bitstream(bitstream::Args),
    /// Run a virtual board for other programs
    Serve(serve::Args),
    /// List the built-in codes
    Codes(codes::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    pub async fn run(self) -> Result<Verdict, Problem> {
        match self {
            Self::Sweep(args) => args.run().await,
            Self::Program(args) => args.run().await,
            Self::Bitstream(args) => args.run(),
            Self::Serve(args) => args.run().await,
            Self::Codes(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}

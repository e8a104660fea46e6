//! One file for each command: its arguments, and a `run`.

mod bench;
mod bitstream;
mod build;
mod cache;
mod check;
mod codes;
mod coding;
mod completions;
mod correct;
mod decode;
mod doctor;
mod encode;
mod generate;
mod grade;
mod layout;
mod man;
mod noise;
mod panel;
mod program;
mod prove;
mod serve;
mod sweep;
mod vectors;

use crate::cli::ui::problem::{Problem, Verdict};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Send every codeword with every single-bit error to the board
    Sweep(sweep::Args),
    /// Test your own Hamming core, and say what is wrong with it
    Check(Box<check::Args>),
    /// Mark a class against a reference solution
    Grade(grade::Args),
    /// Prove the built-in cores, the UART and the framing with a solver
    Prove(prove::Args),
    /// Write an encoder, a decoder and a testbench for a code
    Generate(generate::Args),
    /// Make a chip layout from CMOS cells, and sweep its transistors
    Layout(layout::Args),
    /// Load an image into the board, and confirm that it runs
    Program(program::Args),
    /// Protect a file, a pipe or single words with a code
    Encode(encode::Args),
    /// Give back the data of a protected file, a pipe or single words
    Decode(decode::Args),
    /// Repair damaged codewords, and keep them encoded
    Correct(correct::Args),
    /// Flip bits at random, to try a code out
    Noise(noise::Args),
    /// Run a file of stimuli and expected values, or write one
    Vectors(vectors::Args),
    /// Write an embedded image to a file
    Bitstream(bitstream::Args),
    /// Build your own design, or an image of ours, into a bitstream
    Build(build::Args),
    /// Flip the switches of the (7,4) lab panel in the terminal
    Panel(panel::Args),
    /// Measure the round trip and the speed of the link
    Bench(bench::Args),
    /// Look at the boards and the tools, and say what to mend
    Doctor(doctor::Args),
    /// Run a virtual board for other programs
    Serve(serve::Args),
    /// List the built-in codes
    Codes(codes::Args),
    /// Show the cache of tools and results, or clear it
    Cache(cache::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Write a manual page for each command
    Man(man::Args),
}

impl Command {
    /// Whether standard output may carry the user's data, which a report must not be mixed into.
    pub fn prints_data(&self) -> bool {
        match self {
            Self::Encode(args) => args.coding.prints_data(),
            Self::Decode(args) => args.repair.coding.prints_data(),
            Self::Correct(args) => args.repair.coding.prints_data(),
            _ => false,
        }
    }

    pub async fn run(self) -> Result<Verdict, Problem> {
        match self {
            Self::Sweep(args) => args.run().await,
            Self::Check(args) => args.run().await,
            Self::Grade(args) => args.run().await,
            Self::Prove(args) => args.run().await,
            Self::Generate(args) => args.run(),
            Self::Layout(args) => args.run().await,
            Self::Program(args) => args.run().await,
            Self::Encode(args) => args.run().await,
            Self::Decode(args) => args.run().await,
            Self::Correct(args) => args.run().await,
            Self::Noise(args) => args.run().await,
            Self::Vectors(args) => args.run().await,
            Self::Bitstream(args) => args.run(),
            Self::Build(args) => args.run(),
            Self::Panel(args) => args.run().await,
            Self::Bench(args) => args.run().await,
            Self::Doctor(args) => args.run().await,
            Self::Serve(args) => args.run().await,
            Self::Codes(args) => args.run(),
            Self::Cache(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Man(args) => args.run(),
        }
    }
}

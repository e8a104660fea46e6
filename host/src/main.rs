//! The `hamming-hil` program. Its source is in `cli`, which the Python wheel calls too.

fn main() -> std::process::ExitCode {
    hamming_hil::cli::run(std::env::args_os().skip(1).collect()).into()
}

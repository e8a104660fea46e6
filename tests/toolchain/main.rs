//! End-to-end tests that need the toolchain or other programs. `tests/run` installs them.

#[path = "../support/mod.rs"]
mod support;

mod images;

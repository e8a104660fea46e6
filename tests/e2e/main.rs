//! End-to-end tests that need nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod coprocessor;
mod model;
mod sweep;
mod vectors;

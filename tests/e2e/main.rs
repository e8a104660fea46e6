//! End-to-end tests that need nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod coprocessor;
mod diagnosis;
mod farm;
mod garbage;
mod labs;
mod model;
mod panel;
mod program;
mod rates;
mod recovery;
mod reports;
mod sweep;
mod trace;
mod vectors;

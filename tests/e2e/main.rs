//! End-to-end tests that need nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod any_code;
mod coprocessor;
mod diagnosis;
mod farm;
mod garbage;
mod install;
mod jtag;
mod labs;
mod layers;
mod manual;
mod model;
mod outputs;
mod panel;
mod program;
mod racks;
mod rates;
mod recording;
mod recovery;
mod reports;
mod ssh;
mod sweep;
mod trace;
mod vectors;

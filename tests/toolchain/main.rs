//! End-to-end tests that need the toolchain or other programs. `tests/run` installs them.

#[path = "../support/mod.rs"]
mod support;

mod any_code;
mod build;
mod cache;
mod check;
mod docs;
mod first_contact;
mod generate;
mod grade;
mod images;
mod install;
mod layout;
mod mutants;
mod neighbours;
mod on_chip;
mod own_design;
mod pip;
mod prove;
mod rtl;
mod watch;
mod wheels;

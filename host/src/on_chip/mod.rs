//! A sweep at the speed of the chip: the board makes the vectors and counts the mismatches.
//!
//! The model still decides what is right. For each error pattern the host sends what it expects.
//!
//! ```no_run
//! use hamming_hil::core_image::Core;
//! use hamming_hil::gateware::{Image, Toolchain};
//! use hamming_hil::on_chip::{Lanes, OnChip, Plan};
//! use hamming_hil::sweep::Coverage;
//! use hamming_hil::{Board, Code, Options, Target};
//!
//! # async fn run() -> hamming_hil::Result<()> {
//! let (code, toolchain) = (Code::Secded22_16, Toolchain::for_user());
//! let lanes = Lanes::fitting(Core::built_in(code), &toolchain)?;
//! let image = Image::decode(lanes.design().build(&toolchain)?.bitstream, &toolchain)?;
//! let mut boards = [Board::open(&Target::VirtualWith(image), Options::default()).await?];
//!
//! let plan = Plan::new(&code, &Coverage::default(), None)?;
//! let mut sweep = OnChip::new(code.name(), &code, &lanes, plan);
//! sweep.run(&mut boards, &|_| ()).await?;
//! assert!(sweep.report(&boards).results[0].exhaustive);
//! # Ok(()) }
//! ```

mod driver;
mod engine;
mod image;
mod ledger;
mod plan;
mod trial;

pub use engine::OnChip;
pub use image::Lanes;
pub use ledger::Unrepeated;
pub use plan::Plan;

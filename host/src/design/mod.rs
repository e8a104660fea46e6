//! What goes on a board around a core: its image, the constants for its RTL, and its size.

pub mod area;
mod core;
pub(crate) mod export;
pub(crate) mod package;
pub(crate) mod size;

pub use self::core::Core;
pub use self::size::Size;
pub(crate) mod on_demand;

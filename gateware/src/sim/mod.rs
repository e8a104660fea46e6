mod board;
mod function;
mod simulator;

pub use board::VirtualBoard;
pub use simulator::Simulator;

mod board;
mod simulator;

pub use board::VirtualBoard;
pub use simulator::Simulator;

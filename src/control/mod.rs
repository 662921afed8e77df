//! Runs a plant: the predictive controller, a simulated plant, and valve boards as bytes.

mod closed_loop;
mod controller;
mod history;
mod horizon;
mod log;
mod model;
mod monitor;
mod planner;
mod record;
mod retime;
mod simulation;
#[cfg(test)]
mod tests;
mod work;

pub use closed_loop::{ClosedLoop, Thinking};
pub use controller::Settings;
pub use log::{Note, NoteKind};
pub use record::Record;

/// The longest look-ahead that can be asked for.
pub const LONGEST_HORIZON: u32 = 1_000;

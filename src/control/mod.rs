//! Runs a plant: the predictive controller, a simulated plant, and valve boards as bytes.

pub mod board;
mod closed_loop;
mod controller;
mod exchange;
mod history;
mod horizon;
mod log;
pub mod mimic;
mod model;
mod monitor;
mod planner;
mod record;
mod retime;
mod rig;
mod simulation;
#[cfg(test)]
mod tests;
mod work;

pub use closed_loop::ClosedLoop;
pub use controller::Settings;
pub use exchange::{Advance, Forecast, Report, Reporter, State};
pub use log::{Note, NoteKind};
pub use record::Record;
pub use rig::Rig;

/// The longest look-ahead that can be asked for.
pub const LONGEST_HORIZON: u32 = 1_000;

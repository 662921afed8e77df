//! Runs a plant: the predictive controller, a simulated plant, and valve boards as bytes.

pub mod board;
mod clock;
mod closed_loop;
mod controller;
mod decision_times;
mod exchange;
mod first_plan;
mod history;
mod horizon;
mod log;
pub mod mimic;
mod model;
mod monitor;
mod planner;
mod record;
mod remainder;
mod repair;
mod retime;
mod rig;
mod simulation;
#[cfg(test)]
mod tests;
mod work;

pub use clock::real_time;
pub use closed_loop::ClosedLoop;
pub use controller::Settings;
pub use exchange::{Advance, Baseline, Forecast, Report, Reporter, State};
pub use log::{Note, NoteKind};
pub use record::Record;
pub use rig::{Rig, Status, Target};

/// The longest look-ahead that can be asked for.
pub const LONGEST_HORIZON: u32 = 1_000;

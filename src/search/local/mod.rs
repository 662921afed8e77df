//! Good solutions without a proof, for any plant that has intervals.

mod annealing;
mod construction;
mod genetic;
mod large_neighbourhood;
mod list;
mod neighbourhoods;
pub mod shop;

pub use annealing::{Annealing, Decoder};
pub use construction::Construction;
pub use genetic::Genetic;
pub use large_neighbourhood::LargeNeighbourhood;
pub use list::ListScheduler;

//! A plant as a control room shows it: vessels, pipes and valves, and what is in them.

mod gauges;
mod layout;
mod network;
mod routes;
#[cfg(test)]
mod tests;

pub use gauges::{Gauge, gauges};
pub use layout::{Body, DrawnPipe, LABEL_SIZE, NAME_SIZE, Sheet};
pub use routes::transfers;

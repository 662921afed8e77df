//! Schedules batch plants with timed Petri nets.

#![cfg_attr(
    not(feature = "web"),
    allow(
        dead_code,
        unused_imports,
        reason = "parts of the core serve the page alone; the wasm32 lint run sees all users"
    )
)]

mod analysis;
mod cli;
mod control;
mod formats;
mod intervals;
mod net;
mod scenario;
mod schedule;
mod search;
#[cfg(test)]
mod testing;
mod time;
#[cfg(feature = "worker")]
mod ui;

#[cfg(feature = "web")]
#[doc(hidden)]
pub use ui::mount_page;
#[cfg(feature = "worker")]
#[doc(hidden)]
pub use ui::serve_jobs;

#[doc(hidden)]
pub use cli::run_command_line;

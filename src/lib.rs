//! Schedules batch plants with timed Petri nets.
//!
//! # From text to schedule
//!
//! 1. **Import.** A scenario, a spreadsheet, a PNML net or a benchmark file becomes the text of a
//!    scenario (`formats`).
//! 2. **Read.** The text is checked, and each name in it is resolved (`scenario`).
//! 3. **Compile.** A plant becomes a timed Petri net (`net`), and beside it operations on units,
//!    pools and stocks (`intervals`).
//! 4. **Search.** A portfolio of local search and lazy clause generation works on the intervals,
//!    and the engines of the papers on the net's markings (`search`).
//! 5. **Verify.** Each answer is a firing sequence. It is replayed on the net, and checked against
//!    the scenario by code that knows no net and no engine (`schedule`).
//!
//! [`Problem::from_text`] takes the first three steps, and [`Problem::solve`] the last two.
//!
//! ```
//! use batchnet::{Options, Problem, Status, Verdict};
//!
//! let problem = Problem::from_text(
//!     r#"
//!     format = 1
//!     unit = [{ name = "mixer" }, { name = "dryer" }]
//!
//!     [[product]]
//!     name = "red"
//!     batches = 2
//!     steps = [{ unit = "mixer", time = 1.5 }, { unit = "dryer", time = 2 }]
//!     "#,
//! )?;
//! let solution = problem.solve(&Options::default())?;
//! assert_eq!((solution.status(), solution.makespan()), (Status::Optimal, Some(5.5)));
//! assert!(matches!(problem.verify(&solution.to_json())?, Verdict::Valid { .. }));
//! # Ok::<(), batchnet::Error>(())
//! ```

#![warn(missing_docs)]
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
mod library;
mod net;
mod scenario;
mod schedule;
mod search;
#[cfg(test)]
mod testing;
mod time;
#[cfg(feature = "worker")]
mod ui;

pub use library::{
    Error, ErrorKind, Operation, Options, Place, Problem, Progress, Solution, Status, Verdict,
};

// The programs of this package enter here.
#[doc(hidden)]
pub use cli::run_command_line;
#[cfg(feature = "worker")]
#[doc(hidden)]
pub use ui::serve_jobs;
#[cfg(feature = "web")]
#[doc(hidden)]
pub use ui::{mount_page, serve_imports};

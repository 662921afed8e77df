//! The public interface. All of it is a promise, so it shows no engine and no net.

mod error;
mod problem;
mod search;
mod solution;

pub use error::{Error, ErrorKind, Place};
pub use problem::{Problem, Verdict};
pub use search::{Options, Progress};
pub use solution::{Operation, Solution, Status};

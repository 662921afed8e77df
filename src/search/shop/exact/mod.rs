//! Searches partial orders with the clause-learning solver: all of them for a proof, or those
//! near a plan to improve it.

mod changeovers;
mod crossings;
mod draft;
mod encoding;
mod floor;
mod neighbourhood;
mod ordering;
mod proof;
mod repair;
mod symmetry;

pub use floor::Floor;
pub use proof::Proof;
pub use repair::Repair;

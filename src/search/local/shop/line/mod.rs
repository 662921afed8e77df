//! Flow lines, where a schedule without overtaking is just an order of the jobs.

mod assignment;
mod beam;
mod endings;
mod greedy;
mod lateness;
mod orders;
mod overtaking;
mod passage;
mod sequence;
mod stages;
mod tour;

pub use beam::Beam;
pub use greedy::Greedy;
pub use lateness::Permutation;
pub use orders::Orders;
pub use overtaking::Overtaking;
pub use stages::{Kind, Line};
pub use tour::Tour;

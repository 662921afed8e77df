//! Tests of the engines as a whole. Those against the brute force are in `testing::oracle`.

mod agreement;
mod budget;
mod first_schedules;
mod parts;
mod published;

pub use parts::Part;

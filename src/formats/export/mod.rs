//! A net as a file for other tools, or as a scenario to go on drawing.

mod altered;
mod dot;
mod drawn;
mod pnml;
#[cfg(test)]
mod tests;

pub use altered::altered_net;
pub use dot::dot;
pub use drawn::as_drawn_net;
pub use pnml::pnml;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exported {
    pub text: String,
    /// What the file could not hold.
    pub warnings: Vec<String>,
}

//! Changes to a scenario's text that keep its comments and layout.
//!
//! Nothing here needs the scenario to be valid, so a form can also repair one.

mod draft;
mod fresh;
mod items;
mod node;
mod references;
pub mod schema;
#[cfg(test)]
mod tests;

pub use draft::Draft;
pub use node::{Node, Path};
pub use references::Names;

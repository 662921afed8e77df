//! Changes to a scenario's text that keep its comments and layout.
//!
//! Nothing here needs the scenario to be valid, so a form can also repair one.

mod comments;
mod delete;
mod draft;
mod excerpt;
mod fresh;
mod items;
mod names;
mod node;
mod positions;
mod precedence;
mod references;
mod rename;
pub mod schema;
#[cfg(test)]
mod tests;
mod versions;
mod work;

pub use draft::Draft;
pub use excerpt::Excerpt;
pub use names::{Names, title};
pub use node::{Node, Path};
pub use rename::check_name;
pub use versions::{Versions, change_end, distinguishing_line};

//! The page, and the worker that searches for it.

#[cfg(feature = "web")]
mod page;
#[cfg(feature = "web")]
mod stage;
#[cfg(feature = "web")]
mod state;
mod worker;

#[cfg(feature = "web")]
pub use page::mount_page;
pub use worker::serve_searches;

//! The page, and the workers that compute for it.

#[cfg(feature = "web")]
mod background;
#[cfg(feature = "web")]
mod browser;
#[cfg(feature = "web")]
mod client;
#[cfg(feature = "web")]
mod control;
#[cfg(feature = "web")]
mod explore;
#[cfg(feature = "web")]
mod link_state;
#[cfg(feature = "web")]
mod page;
#[cfg(feature = "web")]
mod preparer;
#[cfg(feature = "web")]
mod rest;
#[cfg(feature = "web")]
mod site;
#[cfg(feature = "web")]
mod stage;
#[cfg(feature = "web")]
mod state;
#[cfg(feature = "web")]
mod tabs;
#[cfg(feature = "web")]
mod teach;
#[cfg(feature = "web")]
mod views;
mod worker;

#[cfg(feature = "web")]
pub use page::mount_page;
#[cfg(feature = "web")]
pub use worker::import::serve_imports;
pub use worker::serve_jobs;

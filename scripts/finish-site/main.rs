//! Trunk runs this after each build. It is Rust because every system that builds has that.

mod contents;
mod defer;
mod split;

use std::env;
use std::path::Path;

use anyhow::{Context, Result};

fn main() -> Result<()> {
    let site = env::var_os("TRUNK_STAGING_DIR").context("TRUNK_STAGING_DIR must name the site")?;
    let site = Path::new(&site);
    if env::var_os("TRUNK_PROFILE").is_some_and(|profile| profile == "release") {
        defer::defer_code(site)?;
    }
    Ok(contents::write(site)?)
}

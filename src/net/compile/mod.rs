//! Compiles a scenario to its net.

use super::Net;
use crate::scenario::{Error, Scenario};

pub fn compile(_scenario: &Scenario) -> Result<Net, Error> {
    Err(Error::new("the compiler is not built yet"))
}

//! What the worker does for `ui::control`.

use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub enum Job {}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {}

pub fn work(job: Job, _post: &dyn Fn(&Report)) {
    match job {}
}

//! What the page and its worker say to each other.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::{JsValue, UnwrapThrowExt};

use super::{control, explore, prepare, teach};
use crate::net::Run;
use crate::schedule::Status;
use crate::search::{EngineName, News, Progress};

#[derive(Debug, Serialize, Deserialize)]
pub enum Job {
    Solve(Request),
    /// The same search on a further core, with its rank among the helpers.
    Help(Request, u32),
    News(News),
    Explore(explore::Job),
    Teach(teach::Job),
    Control(control::Job),
    Prepare(prepare::Job),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    pub text: String,
    pub engine: EngineName,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    /// The run, if there is a new one, is the one that `progress` calls best.
    Progressed {
        progress: Progress,
        run: Option<Run>,
    },
    /// The search has gone on for long enough to be worth further cores.
    WantsHelp,
    /// For the other workers of this search.
    News(News),
    Ended(Ending),
    /// The search could not start, or withheld its result. The text says why.
    Refused(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ending {
    pub status: Status,
    pub cause: Option<String>,
}

pub fn encode(message: &impl Serialize) -> JsValue {
    // Times in millionths can exceed what a JavaScript number holds exactly.
    let serializer = Serializer::new().serialize_large_number_types_as_bigints(true);
    message.serialize(&serializer).expect_throw("messages are plain data")
}

pub fn decode<T: DeserializeOwned>(message: JsValue) -> Result<T, String> {
    serde_wasm_bindgen::from_value(message).map_err(|error| error.to_string())
}
